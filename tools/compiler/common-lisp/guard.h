/* Which of the guards in firmware/common-lisp/guards.lisp stand before which primitives. */
#ifndef RONDO_TOOLS_COMPILER_COMMON_LISP_GUARD_H
#define RONDO_TOOLS_COMPILER_COMMON_LISP_GUARD_H

#include "tools/compiler/common-lisp/tree.h"

typedef enum { GUARD_PLAIN, GUARD_NUMBER, GUARD_INTEGER, GUARD_DIVISION, GUARD_FLOAT } GuardKind;

enum { EACH_OPERAND = 0 };

typedef struct {
    PrimitiveKind first, last;
    const char *guard;
    size_t operands; /* it takes this many, from the first; or it is called for EACH_OPERAND */
    GuardKind kind;
} GuardRule;

/* The first rule for the primitive that comes after `previous`, which may be NULL; or NULL. */
const GuardRule *guard_next_rule(const Primitive *primitive, const GuardRule *previous);

/* Whether %guard-overflow stands before it too, for each pair of operands. */
static inline bool primitive_may_overflow(const Primitive *primitive) {
    return primitive->kind >= PRIMITIVE_ADD && primitive->kind <= PRIMITIVE_DIVIDE;
}

/* The mnemonic, if the primitive is an instruction that does nothing but trap; else NULL. */
const Symbol *primitive_trap(const Primitive *primitive);

#endif
