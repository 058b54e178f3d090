/* The work of the run loop's operations on numbers. All of it is inlined there. A function that
 * returns false has changed nothing, and its side exit is taken. */
#ifndef RONDO_SIM_FAST_NUMBER_OPERATIONS_H
#define RONDO_SIM_FAST_NUMBER_OPERATIONS_H

#include "sim/fast/numbers.h"
#include "sim/fast/vectors.h"
#include "sim/units/arithmetic.h"
#include "sim/units/divider.h"

/* A sum, difference or product that is not of small integers. */
HOT bool do_floats(FastEngine *engine, const Operation *operation, Word *top, Opcode opcode,
                   uint32_t charged) {
    Word result = 0;
    if (!LIKELY(numbers_of_floats(opcode, top[operation->a], top[operation->b], &result))) {
        return numbers_compute(engine, operation, top, top[operation->b], charged);
    }
    engine_catch_up(engine, operation);
    charge(engine, STALL_ALU, (int64_t)engine->machine->config.alu_float - charged);
    top[operation->d] = result;
    return true;
}

HOT bool do_add(FastEngine *engine, const Operation *operation, Word *top) {
    Word a = top[operation->a];
    Word b = top[operation->b];
    Word sum = 0;
    if (LIKELY(word_is_integer(a | b) && integer_add(a, b, &sum))) {
        top[operation->d] = sum;
        return true;
    }
    return do_floats(engine, operation, top, OP_ADD, 1);
}

HOT bool do_add_constant(FastEngine *engine, const Operation *operation, Word *top) {
    Word a = top[operation->a];
    Word sum = 0;
    if (LIKELY(word_is_integer(a) && integer_add(a, operation->constant, &sum))) {
        top[operation->d] = sum;
        return true;
    }
    Word b = operation->mode == OP_SUBTRACT ? -operation->constant : operation->constant;
    return numbers_compute(engine, operation, top, operation->mode > OP_SUBTRACT ? a : b, 1);
}

HOT bool do_subtract(FastEngine *engine, const Operation *operation, Word *top) {
    Word a = top[operation->a];
    Word b = top[operation->b];
    Word difference = 0;
    if (LIKELY(word_is_integer(a | b) && integer_subtract(a, b, &difference))) {
        top[operation->d] = difference;
        return true;
    }
    return do_floats(engine, operation, top, OP_SUBTRACT, 1);
}

HOT bool do_multiply(FastEngine *engine, const Operation *operation, Word *top) {
    Word a = top[operation->a];
    Word b = top[operation->b];
    Word product = 0;
    if (LIKELY(word_is_integer(a | b) && integer_multiply(a, b, &product))) {
        top[operation->d] = product;
        return true;
    }
    return do_floats(engine, operation, top, OP_MULTIPLY, engine->machine->config.alu_multiply);
}

/* The four integer divisions agree when neither operand is negative. */
HOT bool do_divide(FastEngine *engine, const Operation *operation, Word *top) {
    Word a = top[operation->a];
    Word b = top[operation->b];
    if (!LIKELY(word_is_integer(a | b) && (int64_t)a >= 0 && (int64_t)b > 0)) {
        return numbers_compute(engine, operation, top, b, engine->machine->config.alu_divide);
    }
    engine_catch_up(engine, operation);
    charge(engine, STALL_ALU,
           a == 0 ? 0 : engine->divide_steps[64 + bit_length(a) - bit_length(b)]);
    Word quotient = a / b << 1U;
    top[operation->d] = operation->mode == OP_MOD || operation->mode == OP_REM ? a % b : quotient;
    if (operation->mode == OP_DIVMOD) {
        top[operation->e] = a % b;
    }
    return true;
}

HOT bool do_abs(FastEngine *engine, const Operation *operation, Word *top) {
    Word a = top[operation->a];
    if (!LIKELY(word_is_integer(a) && word_integer(a) != INTEGER_MIN)) {
        return numbers_compute(engine, operation, top, a, 1);
    }
    top[operation->d] = (int64_t)a < 0 ? -a : a;
    return true;
}

HOT bool do_shift_right(const Operation *operation, Word *top) {
    Word a = top[operation->a];
    if (LIKELY(word_is_integer(a))) {
        top[operation->d] = word_from_integer(word_integer(a) >> operation->constant);
    }
    return word_is_integer(a);
}

/* `constant` is the count, from 1 to 62. */
HOT bool do_shift_left(const Operation *operation, Word *top) {
    Word a = top[operation->a];
    Word shifted = a << operation->constant;
    if (!LIKELY(word_is_integer(a) && (int64_t)shifted >> operation->constant == (int64_t)a)) {
        return false;
    }
    top[operation->d] = shifted;
    return true;
}

/* An integer's tag bit is 0, and so stays 0. */
HOT bool do_bitwise(const Operation *operation, Word *top, Opcode opcode, Word b) {
    Word a = top[operation->a];
    if (!LIKELY(word_is_integer(a | b))) {
        return false;
    }
    if (opcode == OP_LOGAND) {
        top[operation->d] = a & b;
    } else {
        top[operation->d] = opcode == OP_LOGIOR ? a | b : a ^ b;
    }
    return true;
}

HOT bool do_retag(FastEngine *engine, const Operation *operation, Word *top) {
    Word result = 0;
    Instruction instruction = {(Opcode)operation->mode, operation->constant};
    Word word = top[operation->a];
    if (vector_unit_converts(instruction, word)) {
        engine_catch_up(engine, operation);
        if (!vectors_is_unshared(engine, word)) {
            return vectors_convert_shared(engine, operation, top);
        }
        heap_read(engine, word_payload(word));
    }
    if (arithmetic_retag(instruction, word, &result) != TRAP_NONE) {
        return false;
    }
    top[operation->d] = result;
    return true;
}

#endif
