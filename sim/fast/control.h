/* The transfers whose target is known only when they run: a funcall, and the word that it leaves
 * waiting beneath its routine. */
#ifndef RONDO_SIM_FAST_CONTROL_H
#define RONDO_SIM_FAST_CONTROL_H

#include "sim/fast/fetch.h"
#include "sim/fast/observe.h"
#include "sim/fast/vectors.h"
#include "sim/units/control_unit.h"

/* The rest of a funcall that meets an edge, may miss, or has a program counter. False if a stack is
 * then too near its limit. */
bool control_enter(FastEngine *engine, const Exit *exit, uint32_t routine, Code waiting);

/* Does any waiting word that adds at most its own word to the stack, and sets `top` after it. */
bool control_wait(FastEngine *engine);

/* Gives the block to enter, and sets `top`; or gives NULL, having changed nothing. Stores false in
 * `goes_on` if the block must be left to the clock engine. */
HOT Block *control_funcall(FastEngine *engine, const Operation *operation, bool *goes_on) {
    Machine *machine = engine->machine;
    Exit *exit = operation->exit->onward;
    Word *function = (Word *)(void *)((char *)engine->top + exit->change);
    bool plain = word_is(*function, TYPE_ROUTINE);
    Callee callee =
        plain ? (Callee){word_payload(*function), 0} : vectors_callee(engine, *function);
    Code header = machine->image->code[callee.routine];
    uint32_t arguments = funcall_arguments(exit->operand);
    if (callee.routine == 0 ||
        (header_arguments(header) != arguments && header_arguments(header) != ARGUMENTS_ANY) ||
        (intptr_t)(function + callee.captured) > engine->ceiling) { /* a spill might come halfway */
        return NULL;
    }
    uint32_t length = header_length(header);
    Block *block = &engine->blocks[callee.routine + length];
    Code waiting =
        control_unit_waiting(exit->operand, (uint32_t)(function - machine->dstack) - arguments);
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
    int64_t base = engine->istack_depth + (waiting != 0);
    if (!LIKELY(block->epoch == machine->icache_epoch &&
                engine->istack_depth >= machine->state.istack.spilled &&
                base + length <= edges_least(machine->state.istack.spilled + engine->slot_capacity,
                                             engine->most_slots) &&
                !fetch_is_in_ring(engine, callee.routine, base))) {
        *goes_on = control_enter(engine, exit, callee.routine, waiting);
        return block;
    }
    fetch_open_ring(engine, callee.routine, base);
    machine->state.counters.istack_lines_fetched += block->lines;
    charge(engine, STALL_FETCH, block->fetch_stalls + shift_stalls(engine, exit->last->slots));
    engine->istack_depth = base + length;
    edges_find(engine);
    return block;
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
