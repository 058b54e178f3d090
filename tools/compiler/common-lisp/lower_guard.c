/* Guards: functions that check a value before it is used, and give it back, so that it need not be
 * copied for them. A structure's accessors have one in every program.
 *
 * A trap stops the machine, and no handler could catch it. So in a program whose handlers are meant
 * to, each operation that may trap has a guard before it, from firmware/common-lisp/guards.lisp,
 * which signals the condition. If nothing handles that, the operation traps as it always does. */
#include "tools/compiler/common-lisp/guard.h"
#include "tools/compiler/common-lisp/lower.h"
#include "tools/compiler/common-lisp/reach.h"

#include <string.h>

/* The value has passed the guard in this stretch, and so in all that the stretch leads to. */
typedef struct Check {
    const Function *guard;
    const Stretch *stretch;
    struct Check *next;
} Check;

/* Looking further back would take time that grows with the square of a function's length. */
enum { CHECKS_SEARCHED_MAX = 8, STRETCHES_SEARCHED_MAX = 64 };

static bool has_passed(const Value *value, const Function *guard, const Stretch *stretch) {
    for (int back = 0; stretch && back < STRETCHES_SEARCHED_MAX; back++) {
        const Check *check = value->checks;
        for (int i = 0; check && i < CHECKS_SEARCHED_MAX; i++, check = check->next) {
            if (check->guard == guard && check->stretch == stretch) {
                return true;
            }
        }
        stretch = stretch->parent;
    }
    return false;
}

void guard_note_passed(Lowerer *lowerer, const Function *guard, Value *value) {
    Check *check = ARENA_NEW(lowerer->front->arena, Check);
    *check = (Check){guard, lowerer->here.stretch, value->checks};
    value->checks = check;
}

void guard_call(Lowerer *lowerer, Function *guard, ValueList arguments) {
    Value *value = arguments.items[0];
    if (arguments.count == 1) {
        if (has_passed(value, guard, lowerer->here.stretch)) {
            return;
        }
        guard_note_passed(lowerer, guard, value);
    }
    Step *step = step_add(lowerer, STEP_CALL, arguments);
    step->callee = procedure_of(lowerer, guard);
    step->gives_back = true;
}

static bool is_guarding(const Lowerer *lowerer) {
    return lowerer->guards && lowerer->here.stretch && !lowerer->here.unguarded;
}

static void guard_with(Lowerer *lowerer, const char *name, ValueList arguments) {
    guard_call(lowerer, reach_helper(lowerer->front, name), arguments);
}

static bool is_made_by(const Value *value, PrimitiveKind first, PrimitiveKind last) {
    const Step *maker = value->maker;
    return maker && maker->kind == STEP_PRIMITIVE && maker->primitive->kind >= first &&
           maker->primitive->kind <= last;
}

static bool is_constant_of(const Value *value, DatumKind kind) {
    return value->constant && value->constant->kind == kind;
}

/* `value` is the last of the guard's arguments. */
static bool is_sure_to_pass(Lowerer *lowerer, GuardKind kind, const Value *value) {
    bool integer = is_constant_of(value, DATUM_INTEGER);
    switch (kind) {
    case GUARD_NUMBER:
        return integer || is_constant_of(value, DATUM_FLOAT) ||
               is_made_by(value, PRIMITIVE_ADD, PRIMITIVE_PAYLOAD);
    case GUARD_INTEGER:
        return integer || is_made_by(value, PRIMITIVE_FIX, PRIMITIVE_PAYLOAD);
    case GUARD_DIVISION:
        return integer && value->constant->integer != 0;
    case GUARD_FLOAT:
        return value->constant || !reach_has(lowerer->front, "%guard-float");
    default:
        return false;
    }
}

void guard_overflow(Lowerer *lowerer, const Primitive *primitive, Value *left, Value *right) {
    if (is_guarding(lowerer) && primitive_may_overflow(primitive) &&
        reach_has(lowerer->front, "%guard-overflow")) {
        Value *operation = value_of_constant(lowerer, primitive->spelling->car);
        guard_with(lowerer, "%guard-overflow", VALUES_OF(lowerer, left, right, operation));
    }
}

void guard_primitive(Lowerer *lowerer, const Primitive *primitive, ValueList operands) {
    if (!is_guarding(lowerer)) {
        return;
    }
    if (primitive_trap(primitive) && operands.count == 1) {
        guard_trap(lowerer, primitive_trap(primitive)->name, operands.items[0]);
    }
    for (const GuardRule *rule = guard_next_rule(primitive, NULL); rule;
         rule = guard_next_rule(primitive, rule)) {
        bool each = rule->operands == EACH_OPERAND;
        size_t count = each ? 1 : rule->operands;
        for (size_t i = 0; i < (each ? operands.count : 1); i++) {
            if (!is_sure_to_pass(lowerer, rule->kind, operands.items[i + count - 1])) {
                guard_with(lowerer, rule->guard, values_of(lowerer, operands.items + i, count));
            }
        }
    }
}

void guard_callee(Lowerer *lowerer, Value *callee) {
    if (is_guarding(lowerer) && !(callee->maker && callee->maker->kind == STEP_CLOSURE)) {
        guard_with(lowerer, "%guard-function", VALUES_OF(lowerer, callee));
    }
}

void guard_spread(Lowerer *lowerer, Value *list) {
    if (is_guarding(lowerer)) {
        guard_with(lowerer, "%guard-proper-list", VALUES_OF(lowerer, list));
    }
}

static Value *symbol_value(Lowerer *lowerer, const Symbol *symbol) {
    Front *front = lowerer->front;
    return value_of_constant(lowerer, datum_symbol(front->workspace, front->where, symbol));
}

/* A variable that may be read before its definition has run is no constant. */
void guard_early_reads(Lowerer *lowerer) {
    const Front *front = lowerer->front;
    for (size_t i = 0; lowerer->guards && i < front->globals.count; i++) {
        front->globals.items[i]->changes |= front->globals.items[i]->mentioned_early;
    }
}

void guard_global(Lowerer *lowerer, GlobalVariable *global) {
    if (is_guarding(lowerer) && !global->library && (global->changes || !global->initial)) {
        global->changes = true;
        Value *bound = global_is_bound(lowerer, global);
        guard_with(lowerer, "%guard-bound",
                   VALUES_OF(lowerer, bound, symbol_value(lowerer, global->name)));
    }
}

void guard_trap(Lowerer *lowerer, const char *mnemonic, Value *datum) {
    if (is_guarding(lowerer) && strcmp(mnemonic, "trap-error") != 0) {
        const Symbol *trap = symbol_intern(lowerer->front->workspace, mnemonic);
        guard_with(lowerer, "%guard-trap", VALUES_OF(lowerer, datum, symbol_value(lowerer, trap)));
    }
}
