#include "tools/compiler/common-lisp/guard.h"

static const GuardRule rules[] = {
    {PRIMITIVE_CAR, PRIMITIVE_CDR, "%guard-list", 1, GUARD_PLAIN},
    {PRIMITIVE_ZEROP, PRIMITIVE_MINUSP, "%guard-number", EACH_OPERAND, GUARD_NUMBER},
    {PRIMITIVE_EVENP, PRIMITIVE_ODDP, "%guard-integer", EACH_OPERAND, GUARD_INTEGER},
    {PRIMITIVE_LESS, PRIMITIVE_DENOMINATOR, "%guard-number", EACH_OPERAND, GUARD_NUMBER},
    {PRIMITIVE_DIVIDE, PRIMITIVE_REM, "%guard-division", 2, GUARD_DIVISION},
    {PRIMITIVE_SQRT, PRIMITIVE_FLOAT, "%guard-float", 1, GUARD_FLOAT},
    {PRIMITIVE_ASH, PRIMITIVE_LOGXOR, "%guard-integer", EACH_OPERAND, GUARD_INTEGER},
    {PRIMITIVE_PAYLOAD, PRIMITIVE_PAYLOAD, "%guard-immediate", 1, GUARD_PLAIN},
    {PRIMITIVE_CODE_CHAR, PRIMITIVE_CODE_CHAR, "%guard-code", 1, GUARD_PLAIN},
    {PRIMITIVE_MAKE_VECTOR, PRIMITIVE_MAKE_VECTOR, "%guard-length", 1, GUARD_PLAIN},
    {PRIMITIVE_VLENGTH, PRIMITIVE_VLENGTH, "%guard-vector", 1, GUARD_PLAIN},
    {PRIMITIVE_VREF, PRIMITIVE_VSET, "%guard-index", 2, GUARD_PLAIN}};

const GuardRule *guard_next_rule(const Primitive *primitive, const GuardRule *previous) {
    const GuardRule *end = rules + sizeof rules / sizeof rules[0];
    for (const GuardRule *rule = previous ? previous + 1 : rules; rule < end; rule++) {
        if (rule->first <= primitive->kind && primitive->kind <= rule->last) {
            return rule;
        }
    }
    return NULL;
}

const Symbol *primitive_trap(const Primitive *primitive) {
    bool traps = primitive->results == VALUES_NEVER && datum_is_form(primitive->spelling, "%op") &&
                 datum_length(primitive->spelling) == 2;
    return traps ? primitive->spelling->cdr->car->symbol : NULL;
}
