// Programs that do not simply end, and the keyboard.

import assert from "node:assert/strict";
import { projectFile, runNatively } from "./native";
import { eventually, linkTo, tabTest } from "./rig";

tabTest("an endless program leaves the page working, and can be stopped", async (tab) => {
  await tab.visit(linkTo("(defun spin (n) (spin (1+ n))) (spin 0)", "&cycle=end"));
  await tab.shows("#cycle", /^[3-9]\d{7}|\d{9}/);
  await tab.shows("#state", "running");
  await tab.press("Escape");
  await tab.shows("#state", "paused");
  await tab.press("c");
  await tab.shows("#state", "running");
  await tab.typeProgram("(+ 1 2)");
  await tab.page.click("#run");
  await tab.endsAs(runNatively("(+ 1 2)"));
});

tabTest("typing goes to a program that waits for input", async (tab) => {
  const source = '(princ "Name? ") (let* ((name (read-line))) (princ name) (length (read-line)))';
  await tab.visit(linkTo(source));
  await tab.page.click("#run");
  await tab.shows("#state", "waiting for input");
  await tab.page.keyboard.type("quo?x");
  await tab.page.keyboard.press("Backspace");
  await tab.page.waitForSelector("#typing:focus");
  await tab.page.keyboard.insertText("日本"); // as an input method does
  await tab.page.keyboard.type("\nabc\n");
  await tab.endsAs(runNatively(source, [], "quo?日本\nabc\n"));
});

tabTest("keys work in a Cyrillic layout and with Caps Lock", async (tab) => {
  const source = "(print 1) (print 2)";
  await tab.visit(linkTo(source));
  for (const key of ["с", "C"]) {
    await tab.page.dispatchEvent("#canvas", "keydown", { key, code: "KeyC" });
    await tab.endsAs(runNatively(source));
    await tab.press("Home");
    await tab.shows("#cycle", "0");
  }
});

tabTest(
  "a machine that is changed in the panel runs the program, and goes into links",
  async (tab) => {
    const source = projectFile("docs/tour.lisp");
    await tab.visit(linkTo(source));
    await tab.press("m");
    await tab.page.keyboard.type("memory.latency=50\n");
    await tab.shows("#settings", "memory.latency=50");
    await tab.page.click("#run");
    await tab.endsAs(runNatively(source, ["--set", "memory.latency=50"]));
    await tab.page.click("#link");
    assert.match(await tab.page.evaluate(() => location.hash), /&machine=memory\.latency=50&/);
  },
);

tabTest(
  "the page takes the panel's size of type and its theme, and keeps the theme",
  async (tab) => {
    const paper = () =>
      tab.page.locator("#editor").evaluate((editor) => getComputedStyle(editor).backgroundColor);
    await tab.visit();
    assert.equal(await paper(), "rgb(27, 33, 43)");
    const lineHeight = async () =>
      (await tab.page.locator(".cm-line").nth(1).boundingBox())?.height;
    const usual = (await lineHeight()) ?? 0;
    await tab.press("]", "t");
    await eventually(async () => ((await lineHeight()) ?? 0) > usual, true);
    await eventually(paper, "rgb(255, 255, 255)");
    await tab.page.reload();
    await tab.shows("#state", "paused");
    assert.equal(await paper(), "rgb(255, 255, 255)");
  },
);

tabTest("a worker that fails or hangs is replaced", async (tab) => {
  const worker = () => tab.page.workers().at(-1);
  await tab.visit(linkTo("(+ 1 2)"));
  await worker()?.evaluate(() => setTimeout(() => JSON.parse("broken")));
  await tab.shows("#notice", /^The simulator has stopped: .*broken/);
  await tab.page.click("#run");
  await tab.endsAs(runNatively("(+ 1 2)"));
  await tab.shows("#notice", "");

  await worker()?.evaluate(() =>
    addEventListener("message", () => {
      for (;;) {}
    }),
  );
  await tab.press("Home");
  await tab.typeProgram("(+ 3 4)");
  await tab.page.click("#run");
  await tab.endsAs(runNatively("(+ 3 4)"));
});

tabTest("the panel draws Japanese, which its own fonts lack", async (tab) => {
  const picture = async (character: string) => {
    await tab.visit(linkTo(`(princ "${character}")`, "&cycle=end"));
    await tab.shows("#output, #state", `halted\n${character}`);
    return tab.page.locator("#canvas").evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  };
  const sun = await picture("日");
  assert.ok((await picture("本")) !== sun, "two characters look alike");
  assert.ok((await picture("日")) === sun, "one program has two pictures");
});
