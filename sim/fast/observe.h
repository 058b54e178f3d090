/* Telling a profiler where the clocks go (sim/observer.h).
 *
 * A path's fixed costs follow from how often its exit was taken: see profile.c. For the rest, every
 * operation that takes clocks is given an extent that never fits, so that it catches up here. What
 * has been charged since the one before is then that one's, and the calls and returns between the
 * two are passed on with the exact clock of each. A run with no profiler pays nothing for this. */
#ifndef RONDO_SIM_FAST_OBSERVE_H
#define RONDO_SIM_FAST_OBSERVE_H

#include "sim/fast/blocks.h"
#include "sim/observer.h"

/* Call when the blocks begin to run, and when they stop. */
void observe_begin(FastEngine *engine);
void observe_end(FastEngine *engine);

/* edges_catch_up, for a machine that is observed. */
void observe_catch_up(FastEngine *engine, const Exit *exit);

/* Between blocks, a waiting word with this address is about to run. */
void observe_waiting(FastEngine *engine, uint32_t address);

/* Gives what has been charged since the last call to the instruction at the observer's address. */
HOT void observe_charges(FastEngine *engine) {
    Observer *observer = engine->observer;
    const Counters *counters = &engine->machine->state.counters;
    Cost *cost = &observer->costs[observer->address];
    Cost *seen = &observer->seen;
    cost->cycles += (uint64_t)(engine->observed - engine->budget);
    engine->observed = engine->budget;
    cost->count_updates += counters->heap_count_updates - seen->count_updates;
    seen->count_updates = counters->heap_count_updates;
    cost->allocations += counters->heap_allocations - seen->allocations;
    seen->allocations = counters->heap_allocations;
    cost->dcache_misses += counters->dcache_misses - seen->dcache_misses;
    seen->dcache_misses = counters->dcache_misses;
}

/* Call once the exit has been taken. */
HOT void observe_exit(FastEngine *engine, const Exit *exit) {
    if (engine->observer != NULL) {
        engine->observed -= exit->cycles;
        engine->instructions += exit->steps;
    }
}

#endif
