// Bundles the page and its worker, and prints them with the WebAssembly and the fonts as one HTML
// file. `build` runs this in the build folder, where it has put the packages, the fonts and wasm/.
// usage: pack WEB_FOLDER

import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const folder = process.argv[2] ?? ".";
const packagesUsed = new Set<string>();

function bundle(entry: string): string {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [join(folder, entry)],
    bundle: true,
    minify: true,
    target: "es2022",
    tsconfigRaw: {},
    nodePaths: ["node_modules"],
    alias: { "rondo-wasm": resolve("wasm/rondo.js") },
    metafile: true,
    write: false,
  });
  for (const input of Object.keys(metafile.inputs)) {
    packagesUsed.add(/^node_modules\/((@[^/]+\/)?[^/]+)/.exec(input)?.[1] ?? "");
  }
  return outputFiles.map((file) => file.text).join("");
}

/** page/assets.ts unpacks these. */
function asset(name: string, bytes: Buffer | string): string {
  const packed = gzipSync(bytes, { level: 9 }).toString("base64");
  return `<script id="asset-${name}" type="application/gzip">${packed}</script>`;
}

/** The panel's colours, as variables for page.css. */
function colours(): string {
  const header = readFileSync(join(folder, "../draw/theme.h"), "utf8");
  const rows = [...header.matchAll(/#define COLOUR_(\w+) DARK_LIGHT\(0xff(\w+)U, 0xff(\w+)U\)/g)];
  const variables = (column: number) =>
    rows.map((row) => `--${row[1]?.toLowerCase().replaceAll("_", "-")}:#${row[column]}`).join(";");
  return `:root{${variables(2)}}:root.light{${variables(3)}}`;
}

/** The fonts carry their own licence, in their tables of names. */
function licences(): string {
  const texts = [...packagesUsed].sort().flatMap((name) => {
    const path = join("node_modules", name, "LICENSE");
    return name !== "" && existsSync(path) ? [`${name}\n\n${readFileSync(path, "utf8")}`] : [];
  });
  const preface = `Rondo's panel. It includes stb_truetype (public domain), the runtime of Emscripten
and musl (MIT licence), parts of the DejaVu fonts (Bitstream Vera licence), and these packages.\n`;
  return `<!--\n${[preface, ...texts].join("\n").replaceAll("--", "- -")}-->`;
}

/** Only the page's own script may run, and nothing may be fetched or sent. */
function policy(script: string): string {
  const hash = createHash("sha256").update(script).digest("base64");
  return [
    "default-src 'none'",
    `script-src 'sha256-${hash}' 'wasm-unsafe-eval'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

const script = bundle("page/main.ts");
const scripts = [
  asset("worker", bundle("worker/main.ts")),
  asset("wasm", readFileSync("wasm/rondo.wasm")),
  asset("tour", readFileSync(join(folder, "../../../docs/tour.lisp"))),
  ...["sans", "sans-bold", "mono", "mono-bold"].map((face) =>
    asset(face, readFileSync(`${face}.ttf`)),
  ),
  `<script>${script}</script>`,
  licences(),
];
const parts: Record<string, string> = {
  "@policy@": policy(script),
  "<!-- style -->": `<style>${colours()}${bundle("page/page.css")}</style>`,
  "<!-- scripts -->": scripts.join("\n"),
};
const template = readFileSync(join(folder, "page/page.html"), "utf8");
process.stdout.write(template.replace(/@policy@|<!-- \w+ -->/g, (mark) => parts[mark] ?? mark));
