#include "sim/units/tag_unit.h"

#include "sim/units/allocator.h"
#include "sim/units/copier.h"
#include "sim/units/data_stack.h"

static bool check_level(Machine *machine, Word pointer) {
    uint32_t level = machine->state.tags.level;
    return word_level(pointer) <= level ||
           trap_counting(machine, TRAP_STALE_ANCHOR, level, word_level(pointer));
}

Cell *tag_unit_follow(Machine *machine, Word pointer) {
    if (!has_time(machine) || !check_level(machine, pointer)) {
        return NULL;
    }
    Cell *cell = dcache_access(machine, word_payload(pointer));
    if (cell != NULL && !cell_matches(cell, pointer)) {
        trap(machine, TRAP_DANGLING);
        return NULL;
    }
    return cell;
}

bool tag_unit_normalize_anchored(Machine *machine, Word *pointer) {
    if (machine->config.rc == RC_COPY && word_is(*pointer, TYPE_CONS)) {
        return copier_copy(machine, *pointer, pointer);
    }
    Cell *cell = tag_unit_follow(machine, *pointer);
    if (cell == NULL) {
        return false;
    }
    allocator_increment(machine, cell);
    *pointer = word_unanchored(*pointer);
    return true;
}

void tag_unit_hand_out(Machine *machine, uint32_t place, Word child, Word parent) {
    if (tag_unit_inherits(parent)) {
        *dstack_at(machine, place) = word_anchored(child, word_level(parent));
        return;
    }
    *dstack_at(machine, place) = word_anchored(child, 0);
    machine->state.tags.owed |= (uint32_t)word_is_pointer(child) << place;
}

bool tag_unit_settle(Machine *machine) {
    uint32_t *owed = &machine->state.tags.owed;
    while (*owed != 0) {
        uint32_t place = *owed >> 1U; /* the deeper of the two places first */
        if (!tag_unit_normalize(machine, dstack_at(machine, place))) {
            return false;
        }
        *owed &= ~(1U << place);
    }
    return true;
}

bool tag_unit_anchor(Machine *machine, Word pointer) {
    const MachineState *state = &machine->state;
    uint32_t reach = scope_reach(state->sequencer.operand);
    Anchor anchor = {.escrow = pointer,
                     .mark = state->istack.depth - 1 - scope_distance(state->sequencer.operand),
                     .floor = state->dstack.depth - smaller(reach, state->dstack.depth)};
    return tag_unit_may_anchor(&machine->config, reach) && tag_unit_push(machine, anchor);
}

void tag_unit_note_call(Machine *machine, uint32_t depth) {
    uint32_t level = machine->state.tags.level;
    if (level != 0) {
        machine->anchors[level - 1].mark = smaller(machine->anchors[level - 1].mark, depth);
    }
}

enum { STEP_BEGIN, STEP_RESULTS, STEP_RESULT_READ, STEP_RESULT_NORMAL, STEP_ESCROW };

/* A result that is off chip is read first, and written back afterwards. */
static bool release_result(Machine *machine) {
    MachineState *state = &machine->state;
    uint32_t *step = &state->sequencer.step;
    uint32_t index = state->tags.scan;
    if (*step == STEP_RESULTS && index < state->dstack.spilled) {
        *step = STEP_RESULT_READ;
        machine->dstack_low = smaller(machine->dstack_low, index);
        return memory_port_read(machine, STALL_ANCHOR, map_dstack(index), sizeof(Word));
    }
    if (*step == STEP_RESULT_NORMAL) {
        *step = STEP_RESULTS;
        state->tags.scan++;
        return memory_port_write(machine, STALL_ANCHOR, map_dstack(index), sizeof(Word));
    }
    Word *result = &machine->dstack[index];
    if (word_level(*result) >= tag_unit_level(machine) && !tag_unit_normalize(machine, result)) {
        return false;
    }
    if (*step == STEP_RESULT_READ) {
        *step = STEP_RESULT_NORMAL;
    } else {
        state->tags.scan++;
    }
    return stall(machine, STALL_ANCHOR);
}

bool tag_unit_release(Machine *machine) {
    MachineState *state = &machine->state;
    uint32_t *step = &state->sequencer.step;
    if (*step == STEP_BEGIN) {
        state->tags.scan = machine->anchors[state->tags.level - 1].floor;
        *step = STEP_RESULTS;
    }
    if (*step != STEP_ESCROW) {
        if (state->tags.scan < state->dstack.depth) {
            return release_result(machine);
        }
        allocator_owe(machine, machine->anchors[--state->tags.level].escrow);
        state->tags.scan = 0;
        *step = STEP_ESCROW;
    }
    if (!allocator_settle(machine)) {
        return false;
    }
    *step = STEP_BEGIN;
    return true;
}
