// The worker's entry. Requests are carried out in order, those that come while it starts too.

import type { Reply, Request } from "../protocol";
import { Host } from "./host";

let host: Host | undefined;
let queue = Promise.resolve();

function reply(message: Reply): void {
  postMessage(message, { transfer: message.kind === "frame" ? [message.pixels] : [] });
}

function explain(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  if (/call stack|recursion/i.test(text)) {
    return "the program is nested too deeply for the browser's stack";
  }
  return /abort|memory/i.test(text) && !/bounds/.test(text)
    ? "the browser has no more memory for it"
    : text;
}

async function serve(request: Request): Promise<void> {
  try {
    if (request.kind === "start") {
      host = await Host.start(request, reply);
    } else {
      host?.handle(request);
    }
  } catch (error) {
    console.error(error);
    host = undefined;
    reply({ kind: "crash", why: explain(error) });
  }
}

addEventListener("message", (event: MessageEvent<Request>) => {
  queue = queue.then(() => serve(event.data));
});
