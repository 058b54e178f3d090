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
    debugger->console.input_lacking = snapshot->input_lacking;
    debugger->console.input_before = snapshot->input_before;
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

bool debugger_may_want_input(const Debugger *debugger) {
    const Image *image = debugger->machine->image;
    bool reads = false;
    for (uint32_t address = 0; address < image->code_count; address++) {
        reads |= code_opcode(image->code[address]) == OP_LOAD;
    }
    return reads && !debugger->console.input_ended && !debugger->end_is_known;
}

uint64_t debugger_input_given(const Debugger *debugger) {
    return debugger->console.input_before + debugger->console.input.length;
}

bool debugger_lacks_input(const Debugger *debugger) {
    return debugger->console.input_lacking;
}

/* The snapshot's input lies in `unread`. */
static void take_input(Snapshot *snapshot, const RecordedConsole *console, InputRest rest,
                       Buffer *unread) {
    size_t read = console->position.read;
    buffer_add(unread, buffer_text(&console->input) + read, console->input.length - read);
    if (rest.size > 0) {
        buffer_add(unread, rest.bytes, rest.size);
    }
    snapshot->input = (uint8_t *)unread->bytes;
    snapshot->input_size = unread->length;
    snapshot->input_before = console->input_before + read;
    snapshot->input_ended = console->input_ended || rest.ended;
    snapshot->input_lacking = !snapshot->input_ended && (rest.gap || console->input_lacking);
}

bool debugger_save(Debugger *debugger, const char *path, char *why, size_t why_size) {
    return debugger_save_with_input(debugger, (InputRest){0}, path, why, why_size);
}

bool debugger_save_with_input(Debugger *debugger, InputRest rest, const char *path, char *why,
                              size_t why_size) {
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
    Buffer unread = {0};
    take_input(&snapshot, console, rest, &unread);
    bool saved = unread.failed ? because((Why){why, why_size},
                                         "cannot write %s: out of memory for the input", path)
                               : snapshot_save(&snapshot, path, why, why_size);
    buffer_free(&unread);
    debugger_goto(debugger, snapshot.cycle);
    debugger->triggers = triggers;
    debugger->event = event;
    return saved;
}
