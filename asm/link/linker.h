/* From a Program to an Image. */
#ifndef RONDO_ASM_LINK_LINKER_H
#define RONDO_ASM_LINK_LINKER_H

#include "asm/program.h"
#include "isa/image.h"

/* Lays out all that the entry reaches, with the assists for its instructions; one that is not
 * defined is left out. Guards itself. On success the caller owes image_free(). */
bool program_link(Program *program, Image *image);

/* The whole path for one text, with no library. On failure `messages`, if not NULL, says why. */
bool assemble_text(const char *path, const char *text, Image *image, Buffer *messages);

#endif
