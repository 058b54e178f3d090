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
  private framesAsked = 0;
  private watchdog: number | undefined;

  /** A frame's pixels last only until `receive` returns. */
  constructor(assets: Assets, light: boolean, receive: (reply: Reply) => void) {
    this.worker = new Worker(assets.workerAddress);
    this.worker.onerror = (event) => {
      event.preventDefault();
      receive({ kind: "crash", why: event.message });
    };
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

  /** Calls `giveUp` if the frame that the worker is busy with now turns out to be stuck. */
  watch(giveUp: () => void): void {
    const { framesAsked } = this;
    clearTimeout(this.watchdog);
    if (this.pending === "a frame") {
      const check = () =>
        this.pending === "a frame" && this.framesAsked === framesAsked && giveUp();
      this.watchdog = window.setTimeout(check, PATIENCE_MILLISECONDS);
    }
  }

  close(): void {
    clearTimeout(this.watchdog);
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
    this.framesAsked++;
    this.worker.postMessage(request, [this.spare]);
  }
}
