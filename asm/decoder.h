/* From the words of a verified image back to Lisp data. */
#ifndef RONDO_ASM_DECODER_H
#define RONDO_ASM_DECODER_H

#include "asm/program.h"
#include "isa/image.h"

typedef struct {
    const Image *image;
    Program *program;
    size_t budget; /* the words that may still be looked at; the rest of a constant is left out */
    Map symbols;   /* by the address of the image's record */
    Map routines;
    Map constants; /* by the address of the cell */

    /* For decode_body, what each of the image's globals and files is to become. */
    Global **globals;
    const Source **sources;
    bool with_origins; /* it also gives each item its place and its slots */
} Decoder;

/* A name from the image. Characters that no source could have put in it are spelt out. */
const Symbol *decode_name(Decoder *decoder, ImageName name);

/* The same Routine for the same header. It is anonymous unless `routines` has been told better. */
Routine *decode_routine(Decoder *decoder, uint32_t header);

Datum *decode_word(Decoder *decoder, Word word);

/* Fills `sources` with the image's own copies. */
void decode_sources(Decoder *decoder);

/* decode_routine, with its body filled in. Call it once for a routine. */
Routine *decode_body(Decoder *decoder, uint32_t header);

/* An instruction as an item, but for what it refers to and its arms. */
Item decode_item(const Code *first);

/* What is left of `span` after its first instruction, and that one's arms. */
CodeSpan span_rest(const Code *code, CodeSpan span);

CodeSpan span_of_routine(const Code *code, uint32_t header);

#endif
