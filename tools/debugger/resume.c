/* From a debugger to a snapshot, and back. */
#include "tools/debugger/core.h"
#include "tools/debugger/why.h"
#include "tools/load/output.h"

#include <stdlib.h>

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
    for (bool more = true; more && debugger_cycle(debugger) < snapshot->cycle;) {
        /* No further than snapshot_catch_up would go. */
        more = debugger_move(debugger, MOTION_CLOCK, FORWARD, 1) == EVENT_ARRIVED &&
               !machine_at_boundary(debugger->machine);
    }
    debugger->journey.stage = STAGE_IDLE;
    debugger->event = (Event){0};
    return debugger;
}

Machine *debugger_lend(Debugger *debugger, Devices console) {
    debugger->console.outer = console;
    debugger->timeline.stride = UINT64_MAX; /* all one stretch */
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
    debugger->history.limit = HISTORY_DEFAULT_LIMIT;
    if (debugger_cycle(debugger) > debugger->timeline.last) {
        timeline_record(&debugger->timeline, &debugger->machine->state);
    }
}

static bool encode(Debugger *debugger, Buffer *file, Why why) {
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
    bool encoded = snapshot_encode(&snapshot, file, why.text, why.size);
    debugger_goto(debugger, snapshot.cycle);
    debugger->triggers = triggers;
    debugger->event = event;
    return encoded;
}

static bool write_file(const char *path, const Buffer *file, Why why) {
    static const char prefix[] = "rondo: ";
    char message[2 * EVENT_TEXT_SIZE] = "";
    FILE *messages = fmemopen(message, sizeof message - 1, "w");
    if (!messages) {
        return because(why, "out of memory");
    }
    bool written = output_write(path, file->bytes, file->length, messages);
    fclose(messages);
    const char *cause = message + (strstr(message, prefix) == message ? strlen(prefix) : 0);
    return written || because(why, "%.*s", (int)strcspn(cause, "\n"), cause);
}

bool debugger_save(Debugger *debugger, const char *path, char *why, size_t why_size) {
    Buffer file = {0};
    bool saved = encode(debugger, &file, (Why){why, why_size}) &&
                 write_file(path, &file, (Why){why, why_size});
    buffer_free(&file);
    return saved;
}
