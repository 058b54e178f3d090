/* The edges that a path may run into: the ends of what each stack has on chip, each stack's peak
 * so far, and a line leaving the icache. */
#ifndef RONDO_SIM_FAST_EDGES_H
#define RONDO_SIM_FAST_EDGES_H

#include "sim/fast/heap.h"

/* Sets the engine's floors and ceilings from the machine. False if a stack is too near its limit.
 */
bool edges_find(FastEngine *engine);

/* Makes the spills and fills of an exit's path all at once, and is true if that has made the exit
 * clear. Whatever it has done by then, the path would have done, so it can still be replayed. */
bool edges_cross(FastEngine *engine, Exit *exit, const Word *top);

/* Whether every line of a routine is in the icache. */
bool edges_is_resident(const Machine *machine, uint32_t routine);

/* An eviction somewhere has made the exit's epoch old; its own routines may be there still. */
bool edges_renew_epoch(const Machine *machine, Exit *exit);

static inline void edges_note_depths(const FastEngine *engine) {
    MachineState *state = &engine->machine->state;
    state->dstack.depth = (uint32_t)(engine->top - engine->machine->dstack);
    state->istack.depth = (uint32_t)engine->istack_depth;
}

/* Charges the clock in which a unit has just stalled, and the memory port's clocks after it. */
static inline void edges_absorb(FastEngine *engine) {
    MachineState *state = &engine->machine->state;
    charge(engine, (Stall)state->sequencer.stall, 1 + (int64_t)state->port.remaining);
    state->clock += 1 + (uint64_t)state->port.remaining;
    state->port.remaining = 0;
}

#endif
