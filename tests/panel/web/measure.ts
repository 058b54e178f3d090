// The figures and the picture of docs/browser.md. Times depend on the computer, so none is asserted.

import { statSync } from "node:fs";
import { cycleAfter, projectFile, runNatively } from "./native";
import { linkTo, pagePath, tabTest } from "./rig";

const OPENINGS = 5;
const TAK = `(defun tak (x y z)
  (if (< y x) (tak (tak (1- x) y z) (tak (1- y) z x) (tak (1- z) x y)) z))
(tak 32 16 8)`;

console.log(`The page has ${statSync(pagePath).size} bytes.`);

for (let opening = 1; opening <= OPENINGS; opening++) {
  tabTest(`opening ${opening}, in a fresh profile`, async (tab) => {
    await tab.visit();
    const milliseconds = await tab.page.evaluate(() => performance.now());
    console.log(`The tour is drawn after ${Math.round(milliseconds)} ms.`);
  });
}

tabTest("a long run", async (tab) => {
  const native = runNatively(TAK, ["--auto"]);
  await tab.visit(linkTo(TAK, "&auto=1"));
  const start = performance.now();
  await tab.press("End");
  await tab.endsAs(native);
  const seconds = (performance.now() - start) / 1000;
  const speed = (time: number) => Math.round(Number(native.cycle) / time / 1e6);
  console.log(
    `tak takes ${native.cycle} cycles: ${speed(seconds)} million a second in the page, and ` +
      `${speed(native.seconds)} million in \`rondo run\`.`,
  );
});

tabTest("the picture, as build-web/browser.png", async (tab) => {
  const tour = projectFile("docs/tour.lisp");
  const stop = cycleAfter(tour, ["break 11", "continue", "continue", "continue"]);
  await tab.visit(linkTo(tour, "&name=tour.lisp"));
  await tab.clickMargin(11);
  await tab.press("c", "c", "c");
  await tab.shows("#cycle", stop);
  await tab.page.screenshot({ path: "browser.png" });
});
