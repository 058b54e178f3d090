#include "asm/base/why.h"
#include "tools/debugger/core/core.h"

#include <stdlib.h>

static void release(Debugger *debugger) {
    triggers_free(&debugger->triggers);
    atlas_destroy(debugger->atlas);
    free(debugger->landmarks);
    marks_free(&debugger->marks);
    recorded_console_free(&debugger->console);
    history_free(&debugger->history);
    free(debugger);
}

Debugger *debugger_adopt(Machine *machine, char *why, size_t why_size) {
    Debugger *debugger = calloc(1, sizeof *debugger);
    if (debugger) {
        debugger->machine = machine;
        debugger->engine = ENGINE_FAST;
        debugger->history.limit = history_usual_limit();
        debugger->landmarks = landmarks_find(machine->image);
        timeline_begin(&debugger->timeline, &machine->state);
        if (debugger->landmarks && marks_create(&debugger->marks, machine->image) &&
            history_save(&debugger->history, machine, debugger->console.position)) {
            machine->devices = recorded_console_devices(&debugger->console);
            return debugger;
        }
        release(debugger);
    }
    because((Why){why, why_size}, "the host has no memory for a debugger");
    return NULL;
}

Debugger *debugger_create(const Image *image, const Config *config, char *why, size_t why_size) {
    Machine *machine = machine_create(image, config, why, why_size);
    Debugger *debugger = machine ? debugger_adopt(machine, why, why_size) : NULL;
    if (machine && !debugger) {
        machine_destroy(machine);
    }
    return debugger;
}

void debugger_destroy(Debugger *debugger) {
    if (!debugger) {
        return;
    }
    Machine *machine = debugger->machine;
    Snapshot *snapshot = debugger->snapshot;
    release(debugger);
    if (snapshot) {
        snapshot_free(snapshot);
    } else {
        machine_destroy(machine);
    }
}

const Machine *debugger_machine(const Debugger *debugger) {
    return debugger->machine;
}

uint64_t debugger_cycle(const Debugger *debugger) {
    return debugger->machine->state.clock;
}

uint64_t debugger_first_cycle(const Debugger *debugger) {
    return debugger->timeline.first;
}

uint64_t debugger_furthest_cycle(const Debugger *debugger) {
    return debugger->timeline.last;
}

bool debugger_end_is_known(const Debugger *debugger) {
    return debugger->end_is_known;
}

void debugger_set_engine(Debugger *debugger, Engine engine) {
    debugger->engine = engine;
}

Transcript debugger_transcript(const Debugger *debugger) {
    const RecordedConsole *console = &debugger->console;
    uint64_t written = console->position.written;
    uint64_t dropped = console->dropped < written ? console->dropped : written;
    return (Transcript){buffer_text(&console->output), written - dropped, dropped,
                        console->position.line_open, console->position.read};
}

bool debugger_awaits_input(const Debugger *debugger) {
    return recorded_console_is_dry(&debugger->console, debugger->machine);
}

bool debugger_give_input(Debugger *debugger, const void *bytes, size_t size) {
    RecordedConsole *console = &debugger->console;
    if (!console->input_ended && size > 0) {
        buffer_add(&console->input, bytes, size);
        console->input_lacking = false;
    }
    return !console->input_ended && !console->input.failed;
}

void debugger_end_input(Debugger *debugger) {
    debugger->console.input_ended = true;
    debugger->console.input_lacking = false;
}

bool debugger_lost_input(const Debugger *debugger) {
    return debugger->console.input.failed;
}

void debugger_stalls(const Debugger *debugger, uint64_t from, uint64_t to,
                     uint64_t totals[STALL_COUNT + 1]) {
    Spending spending = timeline_between(&debugger->timeline, from, to);
    memcpy(totals, spending.clocks, sizeof spending.clocks);
}

uint64_t debugger_stall_resolution(const Debugger *debugger) {
    return debugger->timeline.stride;
}

void debugger_forgo_timeline(Debugger *debugger) {
    debugger->timeline.stride = UINT64_MAX;
}

HistoryUse debugger_history(const Debugger *debugger) {
    const History *history = &debugger->history;
    return (HistoryUse){history->count, history->store.held, history->limit};
}

void debugger_limit_history(Debugger *debugger, size_t bytes) {
    debugger->history.limit = bytes;
    history_thin(&debugger->history);
}
