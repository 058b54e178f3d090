// The user's own files.

import type { Program } from "../protocol";
import { makeProgram } from "./program";

const FILE_BYTES_MAX = 4 * 2 ** 20;

/** Throws an Error, ready to be read, for a file that is not source. */
export async function readProgram(file: File, flags: Partial<Program>): Promise<Program> {
  if (file.size > FILE_BYTES_MAX) {
    throw new Error("it is larger than 4 MB.");
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes.includes(0)) {
    throw new Error("it is not text. Images and snapshots open only in `rondo panel`.");
  }
  try {
    return makeProgram(file.name, new TextDecoder("utf-8", { fatal: true }).decode(bytes), flags);
  } catch {
    throw new Error("it is not UTF-8.");
  }
}

export function saveProgram({ name, text }: Program): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Calls `open` with a file that is dropped anywhere, the editor included. */
export function acceptDrops(open: (file: File) => void): void {
  const take = (event: DragEvent) => {
    if (event.dataTransfer?.types.includes("Files")) {
      event.preventDefault();
      event.stopPropagation();
      const file = event.dataTransfer.files[0];
      if (event.type === "drop" && file) {
        open(file);
      }
    }
  };
  addEventListener("dragover", take, true);
  addEventListener("drop", take, true);
}
