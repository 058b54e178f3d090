/* The instructions that only make, copy or kill a value: `dup`, `drop`, constants and globals. */
#ifndef RONDO_SIM_UNITS_VALUES_H
#define RONDO_SIM_UNITS_VALUES_H

#include "sim/units/unit.h"

/* The copy and constant groups. */
bool values_execute(Machine *machine, Instruction instruction);

#endif
