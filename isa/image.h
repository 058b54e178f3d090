/* A firmware image in memory: what the linker makes, an ELF file stores and the machine runs. */
#ifndef RONDO_ISA_IMAGE_H
#define RONDO_ISA_IMAGE_H

#include "isa/cell.h"
#include "isa/instruction.h"

#include <stddef.h>

enum { IMAGE_FORMAT_VERSION = 1 };

/* A name is an offset into Image.strings, where offset 0 is the empty string. */
typedef uint32_t ImageName;

typedef struct {
    ImageName name;
    uint32_t address; /* of its header */
} ImageRoutine;

typedef struct {
    ImageName name;
    ImageName text;   /* the source, as UTF-8; empty for a file of the runtime library */
    uint32_t library; /* 1 for a file of the runtime library */
} ImageFile;

/* One word of a routine's part of the data stack. Slot 0 stands for "no more". */
typedef struct {
    ImageName name; /* the variable, or empty for a value that has no name */
    uint32_t below; /* the next slot down, always a smaller number */
} ImageSlot;

/* Where a code word came from. */
typedef struct {
    uint32_t file; /* an index into Image.files; unused where `line` is 0 */
    uint32_t line; /* from 1; 0 if unknown */
    uint32_t column;
    ImageName function; /* as the source names it, also where it has been inlined */
    uint32_t slots;     /* the routine's part of the data stack before this instruction */
} ImagePlace;

typedef struct {
    Code *code; /* word 0 is padding, so that address 0 means "none" */
    uint32_t code_count;
    uint32_t entry; /* the routine `main` */

    /* The routine that takes over an instruction that overflows or meets a big integer, or 0. It
     * is called with the operands untouched; for `pair+N` and `pair*N`, with N on top of them. */
    uint32_t assists[OPCODE_COUNT];

    /* The start of the heap. Cell 0 is unused; the globals follow, three to a cell, each holding
     * its first value or the unbound mark; then the constant objects. Those are trees with counts
     * of 1: each belongs to one earlier cell or, if none points to it, to the image itself.
     * A cons has its own cell number, as an integer, for identity. */
    Cell *cells;
    uint32_t cell_count;
    ImageName *globals;
    uint32_t global_count;
    ImageName *symbols; /* as they print; begins with nil, t and funarg */
    uint32_t symbol_count;

    /* For people and debuggers. The machine reads none of it. */
    ImageRoutine *routines; /* every routine, by rising address */
    uint32_t routine_count;
    ImagePlace *places; /* one for each code word */
    ImageFile *files;
    uint32_t file_count;
    ImageSlot *slots;
    uint32_t slot_count;
    char *strings;
    uint32_t strings_size;
} Image;

static inline uint32_t global_cell(uint32_t global) {
    return 1 + global / CELL_WORDS;
}

static inline const char *image_string(const Image *image, ImageName name) {
    return image->strings + name;
}

/* The routine whose header or body holds `address`, or NULL. */
const ImageRoutine *image_routine_at(const Image *image, uint32_t address);

/* Checks all that the machine and the tools rely on: that every index, distance and pointer stays
 * inside the image and names the right sort of thing. An unassigned opcode passes, and traps if it
 * is reached. On failure, says what is wrong in `why`. */
bool image_verify(const Image *image, char *why, size_t why_size);

/* Frees the arrays, each from malloc, and zeroes the image. */
void image_free(Image *image);

#endif
