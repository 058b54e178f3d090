/* The permutation unit: a network across the top `perm.width` registers.
 *
 *   ... | deeper words | r15 ... r2 r1 r0 |
 *             |           \  \  X  /  /        any order, in one clock
 *             `--------> one exchange a clock
 *
 * A permutation that reaches deeper puts its deepest word in place with one exchange a clock,
 * until what is left lies within the network. An exchange below the chip goes through two buffers,
 * of a word or of a line each; what comes into one is read from memory and written back. */
#ifndef RONDO_SIM_UNITS_PERMUTATION_UNIT_H
#define RONDO_SIM_UNITS_PERMUTATION_UNIT_H

#include "sim/units/unit.h"

static inline uint32_t roll_depth_bucket(uint32_t reach) {
    return smaller(reach, ROLL_DEPTH_BUCKETS) - 1;
}

bool permutation_unit_execute(Machine *machine, Instruction instruction);

#endif
