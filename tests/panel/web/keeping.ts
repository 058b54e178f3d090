// Files, and the text that the browser keeps.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { projectFile, runNatively } from "./native";
import { linkTo, Tab, tabTest } from "./rig";

async function openFile({ page }: Tab, name: string, buffer: Buffer): Promise<void> {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#open")]);
  await chooser.setFiles({ name, mimeType: "text/plain", buffer });
}

async function reopenDraft(tab: Tab, index: number): Promise<void> {
  await tab.page.focus("#programs");
  await tab.page.selectOption("#programs", { index: index + 1 });
}

tabTest("the text outlives a reload, an example, a link and its tab", async (tab) => {
  await tab.visit(linkTo("(list 1)"));
  await tab.typeProgram("(list 'mine)");
  await tab.page.reload();
  await tab.holds("(list 'mine)");

  await tab.page.selectOption("#programs", "gcd.s");
  await tab.holds(projectFile("firmware/examples/gcd.s"));
  await tab.visit(linkTo("(list 'theirs)"));
  await tab.holds("(list 'theirs)");
  await tab.typeProgram("(list 'changed)");
  await reopenDraft(tab, 1);
  await tab.holds("(list 'mine)");

  const other = new Tab(await tab.page.context().newPage());
  await other.visit();
  await other.holds("(list 'changed)");
});

tabTest("two tabs that change one draft keep both texts", async (tab) => {
  await tab.visit();
  await tab.typeProgram("'first");
  const other = new Tab(await tab.page.context().newPage());
  await other.visit();
  await other.typeProgram("'second");
  await tab.typeProgram("'third");
  await reopenDraft(tab, 1);
  await tab.holds("'second");
});

tabTest("an example that is picked in the panel comes to the editor", async (tab) => {
  await tab.visit();
  await tab.press("o", "Enter");
  await tab.holds(projectFile("firmware/examples/rolls.s"));
  assert.equal(await tab.page.inputValue("#language"), "assembly");
});

tabTest("a browser that keeps nothing says so, and still runs programs", async (tab) => {
  await tab.page.addInitScript(() => {
    Storage.prototype.setItem = () => {
      throw new Error("full");
    };
  });
  await tab.visit();
  await tab.typeProgram("(+ 1 2)");
  await tab.shows("#notice", /will not keep your text/);
  await tab.page.click("#run");
  await tab.shows("#results", "3");
});

tabTest("files are opened, dropped and saved, and one that is not text is refused", async (tab) => {
  await tab.visit();
  await openFile(tab, "größe.lisp", Buffer.from('(print "größe")\r\n(+ 1 2)'));
  await tab.holds('(print "größe")\n(+ 1 2)');
  await tab.press("End");
  await tab.endsAs(runNatively('(print "größe")\n(+ 1 2)'));

  await openFile(tab, "a.elf", Buffer.from("\x7fELF\0\0"));
  await tab.shows("#notice", /^Cannot open a\.elf: it is not text/);
  await openFile(tab, "old.lisp", Buffer.from("; größe", "latin1"));
  await tab.shows("#notice", "Cannot open old.lisp: it is not UTF-8.");

  const [saved] = await Promise.all([tab.page.waitForEvent("download"), tab.press("Control+s")]);
  assert.equal(saved.suggestedFilename(), "größe.lisp");
  assert.equal(readFileSync(await saved.path(), "utf8"), '(print "größe")\n(+ 1 2)');

  const dataTransfer = await tab.page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["main: ['1]"], "dropped.s"));
    return transfer;
  });
  await tab.page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await tab.holds("main: ['1]");
});
