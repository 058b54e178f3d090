/* Arithmetic on counters, for the figures of a part of a run. Most counters are sums, but a peak
 * is the highest value that something reached. */
#ifndef RONDO_TOOLS_MEASURE_TALLY_H
#define RONDO_TOOLS_MEASURE_TALLY_H

#include "sim/counters.h"

/* X(field, key) */
#define PEAKS(X)                                                                                   \
    X(dstack_peak_depth, "dstack.peak_depth")                                                      \
    X(istack_peak_depth, "istack.peak_depth")                                                      \
    X(anchor_peak_depth, "anchor.peak_depth")                                                      \
    X(allocator_worst_cycles, "allocator.worst_cycles")

typedef struct {
#define X(field, key) uint64_t field;
    PEAKS(X)
#undef X
} Peaks;

Peaks tally_peaks(const Counters *counters);
void tally_set_peaks(Counters *counters, Peaks peaks);
void tally_raise_peaks(Counters *counters, Peaks peaks);
bool tally_is_peak(const char *key);

/* Adds what was counted at another time. */
void tally_add(Counters *total, const Counters *part);

/* Leaves what has been counted since `earlier`. The peaks stay as they are. */
void tally_subtract(Counters *counters, const Counters *earlier);

#endif
