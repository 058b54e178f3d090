/* The edges that a path may run into: the ends of what each stack has on chip, each stack's peak
 * so far, and its limit.
 *
 * Where a word lives changes only the timing, so spills and fills can be made late. They must only
 * come in order with the other clocks that are not fixed, since all share the memory port with the
 * write buffer. So an operation that takes such clocks first catches up with the instructions
 * since the last that did, as does an exit. Nearly always one test shows that there is nothing to
 * do: see room.h. */
#ifndef RONDO_SIM_FAST_EDGES_H
#define RONDO_SIM_FAST_EDGES_H

#include "sim/fast/heap.h"

enum { CODES_PER_WORD = sizeof(Word) / sizeof(Code) };

/* Makes the spills and fills that one instruction needs before it starts. */
void edges_arrive(FastEngine *engine, const Arrival *arrival);

/* edges_catch_up, with no observer, for a caller that goes on to edges_find. */
void edges_cross(FastEngine *engine, const Exit *exit);

/* Takes an exit whose path may have met an edge, and sets `top` after it. False if a stack is then
 * too near its limit for the blocks. */
bool edges_take_exit(FastEngine *engine, Exit *exit);

/* Between blocks: raises the peaks, finds the edges, and is false if a stack is too near its limit.
 */
bool edges_settle(FastEngine *engine);

/* The stacks have come to these depths, of which one may be a new peak. */
void edges_raise_peaks(FastEngine *engine, int64_t words, int64_t slots);

HOT int64_t edges_least(int64_t one, int64_t other) {
    return one < other ? one : other;
}

/* Sets the engine's room and ceiling from the machine. Nothing need come back to an instruction
 * stack that has spilled nothing. */
HOT void edges_find(FastEngine *engine) {
    const Machine *machine = engine->machine;
    int64_t words = engine->top - machine->dstack;
    int64_t floor = machine->state.dstack.spilled;
    int64_t ceiling = edges_least(floor + machine->config.dstack_capacity, engine->most_words);
    int64_t istack_floor = machine->state.istack.spilled;
    int64_t istack_ceiling = edges_least(istack_floor + engine->slot_capacity, engine->most_slots);
    engine->ceiling = (intptr_t)machine->dstack + (intptr_t)ceiling * (intptr_t)sizeof(Word);
    engine->room = room_between(words - floor, ceiling - words,
                                istack_floor == 0 ? ROOM_MOST : engine->istack_depth - istack_floor,
                                istack_ceiling - engine->istack_depth);
}

/* Charges a use of the port for `clocks`, and any wait for the write buffer before it. It begins
 * when the path has had `clock` of its fixed clocks. */
HOT void port_wait(FastEngine *engine, Stall cause, int64_t clock, int64_t clocks) {
    int64_t backlog =
        (int64_t)(engine->machine->state.port.free_at - engine_clock(engine)) - (clock + 1);
    clocks += backlog > 0 ? backlog : 0;
    engine->machine->state.counters.stalls[cause] += (uint64_t)clocks;
    engine->budget -= clocks;
}

#endif
