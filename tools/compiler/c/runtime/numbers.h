/* Arithmetic. Small integers are dealt with in line, floats mostly by a call, and big integers by
 * the same functions of the library as on Rondo. */
#ifndef RONDO_RUNTIME_NUMBERS_H
#define RONDO_RUNTIME_NUMBERS_H

#include "tools/compiler/c/runtime/calls.h"

/* Each operation on floats is rounded by itself. */
#ifdef __clang__
#pragma STDC FP_CONTRACT OFF
#else
#pragma GCC optimize("fp-contract=off")
#endif

INLINE bool is_small(Word x) {
    return is_integer(x) || is(x, TYPE_FLOAT);
}

INLINE bool is_number(Word x) {
    return is_small(x) || is(x, TYPE_BIGNUM);
}

INLINE float real_of(Word x) {
    union {
        uint32_t bits;
        float real;
    } number = {(uint32_t)(x >> 8)};
    return is_integer(x) ? (float)integer_of(x) : number.real;
}

INLINE Word from_real(float real) {
    union {
        float real;
        uint32_t bits;
    } number = {real};
    expect(number.bits << 1 < 0xff000000, TRAP_OVERFLOW);
    return FLOAT(number.bits);
}

/* A second value is left in extra[1]. */
RARE Word assist(Operation operation, Word a, Word b, Keep keep) {
    expect(is_number(a) && is_number(b), TRAP_TYPE);
    expect(program.assists[operation] != NULL, TRAP_OVERFLOW);
    Result result = program.assists[operation](NIL, operation < OP_NEGATE ? 2 : 1,
                                               keep & KEEP_FIRST ? share(a) : a,
                                               keep & KEEP_SECOND ? share(b) : b, NIL);
    return exactly(result, operation == OP_DIVMOD ? 2 : 1);
}

/* The float nearest to a / b. The last bit of the quotient stands for all that is left over. */
RARE float nearest_quotient(int64_t a, int64_t b) {
    uint64_t divisor = (uint64_t)llabs(b);
    uint64_t whole = (uint64_t)llabs(a) / divisor;
    uint64_t rest = (uint64_t)llabs(a) % divisor;
    float unit = (a < 0) == (b < 0) ? 1 : -1;
    while (whole >> 30 == 0) {
        whole = whole << 1 | (2 * rest) / divisor;
        rest = 2 * rest % divisor;
        unit /= 2;
    }
    return unit * (float)(whole | (rest != 0));
}

RARE Word divide_slowly(Operation operation, Word a, Word b, Keep keep) {
    if (!is_small(a) || !is_small(b) || (a == (Word)INT64_MIN && b == INTEGER(-1))) {
        return assist(operation, a, b, keep);
    }
    expect(is_integer(a | b) || (operation != OP_QUOTIENT && operation != OP_DIVMOD), TRAP_TYPE);
    expect(real_of(b) != 0, TRAP_DIVISION_BY_ZERO);
    if (!is_integer(a | b)) {
        float x = real_of(a);
        float y = real_of(b);
        float rest = x - (truncf(x / y) + 0.0F) * y;
        bool crosses = operation == OP_MOD && rest != 0 && (y < 0 ? x > 0 : x < 0);
        return from_real(operation == OP_DIVIDE ? x / y : crosses ? rest + y : rest);
    }
    int64_t whole = (int64_t)a / (int64_t)b;
    Word rest = a - (Word)whole * b;
    if (operation == OP_DIVIDE && rest != 0) {
        return from_real(nearest_quotient(integer_of(a), integer_of(b)));
    }
    bool floors = operation >= OP_MOD && rest != 0 && (int64_t)(rest ^ b) < 0;
    extra[1] = floors ? rest + b : rest;
    return operation == OP_REM || operation == OP_MOD ? extra[1] : INTEGER(whole - floors);
}

/* A sum, difference or product of anything but small integers. A program that is about floats has
 * their case in line. */
