#include "tools/measure/tally.h"
#include "tools/measure/timeline_data.h"

#include <stdlib.h>

Timeline *timeline_create(uint64_t clocks) {
    Timeline *timeline = calloc(1, sizeof *timeline);
    if (timeline) {
        timeline->clocks = clocks;
    }
    return timeline;
}

void timeline_destroy(Timeline *timeline) {
    if (timeline) {
        arena_free(&timeline->arena);
        free(timeline);
    }
}

static uint64_t column_at(const Timeline *timeline, uint64_t clock) {
    return clock / timeline->clocks - timeline->start / timeline->clocks;
}

static void move_column(Timeline *timeline, size_t from, size_t to) {
    Counters moved = timeline->columns[from];
    timeline->columns[from] = (Counters){0};
    tally_add(&timeline->columns[to], &moved);
    for (size_t i = 0; i < timeline->lanes.count; i++) {
        uint64_t *cycles = timeline->lanes.items[i]->cycles;
        uint64_t spent = cycles[from];
        cycles[from] = 0;
        cycles[to] += spent;
    }
}

static void widen_columns(Timeline *timeline) {
    size_t odd = timeline->start / timeline->clocks % 2;
    for (size_t i = 0; i < timeline->count; i++) {
        move_column(timeline, i, (i + odd) / 2);
    }
    timeline->clocks *= 2;
}

typedef struct {
    Timeline *timeline;
    const Meter *meter;
} Joining;

static void add_lanes(void *context) {
    Timeline *timeline = ((Joining *)context)->timeline;
    const Region *region = NULL;
    while ((region = meter_region(((Joining *)context)->meter, timeline->lanes.count))) {
        Lane *lane = ARENA_NEW(&timeline->arena, Lane);
        lane->region = region;
        LIST_PUSH(&timeline->arena, &timeline->lanes, lane);
    }
}

uint64_t timeline_add(Timeline *timeline, const Meter *meter, const Interval *interval) {
    timeline->start = timeline->count == 0 ? interval->start : timeline->start;
    timeline->end = interval->end > timeline->end ? interval->end : timeline->end;
    timeline->several_cores |= interval->core > 0;
    timeline->failed =
        timeline->failed || !arena_guard(&timeline->arena, add_lanes, &(Joining){timeline, meter});
    while (column_at(timeline, interval->start) >= COLUMNS_MAX) {
        widen_columns(timeline);
    }
    size_t column = (size_t)column_at(timeline, interval->start);
    timeline->count = column + 1;
    tally_add(&timeline->columns[column], &interval->counters);
    for (size_t i = 0; i < timeline->lanes.count; i++) {
        Lane *lane = timeline->lanes.items[i];
        uint64_t cycles = counters_cycles(&lane->region->counters);
        lane->cycles[column] += cycles - lane->seen;
        lane->seen = cycles;
    }
    return timeline->clocks;
}
