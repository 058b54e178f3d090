/* From a debugger to a snapshot, and back. */
#include "asm/base/why.h"
#include "tools/debugger/core/core.h"

/* Cycles between the checkpoints of a machine that is lent: saving replays no more than these. */
enum { LENT_INTERVAL = 1 << 26 };

Debugger *debugger_resume(Snapshot *snapshot, char *why, size_t why_size) {
    Debugger *debugger = debugger_adopt(snapshot->machine, why, why_size);
    if (!debugger) {
        snapshot_free(snapshot);
        return NULL;
    }
    debugger->snapshot = snapshot;
    if (!debugger_give_input(debugger, snapshot->input, snapshot->input_size)) {
        because((Why){why, why_size}, "the host has no memory for the snapshot's input");
        debugger_destroy(debugger);
        return NULL;
    }
    debugger->console.input_ended = snapshot->input_ended;
    debugger->console.position.line_open = snapshot->line_open;
    debugger->history.checkpoints[0]->console = debugger->console.position;
    while (snapshot_is_ahead(snapshot) &&
           debugger_move(debugger, MOTION_CLOCK, FORWARD, 1) != EVENT_INPUT) {
    }
    debugger->journey.stage = STAGE_IDLE;
    debugger->event = (Event){0};
    return debugger;
}

Machine *debugger_lend(Debugger *debugger, Devices console) {
    debugger->console.outer = console;
    debugger_forgo_timeline(debugger);
    debugger->history.limit = 0;
    marks_arm(&debugger->marks, debugger->machine, 0);
    return debugger->machine;
}

void debugger_keep_up(Debugger *debugger) {
    if (debugger_cycle(debugger) - debugger->history.base->state.clock >= LENT_INTERVAL) {
        history_save(&debugger->history, debugger->machine, debugger->console.position);
    }
}

void debugger_take_back(Debugger *debugger) {
    debugger->console.outer = (Devices){0};
    debugger->history.limit = history_usual_limit();
    if (debugger_cycle(debugger) > debugger->timeline.last) {
        timeline_record(&debugger->timeline, &debugger->machine->state);
    }
}

bool debugger_save(Debugger *debugger, const char *path, char *why, size_t why_size) {
    if (debugger_lost_input(debugger)) {
        return because((Why){why, why_size}, "cannot write %s: out of memory for the input", path);
    }
    Machine *machine = debugger->machine;
    RecordedConsole *console = &debugger->console;
    Event event = debugger->event;
    Triggers triggers = debugger->triggers;
    Snapshot snapshot = {.machine = machine,
                         .cycle = debugger_cycle(debugger),
                         .line_open = console->position.line_open};
    debugger->triggers = (Triggers){0};
    if (!machine_at_boundary(machine) || machine->state.status != MACHINE_RUNNING) {
        debugger_move(debugger, MOTION_INSTRUCTION, BACKWARD, 1);
    }
    snapshot.input_size = console->input.length - console->position.read;
    snapshot.input =
        snapshot.input_size ? (uint8_t *)console->input.bytes + console->position.read : NULL;
    snapshot.input_ended = console->input_ended;
    bool saved = snapshot_save(&snapshot, path, why, why_size);
    debugger_goto(debugger, snapshot.cycle);
    debugger->triggers = triggers;
    debugger->event = event;
    return saved;
}
