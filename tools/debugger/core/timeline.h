/* How a run's clocks were spent, in a fixed number of equal stretches that widen as it goes on. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_TIMELINE_H
#define RONDO_TOOLS_DEBUGGER_CORE_TIMELINE_H

#include "sim/state.h"

enum { TIMELINE_STRETCHES = 4096, CLOCK_USES = STALL_COUNT + 1 };

typedef struct {
    uint64_t clocks[CLOCK_USES];
} Spending;

typedef struct {
    uint64_t first; /* the cycles that have been recorded */
    uint64_t last;
    uint64_t stride;
    Spending counted; /* the machine's counters at `last` */
    Spending total;   /* from `first` to `last` */

    /* The total when each stretch began. Stretch 0 is the one that holds `first`. */
    Spending totals[TIMELINE_STRETCHES + 1];
} Timeline;

/* `timeline` is zeroed. */
void timeline_begin(Timeline *timeline, const MachineState *state);

/* The machine must not pass this cycle without timeline_record. */
uint64_t timeline_due(const Timeline *timeline);

/* For a state later than `last`. */
void timeline_record(Timeline *timeline, const MachineState *state);

Spending timeline_between(const Timeline *timeline, uint64_t from, uint64_t to);

#endif
