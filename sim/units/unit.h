/* What all the units of the clock engine share.
 *
 * A unit is its registers (sim/state.h) and functions that take one step of its state machine.
 * Such a function returns true (or a cell) if its work is done and the clock may go on to other
 * work. It returns false (or NULL) if the clock is spent, having named the stall or the trap; the
 * sequencer then calls it again, with the same arguments, in the next clock that the memory port
 * and the mixer are free. A unit's working registers are zero whenever it is idle. */
#ifndef RONDO_SIM_UNITS_UNIT_H
#define RONDO_SIM_UNITS_UNIT_H

#include "sim/machine.h"

static inline bool stall(Machine *machine, Stall cause) {
    machine->state.sequencer.stall = cause;
    return false;
}

/* Whether the clock can hold more work than the use of the cell that it has reached. It cannot if
 * the data cache's answer took the first part of it. */
static inline bool has_time(Machine *machine) {
    return machine->state.dcache.used == 0 || machine->config.dcache_latency == 0 ||
           stall(machine, STALL_HEAP);
}

/* `wanted` and `found` are for the report: see TrapRecord. */
static inline bool trap_counting(Machine *machine, Trap cause, int64_t wanted, int64_t found) {
    MachineState *state = &machine->state;
    state->status = MACHINE_TRAPPED;
    state->trap = (TrapRecord){cause, state->sequencer.origin, wanted, found};
    return stall(machine, STALL_TRAP);
}

static inline bool trap(Machine *machine, Trap cause) {
    return trap_counting(machine, cause, 0, 0);
}

static inline uint32_t smaller(uint32_t one, uint32_t other) {
    return one < other ? one : other;
}

static inline void raise_peak(uint64_t *peak, uint64_t value) {
    if (value > *peak) {
        *peak = value;
    }
}

#endif
