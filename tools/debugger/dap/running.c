/* Moving the machine, and the events that tell what came of it. */
#include "tools/debugger/core/breakpoints.h"
#include "tools/debugger/core/explain.h"
#include "tools/debugger/dap/adapter.h"
#include "tools/inspect/print.h"
#include "tools/inspect/trap_report.h"

#include <inttypes.h>
#include <stdlib.h>

enum { EXIT_HALTED = 0, EXIT_TRAPPED = 3, UTF_8_BYTES_MAX = 4 };

/* The length of the text, less a character at its end of which only the start is there. */
static size_t whole_characters(const char *bytes, size_t size) {
    for (size_t back = 1; back < UTF_8_BYTES_MAX && back <= size; back++) {
        unsigned char byte = (unsigned char)bytes[size - back];
        if (byte < 0x80 || byte >= 0xc0) {
            size_t length = byte >= 0xf0 ? 4 : (byte >= 0xe0 ? 3 : (byte >= 0xc0 ? 2 : 1));
            return length > back ? size - back : size;
        }
    }
    return size;
}

/* What the program has printed for the first time; a replay prints nothing. */
static void send_program_output(Adapter *adapter) {
    Launch *launch = &adapter->launch;
    Transcript transcript = debugger_transcript(launch->debugger);
    size_t from = launch->printed > transcript.dropped ? launch->printed - transcript.dropped : 0;
    size_t end = machine_is_running(launch->machine)
                     ? whole_characters(transcript.bytes, transcript.size)
                     : transcript.size;
    if (transcript.dropped + end > launch->printed && end > from) {
        send_output(adapter, "stdout", wire_bytes(transcript.bytes + from, end - from));
        launch->printed = transcript.dropped + end;
        launch->line_open = transcript.bytes[end - 1] != '\n';
    }
}

/* Sends what `write` writes, on lines of its own. */
static void send_report(Adapter *adapter, const char *category,
                        bool (*write)(FILE *, const Machine *)) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (stream) {
        fputs(adapter->launch.line_open ? "\n" : "", stream);
        adapter->launch.line_open = false;
        write(stream, adapter->launch.machine);
        fclose(stream);
    }
    if (text && size > 0) {
        send_output(adapter, category, wire_bytes(text, size));
    }
    free(text);
}

static bool write_trap(FILE *out, const Machine *machine) {
    trap_report(out, machine, (PastInput){0});
    return true;
}

static void end(Adapter *adapter, int exit_code) {
    adapter->launch.state = STATE_ENDED;
    send_event(adapter, "exited", json_pack("{si}", "exitCode", exit_code));
    send_event(adapter, "terminated", NULL);
}

/* `text` may be empty, and `wish` NULL. */
static void send_stop(Adapter *adapter, const char *reason, const char *text, const json_t *wish) {
    json_t *id = json_object_get(wish, "id");
    if (adapter->launch.state != STATE_READING || adapter->launch.motion == MOTION_CONTINUE) {
        frames_find_tail_caller(&adapter->launch);
    }
    send_event(adapter, "stopped",
               json_pack("{ss si sb so so* so*}", "reason", reason, "threadId", THREAD_ID,
                         "allThreadsStopped", true, "description",
                         wire_text("Paused at cycle %" PRIu64 "%s%s",
                                   adapter->launch.machine->state.clock, *text ? ": " : "", text),
                         "text", *text ? wire_text("%s", text) : NULL, "hitBreakpointIds",
                         id ? json_pack("[O]", id) : NULL));
}

static void stop_at_halt(Adapter *adapter) {
    const Launch *launch = &adapter->launch;
    send_report(adapter, "stdout", print_results);
    send_output(
        adapter, "console",
        wire_text("The program halted at cycle %" PRIu64 ".\n", launch->machine->state.clock));
    if (launch->stops_at_end && !launch->only_runs) {
        send_stop(adapter, "step", "the program has halted", NULL);
    } else {
        end(adapter, EXIT_HALTED);
    }
}

