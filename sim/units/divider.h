/* The divider, which also takes square roots.
 *
 *   magnitudes --> lengths --> align --> [ subtract, shift ] x N --> signs, or normalize --> round
 *
 * The clocks on either side of the loop are `alu.divide`. The loop makes `alu.divide_bits` bits of
 * the result in each clock, and makes only those that the operands' lengths call for. */
#ifndef RONDO_SIM_UNITS_DIVIDER_H
#define RONDO_SIM_UNITS_DIVIDER_H

#include "isa/instruction.h"
#include "sim/config.h"

static inline int32_t bit_length(uint64_t number) {
#if defined(__GNUC__)
    return number == 0 ? 0 : 64 - __builtin_clzll(number);
#else
    int32_t length = 0;
    for (; number != 0; number >>= 1U) {
        length++;
    }
    return length;
#endif
}

static inline uint32_t divider_steps(const Config *config, int32_t bits) {
    uint32_t rate = config->alu_divide_bits;
    return rate == 0 || bits <= 0 ? 0 : ((uint32_t)bits + rate - 1) / rate;
}

/* The loop's clocks for the whole part of a quotient of magnitudes. */
static inline uint32_t divider_whole_steps(const Config *config, uint64_t a, uint64_t b) {
    return b == 0 ? 0 : divider_steps(config, bit_length(a) - bit_length(b) + 1);
}

/* All the clocks of a division or a root. The operands are both integers or both floats. */
uint32_t divider_clocks(const Config *config, Opcode opcode, Word a, Word b);

#endif
