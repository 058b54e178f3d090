/* The bottom of a very deep stack. A word goes in at the top and may come out anywhere, and finding
 * it or its depth takes logarithmic time, where a list of the words would take linear. */
#ifndef RONDO_TOOLS_COMPILER_LINEAR_CELLAR_H
#define RONDO_TOOLS_COMPILER_LINEAR_CELLAR_H

#include "tools/compiler/linear/core.h"

typedef struct Stored {
    const Value *value;
    size_t index;        /* in the cellar's list, so a later word lies above an earlier */
    struct Stored *twin; /* the next copy of the value, further down */
    size_t sum;          /* of a Fenwick tree, which counts the words that have not gone */
    bool gone;
} Stored;

/* Zeroed, it is empty. */
typedef struct {
    LIST(Stored *) words; /* from the bottom up; the last has not gone */
    Map topmost;          /* by value: its topmost copy that is not claimed */
    size_t count;
} Cellar;

void cellar_push(Arena *arena, Cellar *cellar, const Value *value);

/* Takes out the top word. */
const Value *cellar_pop(Arena *arena, Cellar *cellar);

/* The topmost copy of a value that is not claimed yet. It must be removed before the next push. */
Stored *cellar_claim(Arena *arena, Cellar *cellar, const Value *value);
void cellar_remove(Cellar *cellar, Stored *word);

/* Makes the topmost copy of `old` the only copy of `fresh`. */
void cellar_rename(Arena *arena, Cellar *cellar, const Value *old, const Value *fresh);

/* How many words lie on this one. */
size_t cellar_above(const Cellar *cellar, const Stored *word);

#endif
