/* The evaluator's environments. */
#include "tools/compiler/common-lisp/evaluate.h"

Binding *binding_push(Front *front, Binding *outer, const void *key, Datum *value) {
    Binding *binding = front->evaluator->spare;
    if (binding) {
        front->evaluator->spare = binding->outer;
    } else {
        binding = ARENA_NEW(front->arena, Binding);
    }
    *binding = (Binding){key, value, outer};
    return binding;
}

void bindings_pop(Evaluator *evaluator, Binding *inner, const Binding *outer, uint64_t closures) {
    while (inner != outer && evaluator->closures == closures) {
        Binding *next = inner->outer;
        inner->outer = evaluator->spare;
        evaluator->spare = inner;
        inner = next;
    }
}

Binding *binding_find(Front *front, Binding *bindings, const void *key, const Symbol *name) {
    for (; bindings; bindings = bindings->outer) {
        if (bindings->key == key) {
            return bindings;
        }
    }
    FRONT_FAIL(front, NULL, "this macro uses `%s`, which has no value until the program runs",
               name ? name->name : "a variable");
}

Datum *closure_new(Front *front, Function *function, Binding *bindings) {
    Closure *closure = ARENA_NEW(front->arena, Closure);
    *closure = (Closure){{.kind = DATUM_ROUTINE, .position = front->where}, function, bindings};
    front->evaluator->closures += bindings != NULL;
    return &closure->datum;
}

Binding *bindings_of_functions(Front *front, const FunctionList *functions, Binding *bindings) {
    for (size_t i = 0; i < functions->count; i++) {
        bindings = binding_push(front, bindings, functions->items[i], NULL);
    }
    Binding *binding = bindings;
    for (size_t i = functions->count; i-- > 0; binding = binding->outer) {
        binding->value = closure_new(front, functions->items[i], bindings);
    }
    return bindings;
}

/* A special binding keeps the old value in a lexical one, whose key is its node. */
void bindings_restore_specials(const Node *sequence, size_t done, const Binding *bindings) {
    for (size_t i = done; i-- > 0;) {
        const Node *part = node_part(sequence, i);
        if (part->kind == NODE_BIND_SPECIAL) {
            while (bindings->key != part) {
                bindings = bindings->outer;
            }
            part->global->value = bindings->value;
            part->global->bound_by_macros--;
        }
    }
}
