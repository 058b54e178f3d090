// Whatever is wrong with a message, it gets an error response, and the next is answered.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { fact, folder, rondo, root, session, source } from "./rig";

const framed = (body: string) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
const threads = '{"seq":7,"type":"request","command":"threads"}';

function responsesTo(input: string | Buffer): DebugProtocol.Response[] {
  const { status, stdout } = spawnSync(rondo, ["dap"], { input, timeout: 60_000 });
  assert.equal(status, 0);
  const bodies = stdout.toString().split(/Content-Length: \d+\r\n\r\n/);
  return bodies.slice(1).map((body) => JSON.parse(body));
}

const faults: [string | Buffer, RegExp][] = [
  ["hello\r\n", /must begin with/],
  ["hello", /must begin with/],
  [`${threads}\n`, /must begin with/],
  [Buffer.from([0, 255, 254, 10]), /must begin with/],
  ["x".repeat(5000), /too long/],
  ["Content-Type: text\r\n\r\n{}", /no Content-Length/],
  ["Content-Length: abc\r\n\r\n{}", /not a number/],
  ["Content-Length: -5\r\n\r\n{}", /not a number/],
  ["Content-Length: 99999999999999999999999\r\n\r\n{}", /not a number/],
  ["Content-Length: 500\r\n\r\n{}", /shorter than/],
  ["Content-Length: 5\r\n\r\n{}", /shorter than/],
  [framed(""), /not JSON/],
  [framed('{"seq":'), /not JSON/],
  [framed("[".repeat(100000)), /not JSON/],
  [Buffer.concat([Buffer.from('Content-Length: 3\r\n\r\n"'), Buffer.from([255, 34])]), /not JSON/],
  [framed("[1]"), /JSON object/],
  [framed("null"), /JSON object/],
  [framed('{"seq":1,"command":"threads"}'), /`type`/],
  [framed('{"seq":1,"type":"request"}'), /`command` is missing/],
  [framed('{"seq":"1","type":"request","command":"threads"}'), /`seq` must be an integer/],
  [framed('{"seq":1,"type":"request","command":5}'), /`command` must be a string/],
  [framed('{"seq":1,"type":"request","command":"threads","arguments":3}'), /must be an object/],
  [framed('{"seq":1,"type":"request","command":"fly"}'), /`fly` is not supported/],
  [framed('{"seq":1,"type":"request","command":"next"}'), /no program/],
];

test("a bad message costs no other", () => {
  for (const [fault, expected] of faults) {
    const [error, ...rest] = responsesTo(
      Buffer.concat([Buffer.from(fault), Buffer.from(framed(threads))]),
    );
    assert.deepEqual([error?.type, error?.success], ["response", false], `${expected}`);
    assert.match(error?.message ?? "", expected);
    assert.deepEqual(
      rest.map((each) => [each.request_seq, each.success]),
      [[7, true]],
      `${expected}`,
    );
  }
});

test("a message may have other headers, and mention this one", () => {
  const body = '{"seq":7,"type":"request","command":"threads","x":"Content-Length: 1\\r\\n"}';
  assert.equal(responsesTo(`Content-Type: json\r\n${framed(body)}`)[0]?.success, true);
});

test("a message that the end of the input cuts short is reported", () => {
  assert.match(responsesTo(framed(threads).slice(0, -3))[0]?.message ?? "", /cut short/);
});

session("so is one that is never finished, and one in pieces is not", async (editor) => {
  const answer = () =>
    new Promise<string>((resolve) =>
      editor.adapter.stdout.once("data", (data) => resolve(`${data}`)),
    );
  editor.adapter.stdin.write("Content-Length: 50\r\n\r\n{");
  assert.match(await answer(), /cut short/);
  const answered = answer();
  for (const piece of framed(threads).match(/.{1,7}/gs) ?? []) {
    editor.adapter.stdin.write(piece);
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
  assert.match(await answered, /"success":true/);
});

session("a launch that fails says why, and another may follow", async (editor) => {
  const refusals: [object, RegExp][] = [
    [{}, /`program` must be/],
    [{ program: [] }, /`program` must be/],
    [{ program: "-" }, /not a regular file/],
    [{ program: folder }, /not a regular file/],
    [{ program: join(folder, "none.lisp") }, /cannot read .*none.lisp/],
    [
      { program: source("bad.lisp", "(defun f (x) (+ x x))") },
      /bad.lisp:1:19: error: `x` is used twice/,
    ],
    [{ program: fact, set: { rc: "fast" } }, /rc/],
    [{ program: fact, set: { cores: 2 } }, /one core/],
    [{ program: fact, auto: "yes" }, /`auto` must be true or false/],
    [{ program: fact, cwd: fact }, /cannot enter/],
    [{ program: fact, inputFile: "-" }, /not a regular file/],
  ];
  for (const [args, expected] of refusals) {
    await assert.rejects(editor.launch(args), expected);
  }
  await editor.load(fact);
  await assert.rejects(editor.load(fact), /already/);
});

session("every request answers, whatever any one argument is", async (editor) => {
  const table = readFileSync(join(root, "tools/debugger/dap/requests.def"), "utf8");
  const commands = [...table.matchAll(/^REQUEST\(\w+, "(\w+)"/gm)].map((match) => match[1] ?? "");
  const breakpoint = {
    line: 4,
    name: "fact",
    instructionReference: "0x0fffffff",
    offset: 0,
    condition: "t",
    hitCondition: "1",
    logMessage: "{",
  };
  const usual = {
    threadId: 1,
    frameId: 1,
    variablesReference: 1,
    start: 0,
    count: 1,
    startFrame: 0,
    levels: 1,
    expression: "tick",
    context: "repl",
    granularity: "line",
    sourceReference: 1,
    source: { path: fact },
    breakpoints: [breakpoint],
    lines: [4],
    memoryReference: "0x0ffffff0",
    offset: 0,
    instructionOffset: 0,
    instructionCount: 1,
  };
  const odd = [null, -1, 2 ** 31 - 1, -(2 ** 31), 2 ** 53, 0.5, "", "%s{", [null], { path: 5 }];
  const cases = odd.flatMap((value) => [
    ...Object.keys(usual).map((key) => ({ ...usual, [key]: value })),
    ...Object.keys(breakpoint).map((key) => ({
      ...usual,
      breakpoints: [{ ...breakpoint, [key]: value }],
    })),
  ]);
  await editor.stopAt(fact, { line: 4 }, { stopAtEnd: true });
  let refused = 0;
  for (const command of commands.filter((each) => !["disconnect", "restart"].includes(each))) {
    await editor.send("scopes", { frameId: 1 });
    const answers = await Promise.allSettled(cases.map((args) => editor.send(command, args)));
    refused += answers.filter(({ status }) => status === "rejected").length;
  }
  assert.ok(refused > cases.length);
  await assert.rejects(editor.stackTraceRequest({ threadId: 2 }), /no thread 2/);
  await assert.rejects(editor.scopesRequest({ frameId: 99 }), /no frame 99/);
  await assert.rejects(
    editor.send("setBreakpoints", { source: { path: fact }, lines: [0] }),
    /`line` must be from 1/,
  );
});
