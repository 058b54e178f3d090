// The page's end of one worker. It asks for one frame at a time, and only while there is something
// new to show, so an idle page uses no processor time.

import type { Reply, Request } from "../protocol";
import type { Assets } from "./assets";

/** A worker that takes longer over a frame is deep in a compilation or in a slow program. */
const PATIENCE_MILLISECONDS = 3000;

export class Connection {
  private readonly worker: Worker;
  private spare = new ArrayBuffer(0);
  private pending: "nothing" | "a turn" | "a frame" = "nothing";
  private outOfDate = false;
  private askedAt = 0;

  /** A frame's pixels last only until `receive` returns. */
  constructor(assets: Assets, light: boolean, receive: (reply: Reply) => void) {
    this.worker = new Worker(assets.workerAddress);
    this.worker.onerror = (event) => receive({ kind: "crash", why: event.message });
    this.worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
      receive(reply);
      if (reply.kind === "frame") {
        this.spare = reply.pixels;
        this.pending = "nothing";
        if (reply.working) {
          this.askForFrame(); // a hidden tab gets no turns to draw, and should still run
        } else if (reply.moving || this.outOfDate) {
          this.awaitTurn();
        }
      }
    };
    this.send({ kind: "start", wasm: assets.wasm, fonts: assets.fonts, light });
  }

  send(request: Request): void {
    this.worker.postMessage(request);
    this.outOfDate = true;
    this.awaitTurn();
  }

  get isStuck(): boolean {
    return this.pending === "a frame" && performance.now() - this.askedAt > PATIENCE_MILLISECONDS;
  }

  close(): void {
    this.worker.terminate();
    this.worker.onmessage = null;
  }

  private awaitTurn(): void {
    if (this.pending === "nothing") {
      this.pending = "a turn";
      requestAnimationFrame(() => this.askForFrame());
    }
  }

  private askForFrame(): void {
    const request: Request = { kind: "frame", spare: this.spare };
    this.pending = "a frame";
    this.outOfDate = false;
    this.askedAt = performance.now();
    this.worker.postMessage(request, [this.spare]);
  }
}
