/* What a profiler hangs on a machine, so that the fast engine tells it where the clocks go. */
#ifndef RONDO_SIM_OBSERVER_H
#define RONDO_SIM_OBSERVER_H

#include "sim/machine.h"

typedef struct {
    uint64_t cycles;
    uint64_t instructions;
    uint64_t count_updates;
    uint64_t allocations;
    uint64_t dcache_misses;
} Cost;

struct Observer {
    const uint32_t *function_at; /* by code address: the function that it came from */
    Cost *costs;                 /* by code address; whole only once machine_run has returned */
    Cost seen;                   /* the machine's own figures, as of the latest call below */
    uint32_t address;            /* of the instruction that clocks are being charged to */

    /* The instruction at `next` is about to run, after the one at `address`, with `depth` words on
     * the instruction stack. This may be left out between two instructions of one function with no
     * call or return between them. A `waiting` word has the address of its funcall. */
    void (*arrive)(Observer *observer, uint32_t next, uint32_t depth, bool waiting);

    /* On either side of clocks that the clock engine runs: no more than one instruction's. Unless
     * they are `counted`, the machine's counters of cycles and instructions may lag, and no region
     * has begun or ended in them. */
    void (*before_clocks)(Observer *observer, const Machine *machine);
    void (*after_clocks)(Observer *observer, const Machine *machine, uint64_t clocks, bool counted);
};

#endif
