/* The vector instructions, whole, on the terms of sim/fast/heap.h. */
#ifndef RONDO_SIM_FAST_VECTORS_H
#define RONDO_SIM_FAST_VECTORS_H

#include "sim/fast/blocks.h"

bool vectors_read(FastEngine *engine, const Operation *operation, Word *top);
bool vectors_write(FastEngine *engine, const Operation *operation, Word *top);

/* `make-vector` of a word that is no pointer; `vecN` and `gatherN` of more than a cell's words. */
bool vectors_build(FastEngine *engine, const Operation *operation, Word *top);

bool vectors_spread(FastEngine *engine, const Operation *operation, Word *top);

typedef struct {
    uint32_t routine; /* 0 if the clock engine must make the call */
    uint32_t captured;
} Callee;

/* What a funcall of a closure would enter. Changes nothing. */
Callee vectors_callee(const FastEngine *engine, Word function);

/* Replaces the closure at `place` by what it captured. */
void vectors_spread_closure(FastEngine *engine, Word *place);

#endif
