/* `rondo build --emit c`: a program as C, for a register machine. docs/c.md describes the result.
 *
 * It starts from the compiler's core language, where each word that would lie on the stack is a
 * named value. Those become local variables, so that no permutation is left. */
#ifndef RONDO_TOOLS_COMPILER_C_C_H
#define RONDO_TOOLS_COMPILER_C_C_H

#include "tools/compiler/linear/compiler.h"

/* Adds one self-contained file that prints what the machine would. The program has been linked, so
 * that its symbols have their numbers. Guards itself, and returns false once it has reported an
 * error, such as a feature that it does not cover. */
bool c_print(Compiler *compiler, Program *program, Buffer *out);

#endif
