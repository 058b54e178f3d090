// The canvas: it shows the panel's frames, and passes on the keys and the pointer.

import type { Frame, Request } from "../protocol";
import { element } from "./dom";

const WHEEL_NOTCH_PIXELS = 50;
const PUNCTUATION: Record<string, string> = {
  Space: " ",
  Minus: "-",
  Equal: "=",
  BracketLeft: "[",
  BracketRight: "]",
  Slash: "/",
  Comma: ",",
  Period: ".",
};

function positionOf(code: string): string {
  return /^(?:Key|Digit)(.)$/.exec(code)?.[1]?.toLowerCase() ?? PUNCTUATION[code] ?? "";
}

export class Screen {
  private readonly room = element("panel", HTMLElement);
  private readonly canvas = element("canvas", HTMLCanvasElement);
  /** An unseen field. Only a field gets dead keys, input methods and a tablet's keyboard. */
  private readonly field = element("typing", HTMLInputElement);
  private typing = false;
  private wheelPixels = 0;

  constructor(private readonly send: (request: Request) => void) {
    const { canvas, field } = this;
    for (const name of ["pointermove", "pointerdown", "pointerup", "pointerleave"] as const) {
      canvas.addEventListener(name, (event) => this.point(event));
    }
    canvas.addEventListener("wheel", (event) => this.turnWheel(event), { passive: false });
    addEventListener("keydown", (event) => this.isMeant(event) && this.press(event));
    addEventListener("paste", (event) => this.isMeant(event) && this.paste(event));
    field.addEventListener("input", (event) => this.takeTyped((event as InputEvent).isComposing));
    field.addEventListener("compositionend", () => this.takeTyped(false));
    new ResizeObserver(() => this.send(this.size)).observe(this.room);
    this.watchDensity();
  }

  focus(): void {
    (this.typing ? this.field : this.canvas).focus({ preventScroll: true });
  }

  get size(): Request {
    const density = devicePixelRatio;
    const width = Math.round(this.room.clientWidth * density);
    const height = Math.round(this.room.clientHeight * density);
    return { kind: "resize", width, height, density };
  }

  show({ pixels, width, height, status }: Frame): void {
    const { canvas } = this;
    if (canvas.width !== width || canvas.height !== height) {
      canvas.width = width;
      canvas.height = height;
    }
    // Exactly one of the screen's pixels to each of the frame's keeps the type sharp.
    canvas.style.width = `${width / devicePixelRatio}px`;
    canvas.style.height = `${height / devicePixelRatio}px`;
    const image = new ImageData(new Uint8ClampedArray(pixels), width, height);
    canvas.getContext("2d", { alpha: false })?.putImageData(image, 0, 0);
    canvas.ariaLabel = `The machine. ${status.narration}`;
    this.typing = status.typing;
    if (this.room.contains(document.activeElement)) {
      this.focus();
    }
  }

  /** It changes with the browser's zoom, and when the window moves to another screen. */
  private watchDensity(): void {
    const onChange = () => {
      this.send(this.size);
      this.watchDensity();
    };
    const query = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    query.addEventListener("change", onChange, { once: true });
  }

  private isMeant({ target }: Event): boolean {
    return target === document.body || target === this.canvas || target === this.field;
  }

  /** Tab, function keys and the browser's shortcuts stay the browser's. */
  private press(event: KeyboardEvent): void {
    const { key: name, code, shiftKey: shift } = event;
    const thirdLevel = event.getModifierState("AltGraph");
    const control = event.ctrlKey && !thirdLevel;
    const types = [...name].length === 1;
    const endsInput = this.typing && code === "KeyD";
    const shortcut = event.metaKey || (control && !endsInput) || (event.altKey && !types);
    const foreign = /^(Tab|F[2-9]|F1\d|Dead|Process|Unidentified|Shift|Control|Alt.*)$/.test(name);
    if (shortcut || foreign || event.isComposing) {
      return;
    }
    event.preventDefault();
    this.send({ kind: "key", key: { name, position: positionOf(code), shift, control } });
    if (types && !control) {
      this.send({ kind: "text", text: name });
    }
  }

  private paste(event: ClipboardEvent): void {
    event.preventDefault();
    if (this.typing) {
      this.send({ kind: "text", text: event.clipboardData?.getData("text/plain") ?? "" });
    }
  }

  private takeTyped(composing: boolean): void {
    if (!composing && this.field.value !== "") {
      this.send({ kind: "text", text: this.field.value });
      this.field.value = "";
    }
  }

  private point(event: PointerEvent): void {
    if (event.button > 0) {
      return;
    }
    if (event.type === "pointerdown") {
      this.canvas.setPointerCapture(event.pointerId);
    }
    const [x, y] = [event.offsetX * devicePixelRatio, event.offsetY * devicePixelRatio];
    this.send({ kind: "pointer", name: event.type, x, y });
  }

  /** A mouse's wheel sends a notch at a time; a touchpad sends many small parts of one. */
  private turnWheel(event: WheelEvent): void {
    if (event.ctrlKey) {
      return;
    }
    event.preventDefault();
    const inPixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL;
    this.wheelPixels += event.deltaY * (inPixels ? 1 : WHEEL_NOTCH_PIXELS);
    if (Math.abs(this.wheelPixels) >= WHEEL_NOTCH_PIXELS) {
      this.send({ kind: "wheel", notches: Math.sign(this.wheelPixels) });
      this.wheelPixels = 0;
    }
  }
}
