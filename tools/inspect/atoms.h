/* Prints the values that have no values inside them to print. */
#ifndef RONDO_TOOLS_INSPECT_ATOMS_H
#define RONDO_TOOLS_INSPECT_ATOMS_H

#include "asm/base/buffer.h"
#include "sim/machine.h"

typedef struct {
    Buffer out;
    size_t limit; /* printing may stop once `out` is longer */
    const Machine *machine;
    Buffer made_symbols; /* once wanted, a pile of their names as words, the newest first */
} Page;

void print_atom(Page *page, Word word);

/* The first `length` elements of a live vector of any type, as a string. */
void print_string(Page *page, Word word, uint32_t length, bool quoted);

#endif
