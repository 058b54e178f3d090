/* The figures of parts of a run: of each named region, and of every so many clocks.
 *
 *   clocks     0         N         2N        3N
 *   intervals  |---------|---------|---------|----|
 *   regions       [ build ]   [ sort        ]
 *                               [ swap ] [ swap ]
 *
 * The run is cut wherever a part begins or ends, and what the machine has counted since the last
 * cut goes to every part that is open. So the run goes at full speed between cuts, on either
 * engine.
 *
 * A peak cannot be found by subtraction. While the machine runs, its peaks are those since the last
 * cut; whenever it stops, it has its own back. No decision of the machine depends on them. */
#ifndef RONDO_TOOLS_MEASURE_METER_H
#define RONDO_TOOLS_MEASURE_METER_H

#include "sim/cluster.h"

#include <stdio.h>

typedef struct Meter Meter;

/* All the stays of one core between (enter-region name) and (leave-region name). */
typedef struct {
    const char *name; /* in the image */
    uint32_t core;
    uint64_t entries;
    uint64_t depth; /* entries not yet left: a recursive one is counted, but its clocks only once */
    Counters counters;
} Region;

/* One core's clocks after `start`, up to and including `end`. */
typedef struct {
    uint32_t core;
    uint64_t start;
    uint64_t end;
    Counters counters;
} Interval;

typedef struct {
    uint64_t clocks; /* intervals end at its multiples; 0 for none */
    /* Returns `clocks` for the intervals to come. The core's regions are up to date. */
    uint64_t (*ended)(void *context, const Interval *interval);
    void *context;
} IntervalWatcher;

/* Measures from the present clock on. NULL if the host is out of memory. */
Meter *meter_create(const Cluster *cluster, IntervalWatcher watcher);
void meter_destroy(Meter *meter);

/* Call these around each stretch of running, which must not pass the clock that is returned. */
uint64_t meter_resume(Meter *meter);
void meter_pause(Meter *meter);

/* Ends the last interval. Returns false if the host ran out of memory on the way. */
bool meter_finish(Meter *meter);

/* In the order in which they were first entered; NULL past the last. */
const Region *meter_region(const Meter *meter, size_t index);

/* Warns of regions that were left without being entered, or that a halted core never left. */
void meter_warn(const Meter *meter, FILE *messages);

#endif
