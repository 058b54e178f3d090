// Launching, breakpoints, and moving both ways.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { cyclesOfRun, fact, folder, rondo, session, source, thread } from "./rig";

type Exit = DebugProtocol.ExitedEvent["body"];

session("a run prints what `rondo run` does, in as many cycles", async (editor) => {
  await editor.launch({ program: fact, preset: "ideal", set: { rc: "classic", "perm.width": 2 } });
  const ended = editor.waitForEvent("terminated");
  assert.equal((await editor.until<Exit>("exited", "configurationDone")).exitCode, 0);
  await ended;
  const machine = ["--preset", "ideal", "--set", "rc=classic", "--set", "perm.width=2"];
  assert.equal(editor.printed.stdout, "start\n120\n(1 2)\n");
  assert.equal(
    editor.printed.console,
    `The program halted at cycle ${cyclesOfRun(fact, ...machine)}.\n`,
  );
  await assert.rejects(editor.continueRequest(thread), /has ended/);
});

session(
  "the command line gives the defaults",
  async (editor) => {
    const program = source("twice.lisp", "(let ((x (list 2))) (list x x))");
    await editor.launch({ program, stopAtEnd: true });
    await editor.move("configurationDone");
    const cycles = cyclesOfRun(program, "--auto", "--set", "memory.latency=50");
    assert.equal(await editor.value("$cycle"), `${cycles}`);
  },
  ["--auto", "--set", "memory.latency=50"],
);

session("the client's own way to a breakpoint works", async (editor) => {
  await editor.hitBreakpoint({ program: fact, optimize: false }, { path: fact, line: 4 });
});

session("a condition holds in both directions, and output is not repeated", async (editor) => {
  const stop = await editor.stopAt(fact, { line: 4, condition: "n % 2 == 0" });
  assert.deepEqual([stop.reason, stop.hitBreakpointIds], ["breakpoint", [1]]);
  const cycle = await editor.value("$cycle");
  assert.equal(await editor.value("n"), "4");
  await editor.move("continue");
  assert.equal(await editor.value("n"), "2");
  await editor.move("reverseContinue");
  assert.equal(await editor.value("$cycle"), cycle);
  assert.equal((await editor.move("reverseContinue")).reason, "entry");
  assert.equal(await editor.where(), "main:7");
  await editor.setBreakpointsRequest({ source: { path: fact }, breakpoints: [] });
  await editor.until("terminated", "continue");
  assert.equal(editor.printed.stdout, "start\n120\n(1 2)\n");
});

session("steps go over, back, in and out", async (editor) => {
  await editor.load(fact, { stopOnEntry: true });
  assert.equal((await editor.move("configurationDone")).reason, "entry");
  const places = [await editor.where()];
  for (const step of ["next", "next", "stepBack", "stepIn", "stepBack", "stepIn", "stepOut"]) {
    assert.equal((await editor.move(step)).reason, "step");
    places.push(await editor.where());
  }
  assert.equal(places.join(" "), "main:7 main:8 main:9 main:8 fact:2 main:8 fact:2 main:8");
  const before = Number(await editor.value("instructions"));
  await editor.move("stepIn", { granularity: "instruction" });
  assert.equal(Number(await editor.value("instructions")), before + 1);
  await editor.move("stepBack", { granularity: "instruction" });
  assert.equal(Number(await editor.value("instructions")), before);
});

session("each breakpoint says where it went, or why it did not", async (editor) => {
  await editor.load(fact);
  const { body } = await editor.setBreakpointsRequest({
    source: { path: join(folder, ".", "..", folder.split("/").pop() ?? "", "fact.lisp") },
    breakpoints: [
      { line: 6 },
      { line: 99 },
      { line: 4, condition: "n >" },
      { line: 4, hitCondition: "often" },
    ],
  });
  assert.deepEqual(
    body.breakpoints.map(({ verified, line, message }) => [verified, line, message !== undefined]),
    [
      [true, 7, false],
      [false, 99, true],
      [false, 4, true],
      [false, 4, true],
    ],
  );
  const other = await editor.setBreakpointsRequest({ source: { path: "/other.lisp" }, lines: [1] });
  assert.match(other.body.breakpoints[0]?.message ?? "", /no code from this file/);
});

session("breakpoints may be set before the launch, and outlast a restart", async (editor) => {
  const program = source("edited.lisp", "(print 1)\n(print 2)\n");
  await editor.initializeRequest();
  const { body } = await editor.setBreakpointsRequest({ source: { path: program }, lines: [2] });
  assert.equal(body.breakpoints[0]?.verified, false);
  await editor.configurationDoneRequest();
  const changed = editor.waitForEvent("breakpoint");
  await editor.move("launch", { program: "edited.lisp", cwd: folder, optimize: false });
  assert.equal((await changed).body.breakpoint.verified, true);
  source("edited.lisp", "(print 3");
  await assert.rejects(editor.restartRequest({}), /never closed/);
  assert.equal(await editor.where(), "main:2");
  source("edited.lisp", "(print 3)\n(print 4)\n");
  await editor.move("restart");
  assert.equal(editor.printed.stdout, "1\n3\n");
  assert.equal((await editor.frames())[0]?.source?.path, program);
});

