/* The transfers whose target is known only when they run: a funcall, and the word that it leaves
 * waiting beneath its routine. */
#ifndef RONDO_SIM_FAST_CONTROL_H
#define RONDO_SIM_FAST_CONTROL_H

#include "sim/fast/fetch.h"
#include "sim/fast/observe.h"
#include "sim/fast/vectors.h"
#include "sim/units/control_unit.h"

/* Reads the routine of a funcall that meets an edge, may miss, or has a program counter. */
void control_enter(FastEngine *engine, const Exit *exit, uint32_t routine, Code waiting);

/* Does a waiting word, and sets `top` after it. False if it traps, or meets the data stack's edge.
 */
bool control_wait(FastEngine *engine);

/* Gives the block to enter, and sets `top`; or gives NULL, having changed nothing. Stores false in
 * `goes_on` if the block must be left to the clock engine. */
HOT Block *control_call(FastEngine *engine, Exit *exit, Word *function, Callee callee, bool plain,
                        bool *goes_on) {
    Machine *machine = engine->machine;
    Code header = machine->image->code[callee.routine];
    uint32_t arguments = funcall_arguments(exit->operand);
    if (!LIKELY(header_arguments(header) == arguments ||
                header_arguments(header) == ARGUMENTS_ANY)) {
        return NULL;
    }
    uint32_t length = header_length(header);
    Block *block = &engine->blocks[callee.routine + length];
    Code waiting =
        control_unit_waiting(exit->operand, (uint32_t)(function - machine->dstack) - arguments);
    Extent growth = {.above = (int32_t)callee.captured,
                     .istack_above = (int32_t)length + (waiting != 0)};
    bool fits = (callee.captured | length) <= ROOM_REACH &&
                room_fits(engine->room, exit->end + room_pack(growth));
    exit_take(engine, exit, engine->top);
    observe_exit(engine, exit);
    if (waiting != 0) {
        *engine->frame++ = (Frame){&engine->check, waiting, exit->last->address};
    }
    if (!plain) {
        vectors_spread_closure(engine, function);
    }
    engine->top = function + callee.captured;
    machine->state.sequencer.arguments = arguments;
    if (LIKELY(fits && block->epoch == machine->icache_epoch &&
               (waiting != 0 || !fetch_is_in_ring(engine, callee.routine, engine->istack_depth)))) {
        fetch_open_ring(engine, callee.routine, engine->istack_depth + (waiting != 0));
        machine->state.counters.istack_lines_fetched += block->lines;
        charge(engine, STALL_FETCH, block->fetch_stalls + shift_stalls(engine, exit->last->slots));
    } else {
        control_enter(engine, exit, callee.routine, waiting);
    }
    engine->istack_depth += growth.istack_above;
    engine->room += room_moved(growth.above, growth.istack_above);
    *goes_on = LIKELY(fits) || edges_settle(engine);
    return block;
}

/* The same, for the function on top of the stack. */
HOT Block *control_funcall(FastEngine *engine, const Operation *operation, bool *goes_on) {
    Exit *exit = operation->exit->onward;
    Word *function = (Word *)(void *)((char *)engine->top + exit->change);
    if (word_is(*function, TYPE_ROUTINE)) {
        return control_call(engine, exit, function, (Callee){word_payload(*function), 0}, true,
                            goes_on);
    }
    Callee callee = vectors_callee(engine, *function);
    bool fits = (intptr_t)(function + callee.captured) <= engine->ceiling; /* no spill halfway */
    return callee.routine != 0 && fits
               ? control_call(engine, exit, function, callee, false, goes_on)
               : NULL;
}

/* Counts the waiting word in the frame that has just been popped. */
HOT void control_count_waiting(FastEngine *engine) {
    MachineState *state = &engine->machine->state;
    Opcode opcode = code_opcode(engine->frame->waiting);
    state->sequencer.opcode = opcode;
    state->sequencer.operand = code_operand(engine->frame->waiting);
    state->sequencer.origin = engine->frame->origin;
    state->counters.executed[opcode]++;
    engine->last = NULL;
    engine->budget--;
    engine->istack_depth--;
}

/* The common case: a check that holds, away from the edges. */
HOT bool control_check(FastEngine *engine, const Operation *operation, const Word *top) {
    Code waiting = engine->frame->waiting;
    if (code_opcode(waiting) == OP_COUNT ||
        top != engine->machine->dstack + code_operand(waiting) ||
        !room_fits(engine->room, operation->extent)) {
        return false;
    }
    control_count_waiting(engine);
    engine->room += room_moved(0, -1);
    return true;
}

#endif
