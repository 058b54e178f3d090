/* The sequencer: the clock engine itself. Each clock it takes the instruction on top of the
 * instruction stack as far through these phases as the units allow.
 *
 *   boundary --> issue --> execute --> settle --> shift --> fetch --> boundary
 *      |  ^        ^          |          ^
 *    unanchor    reset        `- assist -'
 *
 * Most instructions pass through them all in one clock. A clock that does not reach the boundary
 * is charged to the stall that the blocking unit named. */
#ifndef RONDO_SIM_UNITS_SEQUENCER_H
#define RONDO_SIM_UNITS_SEQUENCER_H

#include "sim/units/unit.h"

/* machine_run, on the clock engine. Clocks in which the machine only waits for the memory port are
 * taken together. */
Stop sequencer_run(Machine *machine, uint64_t until);

/* For the fast engine: takes a running machine on to its next boundary, to a stop, or to `until`,
 * which is later than its clock. */
void sequencer_step(Machine *machine, uint64_t until);

static inline bool sequencer_at_breakpoint(const Machine *machine) {
    return (machine->breakpoint_count != 0 && machine_at_breakpoint(machine)) ||
           (machine->state.istack.depth < machine->stop_below && machine_at_boundary(machine));
}

#endif
