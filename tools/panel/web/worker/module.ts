// The C side, as ../wasm exports it, and the passing of text to and from its memory.

import createModule from "rondo-wasm";
import type { Bytes } from "../protocol";
import { paintCharacter } from "./fallback";

export type Address = number;

export interface Exports {
  HEAPU8: Bytes;
  _malloc(size: number): Address;
  _free(address: Address): void;

  _web_add_font(face: number, bytes: Address, size: number): void;
  _web_create(light: boolean): Address;
  _web_load(
    panel: Address,
    name: Address,
    text: Address,
    size: number,
    automatic: boolean,
    unoptimized: boolean,
    revising: boolean,
  ): void;
  _web_set_machine(panel: Address, settings: Address): Address;
  _web_key(
    panel: Address,
    name: Address,
    position: number,
    letter: number,
    shift: boolean,
    control: boolean,
  ): void;
  _web_pointer(panel: Address, name: Address, x: number, y: number): void;

  // These return JSON, which lasts until the next of them is called.
  _web_frame(panel: Address, seconds: number): Address;
  _web_status(panel: Address): Address;
  _web_latest_load(panel: Address): Address;
  _web_console(panel: Address): Address;
  _web_examples(): Address;

  _panel_seek(panel: Address, cycle: bigint): void;
  _panel_text(panel: Address, text: Address): void;
  _panel_wheel(panel: Address, notches: number): void;
  _panel_resize(panel: Address, width: number, height: number, density: number): number;
  _panel_toggle_breakpoint(panel: Address, line: number): void;
  _panel_has_breakpoint(panel: Address, line: number): number;
}

export class Module {
  private constructor(readonly c: Exports) {}

  static async create(wasm: Bytes): Promise<Module> {
    return new Module(await createModule<Exports>({ wasmBinary: wasm, paintCharacter }));
  }

  /** Copies bytes in, with a NUL after them. The caller frees them. */
  store(bytes: Uint8Array): Address {
    // An address in the upper 2 GB arrives as a negative number.
    const address = this.c._malloc(bytes.length + 1) >>> 0;
    if (address === 0) {
      throw new Error("out of memory");
    }
    this.c.HEAPU8.set(bytes, address);
    this.c.HEAPU8[address + bytes.length] = 0;
    return address;
  }

  /** Lends `text` to `use` as a C string. */
  withText<Result>(text: string, use: (address: Address, size: number) => Result): Result {
    const bytes = new TextEncoder().encode(text);
    const address = this.store(bytes);
    const result = use(address, bytes.length);
    this.c._free(address);
    return result;
  }

  text(address: Address): string {
    const rest = this.c.HEAPU8.subarray(address >>> 0);
    return new TextDecoder().decode(rest.subarray(0, rest.indexOf(0)));
  }

  json<Value>(address: Address): Value {
    return JSON.parse(this.text(address));
  }
}
