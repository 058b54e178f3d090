#include "sim/storage.h"
#include "tools/debugger/core/core.h"

/* Checkpoints are laid this many cycles apart, which is a few milliseconds of replay. */
enum { CHECKPOINT_INTERVAL = 1 << 22 };

/* Efforts, in cycles of the fast engine. */
enum { EFFORT_OF_TICK = 16, EFFORT_OF_LEG = 128, EFFORT_OF_RESTORE = 1 << 15 };

/* Someone who has gone back to a cycle is likely to go a little further back, so checkpoints are
 * also laid at these distances before it. */
static const uint64_t approaches[] = {1 << 18, 1 << 13};

static uint64_t earlier(uint64_t one, uint64_t other) {
    return one < other ? one : other;
}

static uint64_t latest_checkpoint(const Debugger *debugger, uint64_t cycle) {
    return history_before(&debugger->history, cycle)->state.clock;
}

/* One that is lost for want of memory only makes going back slower. */
static void lay_checkpoint(Debugger *debugger, uint64_t least_gap) {
    uint64_t now = debugger_cycle(debugger);
    if (now - latest_checkpoint(debugger, now) >= least_gap) {
        history_save(&debugger->history, debugger->machine, debugger->console.position);
    }
}

void travel_run(Debugger *debugger, uint64_t until, unsigned marks,
                bool (*pause)(const Debugger *debugger)) {
    Machine *machine = debugger->machine;
    const MachineState *state = &machine->state;
    uint64_t from = state->clock;
    until = earlier(until, timeline_due(&debugger->timeline));
    until = earlier(until, (from / CHECKPOINT_INTERVAL + 1) * CHECKPOINT_INTERVAL);
    if (recorded_console_is_awaited(&debugger->console, machine)) {
        until = from + 1;
    }
    if (pause) {
        until = storage_make_room(machine, until);
        do {
            machine_tick(machine);
        } while (state->clock < until && state->status == MACHINE_RUNNING && !pause(debugger));
    } else {
        marks_arm(&debugger->marks, machine, marks);
        machine->stop_below = marks & MARK_RETURN ? debugger->goal.above : 0;
        machine_run(machine, debugger->engine, until);
        machine->stop_below = 0;
    }
    bool ticked = pause || debugger->engine == ENGINE_CLOCK;
    debugger->spent += EFFORT_OF_LEG + (state->clock - from) * (ticked ? EFFORT_OF_TICK : 1);
    if (state->clock > debugger->timeline.last) {
        timeline_record(&debugger->timeline, state);
    }
    if (state->status != MACHINE_RUNNING) {
        debugger->end_is_known = true;
    } else if (state->clock % CHECKPOINT_INTERVAL == 0) {
        lay_checkpoint(debugger, 1);
    }
}

bool travel_toward(Debugger *debugger, uint64_t cycle, uint64_t effort) {
    const MachineState *state = &debugger->machine->state;
    const Checkpoint *checkpoint = history_before(&debugger->history, cycle);
    if (state->clock > cycle || checkpoint->state.clock > state->clock + EFFORT_OF_RESTORE) {
        history_restore(&debugger->history, checkpoint, debugger->machine);
        debugger->console.position = checkpoint->console;
        debugger->spent += EFFORT_OF_RESTORE;
    } else if (state->clock < cycle && state->status == MACHINE_RUNNING) {
        uint64_t approach = 0;
        for (size_t i = 0; approach == 0 && i < sizeof approaches / sizeof *approaches; i++) {
            approach = cycle - state->clock > approaches[i] ? approaches[i] : 0;
        }
        uint64_t until = state->clock + earlier(cycle - approach - state->clock, effort);
        travel_run(debugger, until, MARK_INPUT, NULL);
        if (approach != 0 && state->clock == cycle - approach) {
            lay_checkpoint(debugger, approach);
        }
    }
    return state->clock == cycle || (state->clock < cycle && state->status != MACHINE_RUNNING);
}
