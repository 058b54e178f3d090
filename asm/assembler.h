/* From assembly to a Program and back. */
#ifndef RONDO_ASM_ASSEMBLER_H
#define RONDO_ASM_ASSEMBLER_H

#include "asm/program.h"
#include "asm/syntax/reader.h"

/* Defines the routines, constants and globals of an assembly source and of what it includes: in the
 * library's space if it is a file of the library. A routine's `arguments` and `results` are known
 * at once, and its words are looked up later, so sources may come in any order. Returns false once
 * it has reported an error. */
bool assembly_read(Program *program, const Source *source);

/* Prints the program's own routines and globals as assembly, which names what it uses of the
 * library. Guards itself, and returns false once it has reported an error. */
bool program_print(Program *program, Buffer *out);

/* The same for one function, be it the library's, and the routines named NAME%... that are its
 * parts. Prints nothing if the program has no such routine. */
bool program_print_function(Program *program, const Symbol *name, Buffer *out);

#endif
