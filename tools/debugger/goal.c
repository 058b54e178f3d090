/* Where a step ends. The machine has no return to wait for, but a routine's pending words lie at
 * fixed depths of the instruction stack, and a call is over when the stack is back down to them. */
#include "tools/debugger/core.h"

static void mark(Debugger *debugger, uint32_t address) {
    marks_add(&debugger->marks, MARK_GOAL, address);
}

static void mark_lines(Debugger *debugger, uint32_t from, uint32_t to) {
    for (uint32_t address = from; address < to; address++) {
        if (debugger->landmarks[address].begins_line) {
            mark(debugger, address);
        }
    }
}

static bool is_own(const Goal *goal, const Frame *frame) {
    return frame->istack_base == goal->base && frame->routine == goal->routine;
}

/* Whether the next instruction, which is in the goal's own frame, is a place to stop. */
static bool ends_step(const Debugger *debugger, uint32_t address) {
    const Goal *goal = &debugger->goal;
    const Landmark *landmark = &debugger->landmarks[address];
    if (goal->motion == MOTION_OVER) {
        return true;
    }
    if (frame_is_checking(debugger->machine)) {
        return false;
    }
    if (goal->motion == MOTION_FINISH) {
        return landmark->nesting < goal->nesting;
    }
    return landmark->begins_line && landmark->nesting <= goal->nesting;
}

/* ---- Forward: instruction by instruction in the frame itself, at full speed in what it calls ----
 */

static void note_resumption(Debugger *debugger, const Frame *frame) {
    Goal *goal = &debugger->goal;
    uint32_t next = flow_next(debugger->machine->image, frame->routine, frame->address);
    goal->resumes = next == 0 ? goal->left : goal->base + next - frame->routine->address;
    goal->creeping = true;
    goal->awaiting = false;
}

static void await_return(Debugger *debugger) {
    Goal *goal = &debugger->goal;
    const Machine *machine = debugger->machine;
    marks_clear(&debugger->marks, MARK_GOAL);
    if (goal->resumes > 0) {
        mark(debugger, machine->origins[goal->resumes - 1]);
    }
    if (goal->resumes == goal->left && goal->routine) {
        mark(debugger, flow_first(machine->image, goal->routine)); /* tail calls may come round */
    }
    goal->awaiting = true;
}

static void take_frame(Debugger *debugger, const Frame *frame) {
    Goal *goal = &debugger->goal;
    goal->routine = frame->routine;
    goal->base = frame->istack_base;
    goal->nesting = debugger->landmarks[frame->address].nesting;
    goal->left = goal->base;
    while (goal->left > 0 && code_is_waiting(debugger->machine->istack[goal->left - 1])) {
        goal->left--;
    }
}

static void set_forward(Debugger *debugger, const Frame *frame) {
    Goal *goal = &debugger->goal;
    take_frame(debugger, frame);
    note_resumption(debugger, frame);
    if (goal->motion == MOTION_FINISH && goal->nesting == 0) {
        goal->routine = NULL; /* nothing in the frame itself is of interest */
        goal->resumes = goal->left;
    }
}

static bool is_reached_forward(Debugger *debugger, const Frame *frame) {
    Goal *goal = &debugger->goal;
    const Machine *machine = debugger->machine;
    if (machine->state.istack.depth <= goal->left) {
        if (goal->motion != MOTION_NEXT || flow_is_own_source(machine->image, frame->address)) {
            return true;
        }
        set_forward(debugger, frame);
    } else if (is_own(goal, frame)) {
        note_resumption(debugger, frame);
        return ends_step(debugger, frame->address);
    } else {
        if (!goal->awaiting) {
            await_return(debugger);
        }
        goal->creeping = code_opcode(machine->image->code[frame->address]) == OP_UNWIND;
    }
    return false;
}

/* ---- Backward: the frame's own earlier instructions, and the call that made it ---- */

static void mark_callers(Debugger *debugger, const Frame *caller) {
    const Image *image = debugger->machine->image;
    const ImageRoutine *routine = caller->routine;
    uint32_t resumes = flow_next(image, routine, caller->address);
    for (uint32_t at = flow_first(image, routine); at != 0; at = flow_below(image, routine, at)) {
        if (flow_next(image, routine, at) == resumes) {
            mark(debugger, at);
        }
    }
}

