#include "tools/compiler/common-lisp/evaluate.h"

#include "asm/syntax/printer.h"
#include "tools/compiler/common-lisp/expand.h"

static Datum *evaluate(Front *front, const Node *node, Binding *bindings);

static bool is_several(const Datum *result) {
    return datum_has_rank(result, RANK_OF_VALUES);
}

Datum *datum_of_rank(Front *front, uint32_t rank, Datum *contents) {
    Datum *result = datum_new(front->workspace, front->where, DATUM_ARRAY);
    result->contents = contents;
    result->rank = rank;
    return result;
}

static Datum *all_values(Front *front, Datum *result) {
    return is_several(result) ? result->contents
                              : datum_cons(front->workspace, front->where, result, front->nil);
}

static Datum *first_value(const Front *front, Datum *result) {
    if (!result || !is_several(result)) {
        return result;
    }
    return result->contents->kind == DATUM_CONS ? result->contents->car : front->nil;
}

static Datum *evaluate_one(Front *front, const Node *node, Binding *bindings) {
    return first_value(front, evaluate(front, node, bindings));
}

static Function *defined_function(Front *front, Function *function) {
    function = function->latest ? function->latest : function;
    library_expand(front, function);
    if (!function->body) {
        Failure *failure = failure_new(
            front, NULL,
            arena_format(front->arena, "this macro calls `%s`, which is not yet defined",
                         function->name->name));
        failure->help = "define it before the macro's first use";
        failure_raise(front, failure);
    }
    return function;
}

/* Gives NULL with no exit under way if the arguments do not fit. */
static Datum *try_call(Front *front, const Function *function, Binding *outer,
                       Datum *const *arguments, size_t count, bool *fits) {
    enum { USUAL = 8 };
    size_t usual[USUAL];
    size_t parameters = function->parameters.count;
    size_t *sources = parameters <= USUAL ? usual : ARENA_ARRAY(front->arena, size_t, parameters);
    *fits = function_match(function, arguments, count, sources) == MATCH_FOUND;
    if (!*fits) {
        return NULL;
    }
    uint64_t closures = front->evaluator->closures;
    Binding *bindings = outer;
    for (size_t p = 0; p < parameters; p++) {
        const Parameter *parameter = &function->parameters.items[p];
        Datum *value = sources[p] < count ? arguments[sources[p]] : parameter->fallback;
        if (function->has_rest && p == function->required + function->optional) {
            value = sources[p] < count
                        ? datum_list(front->workspace, front->where, arguments + sources[p],
                                     count - sources[p], front->nil)
                        : front->nil;
        }
        bindings = binding_push(front, bindings, parameter->variable, value);
    }
    bool unguarded = front->evaluator->unguarded;
    front->evaluator->unguarded =
        function->inlined ? unguarded : function->guard && function->library;
    front->running.calls++;
    Datum *result = evaluate(front, function->body, bindings);
    front->running.calls--;
    front->evaluator->unguarded = unguarded;
    bindings_pop(front->evaluator, bindings, outer, closures);
    return result;
}

static Datum *call(Front *front, Function *function, Binding *outer, Datum *const *arguments,
                   size_t count) {
    const Datum *closure = function->encloses ? replay_closure(front, function) : NULL;
    if (closure) {
        return evaluate_funcall(front, closure, arguments, count);
    }
    bool undefined = !function->body && !function->latest && !function->source;
    if (undefined && !evaluate_trap_guard(front, "trap-undefined", function->name)) {
        return NULL;
    }
    bool fits = false;
    Datum *result =
        try_call(front, defined_function(front, function), outer, arguments, count, &fits);
    if (!fits && evaluate_trap_guard(front, "trap-arguments", function->name)) {
        FRONT_FAIL(front, NULL, "`%s` cannot take the %s `%s`",
                   function->name ? function->name->name : "lambda",
                   function->macro ? "operands" : "arguments",
                   datum_brief(front->workspace,
                               datum_list(front->workspace, front->where, arguments, count, NULL)));
    }
    return result;
}

