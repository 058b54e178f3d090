/* Special variables are the machine's globals, and a binding exchanges the value in place. The old
 * value waits on the data stack; in a program that can throw, on a list that the throw undoes. */
#include "tools/compiler/common-lisp/lower.h"
#include "tools/compiler/common-lisp/reach.h"

static Step *global_step(Lowerer *lowerer, const char *mnemonic, GlobalVariable *global,
                         ValueList operands) {
    Front *front = lowerer->front;
    if (global->name->uninterned) {
        const char *name = arena_format(front->arena, "%s%%%u", global->name->lisp_name,
                                        front_name(front, global->name)->number);
        global->name = symbol_from_lisp_name(front->workspace, name, SYMBOL_ORDINARY);
    }
    Datum *spelling = DATUM_LIST(front->workspace, front->where, front_word(front, "%op"),
                                 front_word(front, mnemonic),
                                 datum_symbol(front->workspace, front->where, global->name));
    return step_spelt(lowerer, spelling, STORES, operands);
}

/* One that never changes is read as a constant: anchored, and so never counted. */
Value *global_read(Lowerer *lowerer, GlobalVariable *global) {
    if (global_literal(global)) {
        return value_of_constant(lowerer, global_literal(global));
    }
    bool fixed = !global->changes && global->initial;
    return step_result(lowerer,
                       global_step(lowerer, fixed ? "constant" : "global", global, (ValueList){0}));
}

void global_write(Lowerer *lowerer, GlobalVariable *global, Value *value) {
    if (!global_literal(global)) {
        global_step(lowerer, global->changes ? "set-global" : "define", global,
                    VALUES_OF(lowerer, value));
    }
}

static Value *global_swap(Lowerer *lowerer, GlobalVariable *global, Value *value) {
    return step_result(lowerer,
                       global_step(lowerer, "swap-global", global, VALUES_OF(lowerer, value)));
}

Value *global_is_bound(Lowerer *lowerer, GlobalVariable *global) {
    Value *held = global_swap(lowerer, global, value_of_constant(lowerer, lowerer->front->nil));
    global_write(lowerer, global, held);
    return call_helper(lowerer, "%is-value", 1, VALUES_OF(lowerer, held)).items[0];
}

void global_bind(Lowerer *lowerer, GlobalVariable *global, Value *value) {
    SpecialBinding binding = {global, global_swap(lowerer, global, value)};
    if (reach_throws(lowerer->front)) {
        Value *restorer = closure_of(lowerer, global->restorer);
        call_helper(lowerer, "%push-undo", 0, VALUES_OF(lowerer, restorer, binding.old));
        binding.old = NULL;
    }
    LIST_PUSH(lowerer->front->arena, &lowerer->here.bindings, binding);
}

void bindings_undo(Lowerer *lowerer, size_t down_to) {
    for (size_t i = lowerer->here.bindings.count; i-- > down_to;) {
        SpecialBinding binding = lowerer->here.bindings.items[i];
        global_write(lowerer, binding.global,
                     binding.old ? binding.old
                                 : call_helper(lowerer, "%pop-undo", 1, (ValueList){0}).items[0]);
    }
}
