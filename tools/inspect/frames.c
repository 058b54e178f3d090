#include "tools/inspect/frames.h"

#include "tools/inspect/flow.h"

#include <strings.h>

/* The image says how many words of the data stack each compiled routine holds at each instruction,
 * so frames are laid over the stack from the top down. Assembly says nothing; the frames beneath it
 * are laid from the bottom up instead, if all of them are described and they are not too many. */
enum { FRAMES_SUMMED_MAX = 1 << 16, PIECES_SEARCHED_MAX = 64 };

/* Frame.placing: whether dstack_base is where the next frame's words end. */
enum { PLACING_KNOWN, PLACING_PENDING, PLACING_LOST };

#define UNDESCRIBED UINT32_MAX

/* The slots that are pending, less those that are on their way out. */
static uint32_t depth_remaining(const MachineState *state) {
    return state->istack.depth -
           (state->sequencer.phase == PHASE_SHIFT ? state->sequencer.distance : 0);
}

bool frame_is_checking(const Machine *machine) {
    uint32_t depth = depth_remaining(&machine->state);
    return depth > 0 && machine->state.sequencer.phase != PHASE_FETCH &&
           code_is_waiting(machine->istack[depth - 1]);
}

/* The frame whose words end below `top`. A waiting check belongs with the rest of its routine. */
static bool locate_below(const Machine *machine, uint32_t top, Frame *frame) {
    const Image *image = machine->image;
    uint32_t address = top > 0 ? machine->origins[top - 1] : 0;
    const ImageRoutine *routine = address != 0 ? image_routine_at(image, address) : NULL;
    if (!routine) {
        return false;
    }
    uint32_t words = address - routine->address;
    if (code_is_waiting(machine->istack[top - 1])) {
        uint32_t next = flow_next(image, routine, address);
        words = 1 + (next != 0 ? next - routine->address : 0);
    }
    *frame = (Frame){.address = address,
                     .routine = routine,
                     .place = &image->places[address],
                     .istack_base = words < top ? top - words : 0,
                     .istack_top = top};
    return true;
}

bool frame_locate(const Machine *machine, Frame *frame) {
    const MachineState *state = &machine->state;
    uint32_t phase = state->sequencer.phase;
    if ((phase != PHASE_FETCH && phase != PHASE_SHIFT) || state->sequencer.callee == 0) {
        return locate_below(machine, depth_remaining(state), frame);
    }
    const Image *image = machine->image;
    const ImageRoutine *routine = image_routine_at(image, state->sequencer.callee);
    uint32_t length = header_length(image->code[routine->address]);
    uint32_t base = depth_remaining(state);
    if (state->istack.turning != 0) {
        base = state->istack.ring_base;
    } else if (state->istack.fetch_next > routine->address) {
        base -= state->istack.fetch_next - routine->address - 1;
    }
    *frame = (Frame){.address = routine->address + length,
                     .routine = routine,
                     .place = &image->places[routine->address + length],
                     .istack_base = base,
                     .istack_top = depth_remaining(state)};
    return true;
}

/* Whether the instruction at `address` is a likelier maker of the frame `inner` than `other` is. */
static bool is_likelier_call(const Image *image, uint32_t address, uint32_t other,
                             const Frame *inner) {
    Code code = image->code[address];
    return other == 0 || code == code_make(OP_CALL, inner->routine->address) ||
           (flow_is_call(code) && !flow_is_call(image->code[other]));
}

/* The next frame out, standing at the instruction that made the call. */
static bool locate_caller(const Machine *machine, const Frame *inner, Frame *frame) {
    const Image *image = machine->image;
    if (!locate_below(machine, inner->istack_base, frame)) {
        return false;
    }
    frame->number = inner->number + 1;
    if (code_is_waiting(machine->istack[frame->istack_top - 1])) {
        return true;
    }
    uint32_t call = 0;
    for (uint32_t at = flow_first(image, frame->routine); at > frame->address;
         at = flow_below(image, frame->routine, at)) {
        if (flow_next(image, frame->routine, at) == frame->address &&
            is_likelier_call(image, at, call, inner)) {
            call = at;
        }
    }
    frame->address = call != 0 ? call : frame->address;
    frame->place = &image->places[frame->address];
    return true;
}

