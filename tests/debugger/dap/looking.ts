// Frames, scopes, values, code and the console.
import assert from "node:assert/strict";
import { fact, session, shown, source, thread } from "./rig";

session("each frame has its own variables, and the stacks are scopes", async (editor) => {
  await editor.stopAt(fact, { line: 4, condition: "n == 3" });
  const frames = await editor.frames();
  assert.deepEqual(
    frames.map(({ name, line }) => `${name}:${line}`),
    ["fact:4", "fact:5", "fact:5", "main:8"],
  );
  const part = (await editor.stackTraceRequest({ ...thread, startFrame: 1, levels: 2 })).body;
  assert.deepEqual(part, { stackFrames: frames.slice(1, 3), totalFrames: 4 });
  assert.deepEqual(shown(await editor.scope("Locals")), ["n = 3"]);
  assert.deepEqual(shown(await editor.scope("Locals", 3)), ["m = 5"]);
  assert.equal(await editor.value("m + 1", { frameId: 2, context: "hover" }), "5");
  assert.deepEqual(shown(await editor.scope("Data stack")), ["$0 n = 3", "$1 m = 4", "$2 m = 5"]);
  assert.equal(shown(await editor.scope("Instruction stack"))[0], "0 in fact = dup");
  const cycle = await editor.value("$cycle");
  assert.equal(shown(await editor.scope("Clock"))[0], `cycle = ${cycle}`);
  assert.equal(shown(await editor.scope("Counters"))[0], `cycles = ${cycle}`);
});

session("lines and columns count as the client does", async (editor) => {
  await editor.initializeRequest({
    adapterID: "rondo",
    linesStartAt1: false,
    columnsStartAt1: false,
  });
  await editor.launchRequest({ program: fact, optimize: false } as object);
  const { body } = await editor.setBreakpointsRequest({ source: { path: fact }, lines: [3] });
  assert.equal(body.breakpoints[0]?.line, 3);
  await editor.move("configurationDone");
  const [top] = await editor.frames();
  assert.deepEqual([top?.line, top?.column], [3, 16]);
});

session("anchors are a scope", async (editor) => {
  const program = source(
    "anchor.lisp",
    "(let* ((a b (dup (list 1 2))))\n (with-anchored-pointer (p) (a)\n  (cons (length p) b)))",
  );
  await editor.stopAt(program, { line: 3 });
  const [anchor, ...others] = await editor.scope("Anchors");
  assert.deepEqual([anchor?.name, anchor?.value, others], ["level 1", "(1 2)", []]);
  assert.match(
    (await editor.evaluateRequest({ expression: "p" })).body.type ?? "",
    /^cons: cell \d+, count 2, anchored at level 1$/,
  );
});

session("lists, vectors, tables and closures unfold", async (editor) => {
  const expression = `(values (cons (list 1 "é") 2) (vector 'a (vector)) (table-set (make-table) 'k '(v))
    (let ((x (list 7))) (lambda () x)) (forever 3))`;
  await editor.load(source("empty.lisp", ""), { expression, stopAtEnd: true });
  await editor.move("configurationDone");
  const [endless, closure, table, vector, pair] = await editor.scope("Data stack");
  const parts = await editor.children(pair);
  assert.deepEqual(shown(parts), ['[0] = (1 "é")', "cdr = 2"]);
  assert.deepEqual(shown(await editor.children(parts[0])), ["[0] = 1", '[1] = "é"']);
  assert.deepEqual(shown(await editor.children(vector)), ["[0] = a", "[1] = #()"]);
  assert.deepEqual(shown(await editor.children(table)), ["k = (v)"]);
  assert.deepEqual(shown(await editor.children(closure)), ["captured [0] = (7)"]);
  assert.deepEqual(shown(await editor.children(endless)), ["[0] = 3", "cdr = #1=(3 . #1#)"]);
  await editor.move("stepBack");
  await assert.rejects(editor.children(pair), /lasts until the machine moves/);
});

