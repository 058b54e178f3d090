#include "tools/measure/meter.h"

#include "asm/base/arena.h"
#include "tools/load/message.h"
#include "tools/measure/tally.h"

#include <stdlib.h>

/* Where the meter meets one core. */
typedef struct {
    Meter *meter;
    Machine *machine;
    Counters seen; /* the machine's own counters, at the last cut or pause */
    Peaks recent;  /* since the last cut */
    Interval interval;
    Region **by_symbol; /* NULL until the first region is entered */
    LIST(Region *) open;
} Tap;

struct Meter {
    Arena arena;
    IntervalWatcher watcher;
    uint64_t next_cut;
    Tap taps[CORES_MAX];
    uint32_t tap_count;
    LIST(Region *) regions;
    const char *unentered; /* the first region that was left while it was not open */
    bool unnamed;          /* a mark's number was that of no symbol */
    bool failed;
};

static uint64_t least(uint64_t one, uint64_t other) {
    return one < other ? one : other;
}

/* Shares out what has been counted, and gives the machine its own peaks back. */
static void take_counts(Tap *tap) {
    Counters *counters = &tap->machine->state.counters;
    Counters part = *counters;
    tally_subtract(&part, &tap->seen);
    tally_add(&tap->interval.counters, &part);
    for (size_t i = 0; i < tap->open.count; i++) {
        tally_add(&tap->open.items[i]->counters, &part);
    }
    tap->recent = tally_peaks(counters);
    tally_raise_peaks(counters, tally_peaks(&tap->seen));
}

static void go_on_counting(Tap *tap) {
    tap->seen = tap->machine->state.counters;
    tally_set_peaks(&tap->machine->state.counters, tap->recent);
}

/* A part's peaks start from the present depths. They are never raised here, so a cut cannot change
 * the figures of a part that goes on through it. */
static void restart_peaks(Tap *tap) {
    const MachineState *state = &tap->machine->state;
    bool pc = tap->machine->config.control == CONTROL_PC;
    tap->recent =
        (Peaks){.dstack_peak_depth = least(tap->recent.dstack_peak_depth, state->dstack.depth),
                .istack_peak_depth = least(tap->recent.istack_peak_depth,
                                           pc ? state->pc.returns : state->istack.depth),
                .anchor_peak_depth = least(tap->recent.anchor_peak_depth, state->tags.level)};
}

typedef struct {
    Tap *tap;
    uint32_t symbol;
} Mark;

static const char *mark_name(const Mark *mark) {
    const Image *image = mark->tap->machine->image;
    return image_string(image, image->symbols[mark->symbol]);
}

static void enter_region(void *context) {
    const Mark *mark = context;
    Tap *tap = mark->tap;
    Meter *meter = tap->meter;
    if (!tap->by_symbol) {
        tap->by_symbol = ARENA_ARRAY(&meter->arena, Region *, tap->machine->image->symbol_count);
    }
    Region *region = tap->by_symbol[mark->symbol];
    if (!region) {
        region = tap->by_symbol[mark->symbol] = ARENA_NEW(&meter->arena, Region);
        region->name = mark_name(mark);
        region->core = tap->interval.core;
        LIST_PUSH(&meter->arena, &meter->regions, region);
    }
    if (region->depth == 0) {
        LIST_PUSH(&meter->arena, &tap->open, region);
    }
    region->depth++;
    region->entries++;
}

static void leave_region(const Mark *mark) {
    Tap *tap = mark->tap;
    Region *region = tap->by_symbol ? tap->by_symbol[mark->symbol] : NULL;
    for (size_t i = 0; region && i < tap->open.count; i++) {
        if (tap->open.items[i] == region) {
            if (--region->depth == 0) {
                tap->open.items[i] = tap->open.items[--tap->open.count];
            }
            return;
        }
    }
    tap->meter->unentered = tap->meter->unentered ? tap->meter->unentered : mark_name(mark);
}

