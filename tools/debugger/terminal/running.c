/* The commands that move the machine, and what is shown when it stops. */
#include "tools/debugger/core/explain.h"
#include "tools/debugger/terminal/session.h"
#include "tools/inspect/print.h"
#include "tools/inspect/trap_report.h"

#include <inttypes.h>
#include <strings.h>

enum { RESULTS_SHOWN = 20, RESULT_SIZE = 2048 };

/* How closely a stop is described. */
typedef enum { DETAIL_LINE, DETAIL_INSTRUCTION, DETAIL_CLOCK } Detail;

/* ---- Stops ---- */

static void show_ending(Session *session) {
    const Machine *machine = session->machine;
    uint32_t depth = machine->state.dstack.depth;
    say(session, "The program halted at cycle %" PRIu64 "%s", machine->state.clock,
        depth > 0 ? ", leaving:" : ".");
    if (depth > RESULTS_SHOWN) {
        say(session, "(%" PRIu32 " more beneath these)", depth - RESULTS_SHOWN);
    }
    for (uint32_t i = depth > RESULTS_SHOWN ? depth - RESULTS_SHOWN : 0; i < depth; i++) {
        char text[RESULT_SIZE];
        say(session, "%s", print_word_briefly(text, sizeof text, machine, machine->dstack[i]));
    }
}

static void show_position(Session *session, Detail detail) {
    const Machine *machine = session->machine;
    char text[EXPLANATION_SIZE];
    Frame frame;
    snprintf(text, sizeof text, "cycle %" PRIu64 ": ", machine->state.clock);
    if (!frame_innermost(machine, &frame)) {
        say(session, "%sbefore the first instruction", text);
    } else {
        show_frame(session, text, &frame);
        show_source_line(session, frame.address);
        if (detail != DETAIL_LINE || frame.place->line == 0) {
            uint32_t phase = machine->state.sequencer.phase;
            show_instruction(session,
                             phase_has_instruction(phase) ? "in hand:" : "next:", frame.address);
        }
    }
    if (detail == DETAIL_CLOCK && machine->state.clock > 0) {
        debugger_explain(session->debugger, text);
        say(session, "%s", text);
    }
}

static void show_reason(Session *session, const Event *event) {
    const Breakpoint *breakpoint = breakpoint_numbered(session->debugger, event->breakpoint);
    char cause[LINE_SIZE];
    if (event->breakpoint != 0) {
        bool watches = breakpoint && breakpoint->kind >= WATCH_CELL;
        say(session, "%s %u%s%s.",
            event->temporary ? "Temporary breakpoint" : (watches ? "Watchpoint" : "Breakpoint"),
            event->breakpoint, *event->text ? ": " : "", event->text);
    }
    if (event->kind == EVENT_TRAPPED) {
        say(session, "Trap: %s.", trap_describe(cause, sizeof cause, session->machine));
    } else if (event->kind == EVENT_BEGINNING) {
        say(session, "This is the beginning of the run.");
    } else if (event->kind == EVENT_INTERRUPTED) {
        say(session, "Interrupted.");
    }
}

static void show_stop(Session *session, Detail detail) {
    const Event *event = debugger_event(session->debugger);
    const Breakpoint *breakpoint = breakpoint_numbered(session->debugger, event->breakpoint);
    show_reason(session, event);
    if (session->machine->state.status == MACHINE_HALTED) {
        show_ending(session);
        return;
    }
    if (event->kind == EVENT_TRAPPED) {
        show_position(session, DETAIL_INSTRUCTION);
        show_stack(session, 4);
        say(session, "The state is intact: `backtrace`, or `reverse-step` toward the cause.");
    } else {
        bool by_clock = breakpoint && breakpoint->address_count == 0;
        show_position(session, by_clock ? DETAIL_CLOCK : detail);
    }
    show_displays(session);
}

/* Carries through the motion that has been started. */
static EventKind carry_through(Session *session) {
    Debugger *debugger = session->debugger;
    for (bool over = false; !over;) {
        over = debugger_advance(debugger, DEBUGGER_SLICE);
        say_program_output(session);
        bool waits = over && debugger_event(debugger)->kind == EVENT_INPUT;
        over = over && !waits;
        uint64_t errors = session->errors;
        if (!over && (interrupt_take() || (waits && !fetch_input(session)) ||
                      ferror(session->options->out))) {
            debugger_interrupt(debugger);
            over = true;
            session->interrupted = session->errors == errors;
            session->mid_line |= session->at_keyboard; /* after the terminal's ^C */
        }
    }
    session->selected_frame = 0;
    session->list_line = 0;
    return debugger_event(debugger)->kind;
}

static bool can_go_on(Session *session) {
    MachineStatus status = session->machine->state.status;
    return status == MACHINE_RUNNING ||
           complain(session, "the program has %s; go back with `goto`, `run` or a reverse step",
                    status == MACHINE_HALTED ? "halted" : "trapped");
}

/* ---- The commands ---- */

static bool move(Session *session, const char *arguments, Motion motion, Direction direction) {
    uint64_t count = 1;
    if (!read_count(session, arguments, &count) || (direction == FORWARD && !can_go_on(session))) {
        return false;
    }
    debugger_start(session->debugger, motion, direction, count);
    carry_through(session);
    show_stop(session, motion == MOTION_CLOCK
                           ? DETAIL_CLOCK
                           : (motion <= MOTION_OVER ? DETAIL_INSTRUCTION : DETAIL_LINE));
    return true;
}

