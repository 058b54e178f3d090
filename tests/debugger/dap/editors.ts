// What is shipped for VS Code and Neovim agrees with the adapter and the manual.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { fact, root, session } from "./rig";

const read = (path: string) => readFileSync(join(root, path), "utf8");
const manual = read("docs/editors.md");
const [manifest] = JSON.parse(read("tools/debugger/dap/vscode/package.json")).contributes.debuggers;

test("the extension starts `rondo dap`", () => {
  const started: unknown[] = [];
  const vscode = {
    workspace: { getConfiguration: () => ({ get: (_key: string, usual: string) => usual }) },
    DebugAdapterExecutable: class {
      constructor(command: string, words: string[]) {
        started.push(command, ...words);
      }
    },
    debug: {
      registerDebugAdapterDescriptorFactory(
        type: string,
        factory: { createDebugAdapterDescriptor(): void },
      ) {
        started.push(type);
        factory.createDebugAdapterDescriptor();
      },
    },
  };
  const exports: { activate?: (context: object) => void } = {};
  runInNewContext(read("tools/debugger/dap/vscode/extension.js"), {
    exports,
    require: () => vscode,
  });
  exports.activate?.({ subscriptions: [] });
  assert.deepEqual(started, [manifest.type, "rondo", "dap"]);
});

session(
  "each attribute that the extension offers is read, and is in the manual",
  async (editor) => {
    for (const name of Object.keys(manifest.configurationAttributes.launch.properties)) {
      await assert.rejects(
        editor.launch({ program: fact, [name]: 5 }),
        new RegExp(`\`${name}\` must`),
      );
      assert.ok(manual.includes(`| \`${name}\` |`), name);
    }
  },
);

test("the manual shows the lines for Neovim as they are shipped", () => {
  assert.ok(manual.includes(read("tools/debugger/dap/neovim.lua")));
});
