/* What the chip does between reset and the call of `main`. It reads the boot block
 * (sim/memory_map.h) unless that is wired in, and with heap.zero=chip it clears the heap, a line
 * at a time: a locator may move into any cell, and must be able to tell an unused one. */
#ifndef RONDO_SIM_UNITS_RESET_H
#define RONDO_SIM_UNITS_RESET_H

#include "sim/units/unit.h"

bool reset_step(Machine *machine);

#endif