/* `continue N` stops at the Nth breakpoint that it meets. */
static bool move_to_breakpoint(Session *session, const char *arguments, Direction direction) {
    uint64_t count = 1;
    if (!read_count(session, arguments, &count) || (direction == FORWARD && !can_go_on(session))) {
        return false;
    }
    do {
        debugger_start(session->debugger, MOTION_CONTINUE, direction, count > 0);
    } while (carry_through(session) == EVENT_BREAKPOINT && --count > 0 &&
             !(session->interrupted = interrupt_take()));
    show_stop(session, DETAIL_LINE);
    return true;
}

/* Out to the selected frame first, by routines and not by the functions inlined in them. */
static bool move_out(Session *session, Direction direction) {
    Frame frame;
    if (direction == FORWARD && !can_go_on(session)) {
        return false;
    }
    uint32_t base = selected_frame(session, &frame) ? frame.istack_base : 0;
    bool inside = false;
    do {
        inside = frame_innermost(session->machine, &frame) && frame.istack_base > base;
        debugger_start(session->debugger, MOTION_FINISH, direction, 1);
    } while (carry_through(session) == EVENT_ARRIVED && inside &&
             frame_innermost(session->machine, &frame) && frame.istack_base >= base);
    bool arrived = debugger_event(session->debugger)->kind == EVENT_ARRIVED;
    show_stop(session, DETAIL_LINE);
    const MachineState *state = &session->machine->state;
    if (direction == FORWARD && arrived && state->dstack.depth > 0) {
        char text[RESULT_SIZE];
        say(session, "On top of the stack: %s",
            print_word_briefly(text, sizeof text, session->machine,
                               session->machine->dstack[state->dstack.depth - 1]));
    }
    return true;
}

#define STEPS_BOTH_WAYS(name, motion)                                                              \
    bool do_##name(Session *session, char *arguments) {                                            \
        return move(session, arguments, motion, FORWARD);                                          \
    }                                                                                              \
    bool do_reverse_##name(Session *session, char *arguments) {                                    \
        return move(session, arguments, motion, BACKWARD);                                         \
    }

STEPS_BOTH_WAYS(step, MOTION_LINE)
STEPS_BOTH_WAYS(next, MOTION_NEXT)
STEPS_BOTH_WAYS(stepi, MOTION_INSTRUCTION)
STEPS_BOTH_WAYS(nexti, MOTION_OVER)

bool do_tick(Session *session, char *arguments) {
    bool back = *arguments == '-';
    return move(session, arguments + back, MOTION_CLOCK, back ? BACKWARD : FORWARD);
}

bool do_reverse_tick(Session *session, char *arguments) {
    return move(session, arguments, MOTION_CLOCK, BACKWARD);
}

bool do_continue(Session *session, char *arguments) {
    return move_to_breakpoint(session, arguments, FORWARD);
}

bool do_reverse_continue(Session *session, char *arguments) {
    return move_to_breakpoint(session, arguments, BACKWARD);
}

bool do_finish(Session *session, char *arguments) {
    (void)arguments;
    return move_out(session, FORWARD);
}

bool do_reverse_finish(Session *session, char *arguments) {
    (void)arguments;
    return move_out(session, BACKWARD);
}

bool do_run(Session *session, char *arguments) {
    if (*arguments != '\0' && *arguments != '<') {
        return complain(session, "usage: run [< FILE]");
    }
    if (!session_reload(session) || (*arguments == '<' && !replace_input(session, arguments))) {
        return false;
    }
    debugger_goto(session->debugger, 0);
    return move_to_breakpoint(session, "", FORWARD);
}

bool do_start(Session *session, char *arguments) {
    if (!session_reload(session)) {
        return false;
    }
    debugger_goto(session->debugger, 0);
    return move(session, arguments, MOTION_LINE, FORWARD);
}

bool do_until(Session *session, char *arguments) {
    BreakTarget target;
    char why[LINE_SIZE];
    if (!can_go_on(session) || !read_place(session, arguments, &target)) {
        return false;
    }
    Breakpoint *breakpoint = breakpoint_add(session->debugger, target, why, sizeof why);
    if (!breakpoint) {
        return complain(session, "%s", why);
    }
    unsigned number = breakpoint->number;
    debugger_start(session->debugger, MOTION_CONTINUE, FORWARD, 1);
    bool arrived = carry_through(session) == EVENT_BREAKPOINT &&
                   debugger_event(session->debugger)->breakpoint == number;
    breakpoint_delete(session->debugger, breakpoint);
    if (arrived) {
        debugger_move(session->debugger, MOTION_CLOCK, FORWARD, 0); /* forgets the breakpoint */
    }
    show_stop(session, DETAIL_LINE);
    return true;
}

bool do_goto(Session *session, char *arguments) {
    uint64_t now = debugger_cycle(session->debugger);
    uint64_t cycle = UINT64_MAX;
    bool relative = *arguments == '+' || *arguments == '-';
    if (strcasecmp(arguments, "end") != 0 && !numeral_whole(arguments + relative, &cycle)) {
        return complain(session, "`%s` is no cycle: give N, +N, -N or `end`", arguments);
    }
    if (*arguments == '+') {
        cycle = cycle < UINT64_MAX - now ? now + cycle : UINT64_MAX;
    } else if (*arguments == '-') {
        cycle = cycle < now ? now - cycle : 0;
    }
    debugger_start_goto(session->debugger, cycle);
    carry_through(session);
    show_stop(session, DETAIL_CLOCK);
    return true;
}
