// What the page and its worker say to each other. The worker holds the panel, so that no
// compilation or run can hold up the editor. It answers only a request for a frame.

export interface Program {
  /** A file name, whose extension tells Lisp from assembly. */
  name: string;
  text: string;
  /** As `--auto`. */
  automatic: boolean;
  /** As `-O0`. */
  unoptimized: boolean;
}

export function isSameProgram(one: Program, other: Program): boolean {
  return (
    one.name === other.name &&
    one.text === other.text &&
    one.automatic === other.automatic &&
    one.unoptimized === other.unoptimized
  );
}

/** A cycle in decimal digits, as it may be too large for a number; or "end". */
export type Cycle = string;

export interface Key {
  /** `KeyboardEvent.key`. */
  name: string;
  /** What a US keyboard types, unshifted, in this key's position; or "". */
  position: string;
  shift: boolean;
  control: boolean;
}

export type Bytes = Uint8Array<ArrayBuffer>;

export type Request =
  | { kind: "start"; wasm: Bytes; fonts: Bytes[]; light: boolean }
  /** `settings` are KEY=VALUE, separated by spaces, over the default machine. */
  | { kind: "machine"; settings: string }
  /** `edition` counts the editor's changes; frames tell which one they show. */
  | { kind: "open" | "revise"; program: Program; edition: number }
  | { kind: "breakpoints"; lines: number[]; edition: number }
  | { kind: "seek"; cycle: Cycle }
  | { kind: "key"; key: Key }
  | { kind: "text"; text: string }
  | { kind: "pointer"; name: string; x: number; y: number }
  | { kind: "wheel"; notches: number }
  | { kind: "resize"; width: number; height: number; density: number }
  /** `spare` is the last frame's memory, to be used again. */
  | { kind: "frame"; spare: ArrayBuffer };

/** Lines and columns count from 1, columns in characters. Line 0 is no place. */
export interface Fault {
  line: number;
  column: number;
  message: string;
}

/** See `PanelStatus` in host.h. */
export interface Status {
  loads: number;
  cycle: Cycle;
  state: "none" | "paused" | "running" | "waiting" | "halted" | "trapped";
  line: number;
  /** What the latest clock did, in words. */
  narration: string;
  /** How the machine differs from the default one. */
  settings: string;
  typing: boolean;
  light: boolean;
  /** Of the type: 1 until the user changes it. */
  zoom: number;
  wantsFile: boolean;
}

/** What became of an attempt to load. */
export interface Load {
  program: Program;
  messages: string;
  fault: Fault | null;
}

export interface Console {
  output: string;
  /** One a line; or why the machine trapped. */
  results: string;
}

export interface Example {
  name: string;
  text: string;
  summary: string;
}

export interface Frame {
  kind: "frame";
  /** Red, green, blue and alpha, row by row. */
  pixels: ArrayBuffer;
  width: number;
  height: number;
  moving: boolean;
  working: boolean;
  edition: number;
  status: Status;
  breakpoints: number[];
  /** These two are null if they have not changed since the last frame. */
  load: Load | null;
  console: Console | null;
}

export type Reply =
  | Frame
  | { kind: "examples"; examples: Example[] }
  | { kind: "bad settings"; why: string }
  /** The worker is of no more use. */
  | { kind: "crash"; why: string };