static void stop_at_trap(Adapter *adapter) {
    char cause[DAP_VALUE_SIZE];
    send_report(adapter, "stderr", write_trap);
    if (adapter->launch.only_runs) {
        end(adapter, EXIT_TRAPPED);
    } else {
        send_stop(adapter, "exception", trap_describe(cause, sizeof cause, adapter->launch.machine),
                  NULL);
    }
}

static void stop_at_breakpoint(Adapter *adapter, const Event *event) {
    static const char *const reasons[] = {[BREAK_FUNCTION] = "function breakpoint",
                                          [BREAK_LINE] = "breakpoint",
                                          [BREAK_ADDRESS] = "instruction breakpoint"};
    const Launch *launch = &adapter->launch;
    const json_t *wish = breakpoint_wish(adapter, event->breakpoint);
    const char *message = json_string_value(json_object_get(wish, "logMessage"));
    bool logs = message && *message && !*event->text;
    if (*event->text) {
        send_output(adapter, "console", wire_text("Breakpoint: %s.\n", event->text));
    }
    if (logs) {
        send_output(adapter, "console", interpolate(launch->machine, message));
    }
    if (logs && launch->motion == MOTION_CONTINUE) {
        running_start(adapter, MOTION_CONTINUE, launch->direction, 1);
    } else {
        send_stop(adapter,
                  wish ? reasons[json_integer_value(json_object_get(wish, "kind"))] : "breakpoint",
                  event->text, wish);
    }
}

static void stop_on_arrival(Adapter *adapter) {
    const Launch *launch = &adapter->launch;
    char text[EXPLANATION_SIZE] = "";
    if (launch->motion == MOTION_CLOCK && launch->machine->state.clock > 0) {
        debugger_explain(launch->debugger, text);
        send_output(adapter, "console",
                    wire_text("cycle %" PRIu64 ": %s\n", launch->machine->state.clock, text));
    }
    send_stop(adapter, launch->arrival, text, NULL);
}

static void wait_for_input(Adapter *adapter) {
    adapter->launch.state = STATE_READING;
    send_output(adapter, "console",
                wire_text("%sThe program waits for input. Type a line here, or `eof` to end it.\n",
                          adapter->launch.line_open ? "\n" : ""));
    adapter->launch.line_open = false;
    if (!adapter->launch.only_runs) {
        send_stop(adapter, "pause", "the program waits for input", NULL);
    }
}

static void report_stop(Adapter *adapter) {
    Event event = *debugger_event(adapter->launch.debugger); /* a replay would replace it */
    adapter->launch.state = STATE_STOPPED;
    switch (event.kind) {
    case EVENT_HALTED:
        stop_at_halt(adapter);
        break;
    case EVENT_TRAPPED:
        stop_at_trap(adapter);
        break;
    case EVENT_BREAKPOINT:
        stop_at_breakpoint(adapter, &event);
        break;
    case EVENT_ARRIVED:
        stop_on_arrival(adapter);
        break;
    case EVENT_INPUT:
        wait_for_input(adapter);
        break;
    case EVENT_BEGINNING:
        send_stop(adapter, "entry", "this is the beginning of the run", NULL);
        break;
    case EVENT_INTERRUPTED:
        send_stop(adapter, "pause", "", NULL);
        break;
    }
}

void running_advance(Adapter *adapter) {
    buffer_truncate(&adapter->launch.handles, 0);
    adapter->launch.tail_caller = 0;
    bool stopped = debugger_advance(adapter->launch.debugger, DEBUGGER_SLICE);
    send_program_output(adapter);
    if (stopped) {
        report_stop(adapter);
    }
}

static void set_moving(Launch *launch, Motion motion, Direction direction, const char *arrival) {
    launch->state = STATE_MOVING;
    launch->motion = motion;
    launch->direction = direction;
    launch->arrival = arrival;
}

