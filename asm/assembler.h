/* From assembly to a Program and back, and from a Program to an Image. */
#ifndef RONDO_ASM_ASSEMBLER_H
#define RONDO_ASM_ASSEMBLER_H

#include "asm/program.h"
#include "asm/reader.h"
#include "isa/image.h"

/* Defines the routines, constants and globals of an assembly source and of what it includes: in the
 * library's space if it is a file of the library. A routine's `arguments` and `results` are known
 * at once, and its words are looked up later, so sources may come in any order. Returns false once
 * it has reported an error. */
bool assembly_read(Program *program, const Source *source);

/* Prints the program's own routines and globals as assembly, which names what it uses of the
 * library. Guards itself, and returns false once it has reported an error. */
bool program_print(Program *program, Buffer *out);

/* Lays out all that the entry reaches, with the assists for its instructions; one that is not
 * defined is left out. Guards itself. On success the caller owes image_free(). */
bool program_link(Program *program, Image *image);

/* The whole path for one text, with no library. On failure `messages`, if not NULL, says why. */
bool assemble_text(const char *path, const char *text, Image *image, Buffer *messages);

#endif
