// A program's language, which its name and its `automatic` flag hold between them.

import type { Program } from "../protocol";

export type Language = "linear" | "common" | "assembly";

const ASSEMBLY_NAME = /\.(s|asm)$/i;
const SOURCE_NAME = /\.(s|asm|lisp|lsp|cl)$/i;

/** After its comments, assembly begins with a directive or with "name:". */
function looksLikeAssembly(text: string): boolean {
  const code = text.replace(/;.*|#\|[\s\S]*?(\|#|$)/g, " ").trimStart();
  return /^(\.[a-z]|[^\s()[;"]+:([\s([;"]|$))/i.test(code);
}

/** As the editor will hold it: with plain line ends, and a name that tells its language. */
export function makeProgram(name: string, text: string, flags: Partial<Program> = {}): Program {
  const extension = looksLikeAssembly(text) ? ".s" : ".lisp";
  return {
    name: SOURCE_NAME.test(name) ? name : name + extension,
    text: text.replace(/\r\n?/g, "\n"),
    automatic: flags.automatic ?? false,
    unoptimized: flags.unoptimized ?? false,
  };
}

export function languageOf(program: Program): Language {
  if (ASSEMBLY_NAME.test(program.name)) {
    return "assembly";
  }
  return program.automatic ? "common" : "linear";
}

export function inLanguage(program: Program, language: string): Program {
  const assembly = language === "assembly";
  const name =
    assembly === ASSEMBLY_NAME.test(program.name)
      ? program.name
      : program.name.replace(SOURCE_NAME, assembly ? ".s" : ".lisp");
  return { ...program, name, automatic: language === "common" };
}