/* Whether the call at `address` is of a piece that is `routine`, or that ends by leading to it. */
static bool leads_to(const Image *image, uint32_t address, const ImageRoutine *routine,
                     int *budget) {
    const ImageRoutine *piece = flow_piece_called(image, address);
    if (!piece || piece == routine || --*budget < 0) {
        return piece == routine;
    }
    for (uint32_t at = flow_first(image, piece); at != 0; at = flow_below(image, piece, at)) {
        if (flow_next(image, piece, at) == 0 && leads_to(image, at, routine, budget)) {
            return true;
        }
    }
    return false;
}

/* What waits for a piece of its own function is no frame by itself. */
static void absorb_owners(const Machine *machine, Frame *frame) {
    Frame inner = *frame;
    Frame outer;
    int budget = PIECES_SEARCHED_MAX;
    while (locate_caller(machine, &inner, &outer) &&
           leads_to(machine->image, outer.address, inner.routine, &budget)) {
        frame->istack_base = outer.istack_base;
        inner = outer;
    }
}

static bool is_described(const Image *image, const ImageRoutine *routine) {
    uint32_t length = header_length(image->code[routine->address]);
    for (uint32_t word = length; word > 0; word--) {
        if (image->places[routine->address + word].slots != 0) {
            return true;
        }
    }
    return false;
}

/* The slots of a frame that is waiting for a call: those before it, less what the call took. */
static uint32_t slots_while_calling(const Image *image, const Frame *frame) {
    Instruction call = instruction_decode(&image->code[frame->address]);
    uint32_t taken = instruction_table[call.opcode].takes;
    if (call.opcode == OP_CALL) {
        taken = header_arguments(image->code[call.operand]);
    } else if (call.opcode == OP_FUNCALL) {
        taken = funcall_arguments(call.operand);
        taken += taken != ARGUMENTS_ANY;
    } else if (instruction_table[call.opcode].operand == OPERAND_PAIRS) {
        taken = 2 * (uint32_t)call.operand;
    }
    if (taken == ARGUMENTS_ANY || !is_described(image, frame->routine)) {
        return UNDESCRIBED;
    }
    uint32_t slots = frame->place->slots;
    for (; taken > 0 && slots != 0; taken--) {
        slots = image->slots[slots].below;
    }
    return slots;
}

/* Whether an instruction moves words over several clocks, so that between them none has a name. */
static bool moves_gradually(Opcode opcode) {
    Group group = instruction_table[opcode].group;
    return group == GROUP_PERMUTE || group == GROUP_PARALLEL || opcode == OP_VEC ||
           opcode == OP_GATHER || opcode == OP_SPREAD || opcode == OP_FUNCALL ||
           opcode == OP_CLONE_TABLE;
}

static uint32_t slots_of_innermost(const Machine *machine, const Frame *frame) {
    const Image *image = machine->image;
    const Sequencer *sequencer = &machine->state.sequencer;
    Opcode opcode = code_opcode(image->code[frame->address]);
    uint32_t next = flow_next(image, frame->routine, frame->address);
    bool trapped = machine->state.status == MACHINE_TRAPPED;
    if (!is_described(image, frame->routine) || frame_is_checking(machine) ||
        (sequencer->phase == PHASE_EXECUTE && moves_gradually(opcode) &&
         (!trapped || sequencer->step != 0))) {
        return UNDESCRIBED;
    }
    if (sequencer->phase == PHASE_SETTLE && (sequencer->callee == 0 || opcode == OP_FUNCALL)) {
        return next != 0 && opcode != OP_FUNCALL ? image->places[next].slots : UNDESCRIBED;
    }
    return frame->place->slots;
}

static uint32_t count_slots(const Image *image, uint32_t slots) {
    uint32_t count = 0;
    for (; slots != 0; slots = image->slots[slots].below) {
        count++;
    }
    return count;
}

/* Lays the frame's slots over the words below `top`. */
static void lay(const Machine *machine, Frame *frame, uint32_t slots, uint32_t top) {
    uint32_t count = slots == UNDESCRIBED ? 0 : count_slots(machine->image, slots);
    bool fits = slots != UNDESCRIBED && count <= top;
    frame->slots = fits ? slots : 0;
    frame->dstack_top = top;
    frame->dstack_base = fits ? top - count : top;
    frame->placing = fits ? PLACING_KNOWN : PLACING_PENDING;
}

