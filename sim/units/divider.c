#include "sim/units/divider.h"

/* A float's 24 bits and two to round by. An integer's root is found as a double's would be. */
enum { FLOAT_BITS = 26, DOUBLE_ROOT_BITS = 54 };

/* An integer's magnitude, or a float's significand. */
static uint64_t magnitude(Word number) {
    if (word_is_integer(number)) {
        int64_t value = word_integer(number);
        return (uint64_t)(value < 0 ? -value : value);
    }
    const uint32_t hidden = 1U << 23U;
    uint32_t bits = word_payload(number) & INT32_MAX;
    return bits < hidden ? bits : hidden | (bits & (hidden - 1));
}

uint32_t divider_clocks(const Config *config, Opcode opcode, Word a, Word b) {
    bool integers = word_is_integer(a);
    if (opcode == OP_SQRT) {
        return config->alu_divide + divider_steps(config, integers ? DOUBLE_ROOT_BITS : FLOAT_BITS);
    }
    uint64_t dividend = magnitude(a);
    uint64_t divisor = magnitude(b);
    uint32_t clocks = config->alu_divide + divider_whole_steps(config, dividend, divisor);
    if ((opcode == OP_DIVIDE || !integers) && divisor != 0 && dividend % divisor != 0) {
        clocks += divider_steps(config, FLOAT_BITS - bit_length(dividend) + bit_length(divisor));
    }
    if (!integers && (opcode == OP_REM || opcode == OP_MOD) && config->alu_divide_bits != 0) {
        /* The quotient is truncated, multiplied and subtracted; `mod` adds once more. */
        clocks += 1 + (opcode == OP_MOD ? 3 : 2) * config->alu_float;
    }
    return clocks;
}