void running_start(Adapter *adapter, Motion motion, Direction direction, uint64_t count) {
    debugger_start(adapter->launch.debugger, motion, direction, count);
    set_moving(&adapter->launch, motion, direction, "step");
}

void running_goto(Adapter *adapter, uint64_t cycle) {
    debugger_start_goto(adapter->launch.debugger, cycle);
    set_moving(&adapter->launch, MOTION_CLOCK, FORWARD, "goto");
}

void running_resume(Adapter *adapter) {
    if (adapter->launch.motion == MOTION_CONTINUE) { /* the search for the caller gave it up */
        running_start(adapter, MOTION_CONTINUE, FORWARD, 1);
    }
    adapter->launch.state = STATE_MOVING;
}

void running_begin(Adapter *adapter) {
    Launch *launch = &adapter->launch;
    bool stops = launch->stops_on_entry && !launch->only_runs;
    bool is_resumed = debugger_cycle(launch->debugger) > 0;
    running_start(adapter, stops ? MOTION_LINE : MOTION_CONTINUE, FORWARD, !(stops && is_resumed));
    launch->arrival = "entry";
}

/* ---- The requests ---- */

/* One who goes on from the halt or the trap has seen enough. */
static void move(Adapter *adapter, Request *request, Motion by_line, Motion by_instruction,
                 Direction direction) {
    const Launch *launch = &adapter->launch;
    const char *granularity = read_text(request, request->arguments, "granularity");
    bool is_fine = granularity && strcmp(granularity, "instruction") == 0;
    if (!check_thread(request)) {
        return;
    }
    if (direction == BACKWARD ||
        (machine_is_running(launch->machine) && launch->state != STATE_ENDED)) {
        running_start(adapter, is_fine ? by_instruction : by_line, direction, 1);
    } else if (launch->state == STATE_ENDED) {
        request_fail(request, "the program has ended");
    } else {
        end(adapter, launch->machine->state.status == MACHINE_HALTED ? EXIT_HALTED : EXIT_TRAPPED);
    }
}

void request_continue(Adapter *adapter, Request *request) {
    move(adapter, request, MOTION_CONTINUE, MOTION_CONTINUE, FORWARD);
    request_answer(request, "allThreadsContinued", json_true());
}

void request_reverse_continue(Adapter *adapter, Request *request) {
    move(adapter, request, MOTION_CONTINUE, MOTION_CONTINUE, BACKWARD);
}

void request_next(Adapter *adapter, Request *request) {
    move(adapter, request, MOTION_NEXT, MOTION_OVER, FORWARD);
}

void request_step_in(Adapter *adapter, Request *request) {
    move(adapter, request, MOTION_LINE, MOTION_INSTRUCTION, FORWARD);
}

void request_step_out(Adapter *adapter, Request *request) {
    move(adapter, request, MOTION_FINISH, MOTION_FINISH, FORWARD);
}

void request_step_back(Adapter *adapter, Request *request) {
    move(adapter, request, MOTION_NEXT, MOTION_INSTRUCTION, BACKWARD);
}

void request_pause(Adapter *adapter, Request *request) {
    AdapterState state = adapter->launch.state;
    if (check_thread(request) && (state == STATE_MOVING || state == STATE_READING)) {
        debugger_interrupt(adapter->launch.debugger);
        report_stop(adapter);
    }
}

void request_exception_info(Adapter *adapter, Request *request) {
    const Machine *machine = adapter->launch.machine;
    char cause[DAP_VALUE_SIZE];
    if (!check_thread(request) || machine->state.status != MACHINE_TRAPPED) {
        request_fail(request, "the machine has not trapped");
        return;
    }
    request_answer(request, "exceptionId",
                   wire_text("trap %s", trap_name(machine->state.trap.cause)));
    request_answer(request, "description",
                   wire_text("%s", trap_describe(cause, sizeof cause, machine)));
    request_answer(request, "breakMode", json_string("always"));
}
