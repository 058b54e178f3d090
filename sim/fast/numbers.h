/* Arithmetic that the run loop does not do itself. A function that returns false has changed
 * nothing: there is a trap or an assist to come, which the clock engine must take. */
#ifndef RONDO_SIM_FAST_NUMBERS_H
#define RONDO_SIM_FAST_NUMBERS_H

#include "sim/fast/blocks.h"

#include <math.h>

/* A sum, difference or product of two floats. */
HOT bool numbers_of_floats(Opcode opcode, Word a, Word b, Word *result) {
    if (!word_is(a, TYPE_FLOAT) || !word_is(b, TYPE_FLOAT)) {
        return false;
    }
    float right = opcode == OP_SUBTRACT ? -word_float(b) : word_float(b);
    float value = opcode == OP_MULTIPLY ? word_float(a) * right : word_float(a) + right;
    *result = word_from_float(value);
    return isfinite(value);
}

/* Stores the result, and charges the clocks beyond the `charged` that the path has allowed. */
bool numbers_compute(FastEngine *engine, const Operation *operation, Word *top, Word b,
                     uint32_t charged);

/* A branch of any of the numeric kinds, with `b` its second operand. */
Verdict numbers_compare(FastEngine *engine, const Operation *operation, Word a, Word b);

bool numbers_parallel(FastEngine *engine, const Operation *operation, Word *top);

bool numbers_hash(FastEngine *engine, const Operation *operation, Word *top);

#endif
