/* The mixer: the multiplier behind `hash` and a locator's home.
 *
 *   two words --> [ multiply ] --> [ multiply ] --> a hash --> [ multiply ] --> a home
 *
 * It takes its operands in one clock, and the machine then waits `alu.mix` clocks for each
 * multiplication. With alu.mix=0 the result is there in the same clock. */
#ifndef RONDO_SIM_UNITS_MIXER_H
#define RONDO_SIM_UNITS_MIXER_H

#include "sim/units/unit.h"

enum { MIXER_HASH = 2, MIXER_HOME = 3 };

/* Returns whether there is anything to wait for; the caller then ends the clock. */
static inline bool mixer_start(Machine *machine, uint32_t multiplications) {
    machine->state.mixer.remaining = multiplications * machine->config.alu_mix;
    return machine->config.alu_mix != 0;
}

#endif
