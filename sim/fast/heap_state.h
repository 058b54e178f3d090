/* What the operations on the heap keep in the engine, and how far they go. */
#ifndef RONDO_SIM_FAST_HEAP_STATE_H
#define RONDO_SIM_FAST_HEAP_STATE_H

#include "sim/machine.h"

enum {
    CAPTURED_MAX = 14, /* in a closure that the run loop spreads: a tree of two levels */
    BUILT_MAX = 15,    /* elements in a vector that it makes: the same */
    PROBES_MAX = 8     /* in a search of a table that it makes */
};

typedef struct {
    uint64_t quick_takes; /* allocations and releases of one hit, not yet in the counters */
} HeapState;

/* Call the first once the rest of the engine is made. The second also takes one that is not. */
void heap_open(FastEngine *engine);
void heap_close(FastEngine *engine);

#endif
