#include "tools/debugger/core/leaps.h"

enum { FIRST_WINDOW = 64, WINDOW_GROWTH = 8, WINDOW_MAX = 1 << 24 };

static void stop(Debugger *debugger, EventKind kind) {
    MachineStatus status = debugger->machine->state.status;
    if (status == MACHINE_TRAPPED || (status == MACHINE_HALTED && kind != EVENT_BREAKPOINT)) {
        kind = status == MACHINE_TRAPPED ? EVENT_TRAPPED : EVENT_HALTED;
    }
    debugger->event.kind = kind;
    debugger->journey.stage = STAGE_IDLE;
}

static void head_for(Journey *journey, Stage stage, uint64_t cycle) {
    journey->stage = stage;
    journey->destination = cycle;
}

/* ---- One leg, for either direction ---- */

static unsigned marks_wanted(const Debugger *debugger) {
    return MARK_INPUT | MARK_BREAKPOINT | MARK_GOAL | (debugger->goal.awaiting ? MARK_UNWIND : 0);
}

/* Deep in a call, a recursion would pass the goal's marks again and again, and none could count. */
static unsigned marks_for_running(const Debugger *debugger) {
    Frame frame;
    bool deep = debugger->goal.above != 0 && frame_locate(debugger->machine, &frame) &&
                frame.istack_base >= debugger->goal.above;
    return deep ? MARK_INPUT | MARK_BREAKPOINT | MARK_RETURN : marks_wanted(debugger);
}

static bool is_worth_examining(const Debugger *debugger) {
    const Machine *machine = debugger->machine;
    if (stops_watch_has_changed(debugger)) {
        return true;
    }
    return machine_at_boundary(machine) &&
           (debugger->goal.creeping ||
            (debugger->marks.kinds[machine_address(machine)] & marks_wanted(debugger)));
}

/* Runs on, but never past a state that could stop the motion. Returns whether the state that it
 * has come to must be examined. */
static bool run_leg(Debugger *debugger, uint64_t until, uint64_t effort) {
    const Triggers *triggers = &debugger->triggers;
    const Journey *journey = &debugger->journey;
    uint64_t now = debugger_cycle(debugger);
    uint64_t next = stops_next_cycle(debugger);
    until = next < until ? next : until;
    bool watches = triggers->watches_cell || triggers->watches_counter;
    bool creeps = debugger->goal.creeping;
    if (!creeps && watches && now < journey->creep_until) {
        creeps = true;
        until = journey->creep_until < until ? journey->creep_until : until;
    }
    uint64_t most = creeps || debugger->engine == ENGINE_CLOCK ? effort / 16 + 1 : effort;
    until = until - now > most ? now + most : until;
    if (!creeps && watches) {
        return leaps_run(debugger, until, marks_for_running(debugger));
    }
    travel_run(debugger, until, marks_for_running(debugger), creeps ? is_worth_examining : NULL);
    if (watches && stops_watch_has_changed(debugger)) {
        leaps_note_change(debugger);
    }
    return true;
}

/* Examines a state in earnest. Returns true if the motion goes on from it. */
static bool pass_or_stop(Debugger *debugger) {
    Journey *journey = &debugger->journey;
    if (stops_take(debugger)) {
        stop(debugger, EVENT_BREAKPOINT);
    } else if (debugger->machine->state.status != MACHINE_RUNNING) {
        stop(debugger, EVENT_HALTED);
    } else if (goal_is_reached(debugger)) {
        if (--journey->count == 0) {
            stop(debugger, EVENT_ARRIVED);
        } else {
            goal_set(debugger, journey->motion, journey->direction, 1);
        }
    }
    return journey->stage != STAGE_IDLE;
}

static void go_forward(Debugger *debugger, uint64_t effort) {
    const Goal *goal = &debugger->goal;
    if (run_leg(debugger, goal->motion == MOTION_CLOCK ? goal->cycle : UINT64_MAX, effort)) {
        pass_or_stop(debugger);
    }
}

/* ---- The search backward ---- */

/* Chooses the window below `end`. It stops at a checkpoint, so that nothing is replayed twice. */
static void open_window(Debugger *debugger, uint64_t end) {
    Journey *journey = &debugger->journey;
    if (end <= journey->floor + 1) {
        bool arrives = journey->on_arrival == EVENT_ARRIVED; /* the floor lies below the goal */
        head_for(journey, STAGE_GOTO, arrives ? debugger->goal.cycle : journey->floor);
        return;
    }
    uint64_t start = end - journey->floor > journey->width ? end - journey->width : journey->floor;
    uint64_t checkpoint = history_before(&debugger->history, end - 2)->state.clock;
    journey->window_start = checkpoint > start ? checkpoint : start;
    journey->window_end = end;
    journey->finding = 0;
    journey->width *= journey->width < WINDOW_MAX ? WINDOW_GROWTH : 1;
    head_for(journey, STAGE_TO_WINDOW, journey->window_start);
}

static void search_from_here(Debugger *debugger) {
    debugger->journey.width = FIRST_WINDOW;
    open_window(debugger, debugger_cycle(debugger));
}

