/* `rondo build --emit ps`: a program as PostScript, after the appendix of Baker's paper. */
#ifndef RONDO_TOOLS_COMPILER_POSTSCRIPT_POSTSCRIPT_H
#define RONDO_TOOLS_COMPILER_POSTSCRIPT_POSTSCRIPT_H

#include "asm/program.h"

/* Adds a self-contained program that prints what the machine would. Lisp must have been compiled
 * without inlining, so that the library's functions still have their names. Guards itself, and
 * returns false once it has reported an error, such as a feature that it does not cover. */
bool postscript_print(Program *program, Buffer *out);

#endif
