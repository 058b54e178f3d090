// An editor's side of a session.
import assert from "node:assert/strict";
import { type ChildProcessWithoutNullStreams, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import type { DebugProtocol } from "@vscode/debugprotocol";

export const rondo = process.env.RONDO ?? "rondo";
export const root = process.env.RONDO_ROOT ?? ".";
export const thread = { threadId: 1 };
export const folder = mkdtempSync(join(tmpdir(), "rondo-dap-"));
after(() => rmSync(folder, { recursive: true }));

export function source(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

export const fact = source(
  "fact.lisp",
  `(defun fact (n)
  (if-zerop n
    (progn (kill n) 1)
    (let* ((n m (dup n)))
      (* m (fact (1- n))))))

(print 'start)
(print (fact 5))
(list 1 2)
`,
);

export function cyclesOfRun(...words: string[]): number {
  const json = execFileSync(rondo, ["run", "--quiet", "--stats-json", "-", ...words]);
  return JSON.parse(json.toString()).cycles;
}

type Stop = DebugProtocol.StoppedEvent["body"];

export class Editor extends DebugClient {
  readonly adapter: ChildProcessWithoutNullStreams;
  readonly printed: Record<string, string> = {};

  constructor(options: string[]) {
    super(rondo, "dap", "rondo");
    this.defaultTimeout = 60_000;
    this.adapter = spawn(rondo, ["dap", ...options]);
    this.adapter.stderr.pipe(process.stderr);
    this.connect(this.adapter.stdout, this.adapter.stdin);
    this.on("output", ({ body }: DebugProtocol.OutputEvent) => {
      const category = body.category ?? "";
      this.printed[category] = (this.printed[category] ?? "") + body.output;
    });
  }

  /** Makes a request, and gives the body of the event that follows it. */
  async until<Body = Stop>(event: string, command: string, args: object = thread): Promise<Body> {
    const [awaited] = await Promise.all([this.waitForEvent(event), this.send(command, args)]);
    return awaited.body;
  }

  move(command: string, more: object = {}): Promise<Stop> {
    return this.until("stopped", command, { ...thread, ...more });
  }

  /** Launches unoptimised, and leaves the configuration open. */
  async load(program: string | string[], more: object = {}): Promise<void> {
    await this.launch({ program, optimize: false, ...more });
  }

  async stopAt(path: string, breakpoint: DebugProtocol.SourceBreakpoint, more: object = {}) {
    await this.load(path, more);
    await this.setBreakpointsRequest({ source: { path }, breakpoints: [breakpoint] });
    return this.move("configurationDone");
  }

  async frames(): Promise<DebugProtocol.StackFrame[]> {
    return (await this.stackTraceRequest(thread)).body.stackFrames;
  }

  async where(): Promise<string> {
    const [top] = await this.frames();
    return `${top?.name}:${top?.line}`;
  }

  async value(expression: string, more: object = {}): Promise<string> {
    return (await this.evaluateRequest({ expression, ...more })).body.result;
  }

  async children(of?: { variablesReference: number }, more: object = {}) {
    assert.ok(of);
    const { variablesReference } = of;
    return (await this.variablesRequest({ variablesReference, ...more })).body.variables;
  }

  async scope(name: string, frameId = 1): Promise<DebugProtocol.Variable[]> {
    const { scopes } = (await this.scopesRequest({ frameId })).body;
    return this.children(scopes.find((scope) => scope.name === name));
  }
}

export function shown(variables: DebugProtocol.Variable[]): string[] {
  return variables.map(({ name, value }) => `${name} = ${value}`);
}

/** A test with an adapter of its own, which must then leave with status 0. */
export function session(
  name: string,
  body: (editor: Editor) => Promise<void>,
  options: string[] = [],
) {
  test(name, { timeout: 120_000 }, async (context) => {
    const editor = new Editor(options);
    context.after(() => editor.adapter.kill());
    const exit = once(editor.adapter, "exit");
    await body(editor);
    await editor.disconnectRequest();
    assert.deepEqual(await exit, [0, null]);
  });
}
