// The run as text, under the editor: it can be copied, searched and read aloud, as the canvas cannot.

import type { Frame, Status } from "../protocol";
import { element, setText } from "./dom";

const STATES: Record<Status["state"], string> = {
  none: "not loaded",
  paused: "paused",
  running: "running",
  waiting: "waiting for input",
  halted: "halted",
  trapped: "trapped",
};

export function showReadout({ status, load, console }: Frame): void {
  setText("cycle", status.cycle);
  setText("state", STATES[status.state]);
  setText("settings", status.settings);
  element("machine", HTMLElement).hidden = status.settings === "";
  if (load) {
    setText("messages", load.messages.trimEnd());
  }
  if (console) {
    setText("output", console.output);
    setText("results", console.results.trimEnd());
    const output = element("output", HTMLElement);
    output.scrollTop = output.scrollHeight;
  }
}

/** A line of the page's own. "" takes it away. */
export function showNotice(text: string): void {
  setText("notice", text);
}

export function showStopped(why: string): void {
  setText("state", "stopped");
  showNotice(`The simulator has stopped: ${why}. Your text is safe; edit it or press Run.`);
}
