// The page as it opens, and the editor.

import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { cycleAfter, projectFile, runNatively } from "./native";
import { eventually, linkTo, pagePath, type Tab, tabTest } from "./rig";

const tour = projectFile("docs/tour.lisp");

function countColours(tab: Tab): Promise<number> {
  return tab.page.locator("#canvas").evaluate((canvas: HTMLCanvasElement) => {
    const image = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height);
    return new Set(new Uint32Array(image?.data.buffer ?? new ArrayBuffer(0))).size;
  });
}

tabTest("one file of under 3 MB opens on the tour, from a static host too", async (tab) => {
  assert.ok(statSync(pagePath).size < 3_000_000);
  const server = createServer((_, response) => {
    response.setHeader("content-type", "text/html").end(readFileSync(pagePath));
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  try {
    await tab.visit(`http://127.0.0.1:${(server.address() as AddressInfo).port}/rondo.html`);
    await tab.holds(tour);
    assert.ok((await countColours(tab)) > 100, "the canvas has no smooth type on it");
    await tab.press("End");
    await tab.endsAs(runNatively(tour));
  } finally {
    server.close();
  }
});

tabTest(
  "a dense screen gets all its pixels, and the panel follows the window",
  async (tab) => {
    const excess = () =>
      tab.page.locator("#canvas").evaluate((canvas: HTMLCanvasElement) => {
        const room = canvas.parentElement ?? canvas;
        return [canvas.width - 2 * room.clientWidth, canvas.height - 2 * room.clientHeight];
      });
    await tab.visit();
    await eventually(excess, [0, 0]);
    await tab.page.setViewportSize({ width: 800, height: 600 });
    await eventually(excess, [0, 0]);
  },
  { deviceScaleFactor: 2 },
);

tabTest("Lisp is coloured, indented, and has its parentheses matched", async (tab) => {
  await tab.visit();
  await tab.typeProgram('(defun f (x) ; (\n(list x\n")" #\\) 12 (dup 1)))');
  await tab.holds('(defun f (x) ; (\n  (list x\n        ")" #\\) 12 (dup 1)))');
  await tab.shows(".lisp-keyword, .lisp-name, .lisp-comment", "defun\nf\n; (");
  await tab.shows(".lisp-string, .lisp-constant, .lisp-linear", '")"\n#\\)\n12\ndup\n1');
  await tab.shows(".cm-line:has(.cm-matchingBracket)", /^\(defun f.*\n.*dup 1\)+$/);
});

tabTest("an error is shown in its place, until it is mended", async (tab) => {
  await tab.visit();
  await tab.typeProgram('(defun f (x)\n(list "😀" x nowhere))\n(f 1)');
  await tab.shows(".fault", "nowhere");
  await tab.shows(".fault-note", /`nowhere`/);
  await tab.shows("#messages", /^tour\.lisp:2:15: error: /);
  await tab.page.dblclick(".fault");
  await tab.page.keyboard.type("2");
  await tab.shows(".fault, .fault-note, #messages", "");
  await tab.press("End");
  await tab.shows("#results", '("😀" 1 2)');
});

tabTest("a breakpoint in the margin stops the run, and moves with its line", async (tab) => {
  const line = tour.split("\n")[10] ?? "";
  await tab.visit(linkTo(tour));
  await tab.clickMargin(11);
  await tab.page.click("#run");
  await tab.shows("#cycle", cycleAfter(tour, ["break 11", "continue"]));
  await tab.shows(".current", line);
  await tab.press("c", "c", "Shift+C");
  const second = cycleAfter(tour, ["break 11", "continue", "continue"]);
  await tab.shows("#cycle", second);

  await tab.page.click(".cm-content");
  await tab.page.keyboard.press("Control+Home");
  await tab.page.keyboard.type("\n\n");
  await tab.page.keyboard.press("Control+Enter");
  await tab.shows("#cycle", cycleAfter(`\n\n${tour}`, ["break 13", "continue"]));
  await tab.shows(".current", line);
  await tab.clickMargin(13);
  await tab.press("c");
  await tab.endsAs(runNatively(tour));
});

tabTest("the margin shows breakpoints where the panel has put them", async (tab) => {
  const dots = () => tab.page.locator(".breakpoint").count();
  await tab.visit(linkTo(tour));
  await tab.clickMargin(1);
  await tab.clickMargin(2); // neither line has code, so both stand for one further on
  await eventually(dots, 1);
  await tab.press("s", "b");
  await eventually(dots, 2);
});

tabTest("the language can be chosen", async (tab) => {
  await tab.visit();
  await tab.typeProgram("(let ((x 4)) (* x x))");
  await tab.shows(".fault", "x");
  await tab.page.selectOption("#language", "Common Lisp");
  await tab.page.click("#run");
  await tab.endsAs(runNatively("(let ((x 4)) (* x x))", ["--auto"]));
  await tab.page.selectOption("#language", "Assembly");
  await tab.typeProgram("main: ['6 '7 *]");
  await tab.page.click("#run");
  await tab.endsAs(runNatively("main: ['6 '7 *]"));
});