static void note_mark(void *watcher, int64_t port, int64_t value) {
    Tap *tap = watcher;
    Meter *meter = tap->meter;
    Mark mark = {tap, (uint32_t)value};
    take_counts(tap);
    restart_peaks(tap);
    if (port == PORT_REGION) {
        /* Now, while the machine has its own peaks. Its doing so again will change nothing. */
        machine_switch_region(tap->machine, value != 0);
    } else if (value < 0 || value >= tap->machine->image->symbol_count) {
        meter->unnamed = true;
    } else if (port == PORT_ENTER) {
        meter->failed = meter->failed || !arena_guard(&meter->arena, enter_region, &mark);
    } else {
        leave_region(&mark);
    }
    go_on_counting(tap);
}

static void plan_next_cut(Meter *meter, uint64_t clock) {
    uint64_t clocks = meter->watcher.clocks;
    meter->next_cut = clocks == 0 ? UINT64_MAX : clock - clock % clocks + clocks;
}

Meter *meter_create(const Cluster *cluster, IntervalWatcher watcher) {
    Meter *meter = calloc(1, sizeof *meter);
    if (!meter) {
        return NULL;
    }
    meter->watcher = watcher;
    meter->tap_count = cluster->config.cores;
    for (uint32_t i = 0; i < meter->tap_count; i++) {
        Machine *machine = cluster_core(cluster, i);
        meter->taps[i] = (Tap){.meter = meter,
                               .machine = machine,
                               .recent = tally_peaks(&machine->state.counters),
                               .interval = {.core = i, .start = machine->state.clock}};
        restart_peaks(&meter->taps[i]);
    }
    plan_next_cut(meter, cluster_core(cluster, 0)->state.clock);
    return meter;
}

void meter_destroy(Meter *meter) {
    if (meter) {
        arena_free(&meter->arena);
        free(meter);
    }
}

uint64_t meter_resume(Meter *meter) {
    for (Tap *tap = meter->taps; tap < meter->taps + meter->tap_count; tap++) {
        tap->machine->watch_marks = note_mark;
        tap->machine->mark_watcher = tap;
        go_on_counting(tap);
    }
    return meter->next_cut;
}

/* A core that has halted has no more intervals. */
static void end_intervals(Meter *meter) {
    for (Tap *tap = meter->taps; tap < meter->taps + meter->tap_count; tap++) {
        Interval *interval = &tap->interval;
        interval->end = tap->machine->state.clock;
        if (meter->watcher.clocks != 0 && interval->end > interval->start) {
            meter->watcher.clocks = meter->watcher.ended(meter->watcher.context, interval);
        }
        *interval = (Interval){.core = interval->core, .start = interval->end};
        restart_peaks(tap);
    }
}

void meter_pause(Meter *meter) {
    bool due = false;
    for (Tap *tap = meter->taps; tap < meter->taps + meter->tap_count; tap++) {
        tap->machine->watch_marks = NULL;
        take_counts(tap);
        due = due || tap->machine->state.clock == meter->next_cut;
    }
    if (due) {
        end_intervals(meter);
        plan_next_cut(meter, meter->next_cut);
    }
}

bool meter_finish(Meter *meter) {
    end_intervals(meter);
    return !meter->failed;
}

const Region *meter_region(const Meter *meter, size_t index) {
    return index < meter->regions.count ? meter->regions.items[index] : NULL;
}

void meter_warn(const Meter *meter, FILE *messages) {
    for (size_t i = 0; i < meter->regions.count; i++) {
        const Region *region = meter->regions.items[i];
        if (region->depth > 0 &&
            meter->taps[region->core].machine->state.status == MACHINE_HALTED) {
            message_line(messages, "rondo: the region `%s` was not left, and counts to the end",
                         region->name);
        }
    }
    if (meter->unentered) {
        message_line(messages, "rondo: the region `%s` was left without being entered",
                     meter->unentered);
    }
    if (meter->unnamed) {
        message_line(messages, "rondo: a region was not measured, because its name is not a symbol "
                               "that the program's source holds");
    }
}
