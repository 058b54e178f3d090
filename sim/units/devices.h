/* Memory-mapped devices; the addresses are in isa/instruction.h.
 *
 * The cycle counter, the region switch and the marks of named regions are on chip, and answer in
 * the instruction's own clock.
 * The console and attached devices are across the memory port, uncached: a transaction a word. */
#ifndef RONDO_SIM_UNITS_DEVICES_H
#define RONDO_SIM_UNITS_DEVICES_H

#include "sim/units/unit.h"

bool devices_execute(Machine *machine, Opcode opcode);

#endif