#define FLOAT_OPERATION(name, operation, sign)                                                     \
    OUTLINE Word name##_slowly(Word a, Word b, Keep keep) {                                        \
        return is_small(a) && is_small(b) && !is_integer(a | b)                                    \
                   ? from_real(real_of(a) sign real_of(b))                                         \
                   : assist(operation, a, b, keep);                                                \
    }                                                                                              \
    INLINE Word name##_otherwise(Word a, Word b, Keep keep) {                                      \
        return RONDO_FLOATS && LIKELY(is(a, TYPE_FLOAT) && is(b, TYPE_FLOAT))                      \
                   ? from_real(real_of(a | 1) sign real_of(b | 1))                                 \
                   : name##_slowly(a, b, keep);                                                    \
    }
FLOAT_OPERATION(add, OP_ADD, +)
FLOAT_OPERATION(subtract, OP_SUBTRACT, -)
FLOAT_OPERATION(multiply, OP_MULTIPLY, *)

OUTLINE Word unary_slowly(Operation operation, Word a, Keep keep) {
    if (!is_small(a) || (is_integer(a) && operation < OP_SQRT)) {
        return assist(operation, a, 0, keep);
    }
    float x = real_of(a);
    switch (operation) {
    case OP_NEGATE:
        return from_real(-x);
    case OP_ABS:
        return from_real(fabsf(x));
    case OP_INCREMENT:
    case OP_DECREMENT:
        return from_real(operation == OP_INCREMENT ? x + 1 : x - 1);
    case OP_SQRT:
        expect(x >= 0, TRAP_DOMAIN);
        return from_real(is_integer(a) ? (float)sqrt((double)integer_of(a)) : sqrtf(x));
    case OP_FLOAT:
        return from_real(x);
    default:
        return x >= 0x1p62F || x < -0x1p62F ? assist(operation, a, 0, keep) : INTEGER(x);
    }
}

RARE Word bitwise_slowly(Operation operation, Word a, Word b, Keep keep) {
    expect(!is_small(a) || !is_small(b) || is_integer(a | b), TRAP_TYPE);
    return operation == OP_ASH && a == 0 && is_integer(b) ? a : assist(operation, a, b, keep);
}

/* An integer is never rounded in order to be compared. */
OUTLINE bool compare_slowly(Operation operation, Word a, Word b, Keep keep) {
    if (!is_small(a) || !is_small(b)) {
        return assist(operation, a, b, keep) != NIL;
    }
    float x = real_of(a);
    float y = real_of(b);
    int64_t order = x != y          ? (x > y) - (x < y)
                    : is_integer(a) ? integer_of(a) - (int64_t)y
                    : is_integer(b) ? (int64_t)x - integer_of(b)
                                    : 0;
    return order < 0    ? operation == OP_LESS || operation == OP_LESS_EQUAL
           : order == 0 ? operation >= OP_LESS_EQUAL
                        : operation == OP_GREATER || operation == OP_GREATER_EQUAL;
}

INLINE Word add(Word a, Word b, Keep keep) {
    int64_t sum = 0;
    return LIKELY(is_integer(a | b) && !__builtin_add_overflow((int64_t)a, (int64_t)b, &sum))
               ? (Word)sum
               : add_otherwise(a, b, keep);
}

INLINE Word subtract(Word a, Word b, Keep keep) {
    int64_t rest = 0;
    return LIKELY(is_integer(a | b) && !__builtin_sub_overflow((int64_t)a, (int64_t)b, &rest))
               ? (Word)rest
               : subtract_otherwise(a, b, keep);
}

INLINE Word multiply(Word a, Word b, Keep keep) {
    int64_t product = 0;
    return LIKELY(is_integer(a | b) && !__builtin_mul_overflow(integer_of(a), (int64_t)b, &product))
               ? (Word)product
               : multiply_otherwise(a, b, keep);
}

INLINE Word increment(Word a, Keep keep) {
    int64_t sum = 0;
    return LIKELY(is_integer(a) && !__builtin_add_overflow((int64_t)a, 2, &sum))
               ? (Word)sum
               : unary_slowly(OP_INCREMENT, a, keep);
}

INLINE Word decrement(Word a, Keep keep) {
    int64_t rest = 0;
    return LIKELY(is_integer(a) && !__builtin_sub_overflow((int64_t)a, 2, &rest))
               ? (Word)rest
               : unary_slowly(OP_DECREMENT, a, keep);
}

