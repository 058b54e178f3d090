// Making links, and following them.

import assert from "node:assert/strict";
import { projectFile, runNatively } from "./native";
import { address, linkTo, Tab, tabTest } from "./rig";

tabTest("a link holds the program, the machine and the cycle", async (tab) => {
  const source = '(let ((s "日本 & 100% #=+")) (format t "~a" s) (length s))';
  const options = ["--auto", "-O0", "--set", "rc=classic", "--set", "memory.latency=7"];
  await tab.visit(linkTo(source, "&auto=1&O0=1&machine=rc=classic,memory.latency=7&cycle=300"));
  await tab.shows("#cycle", "300");
  await tab.press("ArrowRight");
  await tab.shows("#cycle", "301");
  await tab.page.click("#link");
  await tab.shows("#notice", /link to this program/);

  const other = new Tab(await tab.page.context().newPage());
  await other.visit(await tab.page.evaluate(() => location.href));
  await other.holds(source);
  await other.shows("#cycle", "301");
  await other.press("End");
  await other.endsAs(runNatively(source, options));
});

tabTest("a plus stays a plus, and a cycle past the end is the end", async (tab) => {
  await tab.visit(`${address}#source=(+%201%202)&cycle=9999999999999999999`);
  await tab.endsAs(runNatively("(+ 1 2)"));
});

tabTest("text from a link stays text", async (tab) => {
  const markup = "</pre></script><img src=x onerror=document.title=1><b>bold</b>";
  const fields = `&name=${encodeURIComponent("<b>name")}&cycle=end`;
  const elements = () => tab.page.locator("body img:not(.cm-widgetBuffer), body b").count();
  await tab.visit(linkTo(`(princ "${markup}") "${markup}"`, fields));
  await tab.shows("#output, #results", `${markup}\n"${markup}"`);
  assert.equal(await tab.page.title(), "<b>name.lisp – Rondo");
  assert.equal(await elements(), 0);

  await tab.visit(linkTo("(list |<b>bold</b>|)", `${fields}&machine=%3Cb%3Ekey=1`));
  await tab.shows(".fault-note", /<b>bold<\/b>/);
  await tab.shows("#messages", /^<b>name\.lisp:1:7: error/);
  await tab.shows("#notice", /<b>key/);
  assert.equal(await elements(), 0);
});

tabTest("a damaged link says what is wrong with it", async (tab) => {
  await tab.visit(`${address}#source=%28list%2`);
  await tab.shows("#notice", /its source is not percent-encoded/);
  await tab.holds(projectFile("docs/tour.lisp"));
  await tab.visit(linkTo("1", "&cycle=-5"));
  await tab.shows("#notice", /cycle should be a whole number/);
  await tab.visit(linkTo("2", "&machine=rc=none&cycle=end"));
  await tab.shows("#notice", /classic, deferred, anchored or copy/);
  await tab.endsAs(runNatively("2"));
  await tab.visit(linkTo("3", "&machine=cores=2"));
  await tab.shows("#messages", /only one core/);
  await tab.page.click("#reset");
  await tab.shows("#state, #settings", "paused\n");
  await tab.visit(linkTo('.include "other.s"\nmain: []'));
  await tab.shows(".fault-note", /other\.s/);
});
