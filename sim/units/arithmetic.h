/* What the ALU's circuits compute, with no clock in it. Both engines use these. */
#ifndef RONDO_SIM_UNITS_ARITHMETIC_H
#define RONDO_SIM_UNITS_ARITHMETIC_H

#include "isa/instruction.h"
#include "isa/traps.h"
#include "sim/config.h"

/* An outcome is TRAP_NONE, another Trap, or this: the firmware's assist must take over. */
enum { ALU_ASSIST = TRAP_COUNT };

/* Any instruction on numbers: those from `+` to `logxor`, the comparisons, and the tests of sign
 * and parity. One that takes a single operand is given it as both `a` and `b`. Only `divmod`
 * stores two results; a test stores its truth. */
uint32_t arithmetic_compute(Opcode opcode, Word a, Word b, Word results[2]);

/* The clocks that it takes, the completing one included. */
uint32_t arithmetic_clocks(const Config *config, Opcode opcode, Word a, Word b);

/* `payload` and `as-TYPE`. */
Trap arithmetic_retag(Instruction instruction, Word operand, Word *result);

/* The forward transform of `points` complex numbers, 4 or 8, in place. */
uint32_t arithmetic_butterfly(Word *words, unsigned points);

static inline uint32_t arithmetic_mix(uint64_t hash, uint64_t value) {
    uint64_t mixed = (value ^ value >> 32U) * 0x9e3779b97f4a7c15U + hash;
    mixed = (mixed ^ mixed >> 29U) * 0xbf58476d1ce4e5b9U;
    return (uint32_t)(mixed >> 32U);
}

/* These work on tagged integers, and return false on overflow. */
static inline bool integer_add(Word a, Word b, Word *sum) {
#if defined(__GNUC__)
    return !__builtin_add_overflow((int64_t)a, (int64_t)b, (int64_t *)sum);
#else
    *sum = a + b;
    return integer_fits(word_integer(a) + word_integer(b));
#endif
}

static inline bool integer_subtract(Word a, Word b, Word *difference) {
#if defined(__GNUC__)
    return !__builtin_sub_overflow((int64_t)a, (int64_t)b, (int64_t *)difference);
#else
    *difference = a - b;
    return integer_fits(word_integer(a) - word_integer(b));
#endif
}

static inline bool integer_multiply(Word a, Word b, Word *product) {
    int64_t factor = word_integer(a);
#if defined(__GNUC__)
    return !__builtin_mul_overflow(factor, (int64_t)b, (int64_t *)product);
#else
    *product = (Word)factor * b;
    return factor == -1 ? b != word_from_integer(INTEGER_MIN)
                        : factor == 0 || (int64_t)*product / factor == (int64_t)b;
#endif
}

#endif