Datum *evaluate_funcall(Front *front, const Datum *function, Datum *const *arguments,
                        size_t count) {
    if (function->kind != DATUM_ROUTINE) {
        evaluate_wrong_type(front, "funcall", function, "a function");
    }
    const Closure *closure = (const Closure *)function;
    return call(front, closure->function, closure->bindings, arguments, count);
}

static void push_elements(Front *front, Datum *list) {
    if (datum_length(list) < 0) {
        evaluate_wrong_type(front, "apply", list, "a list");
    }
    for (; list->kind == DATUM_CONS; list = list->cdr) {
        front->evaluator->steps++;
        LIST_PUSH(front->arena, &front->evaluator->arguments, list->car);
    }
}

/* The node's arguments stand in the evaluator's list, from `base` on. */
static Datum *operate(Front *front, const Node *node, Binding *bindings, size_t base) {
    DatumList *stack = &front->evaluator->arguments;
    if (node->kind == NODE_APPLY) {
        push_elements(front, stack->items[--stack->count]);
    }
    Datum *const *arguments = stack->count > base ? stack->items + base : &front->nil;
    size_t count = stack->count - base;
    switch (node->kind) {
    case NODE_PRIMITIVE:
        return evaluate_primitive(front, node->primitive, arguments, count);
    case NODE_CALL:
        if (node->function->local) {
            const Binding *found =
                binding_find(front, bindings, node->function, node->function->name);
            return evaluate_funcall(front, found->value, arguments, count);
        }
        return call(front, node->function, NULL, arguments, count);
    case NODE_VALUES:
        return datum_of_rank(front, RANK_OF_VALUES,
                             datum_list(front->workspace, front->where, arguments, count, NULL));
    case NODE_VALUES_LIST:
        return datum_of_rank(front, RANK_OF_VALUES,
                             require_list(front, arguments[0], "the argument of `values-list`"));
    default:
        return evaluate_funcall(front, arguments[0], arguments + 1, count - 1);
    }
}

static Datum *evaluate_operation(Front *front, const Node *node, Binding *bindings) {
    DatumList *stack = &front->evaluator->arguments;
    size_t base = stack->count;
    for (size_t i = 0; i < node->parts.count; i++) {
        Datum *argument = evaluate_one(front, node_part(node, i), bindings);
        if (!argument) {
            stack->count = base;
            return NULL;
        }
        LIST_PUSH(front->arena, stack, argument);
    }
    Datum *result =
        evaluate_guards(front, node, base) ? operate(front, node, bindings, base) : NULL;
    stack->count = base;
    return result;
}

static Binding *bind_values(Front *front, const Node *node, Datum *result, Binding *bindings) {
    if (node->variables.count == 1) {
        return binding_push(front, bindings, node->variables.items[0], first_value(front, result));
    }
    Datum *values = all_values(front, result);
    for (size_t i = 0; i < node->variables.count; i++) {
        bool more = values->kind == DATUM_CONS;
        bindings = binding_push(front, bindings, node->variables.items[i],
                                more ? values->car : front->nil);
        values = more ? values->cdr : values;
    }
    return bindings;
}

static Datum *evaluate_sequence(Front *front, const Node *node, Binding *outer) {
    uint64_t closures = front->evaluator->closures;
    Binding *bindings = outer;
    Datum *result = front->nil;
    size_t specials = front->evaluator->specials.count;
    for (size_t i = 0; i < node->parts.count; i++) {
        const Node *part = node_part(node, i);
        if (part->kind == NODE_LOCAL) {
            bindings = bindings_of_functions(front, &part->functions, bindings);
            continue;
        }
        bool binds = part->kind == NODE_BIND || part->kind == NODE_BIND_SPECIAL;
        result = evaluate(front, binds ? node_part(part, 0) : part, bindings);
        if (!result) {
            break;
        }
        if (part->kind == NODE_BIND) {
            bindings = bind_values(front, part, result, bindings);
        } else if (binds) {
            replay_for(front, part->global, false);
            specials_bind(front, part->global, result);
        }
    }
    specials_restore(front->evaluator, specials);
    bindings_pop(front->evaluator, bindings, outer, closures);
    return result;
}

