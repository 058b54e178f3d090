#include "tools/debugger/core/leaps.h"

/* In cycles. A leap is twice as long as the one before, until something changes. */
enum {
    FIRST_LEAP = 1 << 13,
    LONGEST_LEAP = 1 << 20,
    COUNTER_LEAP = 1 << 15, /* the longest under a watched counter, since all of it is crept */
    CELL_PATIENCE = 1 << 13,
    COUNTER_PATIENCE = 1 << 18
};

/* A cell may change and change back within a leap, so it is also looked at before each write. */
typedef struct {
    const Debugger *debugger;
    uint64_t unchanged_at; /* a cycle at which no cell had changed yet */
    bool changed;
} Lookout;

static bool is_cell_watch(const Trigger *trigger) {
    return trigger->shown.enabled && trigger->shown.kind == WATCH_CELL;
}

static void look_before_write(void *watcher, uint32_t cell) {
    Lookout *lookout = watcher;
    const Link *polled = lookout->debugger->triggers.polled;
    for (const Link *link = polled; link && !lookout->changed; link = ring_next(polled, link)) {
        if (link->trigger->subject == cell && is_cell_watch(link->trigger)) {
            lookout->changed = stops_watch_has_changed(lookout->debugger);
            uint64_t before = debugger_cycle(lookout->debugger) - 1;
            if (!lookout->changed && before + 1 > lookout->unchanged_at) {
                lookout->unchanged_at = before;
            }
        }
    }
}

static void post(Lookout *lookout) {
    Machine *machine = lookout->debugger->machine;
    const Link *polled = lookout->debugger->triggers.polled;
    uint32_t low = UINT32_MAX;
    uint32_t end = 0;
    for (const Link *link = polled; link; link = ring_next(polled, link)) {
        uint32_t cell = (uint32_t)link->trigger->subject;
        if (is_cell_watch(link->trigger)) {
            low = cell < low ? cell : low;
            end = cell < end ? end : cell + 1;
        }
    }
    machine->watch_cell = look_before_write;
    machine->cell_watcher = lookout;
    machine->watched_low = low;
    machine->watched_count = end == 0 ? 0 : end - low;
}

static uint64_t next_leap(Triggers *triggers) {
    uint64_t longest = triggers->watches_counter ? COUNTER_LEAP : LONGEST_LEAP;
    uint64_t leap = triggers->leap == 0 ? FIRST_LEAP : 2 * triggers->leap;
    triggers->leap = leap < longest ? leap : longest;
    return triggers->leap;
}

static uint64_t uncounted_cycles(const MachineState *state) {
    return state->clock - counters_cycles(&state->counters);
}

/* A counter only rises, so one that reads the same after a leap has not changed within it, unless
 * the program has zeroed them all. */
bool leaps_run(Debugger *debugger, uint64_t until, unsigned marks) {
    Machine *machine = debugger->machine;
    bool counts = debugger->triggers.watches_counter;
    uint64_t from = machine->state.clock;
    uint64_t uncounted = uncounted_cycles(&machine->state);
    uint64_t leap = next_leap(&debugger->triggers);
    Lookout lookout = {debugger, from, false};
    post(&lookout);
    travel_run(debugger, until - from > leap ? from + leap : until, marks, NULL);
    machine->watched_count = 0;
    machine->cell_watcher = NULL;
    if (!lookout.changed && !stops_watch_has_changed(debugger) &&
        (!counts || uncounted_cycles(&machine->state) == uncounted)) {
        return true;
    }
    debugger->journey.creep_until = machine->state.clock;
    while (!travel_toward(debugger, counts ? from : lookout.unchanged_at, DEBUGGER_SLICE)) {
    }
    return false;
}

void leaps_note_change(Debugger *debugger) {
    uint64_t patience = debugger->triggers.watches_counter ? COUNTER_PATIENCE : CELL_PATIENCE;
    debugger->journey.creep_until = debugger_cycle(debugger) + patience;
    debugger->triggers.leap = 0;
}