INLINE Word negate(Word a, Keep keep) {
    return LIKELY(is_integer(a) && a != (Word)INT64_MIN) ? -a : unary_slowly(OP_NEGATE, a, keep);
}

INLINE Word magnitude(Word a, Keep keep) {
    return LIKELY(is_integer(a) && a != (Word)INT64_MIN) ? (Word)llabs((int64_t)a)
                                                         : unary_slowly(OP_ABS, a, keep);
}

INLINE Word square_root(Word a, Keep keep) {
    return unary_slowly(OP_SQRT, a, keep);
}

INLINE Word to_float(Word a, Keep keep) {
    return RONDO_FLOATS && LIKELY(is_small(a)) ? from_real(real_of(a))
                                               : unary_slowly(OP_FLOAT, a, keep);
}

INLINE Word fix(Word a, Keep keep) {
    return is_integer(a) ? a : unary_slowly(OP_FIX, a, keep);
}

INLINE bool divides_plainly(Word a, Word b) {
    return LIKELY(is_integer(a | b) && (int64_t)b > 0);
}

INLINE Word divide(Word a, Word b, Keep keep) {
    if (divides_plainly(a, b) && (int64_t)a % (int64_t)b == 0) {
        return INTEGER((int64_t)a / (int64_t)b);
    }
    return divide_slowly(OP_DIVIDE, a, b, keep);
}

INLINE Word quotient(Word a, Word b, Keep keep) {
    return divides_plainly(a, b) ? INTEGER((int64_t)a / (int64_t)b)
                                 : divide_slowly(OP_QUOTIENT, a, b, keep);
}

INLINE Word rem(Word a, Word b, Keep keep) {
    return divides_plainly(a, b) ? (Word)((int64_t)a % (int64_t)b)
                                 : divide_slowly(OP_REM, a, b, keep);
}

INLINE Word divmod(Word a, Word b, Keep keep, Word *rest) {
    if (divides_plainly(a, b)) {
        int64_t whole = (int64_t)a / (int64_t)b;
        *rest = a - (Word)whole * b;
        if (UNLIKELY((int64_t)*rest < 0)) {
            *rest += b;
            whole--;
        }
        return INTEGER(whole);
    }
    Word whole = divide_slowly(OP_DIVMOD, a, b, keep);
    *rest = extra[1];
    return whole;
}

INLINE Word mod(Word a, Word b, Keep keep) {
    if (divides_plainly(a, b)) {
        int64_t rest = (int64_t)a % (int64_t)b;
        return rest < 0 ? (Word)rest + b : (Word)rest;
    }
    return divide_slowly(OP_MOD, a, b, keep);
}

INLINE Word ash(Word a, Word b, Keep keep) {
    int64_t count = integer_of(b);
    if (LIKELY(is_integer(a | b)) && count <= 0) {
        return (Word)((int64_t)a >> (count < -63 ? 63 : -count)) & ~(Word)1;
    }
    return LIKELY(is_integer(a | b) && count < 63 && (int64_t)(a << count) >> count == (int64_t)a)
               ? a << count
               : bitwise_slowly(OP_ASH, a, b, keep);
}

#define BITWISE(name, operation, sign)                                                             \
    INLINE Word name(Word a, Word b, Keep keep) {                                                  \
        return LIKELY(is_integer(a | b)) ? a sign b : bitwise_slowly(operation, a, b, keep);       \
    }
BITWISE(logand, OP_LOGAND, &)
BITWISE(logior, OP_LOGIOR, |)
BITWISE(logxor, OP_LOGXOR, ^)

#define COMPARISON(name, operation, sign)                                                          \
    INLINE bool name(Word a, Word b, Keep keep) {                                                  \
        return LIKELY(is_integer(a | b)) ? (int64_t)a sign(int64_t) b                              \
                                         : compare_slowly(operation, a, b, keep);                  \
    }
COMPARISON(less, OP_LESS, <)
COMPARISON(greater, OP_GREATER, >)
COMPARISON(at_most, OP_LESS_EQUAL, <=)
COMPARISON(at_least, OP_GREATER_EQUAL, >=)
COMPARISON(equals, OP_EQUAL, ==)