/* The words that `frame` and all those outside it hold, or UNDESCRIBED. */
static uint32_t words_from_bottom(const Machine *machine, Frame frame) {
    uint64_t words = 0;
    for (uint32_t summed = 0; summed < FRAMES_SUMMED_MAX; summed++) {
        uint32_t slots = slots_while_calling(machine->image, &frame);
        Frame inner = frame;
        if (slots == UNDESCRIBED) {
            break;
        }
        words += count_slots(machine->image, slots);
        if (!locate_caller(machine, &inner, &frame)) {
            return words < UNDESCRIBED ? (uint32_t)words : UNDESCRIBED;
        }
    }
    return UNDESCRIBED;
}

bool frame_innermost(const Machine *machine, Frame *frame) {
    if (!frame_locate(machine, frame)) {
        return false;
    }
    lay(machine, frame, slots_of_innermost(machine, frame), machine->state.dstack.depth);
    absorb_owners(machine, frame);
    return true;
}

bool frame_outer(const Machine *machine, Frame *frame) {
    Frame outer;
    if (!locate_caller(machine, frame, &outer)) {
        return false;
    }
    uint32_t slots = slots_while_calling(machine->image, &outer);
    uint32_t top = frame->dstack_base;
    bool lost = frame->placing == PLACING_LOST;
    if (frame->placing == PLACING_PENDING && slots != UNDESCRIBED) {
        uint32_t words = words_from_bottom(machine, outer);
        lost = words > top;
        top = lost ? top : words;
    }
    lay(machine, &outer, lost ? UNDESCRIBED : slots, top);
    outer.placing = lost ? PLACING_LOST : outer.placing;
    absorb_owners(machine, &outer);
    *frame = outer;
    return true;
}

size_t frame_variables(const Machine *machine, const Frame *frame, FrameVariable *variables,
                       size_t most) {
    const Image *image = machine->image;
    size_t count = 0;
    uint32_t index = frame->dstack_top;
    for (uint32_t slot = frame->slots; slot != 0 && count < most; slot = image->slots[slot].below) {
        const char *name = image_string(image, image->slots[slot].name);
        index--;
        if (*name) {
            variables[count++] = (FrameVariable){name, machine->dstack[index]};
        }
    }
    return count;
}

bool slot_is_named(const char *names, const char *name, size_t length) {
    for (const char *at = names; at; at = strchr(at, ' '), at = at ? at + 1 : NULL) {
        if (strncasecmp(at, name, length) == 0 && (at[length] == '\0' || at[length] == ' ')) {
            return true;
        }
    }
    return false;
}

bool frame_variable(const Machine *machine, const Frame *frame, const char *name, Word *value) {
    const Image *image = machine->image;
    uint32_t index = frame->dstack_top;
    for (uint32_t slot = frame->slots; slot != 0; slot = image->slots[slot].below) {
        index--;
        if (slot_is_named(image_string(image, image->slots[slot].name), name, strlen(name))) {
            *value = machine->dstack[index];
            return true;
        }
    }
    return false;
}

size_t stack_slots(const Machine *machine, StackSlot *slots, size_t count) {
    const Image *image = machine->image;
    uint32_t depth = machine->state.dstack.depth;
    count = count < depth ? count : depth;
    for (size_t place = 0; place < count; place++) {
        slots[place] = (StackSlot){machine->dstack[depth - 1 - place], "", "", 0};
    }
    Frame frame;
    for (bool more = frame_innermost(machine, &frame);
         more && frame.placing != PLACING_LOST && depth - frame.dstack_top < count &&
         frame.number < count + FRAMES_SUMMED_MAX;
         more = frame_outer(machine, &frame)) {
        size_t place = depth - frame.dstack_top;
        for (uint32_t slot = frame.slots; slot != 0 && place < count;
             slot = image->slots[slot].below, place++) {
            slots[place].name = image_string(image, image->slots[slot].name);
            slots[place].function = flow_holder(image, frame.routine);
            slots[place].frame = frame.number;
        }
    }
    return count;
}