session("hit counts, log points and function breakpoints", async (editor) => {
  await editor.load(fact);
  await editor.setBreakpointsRequest({
    source: { path: fact },
    breakpoints: [{ line: 4, logMessage: "n is {n}, {z}" }],
  });
  await editor.setFunctionBreakpointsRequest({
    breakpoints: [{ name: "fact", hitCondition: "3" }],
  });
  assert.equal((await editor.move("configurationDone")).reason, "function breakpoint");
  assert.equal(await editor.value("n"), "3");
  assert.match(editor.printed.console ?? "", /^n is 5, <no variable.*>\nn is 4, <.*>\n$/);
});

session("pause stops an endless program, even one that prints", async (editor) => {
  for (const body of ["", "(print 'é)"]) {
    const program = source("endless.lisp", `(defun spin (n)\n ${body}\n (spin (1+ n)))\n(spin 0)`);
    if (body) {
      await editor.restartRequest({ arguments: { program } as object });
    } else {
      await editor.launch({ program });
      await editor.configurationDoneRequest();
    }
    await editor.threadsRequest();
    assert.equal((await editor.move("pause")).reason, "pause");
    const cycle = Number(await editor.value("$cycle"));
    await editor.continueRequest(thread);
    await editor.setFunctionBreakpointsRequest({ breakpoints: [] });
    await editor.move("pause");
    assert.ok(Number(await editor.value("$cycle")) > cycle && cycle > 0);
  }
  assert.match(editor.printed.stdout ?? "", /^[é\n]+$/);
  await editor.continueRequest(thread);
});

session("a breakpoint can be set while the program runs", async (editor) => {
  const program = source("spin.lisp", "(defun spin (n)\n (spin (1+ n)))\n(spin 0)");
  await editor.load(program);
  await editor.configurationDoneRequest();
  const stop = await editor.move("setBreakpoints", { source: { path: program }, lines: [2] });
  assert.equal(stop.reason, "breakpoint");
});

session("a trap is an exception, from which one can step back", async (editor) => {
  await editor.load(source("trap.lisp", "(print 1)\n(car 5)\n"));
  assert.equal((await editor.move("configurationDone")).reason, "exception");
  assert.match((await editor.exceptionInfoRequest(thread)).body.description ?? "", /wrong type/);
  assert.match(editor.printed.stderr ?? "", /trap.lisp:2:1/);
  await editor.move("stepBack");
  await assert.rejects(editor.exceptionInfoRequest(thread), /not trapped/);
  await editor.move("continue");
  assert.equal((await editor.until<Exit>("exited", "continue")).exitCode, 3);
});

session("without debugging, nothing stops the run", async (editor) => {
  await editor.load(fact, { noDebug: true, stopOnEntry: true, expression: "(car 5)" });
  await editor.setBreakpointsRequest({ source: { path: fact }, lines: [4] });
  assert.equal((await editor.until<Exit>("exited", "configurationDone")).exitCode, 3);
});

const echo = source("echo.lisp", "(loop for line = (read-line nil nil) while line collect line)");

session("the console is the input of a program that waits", async (editor) => {
  await editor.load(echo, { auto: true });
  assert.match((await editor.move("configurationDone")).text ?? "", /waits for input/);
  assert.equal((await editor.frames()).at(-1)?.source?.path, echo);
  await editor.until("stopped", "evaluate", { expression: "stack é", context: "repl" });
  await editor.until("terminated", "evaluate", { expression: "eof", context: "repl" });
  assert.equal(editor.printed.stdout, '("stack é")\n');
});

session("a stop in the library shows the line of a tail call to it", async (editor) => {
  const text = "(defun ask (x)\n (kill x)\n (read-byte))\n(print (ask 1))\n";
  await editor.load(source("tail.lisp", text));
  await editor.move("configurationDone");
  const frames = await editor.frames();
  assert.deepEqual(
    frames.slice(1).map(({ name, line }) => `${name}:${line}`),
    ["ask:3", "main:4"],
  );
  const last = await editor.stackTraceRequest({ ...thread, startFrame: 2 });
  assert.deepEqual(last.body, { stackFrames: frames.slice(2), totalFrames: 3 });
  assert.deepEqual(await editor.scope("Locals", frames[1]?.id), []);
  await editor.until("terminated", "evaluate", { expression: "A", context: "repl" });
  assert.equal(editor.printed.stdout, "65\n");
});

session("the launch can give the whole input", async (editor) => {
  await editor.load(echo, { auto: true, input: "a\n", inputFile: source("input", "b\n") });
  await editor.until("terminated", "configurationDone");
  assert.equal(editor.printed.stdout, '("a" "b")\n');
});

session("bytes that are not UTF-8 are replaced", async (editor) => {
  await editor.load(source("bytes.lisp", "(write-byte 255) (write-byte 0) (write-byte 195)"));
  await editor.until("terminated", "configurationDone");
  assert.equal(editor.printed.stdout, "\ufffd\0\ufffd\n");
});

session("an image and a snapshot find the source beside them", async (editor) => {
  const [image, snapshot] = [join(folder, "fact.elf"), join(folder, "fact.snapshot")];
  execFileSync(rondo, ["build", "-O0", fact, "-o", image]);
  spawnSync(rondo, ["run", image, "--max-cycles", "300", "--snapshot", snapshot]);
  await editor.load(image);
  await editor.setBreakpointsRequest({ source: { path: fact }, lines: [3] });
  await editor.move("configurationDone");
  assert.equal(await editor.where(), "fact:3");
  await editor.move("restart", { arguments: { program: snapshot, stopOnEntry: true } });
  assert.equal(await editor.value("$cycle"), "300");
  await editor.move("continue");
  assert.equal(await editor.where(), "fact:3");
});
