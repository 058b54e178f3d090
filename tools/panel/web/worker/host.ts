// The panel's host in a browser: it carries out the page's requests through host.h.

import type { Console, Frame, Key, Load, Program, Reply, Request, Status } from "../protocol";
import { type Address, Module } from "./module";

const LAST_CYCLE = 2n ** 64n - 1n;
const BUSY_FRAME_MILLISECONDS = 40;

type Start = Extract<Request, { kind: "start" }>;
type Picture = Pick<Frame, "width" | "height" | "moving" | "working"> & { address: Address };

/** The panel's pixels are 0xffRRGGBB; a canvas wants the bytes in the other order. */
function copyPixels(from: Uint32Array, spare: ArrayBuffer): ArrayBuffer {
  const buffer = spare.byteLength === from.byteLength ? spare : new ArrayBuffer(from.byteLength);
  const to = new Uint32Array(buffer);
  for (let index = 0; index < to.length; index++) {
    const pixel = from[index] ?? 0;
    to[index] = (pixel & 0xff00ff00) | ((pixel >>> 16) & 0xff) | ((pixel & 0xff) << 16);
  }
  return buffer;
}

export class Host {
  private edition = 0;
  private lineCount = 0;
  private reportedLoad = "";
  private reportedMoment = "";

  private constructor(
    private readonly module: Module,
    private readonly panel: Address,
    private readonly reply: (reply: Reply) => void,
  ) {}

  static async start(request: Start, reply: (reply: Reply) => void): Promise<Host> {
    const module = await Module.create(request.wasm);
    request.fonts.forEach((font, face) => {
      module.c._web_add_font(face, module.store(font), font.length);
    });
    const panel = module.c._web_create(request.light);
    if (panel === 0) {
      throw new Error("out of memory");
    }
    reply({ kind: "examples", examples: module.json(module.c._web_examples()) });
    return new Host(module, panel, reply);
  }

  handle(request: Exclude<Request, Start>): void {
    const { module, panel } = this;
    const { c } = module;
    switch (request.kind) {
      case "machine":
        this.setMachine(request.settings);
        break;
      case "open":
      case "revise":
        this.edition = request.edition;
        this.load(request.program, request.kind === "revise");
        break;
      case "breakpoints":
        this.edition = request.edition;
        this.setBreakpoints(request.lines);
        break;
      case "seek":
        c._panel_seek(panel, request.cycle === "end" ? LAST_CYCLE : BigInt(request.cycle));
        break;
      case "key":
        this.press(request.key);
        break;
      case "text":
        module.withText(request.text, (text) => c._panel_text(panel, text));
        break;
      case "pointer":
        module.withText(request.name, (name) => c._web_pointer(panel, name, request.x, request.y));
        break;
      case "wheel":
        c._panel_wheel(panel, request.notches);
        break;
      case "resize":
        c._panel_resize(panel, request.width, request.height, request.density);
        break;
      case "frame":
        this.reply(this.frame(request.spare));
        break;
    }
  }

  private setMachine(settings: string): void {
    const { module, panel } = this;
    const why = module.text(
      module.withText(settings, (at) => module.c._web_set_machine(panel, at)),
    );
    if (why !== "") {
      this.reply({ kind: "bad settings", why });
    }
  }

  private load(program: Program, revising: boolean): void {
    const { module, panel } = this;
    const { automatic, unoptimized } = program;
    this.lineCount = program.text.split("\n").length;
    module.withText(program.name, (name) =>
      module.withText(program.text, (text, size) =>
        module.c._web_load(panel, name, text, size, automatic, unoptimized, revising),
      ),
    );
  }

  private hasBreakpoint(line: number): boolean {
    return this.module.c._panel_has_breakpoint(this.panel, line) !== 0;
  }

  private breakpoints(): number[] {
    const lines = Array.from({ length: this.lineCount }, (_, index) => index + 1);
    return lines.filter((line) => this.hasBreakpoint(line));
  }

  /** A line with no code stands for a later one, which toggling twice would clear. */
  private setBreakpoints(lines: number[]): void {
    const toggle = (line: number) => this.module.c._panel_toggle_breakpoint(this.panel, line);
    this.breakpoints().forEach(toggle);
    for (const line of lines) {
      const before = this.breakpoints().length;
      toggle(line);
      if (this.breakpoints().length < before) {
        toggle(line);
      }
    }
  }

  private press({ name, position, shift, control }: Key): void {
    const { module, panel } = this;
    const place = position.codePointAt(0) ?? 0;
    const letter = /^[a-z]$/i.test(name) ? name.toLowerCase().charCodeAt(0) : 0;
    module.withText(name, (at) => module.c._web_key(panel, at, place, letter, shift, control));
  }

  /** Again for each edition, since the page passes over frames of the earlier ones. */
  private newLoad(status: Status): Load | null {
    const attempt = `${status.loads} ${this.edition}`;
    if (attempt === this.reportedLoad) {
      return null;
    }
    const load = this.module.json<Load | null>(this.module.c._web_latest_load(this.panel));
    this.reportedLoad = attempt;
    this.lineCount = load?.program.text.split("\n").length ?? 0;
    return load;
  }

  private newConsole(status: Status): Console | null {
    const moment = `${status.loads} ${status.cycle} ${status.state}`;
    if (moment === this.reportedMoment) {
      return null;
    }
    this.reportedMoment = moment;
    return this.module.json(this.module.c._web_console(this.panel));
  }

  /** At full speed, most pictures are not worth the time that sending them would take. */
  private advance(): Picture {
    const deadline = performance.now() + BUSY_FRAME_MILLISECONDS;
    let picture: Picture;
    do {
      picture = this.module.json(this.module.c._web_frame(this.panel, performance.now() / 1000));
    } while (picture.working && performance.now() < deadline);
    return picture;
  }

  private frame(spare: ArrayBuffer): Frame {
    const { module, panel } = this;
    const { address, ...picture } = this.advance();
    const drawn = new Uint32Array(module.c.HEAPU8.buffer, address, picture.width * picture.height);
    const pixels = copyPixels(drawn, spare);
    const status = module.json<Status>(module.c._web_status(panel));
    return {
      kind: "frame",
      ...picture,
      pixels,
      edition: this.edition,
      status,
      load: this.newLoad(status),
      console: this.newConsole(status),
      breakpoints: this.breakpoints(),
    };
  }
}
