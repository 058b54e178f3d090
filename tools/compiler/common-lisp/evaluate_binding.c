/* The evaluator's environments. */
#include "tools/compiler/common-lisp/evaluate.h"

Binding *binding_push(Front *front, Binding *outer, const void *key, Datum *value) {
    Binding *binding = front->evaluator->spare;
    if (binding) {
        front->evaluator->spare = binding->outer;
    } else {
        binding = ARENA_NEW(front->arena, Binding);
    }
    *binding = (Binding){key, value, outer, front->evaluator->replaying != 0};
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

void specials_bind(Front *front, GlobalVariable *global, Datum *value) {
    LIST_PUSH(front->arena, &front->evaluator->specials, (SavedValue){global, global->value});
    global->value = value;
    global->bound_by_macros++;
}

void specials_restore(Evaluator *evaluator, size_t down_to) {
    while (evaluator->specials.count > down_to) {
        SavedValue saved = evaluator->specials.items[--evaluator->specials.count];
        saved.global->value = saved.value;
        saved.global->bound_by_macros--;
    }
}

void evaluator_reset(Front *front) {
    if (!front->evaluator) {
        front->evaluator = ARENA_NEW(front->arena, Evaluator);
    }
    specials_restore(front->evaluator, 0);
    *front->evaluator = (Evaluator){.steps = front->evaluator->steps,
                                    .memory = front->arena->used,
                                    .handlers = front_named(front, "%handlers")};
}

EvaluatorMark evaluator_mark(const Front *front) {
    const Evaluator *evaluator = front->evaluator;
    return (EvaluatorMark){.running = front->running,
                           .replaying = evaluator->replaying,
                           .arguments = evaluator->arguments.count,
                           .specials = evaluator->specials.count,
                           .depth = evaluator->depth,
                           .unguarded = evaluator->unguarded};
}

void evaluator_unwind(Front *front, EvaluatorMark mark) {
    Evaluator *evaluator = front->evaluator;
    specials_restore(evaluator, mark.specials);
    front->running = mark.running;
    evaluator->replaying = mark.replaying;
    evaluator->arguments.count = mark.arguments;
    evaluator->depth = mark.depth;
    evaluator->unguarded = mark.unguarded;
}
