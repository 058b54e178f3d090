// What the browser keeps for the page. Each program that the user has changed is a draft with a key
// of its own, so an example, a link or a second tab never overwrites one.

import type { Program } from "../protocol";

const VERSION = 1;
const DRAFT_PREFIX = "rondo.draft.";
const DRAFTS_MAX = 50;

export interface Draft {
  key: string;
  program: Program;
  /** In milliseconds, as `Date.now`. */
  time: number;
}

/** What a tab was showing. */
export interface Session {
  program: Program;
  /** "" until the program is changed. */
  draftKey: string;
  settings: string;
  breakpoints: number[];
  cycle: string;
}

export interface Preferences {
  light?: boolean;
  editorWidth?: number;
}

type Place = "localStorage" | "sessionStorage";

// A browser may forbid storage, and then even naming it throws.

function read<Value>(place: Place, key: string): Value | null {
  try {
    const stored = JSON.parse(window[place].getItem(key) ?? "null");
    return stored?.version === VERSION ? stored.value : null;
  } catch {
    return null;
  }
}

function write(place: Place, key: string, value: object): boolean {
  try {
    window[place].setItem(key, JSON.stringify({ version: VERSION, value }));
    return true;
  } catch {
    return false;
  }
}

function localKeys(): string[] {
  try {
    return Object.keys(localStorage);
  } catch {
    return [];
  }
}

function holdsProgram<Value extends { program: Program }>(value: Value | null): value is Value {
  return typeof value?.program?.name === "string" && typeof value.program.text === "string";
}

/** The latest first. */
export function listDrafts(): Draft[] {
  return localKeys()
    .filter((key) => key.startsWith(DRAFT_PREFIX))
    .map((key) => read<Draft>("localStorage", key))
    .filter(holdsProgram)
    .sort((one, other) => other.time - one.time);
}

export function readDraft(key: string): Draft | null {
  const draft = read<Draft>("localStorage", key);
  return holdsProgram(draft) ? draft : null;
}

/** Makes room for another draft. */
export function newDraftKey(): string {
  for (const { key } of listDrafts().slice(DRAFTS_MAX - 1)) {
    localStorage.removeItem(key);
  }
  return DRAFT_PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("-");
}

export function writeDraft(key: string, program: Program): boolean {
  return write("localStorage", key, { key, program, time: Date.now() });
}

export function readSession(): Session | null {
  const session = read<Session>("sessionStorage", "rondo.session");
  return holdsProgram(session) ? session : null;
}

export function writeSession(session: Session): void {
  write("sessionStorage", "rondo.session", session);
}

export function readPreferences(): Preferences {
  return read("localStorage", "rondo.preferences") ?? {};
}

export function writePreferences(changes: Preferences): void {
  write("localStorage", "rondo.preferences", { ...readPreferences(), ...changes });
}
