// Links: `#source=TEXT&cycle=N`, and the further fields that docs/browser.md lists. A link comes
// from anyone, so its fields go only into the editor and to the compiler, and never into markup.

import type { Cycle, Program } from "../protocol";
import { makeProgram } from "./program";

export interface Link {
  program: Program;
  /** KEY=VALUE, separated by spaces. */
  settings: string;
  cycle: Cycle;
}

/** Brackets and quotes too, since chat programs end a link at them. */
function encode(text: string): string {
  const whole = new TextDecoder().decode(new TextEncoder().encode(text)); // no lone surrogates
  return encodeURIComponent(whole).replace(
    /[()'*!]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** The part from `#` on. The cycle is last, so that a link that was cut short is told by its lack. */
export function writeLink({ program, settings, cycle }: Link): string {
  const fields = [
    `source=${encode(program.text)}`,
    `name=${encode(program.name)}`,
    program.automatic && "auto=1",
    program.unoptimized && "O0=1",
    settings !== "" && `machine=${settings.replaceAll(" ", ",")}`,
    `cycle=${cycle}`,
  ];
  return `#${fields.filter(Boolean).join("&")}`;
}

/** Not URLSearchParams, which would take Lisp's `+` for a space. */
function readFields(hash: string, problems: string[]): Map<string, string> {
  const fields = new Map<string, string>();
  for (const field of hash.replace(/^#/, "").split("&")) {
    const [name = "", ...rest] = field.split("=");
    const value = rest.join("=");
    try {
      fields.set(name, decodeURIComponent(value));
    } catch {
      problems.push(`The link is damaged: its ${name.slice(0, 20)} is not percent-encoded UTF-8.`);
    }
  }
  return fields;
}

/** Null if there is no program in it. What is wrong with it is added to `problems`. */
export function readLink(hash: string, problems: string[]): Link | null {
  const fields = readFields(hash, problems);
  const text = fields.get("source");
  if (text === undefined) {
    return null;
  }
  let cycle = fields.get("cycle") ?? "0";
  if (!/^(end|\d{1,19})$/.test(cycle)) {
    problems.push("The link's cycle should be a whole number or `end`, so this is cycle 0.");
    cycle = "0";
  }
  const isSet = (flag: string) => fields.has(flag) && fields.get(flag) !== "0";
  const name = (fields.get("name") || "program").replace(/[\p{Cc}/\\]/gu, "_").slice(-100);
  return {
    program: makeProgram(name, text, { automatic: isSet("auto"), unoptimized: isSet("O0") }),
    settings: (fields.get("machine") ?? "").replaceAll(",", " "),
    cycle,
  };
}

/** Takes the link out of the address bar once the page has left its program. */
export function forgetLink(): void {
  if (location.hash !== "") {
    history.replaceState(null, "", location.href.split("#")[0]);
  }
}