static Datum *evaluate_tagbody(Front *front, const Node *node, Binding *bindings) {
    for (size_t at = 0; at < node->parts.count; at++) {
        if (node_part(node, at)->kind == NODE_TAG ||
            evaluate(front, node_part(node, at), bindings)) {
            continue;
        }
        at = 0;
        while (node_part(node, at)->kind != NODE_TAG ||
               node_part(node, at)->target != front->evaluator->target) {
            if (++at == node->parts.count) {
                return NULL;
            }
        }
    }
    return front->nil;
}

static Datum *evaluate_global(Front *front, const Node *node, Binding *bindings) {
    GlobalVariable *global = node->global;
    replay_for(front, global, node->kind == NODE_SET_GLOBAL);
    if (node->kind == NODE_BOUNDP) {
        return global->value ? front->t : front->nil;
    }
    if (node->kind == NODE_SET_GLOBAL) {
        Datum *value = evaluate_one(front, node_part(node, 0), bindings);
        global->value = value ? value : global->value;
        if (!front->evaluator->replaying && !global->bound_by_macros &&
            (!global->library || global == front_named(front, "%property-lists")->variable)) {
            global->changed_by_macro = front->where;
        }
        return value;
    }
    if (!global->value && global->initial && !global->changes) {
        global->value = evaluate_constant(front, global->initial);
    }
    if (!global->value && evaluate_trap_guard(front, "trap-unbound", global->name)) {
        FRONT_FAIL(front, NULL, "this macro reads `%s`, which has no value yet",
                   global->name->name);
    }
    return global->value;
}

/* The nodes that evaluate their first part, and then do one thing. */
static Datum *evaluate_unary(Front *front, const Node *node, Binding *bindings) {
    Evaluator *evaluator = front->evaluator;
    Datum *result = evaluate(front, node_part(node, 0), bindings);
    if (!result) {
        bool arrived = node->kind == NODE_BLOCK && evaluator->target == node->target;
        return arrived ? evaluator->carried : NULL;
    }
    switch (node->kind) {
    case NODE_SET: {
        Binding *binding = binding_find(front, bindings, node->variable, node->variable->name);
        if (binding->lasting) {
            replay_note_change(front);
        }
        binding->value = first_value(front, result);
        return binding->value;
    }
    case NODE_RETURN:
        evaluator->target = node->target;
        evaluator->carried = result;
        return NULL;
    case NODE_VALUE_LIST:
        return all_values(front, result);
    case NODE_PROG1:
        return evaluate(front, node_part(node, 1), bindings) ? result : NULL;
    default:
        return result;
    }
}

static Datum *evaluate_node(Front *front, const Node *node, Binding *bindings) {
    while (node->kind == NODE_IF || node->kind == NODE_IF_REACHED) {
        if (node->kind == NODE_IF_REACHED) {
            bool chosen =
                !node->function || (evaluator_is_handling(front) &&
                                    node->function == library_require(front, "%catch-condition"));
            node = node_part(node, chosen ? 0 : 1);
            continue;
        }
        const Datum *test = evaluate_one(front, node_part(node, 0), bindings);
        if (!test) {
            return NULL;
        }
        node = node_part(node, datum_is_nil(test) ? 2 : 1);
    }
    switch (node->kind) {
    case NODE_CONSTANT:
        return node->datum;
    case NODE_VARIABLE:
        return binding_find(front, bindings, node->variable, node->variable->name)->value;
    case NODE_GLOBAL:
    case NODE_SET_GLOBAL:
    case NODE_BOUNDP:
        return evaluate_global(front, node, bindings);
    case NODE_SEQUENCE:
        return evaluate_sequence(front, node, bindings);
    case NODE_TAGBODY:
        return evaluate_tagbody(front, node, bindings);
    case NODE_GO:
        front->evaluator->target = node->target;
        return NULL;
    case NODE_FUNCTION:
        return node->function->local
                   ? binding_find(front, bindings, node->function, node->function->name)->value
                   : closure_new(front, node->function, NULL);
    case NODE_DEFUN:
        return front->nil;
    case NODE_FBOUNDP:
        return node->function->body || node->function->latest ? front->t : front->nil;
    case NODE_SET:
    case NODE_BLOCK:
    case NODE_RETURN:
    case NODE_VALUE_LIST:
    case NODE_PROG1:
        return evaluate_unary(front, node, bindings);
    default:
        return evaluate_operation(front, node, bindings);
    }
}

