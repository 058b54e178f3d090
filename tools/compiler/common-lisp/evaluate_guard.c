/* A macro's handlers catch what the running program's would, by the same guards. What is only
 * beyond the evaluator, such as a big integer, is no error of the program's: it passes the guard,
 * and the macro fails. */
#include "tools/compiler/common-lisp/evaluate.h"
#include "tools/compiler/common-lisp/guard.h"

bool evaluator_is_handling(const Front *front) {
    const GlobalVariable *handlers = front->evaluator->handlers->variable;
    return handlers && handlers->bound_by_macros && !front_in_library(front);
}

static bool is_guarding(const Front *front) {
    return evaluator_is_handling(front) && !front->evaluator->unguarded;
}

/* The arguments that the guard does not take are NULL. */
static bool passes(Front *front, const char *guard, Datum *first, Datum *second, Datum *third) {
    Datum *arguments[] = {first, second, third};
    const Datum *function = closure_new(front, library_require(front, guard), NULL);
    return evaluate_funcall(front, function, arguments, third ? 3 : second ? 2 : 1) != NULL;
}

static Datum *symbol_datum(Front *front, const Symbol *symbol) {
    return symbol ? datum_symbol(front->workspace, front->where, symbol) : front->nil;
}

bool evaluate_trap_guard(Front *front, const char *trap, const Symbol *name) {
    return !is_guarding(front) ||
           passes(front, "%guard-trap", symbol_datum(front, name), front_word(front, trap), NULL);
}

/* The operands stand in the evaluator's list from `base` on, and a guard may move that list. */
static bool primitive_passes(Front *front, const Primitive *primitive, size_t base) {
    const DatumList *stack = &front->evaluator->arguments;
    size_t count = stack->count - base;
    for (size_t i = base; i < stack->count; i++) {
        if (datum_has_rank(stack->items[i], RANK_OF_REFUSAL)) {
            return true;
        }
    }
    if (primitive_trap(primitive) && count == 1) {
        return passes(front, "%guard-trap", stack->items[base],
                      symbol_datum(front, primitive_trap(primitive)), NULL);
    }
    for (const GuardRule *rule = guard_next_rule(primitive, NULL); rule;
         rule = guard_next_rule(primitive, rule)) {
        for (size_t i = 0; i < (rule->operands == EACH_OPERAND ? count : 1); i++) {
            Datum *second = rule->operands == 2 ? stack->items[base + 1] : NULL;
            if (!passes(front, rule->guard, stack->items[base + i], second, NULL)) {
                return false;
            }
        }
    }
    return !primitive_may_overflow(primitive) ||
           passes(front, "%guard-overflow", stack->items[base], stack->items[base + 1],
                  primitive->spelling->car);
}

bool evaluate_guards(Front *front, const Node *operation, size_t base) {
    const DatumList *stack = &front->evaluator->arguments;
    NodeKind kind = operation->kind;
    if (!is_guarding(front)) {
        return true;
    }
    if (kind == NODE_PRIMITIVE) {
        return primitive_passes(front, operation->primitive, base);
    }
    if ((kind == NODE_FUNCALL || kind == NODE_APPLY) &&
        !passes(front, "%guard-function", stack->items[base], NULL, NULL)) {
        return false;
    }
    return (kind != NODE_APPLY && kind != NODE_VALUES_LIST) ||
           passes(front, "%guard-proper-list", stack->items[stack->count - 1], NULL, NULL);
}
