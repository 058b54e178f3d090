// Keeps the editor and the panel on one program. Either may change it: the user types in one, and
// picks an example or sets a breakpoint in the other.

import {
  type Cycle,
  type Example,
  type Frame,
  isSameProgram,
  type Program,
  type Reply,
  type Request,
} from "../protocol";
import type { Assets } from "./assets";
import { Connection } from "./connection";
import { element } from "./dom";
import { Editor } from "./editor";
import { forgetLink, type Link } from "./link";
import { makeProgram } from "./program";
import { showNotice, showReadout, showStopped } from "./readout";
import { Screen } from "./screen";
import {
  listDrafts,
  newDraftKey,
  readDraft,
  type Session,
  writeDraft,
  writeSession,
} from "./storage";
import { isLight, setLight, setZoom } from "./theme";

/** The program is loaded again once typing has paused for so long. */
const PAUSE_MILLISECONDS = 400;

export interface WorkbenchListener {
  /** Another program is open, or this one has another name or language, or has become a draft. */
  changedProgram(): void;
  wantsFile(): void;
}

export class Workbench {
  readonly editor: Editor;
  readonly screen: Screen;
  program = makeProgram("program", "");
  draftKey = "";
  examples: Example[] = [];

  private connection: Connection | null = null;
  private settings = "";
  private cycle: Cycle = "0";
  /** Rises with every change on this side, so that frames from before it can be told. */
  private edition = 0;
  private pause: number | undefined;
  /** The draft as this tab last read or wrote it. */
  private draftText = "";

  constructor(
    private readonly assets: Assets,
    private readonly listener: WorkbenchListener,
  ) {
    this.screen = new Screen((request) => this.send(request));
    this.editor = new Editor(element("editor", HTMLElement), {
      edited: () => this.change({ ...this.program, text: this.editor.text }),
      toggledBreakpoint: () => (this.pause === undefined ? this.sendBreakpoints() : this.revise()),
    });
  }

  get link(): Link {
    return { program: this.program, settings: this.settings, cycle: this.cycle };
  }

  /** Opens a program at its start, on the present machine unless `session` has another. */
  open(session: Partial<Session> & { program: Program }): void {
    this.adopt(session.program, session.draftKey ?? "");
    this.editor.breakpoints = session.breakpoints ?? [];
    const { settings = this.settings, cycle = "0" } = session;
    if (settings !== this.settings) {
      this.disconnect(); // the old worker would first run its old program on the new machine
      this.settings = settings;
    }
    this.load("open", cycle === "0" ? [] : [{ kind: "seek", cycle }]);
  }

  /** Takes a change that the user has made to the program, and loads it after a pause. */
  change(program: Program): void {
    const before = { ...this.program, text: program.text };
    const draftKey = this.draftKey;
    this.program = program;
    this.edition++;
    this.keepDraft();
    forgetLink();
    clearTimeout(this.pause);
    this.pause = window.setTimeout(() => this.revise(), PAUSE_MILLISECONDS);
    if (draftKey !== this.draftKey || !isSameProgram(before, program)) {
      this.listener.changedProgram();
    }
  }

  /** From the start to the first breakpoint, or to the end. */
  run(): void {
    showNotice("");
    this.load("open", [{ kind: "text", text: "c" }]); // the panel's key for "continue"
    this.screen.focus();
  }

  /** The way out of a machine that cannot run the program, when the panel offers no settings. */
  resetMachine(): void {
    forgetLink();
    this.disconnect();
    this.settings = "";
    this.load("open");
  }

  /** For the next time that this tab loads the page. */
  keepSession(): void {
    writeSession({ ...this.link, draftKey: this.draftKey, breakpoints: this.editor.breakpoints });
  }

  private keepDraft(): void {
    const changedElsewhere = readDraft(this.draftKey)?.program.text !== this.draftText;
    if (changedElsewhere) {
      this.draftKey = newDraftKey();
    }
    this.draftText = this.program.text;
    const kept = writeDraft(this.draftKey, this.program);
    showNotice(kept ? "" : "This browser will not keep your text. Save it to a file.");
    this.keepSession();
  }

  private adopt(program: Program, draftKey: string): void {
    this.program = program;
    this.draftKey = draftKey;
    this.draftText = program.text;
    this.editor.open(program.text);
    this.listener.changedProgram();
  }

  private send(request: Request): void {
    this.connection?.send(request);
  }

  private revise(): void {
    this.load("revise");
  }

  /** `then` is what the panel is to do with the program. */
  private load(kind: "open" | "revise", then: Request[] = []): void {
    clearTimeout(this.pause);
    this.pause = undefined;
    this.connection ??= this.connect();
    this.connection.watch(() => {
      this.disconnect();
      this.load(kind, then);
    });
    this.send({ kind, program: this.program, edition: ++this.edition });
    this.sendBreakpoints();
    for (const request of then) {
      this.send(request);
    }
  }

  private sendBreakpoints(): void {
    this.send({ kind: "breakpoints", lines: this.editor.breakpoints, edition: ++this.edition });
  }

  private connect(): Connection {
    const connection = new Connection(this.assets, isLight(), (reply) => this.receive(reply));
    connection.send(this.screen.size);
    connection.send({ kind: "machine", settings: this.settings });
    return connection;
  }

  private disconnect(): void {
    this.connection?.close();
    this.connection = null;
    this.cycle = "0";
  }

  private receive(reply: Reply): void {
    switch (reply.kind) {
      case "frame":
        this.show(reply);
        break;
      case "examples":
        this.examples = reply.examples;
        this.listener.changedProgram();
        break;
      case "bad settings":
        showNotice(`The link's machine cannot be made, so this is the default one: ${reply.why}`);
        break;
      case "crash":
        this.disconnect();
        showStopped(reply.why);
        break;
    }
  }

  /** The panel's own keys open examples, return from them, and change the language. */
  private followPanel(program: Program): void {
    if (isSameProgram(program, this.program)) {
      return;
    }
    forgetLink();
    if (program.text === this.program.text) {
      this.program = program;
      this.listener.changedProgram();
    } else {
      const draft = listDrafts().find((each) => isSameProgram(each.program, program));
      this.adopt(program, draft?.key ?? "");
    }
  }

  private show(frame: Frame): void {
    const { status, load } = frame;
    this.cycle = status.cycle;
    this.settings = status.settings;
    this.screen.show(frame);
    showReadout(frame);
    setLight(status.light);
    setZoom(status.zoom);
    if (status.wantsFile) {
      this.listener.wantsFile();
    }
    if (frame.edition !== this.edition) {
      return;
    }
    if (load) {
      this.followPanel(load.program);
      this.editor.markFault(load.fault);
    }
    if (status.state !== "none") {
      this.editor.breakpoints = frame.breakpoints;
    }
    this.editor.markLine(status.line);
  }
}
