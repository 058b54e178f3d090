// The page's cycles and results are the native ones.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { cycleAfter, projectFile, root, runNatively } from "./native";
import { linkTo, type Tab, tabTest } from "./rig";

async function compare(tab: Tab, source: string, fields = "", options: string[] = []) {
  await tab.page.goto(linkTo(source, `${fields}&cycle=end`));
  await tab.endsAs(runNatively(source, options));
}

tabTest("a typed program runs, and steps both ways as in the debugger", async (tab) => {
  const source = "(defun square (x) (let* ((a b (dup x))) (* a b))) (print 'hi) (square 12)";
  await tab.visit();
  await tab.typeProgram(source);
  await tab.page.keyboard.press("Control+Enter");
  await tab.endsAs(runNatively(source));
  await tab.shows("#results", "144");

  const commands = ["goto 0"];
  await tab.press("Home");
  await tab.shows("#cycle", "0");
  await tab.shows("#output, #results", "\n");
  for (const [key, command] of [
    ["ArrowRight", "tick"],
    ["ArrowRight", "tick"],
    ["ArrowLeft", "reverse-tick"],
    ["ArrowDown", "stepi"],
    ["ArrowDown", "stepi"],
    ["ArrowUp", "reverse-stepi"],
  ] as const) {
    commands.push(command);
    await tab.press(key);
    await tab.shows("#cycle", cycleAfter(source, commands));
  }
});

tabTest("every example ends as it does natively", async (tab) => {
  const names = readdirSync(join(root, "firmware/examples")).filter((name) => !/input/.test(name));
  assert.ok(names.length > 10);
  for (const name of names) {
    await compare(tab, projectFile(`firmware/examples/${name}`));
  }
});

tabTest("so do Common Lisp, -O0, other machines and a trap", async (tab) => {
  const ordinary = `(defstruct point x y)
    (let ((seen (make-hash-table)))
      (dotimes (i 20) (setf (gethash i seen) (make-point :x i :y (sqrt (+ i 0.5)))))
      (format t "~a ~,3f~%" (expt 7 40) (point-y (gethash 9 seen)))
      (sort (loop for i below 5 collect (* i i)) #'>))`;
  const tour = projectFile("docs/tour.lisp");
  await compare(tab, ordinary, "&auto=1", ["--auto"]);
  await compare(tab, tour, "&O0=1", ["-O0"]);
  await compare(tab, tour, "&machine=preset=ideal", ["--preset", "ideal"]);
  await compare(tab, tour, "&machine=control=pc,rc=copy", ["--set=control=pc", "--set=rc=copy"]);
  await compare(tab, "(print 1) (/ 1 0)");
  await tab.shows("#results", /division by zero/);
});

tabTest("so does a run whose heap, tables and stacks grow, there and back", async (tab) => {
  const source = `
    (defun count-up (n) (if-zerop n (progn (kill n) nil)
                          (let* ((n m (dup n))) (cons m (count-up (1- n))))))
    (defun enter (keys table) (if-null keys (progn (kill keys) table)
                                (dlet* (((key . keys) keys)) (enter keys (table-set table key t)))))
    (let* ((keys more (dup (count-up 400000)))
           (count table (table-count (enter keys (make-table)))))
      (kill table)
      (list count (length more)))`;
  const native = runNatively(source);
  await compare(tab, source);
  await tab.press("Home");
  await tab.shows("#cycle", "0");
  await tab.press("End");
  await tab.endsAs(native);
});