static _Noreturn void give_up(Front *front) {
    front->exhausted = true;
    if (front->evaluator->depth > MACRO_DEPTH_MAX) {
        FRONT_FAIL(front, NULL, "this macro recurses more than %d forms deep", MACRO_DEPTH_MAX);
    }
    if (front->evaluator->steps > MACRO_STEPS_MAX) {
        FRONT_FAIL(front, NULL, "this macro is still running after %d steps", MACRO_STEPS_MAX);
    }
    FRONT_FAIL(front, NULL, "this macro takes more than %d MB", MACRO_MEMORY_MAX >> 20);
}

static Datum *evaluate(Front *front, const Node *node, Binding *bindings) {
    Evaluator *evaluator = front->evaluator;
    if (++evaluator->depth > MACRO_DEPTH_MAX || ++evaluator->steps > MACRO_STEPS_MAX ||
        front->arena->used - evaluator->memory > MACRO_MEMORY_MAX) {
        give_up(front);
    }
    MacroSite *site = &front->running;
    const Node *outer = site->node;
    const Node *own_outer = site->own_node;
    if (node->position.source && !node->position.source->library) {
        site->node = node;
        site->own_node = site->calls == 1 ? node : own_outer;
    }
    Datum *result = evaluate_node(front, node, bindings);
    site->node = outer;
    site->own_node = own_outer;
    evaluator->depth--;
    return result;
}

static bool has_met_refusal(const Front *front, const Datum *result) {
    return !result && !front->evaluator->target && !front->evaluator->tag;
}

static Datum *finished(Front *front, Datum *result) {
    if (has_met_refusal(front, result)) {
        Datum *form = front->evaluator->carried;
        Failure *failure =
            failure_new(front, NULL,
                        arena_format(front->arena, "%s is not supported: %s",
                                     datum_nth(form, 1)->text, datum_nth(form, 2)->text));
        failure->refusal = form;
        failure_raise(front, failure);
    }
    if (!result) {
        FRONT_FAIL(front, NULL, "this macro throws to a tag that nothing catches");
    }
    return first_value(front, result);
}

/* Calls a macro's function with the form's operands. */
static Datum *call_on_operands(Front *front, Function *macro, Datum *form, bool *fits) {
    macro = defined_function(front, macro);
    DatumList *stack = &front->evaluator->arguments;
    size_t base = stack->count;
    push_elements(front, form);
    Datum *const *operands = stack->items + base + 1;
    size_t count = stack->count - base - 1;
    Datum *result = fits ? try_call(front, macro, NULL, operands, count, fits)
                         : call(front, macro, NULL, operands, count);
    stack->count = base;
    return result;
}

Datum *evaluate_macro(Front *front, Function *macro, Datum *form) {
    MacroSite outer = front->running;
    if (!macro->library) {
        front->running = (MacroSite){.macro = macro};
    }
    Datum *expansion = finished(front, call_on_operands(front, macro, form, NULL));
    front->running = outer;
    return expansion;
}

Datum *evaluate_rewriter(Front *front, Function *rewriter, Datum *form) {
    if (rewriter->busy) {
        return NULL;
    }
    bool fits = false;
    Datum *result = call_on_operands(front, rewriter, form, &fits);
    result = fits ? finished(front, result) : front->nil;
    return datum_is_nil(result) ? NULL : result;
}

Datum *evaluate_constant(Front *front, const Node *node) {
    return finished(front, evaluate(front, node, NULL));
}
