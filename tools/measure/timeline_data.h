/* What timeline.c gathers and timeline_chart.c draws. */
#ifndef RONDO_TOOLS_MEASURE_TIMELINE_DATA_H
#define RONDO_TOOLS_MEASURE_TIMELINE_DATA_H

#include "asm/base/arena.h"
#include "tools/measure/timeline.h"

enum { COLUMNS_MAX = 256 };

typedef struct {
    const Region *region;
    uint64_t seen;                /* of the region's cycles, those that are in columns */
    uint64_t cycles[COLUMNS_MAX]; /* spent in it */
} Lane;

/* Columns begin at the multiples of `clocks`, but that the first begins at `start`. */
struct Timeline {
    Arena arena;
    uint64_t clocks;
    uint64_t start;
    uint64_t end;
    size_t count;
    Counters columns[COLUMNS_MAX];
    LIST(Lane *) lanes; /* one for each of the meter's regions */
    bool several_cores;
    bool failed;
};

#endif
