#include "tools/measure/tally.h"

#include <string.h>

/* Counters holds nothing but counts, so they can all be taken in one loop. */
enum { COUNTS = sizeof(Counters) / sizeof(uint64_t) };

Peaks tally_peaks(const Counters *counters) {
    return (Peaks){
#define X(field, key) counters->field,
        PEAKS(X)
#undef X
    };
}

void tally_set_peaks(Counters *counters, Peaks peaks) {
#define X(field, key) counters->field = peaks.field;
    PEAKS(X)
#undef X
}

void tally_raise_peaks(Counters *counters, Peaks peaks) {
#define X(field, key)                                                                              \
    counters->field = peaks.field > counters->field ? peaks.field : counters->field;
    PEAKS(X)
#undef X
}

bool tally_is_peak(const char *key) {
    bool found = false;
#define X(field, peak_key) found = found || strcmp(key, peak_key) == 0;
    PEAKS(X)
#undef X
    return found;
}

static void combine_sums(Counters *counters, const Counters *other, bool subtracts) {
    Peaks peaks = tally_peaks(counters);
    uint64_t *counts = (uint64_t *)counters;
    const uint64_t *others = (const uint64_t *)other;
    for (size_t i = 0; i < COUNTS; i++) {
        counts[i] = subtracts ? counts[i] - others[i] : counts[i] + others[i];
    }
    tally_set_peaks(counters, peaks);
}

void tally_add(Counters *total, const Counters *part) {
    combine_sums(total, part, false);
    tally_raise_peaks(total, tally_peaks(part));
}

void tally_subtract(Counters *counters, const Counters *earlier) {
    combine_sums(counters, earlier, true);
}