/* A big integer is a sign and a list of digits, lowest first. A ratio has the same type, and is a
 * sign, a numerator and a denominator. The next three borrow. */

INLINE bool is_ratio(Word x) {
    return is(x, TYPE_BIGNUM) && length_of(x) == 3;
}

OUTLINE int64_t sign_slowly(Word x) {
    expect(is_number(x), TRAP_TYPE);
    return is_small(x) ? (real_of(x) > 0) - (real_of(x) < 0) : (int64_t)SLOTS(x)[0];
}

RARE Word lowest_digit(Word x) {
    expect(is(x, TYPE_BIGNUM) && !is_ratio(x), TRAP_TYPE);
    return CAR(SLOTS(x)[1]);
}

/* A small integer with the same sign. */
INLINE int64_t sign_of(Word x, Keep keep) {
    if (LIKELY(is_integer(x))) {
        return (int64_t)x;
    }
    int64_t sign = sign_slowly(x);
    drop(keep ? NIL : x);
    return sign;
}

INLINE bool is_odd(Word x, Keep keep) {
    if (LIKELY(is_integer(x))) {
        return x & 2;
    }
    Word digit = lowest_digit(x);
    drop(keep ? NIL : x);
    return digit & 2;
}

RARE bool same_digits(Word a, Word b) {
    if (!is(a, TYPE_BIGNUM) || !is(b, TYPE_BIGNUM) || SLOTS(a)[0] != SLOTS(b)[0]) {
        return false;
    }
    if (is_ratio(a) || is_ratio(b)) {
        bool same = is_ratio(a) && is_ratio(b);
        for (size_t i = 1; same && i <= 2; i++) {
            same = SLOTS(a)[i] == SLOTS(b)[i] || same_digits(SLOTS(a)[i], SLOTS(b)[i]);
        }
        return same;
    }
    for (a = SLOTS(a)[1], b = SLOTS(b)[1]; is_cons(a) && is_cons(b) && CAR(a) == CAR(b);) {
        a = CDR(a);
        b = CDR(b);
    }
    return a == b;
}

/* Borrows. */
INLINE bool eql(Word a, Word b) {
    return a == b || (UNLIKELY(is_object(a & b)) && same_digits(a, b));
}

/* Borrows. A word that is no pointer gives what it does on Rondo. */
INLINE Word hash(Word seed, Word x) {
    expect(is_integer(seed), TRAP_TYPE);
    Word bits = is_integer(x) ? x : is_pointer(x) ? identity_of(x) : (x >> 8) << 32 | (x & 0xff);
    bits = (bits ^ bits >> 32) * 0x9e3779b97f4a7c15U + seed;
    return INTEGER((bits ^ bits >> 29) * 0xbf58476d1ce4e5b9U >> 32);
}

/* Each number is its real part and then its imaginary one; `step` is in numbers. */
INLINE void four_points(const float *in, size_t step, float out[8]) {
    for (size_t part = 0; part < 2; part++) {
        const float *x = in + part;
        const float *other = in + 1 - part;
        float even = x[0] + x[4 * step];
        float odd = x[2 * step] + x[6 * step];
        float difference = x[0] - x[4 * step];
        float turned = other[2 * step] - other[6 * step];
        turned = part == 0 ? turned : -turned;
        out[part] = even + odd;
        out[2 + part] = difference + turned;
        out[4 + part] = even - odd;
        out[6 + part] = difference - turned;
    }
}

INLINE float real_operand(Word x) {
    expect(is_small(x), TRAP_TYPE);
    return real_of(x);
}

INLINE void eight_points(const float in[16], float out[16]) {
    const float half_root_two = 0.70710678F;
    float even[8];
    float x[8];
    four_points(in, 2, even);
    four_points(in + 2, 2, x);
    float odd[8] = {x[0], x[1],  (x[2] + x[3]) * half_root_two, (x[3] - x[2]) * half_root_two,
                    x[5], -x[4], (x[7] - x[6]) * half_root_two, -((x[6] + x[7]) * half_root_two)};
    for (size_t i = 0; i < 8; i++) {
        out[i] = even[i] + odd[i];
        out[8 + i] = even[i] - odd[i];
    }
}

#endif
