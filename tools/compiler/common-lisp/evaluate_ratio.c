/* Ratios for macros, as far as their terms and the products of those fit a word. */
#include "asm/syntax/number.h"
#include "isa/word.h"
#include "tools/compiler/common-lisp/evaluate.h"

#include <math.h>

typedef struct {
    int64_t above, below;
} Fraction;

static Fraction fraction_of(Front *front, const Primitive *primitive, const Datum *number) {
    if (number->kind == DATUM_INTEGER) {
        return (Fraction){number->integer, 1};
    }
    if (number->kind == DATUM_RATIO) {
        const Datum *above = ratio_numerator(front->workspace, number);
        const Datum *below = ratio_denominator(front->workspace, number);
        if (above->kind == DATUM_INTEGER && below->kind == DATUM_INTEGER) {
            return (Fraction){above->integer, below->integer};
        }
    }
    evaluate_wrong_type(front, primitive->name, number,
                        "a float, an integer of at most 63 bits, or a ratio of such integers");
}

long double evaluate_real(Front *front, const Primitive *primitive, const Datum *number) {
    if (number->kind == DATUM_FLOAT) {
        return number->real;
    }
    Fraction fraction = fraction_of(front, primitive, number);
    return (long double)fraction.above / (long double)fraction.below;
}

static int64_t times(Front *front, const Primitive *primitive, int64_t a, int64_t b) {
    if (fabsl((long double)a * (long double)b) >= (long double)INTEGER_MAX) {
        FRONT_FAIL(front, NULL,
                   "while this macro is expanded, `%s` needs an integer of more than 63 bits",
                   primitive->name);
    }
    return a * b;
}

/* The operations on two numbers, which are first given one denominator. */
static Fraction combine(Front *front, const Primitive *primitive, Fraction left, Fraction right) {
    int64_t a = times(front, primitive, left.above, right.below);
    int64_t b = times(front, primitive, right.above, left.below);
    int64_t below = times(front, primitive, left.below, right.below);
    switch (primitive->kind) {
    case PRIMITIVE_ADD:
        return (Fraction){a + b, below};
    case PRIMITIVE_SUBTRACT:
        return (Fraction){a - b, below};
    case PRIMITIVE_MULTIPLY:
        return (Fraction){times(front, primitive, left.above, right.above), below};
    case PRIMITIVE_QUOTIENT:
        return (Fraction){a / b, 1};
    case PRIMITIVE_MOD:
        return (Fraction){a % b != 0 && (a < 0) != (b < 0) ? a % b + b : a % b, below};
    case PRIMITIVE_REM:
        return (Fraction){a % b, below};
    default:
        return (Fraction){a, b};
    }
}

static Fraction compute(Front *front, const Primitive *primitive, const Datum *left,
                        const Datum *right) {
    Fraction x = fraction_of(front, primitive, left);
    if (primitive->kind <= PRIMITIVE_REM) {
        return combine(front, primitive, x, fraction_of(front, primitive, right));
    }
    switch (primitive->kind) {
    case PRIMITIVE_NEGATE:
        return (Fraction){-x.above, x.below};
    case PRIMITIVE_INCREMENT:
        return (Fraction){x.above + x.below, x.below};
    case PRIMITIVE_DECREMENT:
        return (Fraction){x.above - x.below, x.below};
    case PRIMITIVE_ABS:
        return (Fraction){x.above < 0 ? -x.above : x.above, x.below};
    case PRIMITIVE_FIX:
        return (Fraction){x.above / x.below, 1};
    case PRIMITIVE_NUMERATOR:
        return (Fraction){x.above, 1};
    case PRIMITIVE_DENOMINATOR:
        return (Fraction){x.below, 1};
    default:
        evaluate_wrong_type(front, primitive->name, left->kind == DATUM_RATIO ? left : right,
                            "an integer");
    }
}

Datum *evaluate_ratios(Front *front, const Primitive *primitive, const Datum *left,
                       const Datum *right) {
    Fraction result = compute(front, primitive, left, right);
    return number_ratio(front->workspace, front->where, result.above, result.below);
}
