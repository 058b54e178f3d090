// The files that ../pack.ts has put in the page, compressed and in base 64.

import type { Bytes } from "../protocol";
import { element } from "./dom";

export interface Assets {
  workerAddress: string;
  wasm: Bytes;
  /** In the order of `Face`, in draw/fonts.h. */
  fonts: Bytes[];
  tour: string;
}

const FACES = [
  { asset: "sans", family: "Rondo Sans", weight: "normal" },
  { asset: "sans-bold", family: "Rondo Sans", weight: "bold" },
  { asset: "mono", family: "Rondo Mono", weight: "normal" },
  { asset: "mono-bold", family: "Rondo Mono", weight: "bold" },
];

async function unpack(name: string): Promise<Bytes> {
  const script = element(`asset-${name}`, HTMLScriptElement);
  const characters = atob(script.text);
  script.remove();
  const packed = new Uint8Array(characters.length);
  for (let index = 0; index < packed.length; index++) {
    packed[index] = characters.charCodeAt(index);
  }
  const stream = new Response(packed).body?.pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** The page's own text is set in the panel's fonts too. */
async function unpackFont({ asset, family, weight }: (typeof FACES)[number]): Promise<Bytes> {
  const bytes = await unpack(asset);
  document.fonts.add(new FontFace(family, bytes, { weight }));
  return bytes;
}

export async function unpackAssets(): Promise<Assets> {
  const [worker, wasm, tour, fonts] = await Promise.all([
    unpack("worker"),
    unpack("wasm"),
    unpack("tour"),
    Promise.all(FACES.map(unpackFont)),
  ]);
  const workerAddress = URL.createObjectURL(new Blob([worker], { type: "text/javascript" }));
  return { workerAddress, wasm, fonts, tour: new TextDecoder().decode(tour) };
}
