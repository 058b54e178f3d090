/** The loader that Emscripten writes. `options` become members of `Module` in wasm/fonts.c. */
declare module "rondo-wasm" {
  export default function createModule<Exports>(options: object): Promise<Exports>;
}
