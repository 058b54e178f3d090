// What the native `rondo` makes of a program, for the page to be held to.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const { RONDO = "", RONDO_ROOT = "" } = process.env;
export const root = RONDO_ROOT;
export const scratch = mkdtempSync(join(tmpdir(), "rondo-web-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

export function projectFile(path: string): string {
  return readFileSync(join(root, path), "utf8");
}

/** The file has no extension, so Rondo tells the language from the text, as the page must. */
function rondo(command: string, source: string, options: string[], input = "") {
  writeFileSync(join(scratch, "program"), source);
  return spawnSync(RONDO, [command, "program", ...options], {
    cwd: scratch,
    encoding: "utf8",
    input,
  });
}

/** `printed` is the program's output and then its results. */
export function runNatively(source: string, options: string[] = [], input = "") {
  const run = rondo("run", source, ["--stats-json", "stats.json", ...options], input);
  assert.ok(run.status === 0 || run.status === 3, run.stderr);
  const { cycles, host } = JSON.parse(readFileSync(join(scratch, "stats.json"), "utf8"));
  const state = run.status === 0 ? "halted" : "trapped";
  return { cycle: String(cycles), state, printed: run.stdout, seconds: host.seconds };
}

/** Where the terminal debugger stands after these commands. */
export function cycleAfter(source: string, commands: string[]): string {
  const options = [...commands, "info cycle"].flatMap((command) => ["-ex", command]);
  const { stdout, stderr } = rondo("debug", source, ["--batch", ...options]);
  const cycle = [...stdout.matchAll(/^cycle (\d+)/gm)].at(-1)?.[1];
  assert.ok(cycle, stdout + stderr);
  return cycle;
}
