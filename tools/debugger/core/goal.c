/* Where a step ends. The machine has no return to wait for, but a routine's pending words lie at
 * fixed depths of the instruction stack, and a call is over when the stack is back down to them. */
#include "tools/debugger/core/core.h"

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

static void mark_program(Debugger *debugger) {
    for (uint32_t address = 0; address < debugger->machine->image->code_count; address++) {
        if (debugger->landmarks[address].entry != 0 && !debugger->landmarks[address].library) {
            mark(debugger, address);
        }
    }
}

/* A function's pieces count as one frame with it. */
static uint32_t base_of(const Debugger *debugger, const Frame *frame) {
    uint32_t beneath =
        debugger->landmarks[frame->address].pending - (frame->address - frame->routine->address);
    return beneath < frame->istack_base ? frame->istack_base - beneath : 0;
}

static bool is_own(const Debugger *debugger, const Frame *frame) {
    return base_of(debugger, frame) == debugger->goal.base &&
           debugger->landmarks[frame->address].entry == debugger->goal.entry;
}

/* Whether the next instruction, which is in the goal's own frame, is a place to stop. */
static bool ends_step(const Debugger *debugger, uint32_t address) {
    const Goal *goal = &debugger->goal;
    const Landmark *landmark = &debugger->landmarks[address];
    if (frame_is_checking(debugger->machine)) {
        return false; /* the check of a call's results is part of the call */
    }
    if (goal->motion == MOTION_OVER) {
        return true;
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
    uint32_t next = debugger->landmarks[frame->address].next;
    goal->resumes = next == 0 ? goal->left : goal->base + debugger->landmarks[next].pending;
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
    if (goal->resumes == goal->left) {
        mark(debugger, goal->entry); /* tail calls may come round */
    }
    goal->awaiting = true;
}

static void take_frame(Debugger *debugger, const Frame *frame) {
    Goal *goal = &debugger->goal;
    goal->entry = debugger->landmarks[frame->address].entry;
    goal->base = base_of(debugger, frame);
    goal->nesting = debugger->landmarks[frame->address].nesting;
    goal->left = goal->base;
    uint32_t longest = 0;
    for (uint32_t at = goal->entry; at != 0; at = debugger->landmarks[at].following) {
        longest =
            debugger->landmarks[at].pending > longest ? debugger->landmarks[at].pending : longest;
    }
    goal->above = goal->base + longest + 2; /* past its own words and a waiting check */
    while (goal->left > 0 && code_is_waiting(debugger->machine->istack[goal->left - 1])) {
        goal->left--;
    }
}

static void set_forward(Debugger *debugger, const Frame *frame) {
    Goal *goal = &debugger->goal;
    take_frame(debugger, frame);
    note_resumption(debugger, frame);
    if (goal->motion == MOTION_FINISH && goal->nesting == 0) {
        goal->entry = 0;
        goal->resumes = goal->left;
    }
}

/* A loop that the compiler has made a routine is still part of the function that calls it. */
static bool has_entered_loop(const Debugger *debugger, const Frame *frame) {
    const Image *image = debugger->machine->image;
    return debugger->goal.motion == MOTION_NEXT && !debugger->goal.awaiting &&
           flow_holder(image, frame->routine) != flow_function(image, frame->routine->address);
}

static bool is_reached_forward(Debugger *debugger, const Frame *frame) {
    Goal *goal = &debugger->goal;
    const Machine *machine = debugger->machine;
    if (machine->state.istack.depth <= goal->left) {
        if (goal->motion != MOTION_NEXT || flow_is_own_source(machine->image, frame->address)) {
            return true;
        }
        set_forward(debugger, frame);
    } else if (is_own(debugger, frame)) {
        note_resumption(debugger, frame);
        return ends_step(debugger, frame->address);
    } else if (has_entered_loop(debugger, frame)) {
        set_forward(debugger, frame);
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

static void mark_callers(Debugger *debugger) {
    const Landmark *landmarks = debugger->landmarks;
    uint32_t base = debugger->goal.base;
    uint32_t pending = base > 0 ? debugger->machine->origins[base - 1] : 0;
    if (pending != 0 && code_is_waiting(debugger->machine->istack[base - 1])) {
        mark(debugger, pending);
        return;
    }
    for (uint32_t at = landmarks[pending].entry; at != 0; at = landmarks[at].following) {
        if (landmarks[at].next == pending) {
            mark(debugger, at);
        }
    }
}

/* A call may lead here wherever it stands, because an `unwind` can come from inside it. */
static bool may_come_before(const Debugger *debugger, uint32_t at, uint32_t address) {
    const Landmark *landmark = &debugger->landmarks[at];
    if (debugger->goal.motion == MOTION_OVER) {
        return at == address || landmark->next == address || landmark->otherwise == address ||
               flow_is_call(debugger->machine->image->code[at]);
    }
    return debugger->goal.motion == MOTION_NEXT ? landmark->begins_line
                                                : landmark->nesting < debugger->goal.nesting;
}

static void set_backward(Debugger *debugger, const Frame *frame) {
    Goal *goal = &debugger->goal;
    uint32_t phase = debugger->machine->state.sequencer.phase;
    take_frame(debugger, frame);
    bool begun = phase_has_instruction(phase) || frame_is_checking(debugger->machine);
    if (frame->address == goal->entry && !begun && goal->motion != MOTION_FINISH) {
        goal->motion = MOTION_INSTRUCTION; /* the call, be it a tail call or a turn of the loop */
        goal->creeping = true;
        return;
    }
    for (uint32_t at = goal->entry; at != 0; at = debugger->landmarks[at].following) {
        if (may_come_before(debugger, at, frame->address)) {
            mark(debugger, at);
        }
    }
    mark_callers(debugger);
}

static bool is_reached_backward(const Debugger *debugger, const Frame *frame) {
    const Goal *goal = &debugger->goal;
    return base_of(debugger, frame) < goal->base ||
           (is_own(debugger, frame) && ends_step(debugger, frame->address));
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
    } else if (motion == MOTION_PROGRAM) {
        mark_program(debugger);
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
    if (goal->motion == MOTION_PROGRAM) {
        return !debugger->landmarks[machine_address(machine)].library &&
               !frame_is_checking(machine);
    }
    Frame frame;
    if (!frame_locate(machine, &frame)) {
        return false;
    }
    return goal->direction == FORWARD ? is_reached_forward(debugger, &frame)
                                      : is_reached_backward(debugger, &frame);
}
