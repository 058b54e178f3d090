/* What the operations on the heap keep in the engine, and how far they go. */
#ifndef RONDO_SIM_FAST_HEAP_STATE_H
#define RONDO_SIM_FAST_HEAP_STATE_H

#include "sim/machine.h"

enum {
    CAPTURED_MAX = 14, /* in a closure whose call needs no look at the budget: two levels */
    GATHERED_MAX = 64, /* words that one operation takes from the stack to make a vector */
    PROBES_MAX = 8     /* in a search of a table that the run loop makes */
};

typedef struct {
    uint32_t *numbers;
    size_t count;
    size_t capacity;
} CellStack;

typedef struct {
    /* Every access needs these, so they are kept at hand. */
    Cell *cells;
    uint32_t *tags;     /* the data cache's first way */
    uint32_t set_bits;  /* those of a cell's number that choose its set */
    uint32_t dirty_tag; /* what a dirty entry has above its line's odd cell; unless cells are
                           watched, when no entry has it and every write is looked into */
    int64_t hit_clocks;

    uint64_t quick_takes;  /* allocations and releases of one hit, not yet in the counters */
    uint64_t worst_access; /* its clocks: a miss behind a write, and then a wait for the mixer */
    bool constants_last;   /* nothing that is anchored at level 0 can ever die */
    CellStack unvisited;   /* these two are empty, but while a plan is being made */
    CellStack decremented;
} HeapState;

/* Call the first once the rest of the engine is made. The second also takes one that is not. */
void heap_open(FastEngine *engine);
void heap_close(FastEngine *engine);

/* Call before each run, since the cells that are watched may have changed. */
void heap_begin_run(FastEngine *engine);

#endif