/* A call is marked wherever it stands, because an `unwind` may have come here from inside it. */
static void mark_earlier(Debugger *debugger, const Frame *frame) {
    const Image *image = debugger->machine->image;
    const ImageRoutine *routine = frame->routine;
    for (uint32_t at = flow_first(image, routine); at >= frame->address;
         at = flow_below(image, routine, at)) {
        const Landmark *landmark = &debugger->landmarks[at];
        bool leads_here = at == frame->address || flow_is_call(image->code[at]) ||
                          flow_next(image, routine, at) == frame->address ||
                          flow_otherwise(image, routine, at) == frame->address;
        bool wanted = debugger->goal.motion == MOTION_OVER ? leads_here
                      : debugger->goal.motion == MOTION_NEXT
                          ? landmark->begins_line
                          : landmark->nesting < debugger->goal.nesting;
        if (wanted) {
            mark(debugger, at);
        }
    }
}

static void set_backward(Debugger *debugger, const Frame *frame) {
    Goal *goal = &debugger->goal;
    const Machine *machine = debugger->machine;
    uint32_t phase = machine->state.sequencer.phase;
    bool at_entry = phase != PHASE_ISSUE && phase != PHASE_EXECUTE && phase != PHASE_SETTLE &&
                    !frame_is_checking(machine) &&
                    frame->address == flow_first(machine->image, frame->routine);
    if (at_entry && goal->motion != MOTION_FINISH) {
        goal->motion = MOTION_INSTRUCTION; /* the call, be it a tail call or a turn of the loop */
        goal->creeping = true;
        return;
    }
    take_frame(debugger, frame);
    mark_earlier(debugger, frame);
    Frame caller = *frame;
    if (frame_outer(machine, &caller)) {
        mark_callers(debugger, &caller);
    }
}

static bool is_reached_backward(const Debugger *debugger, const Frame *frame) {
    const Goal *goal = &debugger->goal;
    return frame->istack_base < goal->base ||
           (is_own(goal, frame) && ends_step(debugger, frame->address));
}

/* ---- Both ---- */

static bool has_lines(const Debugger *debugger) {
    uint32_t address = 0;
    uint32_t end = debugger->machine->image->code_count;
    while (address < end && !debugger->landmarks[address].begins_line) {
        address++;
    }
    return address < end;
}

static uint64_t cycle_after(uint64_t now, Direction direction, uint64_t count) {
    if (direction == BACKWARD) {
        return count < now ? now - count : 0;
    }
    return count < UINT64_MAX - now ? now + count : UINT64_MAX;
}

/* Before `main` is in, and after the halt, there is no frame to step in. */
static Motion possible_motion(const Debugger *debugger, Motion motion, bool has_frame) {
    if (motion == MOTION_NEXT && !has_frame) {
        motion = MOTION_LINE;
    }
    if ((motion == MOTION_LINE || motion == MOTION_NEXT) && !has_lines(debugger)) {
        motion = motion == MOTION_LINE ? MOTION_INSTRUCTION : MOTION_OVER;
    }
    return (motion == MOTION_OVER || motion == MOTION_FINISH) && !has_frame ? MOTION_INSTRUCTION
                                                                            : motion;
}

void goal_set(Debugger *debugger, Motion motion, Direction direction, uint64_t count) {
    Frame frame;
    bool has_frame = frame_locate(debugger->machine, &frame);
    motion = possible_motion(debugger, motion, has_frame);
    marks_clear(&debugger->marks, MARK_GOAL);
    debugger->goal = (Goal){.motion = motion,
                            .direction = direction,
                            .cycle = cycle_after(debugger_cycle(debugger), direction, count),
                            .creeping = motion == MOTION_INSTRUCTION};
    if (motion == MOTION_LINE) {
        mark_lines(debugger, 0, debugger->machine->image->code_count);
    } else if (motion == MOTION_OVER || motion == MOTION_NEXT || motion == MOTION_FINISH) {
        (direction == FORWARD ? set_forward : set_backward)(debugger, &frame);
    }
}

bool goal_is_reached(Debugger *debugger) {
    const Goal *goal = &debugger->goal;
    const Machine *machine = debugger->machine;
    if (goal->motion == MOTION_CLOCK) {
        return debugger_cycle(debugger) == goal->cycle;
    }
    if (goal->motion == MOTION_CONTINUE || !machine_at_boundary(machine)) {
        return false;
    }
    if (goal->motion == MOTION_INSTRUCTION) {
        return true;
    }
    if (goal->motion == MOTION_LINE) {
        return debugger->landmarks[machine_address(machine)].begins_line &&
               !frame_is_checking(machine);
    }
    Frame frame;
    if (!frame_locate(machine, &frame)) {
        return false;
    }
    return goal->direction == FORWARD ? is_reached_forward(debugger, &frame)
                                      : is_reached_backward(debugger, &frame);
}
