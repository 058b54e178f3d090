/* From an image back to text. The image must have passed image_verify(). */
#ifndef RONDO_ASM_DISASSEMBLER_H
#define RONDO_ASM_DISASSEMBLER_H

#include "asm/base/buffer.h"
#include "isa/image.h"

/* Assembly that links to the same code and data. Fails if memory runs out, or if a constant is
 * nested deeper than the reader would take; `messages`, if not NULL, then says which. */
bool disassemble_image(const Image *image, Buffer *out, Buffer *messages);

/* The instruction whose first word is at `address`, briefly and fit for a terminal: `roll3`,
 * `'(a b)`, `append`, `ifelse`. Any address will do. */
void disassemble_instruction(const Image *image, uint32_t address, Buffer *out);

enum { LISTING_TEXT_MAX = 96 };

/* A line of a listing. A choice stands before its arms, which are one deeper, with a line "else"
 * between them at the address of the `skip`; a scope stands before its body. */
typedef struct {
    uint32_t address;
    uint32_t depth;
    char text[LISTING_TEXT_MAX];
} ListingLine;

/* The routine whose header is at `header`, in the order of execution. The caller frees the result,
 * which is NULL only if memory runs out. */
ListingLine *disassemble_routine(const Image *image, uint32_t header, size_t *count);

#endif
