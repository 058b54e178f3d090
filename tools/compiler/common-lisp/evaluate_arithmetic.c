/* Arithmetic for macros: integers that fit a word, ratios of those, and single floats. */
#include "isa/word.h"
#include "tools/compiler/common-lisp/evaluate.h"

#include <math.h>

static _Noreturn void no_result(Front *front, const Primitive *primitive, const char *why) {
    FRONT_FAIL(front, NULL, "while this macro is expanded, `%s` %s", primitive->name, why);
}

static bool test_holds(PrimitiveKind kind, long double a, long double b) {
    switch (kind) {
    case PRIMITIVE_ZEROP:
        return a == 0;
    case PRIMITIVE_PLUSP:
        return a > 0;
    case PRIMITIVE_MINUSP:
        return a < 0;
    case PRIMITIVE_EVENP:
        return fmodl(a, 2) == 0;
    case PRIMITIVE_ODDP:
        return fmodl(a, 2) != 0;
    case PRIMITIVE_LESS:
        return a < b;
    case PRIMITIVE_GREATER:
        return a > b;
    case PRIMITIVE_LESS_EQUAL:
        return a <= b;
    case PRIMITIVE_GREATER_EQUAL:
        return a >= b;
    default:
        return a == b;
    }
}

/* INT64_MAX stands for any result that is too large. */
static int64_t product(int64_t a, int64_t b) {
    return fabsl((long double)a * (long double)b) > (long double)INTEGER_MAX + 1 ? INT64_MAX
                                                                                 : a * b;
}

static int64_t shifted(int64_t a, int64_t places) {
    if (places <= 0 || a == 0) {
        return a >> (places < -63 || places > 0 ? 63 : -places);
    }
    return places > 62 ? INT64_MAX : product(a, (int64_t)1 << places);
}

static int64_t on_integers(PrimitiveKind kind, int64_t a, int64_t b) {
    switch (kind) {
    case PRIMITIVE_ADD:
        return a + b;
    case PRIMITIVE_SUBTRACT:
        return a - b;
    case PRIMITIVE_MULTIPLY:
        return product(a, b);
    case PRIMITIVE_DIVIDE:
    case PRIMITIVE_QUOTIENT:
        return a / b;
    case PRIMITIVE_MOD:
        return a % b != 0 && (a < 0) != (b < 0) ? a % b + b : a % b;
    case PRIMITIVE_REM:
        return a % b;
    case PRIMITIVE_NEGATE:
        return -a;
    case PRIMITIVE_INCREMENT:
        return a + 1;
    case PRIMITIVE_DECREMENT:
        return a - 1;
    case PRIMITIVE_ABS:
        return a < 0 ? -a : a;
    case PRIMITIVE_ASH:
        return shifted(a, b);
    case PRIMITIVE_LOGAND:
        return a & b;
    case PRIMITIVE_LOGIOR:
        return a | b;
    case PRIMITIVE_LOGXOR:
        return a ^ b;
    default:
        return a;
    }
}

static float on_floats(PrimitiveKind kind, float a, float b) {
    switch (kind) {
    case PRIMITIVE_ADD:
        return a + b;
    case PRIMITIVE_SUBTRACT:
        return a - b;
    case PRIMITIVE_MULTIPLY:
        return a * b;
    case PRIMITIVE_DIVIDE:
        return a / b;
    case PRIMITIVE_MOD:
        return fmodf(a, b) != 0 && (a < 0) != (b < 0) ? fmodf(a, b) + b : fmodf(a, b);
    case PRIMITIVE_REM:
        return fmodf(a, b);
    case PRIMITIVE_NEGATE:
        return -a;
    case PRIMITIVE_INCREMENT:
        return a + 1;
    case PRIMITIVE_DECREMENT:
        return a - 1;
    case PRIMITIVE_ABS:
        return fabsf(a);
    case PRIMITIVE_SQRT:
        return sqrtf(a);
    case PRIMITIVE_FLOAT:
        return a;
    default:
        return NAN;
    }
}

/* An operation on one number gets it twice. */
Datum *evaluate_arithmetic(Front *front, const Primitive *primitive, const Datum *left,
                           const Datum *right) {
    PrimitiveKind kind = primitive->kind;
    long double a = evaluate_real(front, primitive, left);
    long double b = evaluate_real(front, primitive, right);
    bool has_ratio = left->kind == DATUM_RATIO || right->kind == DATUM_RATIO;
    if (primitive->traits & TRUTH) {
        return test_holds(kind, a, b) ? front->t : front->nil;
    }
    if (kind >= PRIMITIVE_DIVIDE && kind <= PRIMITIVE_REM && b == 0) {
        no_result(front, primitive, "divides by zero");
    }
    bool exact = left->kind != DATUM_FLOAT && right->kind != DATUM_FLOAT &&
                 kind != PRIMITIVE_SQRT && kind != PRIMITIVE_FLOAT;
    if (exact && (has_ratio || kind == PRIMITIVE_RATIO || kind == PRIMITIVE_DENOMINATOR)) {
        return evaluate_ratios(front, primitive, left, right);
    }
    exact = exact && (kind != PRIMITIVE_DIVIDE || left->integer % right->integer == 0);
    if (exact || kind == PRIMITIVE_FIX) {
        int64_t result = exact ? on_integers(kind, left->integer, right->integer)
                         : fabsf(left->real) < 0x1p62F ? (int64_t)left->real
                                                       : INT64_MAX;
        if (!integer_fits(result)) {
            no_result(front, primitive, "gives an integer of more than 63 bits");
        }
        return datum_integer(front->workspace, front->where, result);
    }
    float result = on_floats(kind, (float)a, (float)b);
    if (!isfinite(result)) {
        no_result(front, primitive, "has no result for its operands");
    }
    return datum_float(front->workspace, front->where, result);
}