session("structures and hash tables unfold, and long values in stretches", async (editor) => {
  const program = source(
    "objects.lisp",
    `(defstruct point x y)
     (defvar *point* (make-point :x 1 :y 2))
     (defvar *table* (make-hash-table))
     (defvar *list* (loop for i below 150 collect i))
     (defvar *vector* (make-array 100000 :initial-element 0))
     (setf (gethash 'p *table*) *point* (aref *vector* 99999) (length *list*))`,
  );
  await editor.initializeRequest({ adapterID: "rondo", supportsVariablePaging: true });
  await editor.launchRequest({ program, auto: true, stopAtEnd: true } as object);
  await editor.move("configurationDone");
  const globals = await editor.scope("Globals");
  const named = (name: string) => globals.find((global) => global.name === name);
  const [entry] = await editor.children(named("*table*"));
  assert.deepEqual(shown(await editor.children(entry)), [":x = 1", ":y = 2"]);
  const page = await editor.children(named("*list*"));
  assert.deepEqual(shown(page.slice(99)), ["[99] = 99", "more = ..."]);
  const rest = shown(await editor.children(page[100]));
  assert.deepEqual([rest.length, rest[49]], [50, "[149] = 149"]);
  assert.equal(named("*vector*")?.indexedVariables, 100000);
  const last = await editor.children(named("*vector*"), {
    filter: "indexed",
    start: 99998,
    count: 5,
  });
  assert.deepEqual(shown(last), ["[99998] = 0", "[99999] = 150"]);
});

session("the library's source is sent by reference", async (editor) => {
  await editor.load(fact);
  await editor.setFunctionBreakpointsRequest({ breakpoints: [{ name: "print" }] });
  await editor.move("configurationDone");
  const [inner, outer] = await editor.frames();
  assert.deepEqual([inner?.source?.presentationHint, outer?.source?.path], ["deemphasize", fact]);
  const sourceReference = inner?.source?.sourceReference ?? 0;
  const { content } = (await editor.sourceRequest({ sourceReference })).body;
  assert.match(content, /\(defun print /);
});

session("disassembly reads in the order of execution, and takes breakpoints", async (editor) => {
  await editor.stopAt(fact, { line: 4 });
  const memoryReference = (await editor.frames())[0]?.instructionPointerReference ?? "";
  const list = async (instructionOffset: number, instructionCount: number) =>
    (await editor.disassembleRequest({ memoryReference, instructionOffset, instructionCount })).body
      ?.instructions ?? [];
  const next = await list(0, 5);
  assert.deepEqual(
    next.map((line) => line.instruction.trim()),
    ["dup", "roll2", "1-", "fact", "*"],
  );
  assert.deepEqual(
    [next[0]?.address, next[0]?.symbol, next[0]?.line],
    [memoryReference, "fact", 4],
  );
  const all = await list(-5000, 10000);
  assert.deepEqual([all.length, all[5000]], [10000, next[0]]);
  assert.ok(all.slice(1).every((line, i) => Number(line.address) > Number(all[i]?.address)));
  await editor.send("setInstructionBreakpoints", {
    breakpoints: [{ instructionReference: next[2]?.address }],
  });
  assert.equal((await editor.move("continue")).reason, "instruction breakpoint");
  assert.equal((await editor.frames())[0]?.instructionPointerReference, next[2]?.address);
});

session("the console takes the terminal debugger's commands", async (editor) => {
  const context = "repl";
  await editor.stopAt(fact, { line: 4 });
  assert.equal(await editor.value("n", { context }), "5");
  assert.equal(await editor.value("info console", { context }), "start");
  await assert.rejects(editor.value("info console", { context: "watch" }));
  await assert.rejects(editor.value("continue", { context }), /editor's own controls/);
  await editor.until("stopped", "evaluate", { expression: "goto 100", context });
  await editor.until("stopped", "evaluate", { expression: "tick -3", context });
  assert.equal(await editor.value("$cycle"), "97");
  assert.match(editor.printed.console ?? "", /cycle 97: \w/);
  await editor.value("watch instructions", { context });
  assert.match((await editor.move("continue")).text ?? "", /instructions went from/);
});
