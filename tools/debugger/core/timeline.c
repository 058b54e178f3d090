#include "tools/debugger/core/timeline.h"

static Spending spending_of(const Counters *counters) {
    Spending spending;
    memcpy(spending.clocks, counters->stalls, sizeof counters->stalls);
    spending.clocks[STALL_NONE] = counters_instructions(counters);
    return spending;
}

static uint64_t clocks_in(const Spending *spending) {
    uint64_t sum = 0;
    for (int use = 0; use < CLOCK_USES; use++) {
        sum += spending->clocks[use];
    }
    return sum;
}

static size_t stretch_of(const Timeline *timeline, uint64_t cycle) {
    return cycle / timeline->stride - timeline->first / timeline->stride;
}

void timeline_begin(Timeline *timeline, const MachineState *state) {
    timeline->first = state->clock;
    timeline->last = state->clock;
    timeline->stride = 1;
    timeline->counted = spending_of(&state->counters);
}

uint64_t timeline_due(const Timeline *timeline) {
    return (timeline->last / timeline->stride + 1) * timeline->stride;
}

static void widen(Timeline *timeline) {
    size_t odd = timeline->first / timeline->stride % 2;
    for (size_t i = 1; 2 * i - odd <= TIMELINE_STRETCHES; i++) {
        timeline->totals[i] = timeline->totals[2 * i - odd];
    }
    timeline->stride *= 2;
}

/* Adds `clocks` to `total`, divided among the uses as they are in `pattern`. */
static void add_in_proportion(Spending *total, const Spending *pattern, uint64_t clocks) {
    uint64_t whole = clocks_in(pattern);
    uint64_t left = clocks;
    int largest = STALL_NONE;
    for (int use = 0; use < CLOCK_USES && whole > 0; use++) {
        uint64_t part = pattern->clocks[use];
        if (whole != clocks) {
            part = (uint64_t)((double)part * (double)clocks / (double)whole);
        }
        part = part < left ? part : left;
        total->clocks[use] += part;
        left -= part;
        largest = pattern->clocks[use] > pattern->clocks[largest] ? use : largest;
    }
    total->clocks[largest] += left;
}

static Spending less(Spending spending, const Spending *earlier) {
    for (int use = 0; use < CLOCK_USES; use++) {
        uint64_t *clocks = &spending.clocks[use];
        *clocks -= earlier->clocks[use] < *clocks ? earlier->clocks[use] : *clocks;
    }
    return spending;
}

void timeline_record(Timeline *timeline, const MachineState *state) {
    uint64_t clocks = state->clock - timeline->last;
    Spending counted = spending_of(&state->counters);
    bool zeroed = clocks_in(&counted) != clocks_in(&timeline->counted) + clocks;
    Spending pattern = zeroed ? counted : less(counted, &timeline->counted);
    add_in_proportion(&timeline->total, &pattern, clocks);
    timeline->counted = counted;
    timeline->last = state->clock;
    if (timeline->last % timeline->stride == 0) {
        if (stretch_of(timeline, timeline->last) > TIMELINE_STRETCHES) {
            widen(timeline);
        }
        if (timeline->last % timeline->stride == 0) {
            timeline->totals[stretch_of(timeline, timeline->last)] = timeline->total;
        }
    }
}

static Spending total_at(const Timeline *timeline, uint64_t cycle) {
    if (cycle <= timeline->first) {
        return (Spending){0};
    }
    if (cycle >= timeline->last) {
        return timeline->total;
    }
    size_t stretch = stretch_of(timeline, cycle);
    Spending total = timeline->totals[stretch];
    bool newest = stretch == stretch_of(timeline, timeline->last);
    Spending within = less(newest ? timeline->total : timeline->totals[stretch + 1], &total);
    add_in_proportion(&total, &within, cycle - timeline->first - clocks_in(&total));
    return total;
}

Spending timeline_between(const Timeline *timeline, uint64_t from, uint64_t to) {
    Spending before = total_at(timeline, from);
    return less(total_at(timeline, to), &before);
}