static void scan_window(Debugger *debugger, uint64_t effort) {
    Journey *journey = &debugger->journey;
    if (debugger_cycle(debugger) + 1 < journey->window_end) {
        if (run_leg(debugger, journey->window_end - 1, effort) &&
            (stops_find(debugger) || goal_is_reached(debugger))) {
            journey->finding = debugger_cycle(debugger);
        }
    } else if (journey->finding != 0) {
        head_for(journey, STAGE_TO_FINDING, journey->finding - 1);
    } else {
        open_window(debugger, journey->window_start + 1);
    }
}

/* The last clock is run by itself, so that watchpoints see what it changes. */
static void land_on_finding(Debugger *debugger) {
    stops_prepare(debugger);
    travel_run(debugger, debugger->journey.finding, 0, is_worth_examining);
    if (pass_or_stop(debugger)) {
        search_from_here(debugger);
    }
}

static void start_backward(Debugger *debugger, Motion motion, uint64_t count) {
    Journey *journey = &debugger->journey;
    uint64_t first = debugger_first_cycle(debugger);
    uint64_t available = debugger_cycle(debugger) - first;
    bool within = motion == MOTION_CLOCK && count <= available;
    journey->floor = within ? debugger->goal.cycle : first;
    journey->on_arrival = within ? EVENT_ARRIVED : EVENT_BEGINNING;
    if ((motion == MOTION_CLOCK || motion == MOTION_CONTINUE) &&
        debugger->triggers.enabled_count == 0) {
        head_for(journey, STAGE_GOTO, journey->floor);
    } else {
        journey->floor -= journey->floor > first; /* a breakpoint at the very goal is met too */
        search_from_here(debugger);
    }
}

/* ---- The interface ---- */

void debugger_start(Debugger *debugger, Motion motion, Direction direction, uint64_t count) {
    debugger->event = (Event){0};
    debugger->journey = (Journey){.stage = STAGE_FORWARD,
                                  .motion = motion,
                                  .direction = direction,
                                  .count = motion == MOTION_CLOCK ? 1 : count};
    if (count == 0 ||
        (direction == FORWARD && debugger->machine->state.status != MACHINE_RUNNING)) {
        stop(debugger, EVENT_ARRIVED);
        return;
    }
    stops_prepare(debugger);
    goal_set(debugger, motion, direction, count);
    if (direction == BACKWARD) {
        start_backward(debugger, motion, count);
    }
}

void debugger_start_goto(Debugger *debugger, uint64_t cycle) {
    uint64_t first = debugger_first_cycle(debugger);
    debugger->event = (Event){0};
    debugger->journey = (Journey){.on_arrival = cycle < first ? EVENT_BEGINNING : EVENT_ARRIVED};
    head_for(&debugger->journey, STAGE_GOTO, cycle < first ? first : cycle);
}

static void arrive(Debugger *debugger) {
    Journey *journey = &debugger->journey;
    if (journey->stage == STAGE_GOTO) {
        stop(debugger, journey->on_arrival);
    } else if (journey->stage == STAGE_TO_FINDING) {
        land_on_finding(debugger);
    } else {
        stops_prepare(debugger);
        journey->creep_until = 0;
        journey->stage = STAGE_IN_WINDOW;
    }
}

static bool needs_input(const Debugger *debugger) {
    const Journey *journey = &debugger->journey;
    bool goes_on =
        journey->stage == STAGE_FORWARD ||
        (journey->stage == STAGE_GOTO && journey->destination > debugger_cycle(debugger));
    return goes_on && recorded_console_is_dry(&debugger->console, debugger->machine);
}

bool debugger_advance(Debugger *debugger, uint64_t effort) {
    Journey *journey = &debugger->journey;
    for (debugger->spent = 0; journey->stage != STAGE_IDLE && debugger->spent <= effort;) {
        uint64_t left = effort - debugger->spent;
        left += left == 0;
        if (needs_input(debugger)) {
            debugger->event.kind = EVENT_INPUT;
            return true;
        }
        if (journey->stage == STAGE_FORWARD) {
            go_forward(debugger, left);
        } else if (journey->stage == STAGE_IN_WINDOW) {
            scan_window(debugger, left);
        } else if (travel_toward(debugger, journey->destination, left)) {
            arrive(debugger);
        }
    }
    return journey->stage == STAGE_IDLE;
}

void debugger_interrupt(Debugger *debugger) {
    if (debugger->journey.stage != STAGE_IDLE) {
        stop(debugger, EVENT_INTERRUPTED);
    }
}

const Event *debugger_event(const Debugger *debugger) {
    return &debugger->event;
}

static EventKind finish(Debugger *debugger) {
    while (!debugger_advance(debugger, DEBUGGER_SLICE)) {
    }
    return debugger->event.kind;
}

EventKind debugger_move(Debugger *debugger, Motion motion, Direction direction, uint64_t count) {
    debugger_start(debugger, motion, direction, count);
    return finish(debugger);
}

EventKind debugger_goto(Debugger *debugger, uint64_t cycle) {
    debugger_start_goto(debugger, cycle);
    return finish(debugger);
}
