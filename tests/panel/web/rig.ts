// A tab of headless Chromium with the page in it. CHROMIUM names the browser, if it is not on the
// PATH.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import type { runNatively } from "./native";

/** Only a failing test waits so long. */
const PATIENCE_MILLISECONDS = 30_000;

export const pagePath = process.env.RONDO_PAGE ?? "";
export const address = pathToFileURL(pagePath).href;

let browser: Browser | undefined;
after(() => browser?.close());

export function linkTo(source: string, fields = ""): string {
  return `${address}#source=${encodeURIComponent(source)}${fields}`;
}

/** Waits until `look` gives `expected`, or something that it matches. */
export async function eventually(look: () => Promise<unknown>, expected: unknown): Promise<void> {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  for (;;) {
    const seen = await look();
    try {
      return expected instanceof RegExp
        ? assert.match(String(seen), expected)
        : assert.deepEqual(seen, expected);
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
    }
    await sleep(20);
  }
}

export class Tab {
  constructor(readonly page: Page) {}

  async visit(url = address): Promise<void> {
    await this.page.goto(url);
    await this.shows("#state", /^(?!starting)/);
  }

  /** The text of all that the selector finds, with a newline between them. */
  async text(selector: string): Promise<string> {
    return (await this.page.locator(selector).allTextContents()).join("\n");
  }

  shows(selector: string, expected: string | RegExp): Promise<void> {
    return eventually(() => this.text(selector), expected);
  }

  /** The editor shows only the lines in sight, so this is for short programs. */
  holds(source: string): Promise<void> {
    return this.shows(".cm-line", source);
  }

  /** The console's text is compared without its line ends, as `rondo run` may add one. */
  endsAs({ cycle, state, printed }: ReturnType<typeof runNatively>): Promise<void> {
    const look = async () => {
      const shown = await this.text(state === "halted" ? "#output, #results" : "#output");
      return [await this.text("#cycle"), await this.text("#state"), shown.split(/\n+/).join()];
    };
    const trim = async () => (await look()).map((text) => text.replace(/^,|,$/g, ""));
    return eventually(trim, [cycle, state, printed.trim().split(/\n+/).join()]);
  }

  async typeProgram(source: string): Promise<void> {
    await this.page.click(".cm-content");
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.type(source);
  }

  async press(...keys: string[]): Promise<void> {
    await this.page.focus("#canvas");
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  async clickMargin(line: number): Promise<void> {
    await this.page.click(`.cm-lineNumbers :text-is("${line}"):visible`);
  }
}

/** A test in a fresh profile. It also fails on any error in the page, or use of the network. */
export function tabTest(
  name: string,
  body: (tab: Tab) => Promise<void>,
  options: BrowserContextOptions = {},
): void {
  test(name, async () => {
    browser ??= await chromium.launch({
      executablePath: process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim(),
      args: ["--disable-gpu", "--disable-quic"],
    });
    const context = await browser.newContext({
      viewport: { width: 1366, height: 768 },
      colorScheme: "dark",
      ...options,
    });
    const complaints: string[] = [];
    context.setDefaultTimeout(PATIENCE_MILLISECONDS);
    context.on("weberror", (error) => complaints.push(String(error.error())));
    context.on("console", (line) => line.type() === "error" && complaints.push(line.text()));
    context.on("request", (request) => {
      if (!/^(blob:|data:)|\/rondo\.html$/.test(request.url())) {
        complaints.push(`it asked for ${request.url()}`);
      }
    });
    try {
      await body(new Tab(await context.newPage()));
      assert.deepEqual(complaints, []);
    } finally {
      await context.close();
    }
  });
}
