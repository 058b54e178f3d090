/* Functions and calls. A procedure has a fixed number of parameters: a direct call works out the
 * optional, rest and keyword arguments while it is compiled. Only a function that is used as a
 * value gets a second entry, which works them out from a list as the program runs. */
#include "tools/compiler/common-lisp/lower.h"
#include "tools/compiler/common-lisp/reach.h"

Procedure *procedure_new(Lowerer *lowerer, const Symbol *stem, Position position, bool nested) {
    Arena *arena = lowerer->front->arena;
    Procedure *procedure = ARENA_NEW(arena, Procedure);
    *procedure = (Procedure){.stem = stem, .position = position, .entry = stretch_new(lowerer)};
    if (nested) {
        procedure->family = lowerer->here.procedure->family;
        procedure->stem = stem ? stem : lowerer->here.procedure->stem;
        return procedure;
    }
    procedure->family = ARENA_NEW(arena, Family);
    procedure->family->root = procedure;
    LIST_PUSH(arena, &lowerer->flow->families, procedure->family);
    procedure->family->number = (unsigned)lowerer->flow->families.count;
    return procedure;
}

/* Gives what to go back to. */
Activation procedure_enter(Lowerer *lowerer, Procedure *procedure) {
    Activation outer = lowerer->here;
    lowerer->here = (Activation){.procedure = procedure};
    stretch_begin(lowerer, procedure->entry, NULL);
    return outer;
}

static Value *parameter_add(Lowerer *lowerer) {
    Value *value = flow_value_new(lowerer, NULL);
    LIST_PUSH(lowerer->front->arena, &lowerer->here.procedure->entry->parameters, value);
    return value;
}

Procedure *procedure_of(Lowerer *lowerer, Function *function) {
    if (!function->procedure) {
        function->procedure = procedure_new(lowerer, function->name, function->position, false);
        function->procedure->own_name = !function->library;
        LIST_PUSH(lowerer->front->arena, &lowerer->waiting, function);
    }
    return function->procedure;
}

void lower_body(Lowerer *lowerer, Function *function) {
    Position where = lowerer->front->where;
    lowerer->front->where = function->procedure->position;
    Activation outer = procedure_enter(lowerer, function->procedure);
    lowerer->here.unguarded = function->guard && function->library;
    for (size_t i = 0; i < function->parameters.count; i++) {
        variable_begin(lowerer, function->parameters.items[i].variable, parameter_add(lowerer));
    }
    Destination all = destination_here(lowerer, WANT_ALL);
    lower(lowerer, function->body, &all);
    lowerer->here = outer;
    lowerer->front->where = where;
}

void lower_local_functions(Lowerer *lowerer, const FunctionList *functions) {
    for (size_t i = 0; i < functions->count; i++) {
        Function *function = functions->items[i];
        Position position = lowerer->inlining ? lowerer->front->where : function->position;
        function->procedure = procedure_new(lowerer, function->name, position, true);
    }
    for (size_t i = 0; i < functions->count; i++) {
        lower_body(lowerer, functions->items[i]);
    }
}

static Step *trap_step(Lowerer *lowerer, const char *mnemonic, const Function *function) {
    Front *front = lowerer->front;
    Value *name =
        value_of_constant(lowerer, datum_symbol(front->workspace, front->where, function->name));
    guard_trap(lowerer, mnemonic, name);
    Datum *spelling = DATUM_LIST(front->workspace, front->where, front_word(front, "%op"),
                                 front_word(front, mnemonic));
    return step_spelt(lowerer, spelling, 0, VALUES_OF(lowerer, name));
}

/* `arguments` are one for each parameter. */
static void call_exactly(Lowerer *lowerer, Function *function, ValueList arguments,
                         Destination *destination) {
    if (function->guard && function->results == 1 && arguments.count > 0) {
        guard_call(lowerer, function, arguments);
        deliver_values(lowerer, destination, values_of(lowerer, arguments.items, 1));
        return;
    }
    if (!function->inlined || function->busy) {
        Step *step = step_add(lowerer, STEP_CALL, arguments);
        step->callee = procedure_of(lowerer, function);
        step->callee->family->iterates |= step->callee->family == lowerer->here.procedure->family;
        deliver_step(lowerer, destination, step, function->results);
        return;
    }
    size_t assigned = lowerer->here.assigned.count;
    function->busy = true;
    lowerer->inlining++;
    for (size_t i = 0; i < arguments.count; i++) {
        variable_begin(lowerer, function->parameters.items[i].variable, arguments.items[i]);
    }
    lower(lowerer, function->body, destination);
    lowerer->inlining--;
    function->busy = false;
    lowerer->here.assigned.count = assigned;
}

static void call_value(Lowerer *lowerer, Value *callee, ValueList arguments,
                       Destination *destination) {
    Front *front = lowerer->front;
    ValueList operands = VALUES_OF(lowerer, callee);
    for (size_t i = 0; i < arguments.count; i++) {
        LIST_PUSH(front->arena, &operands, arguments.items[i]);
    }
    Datum *spelling = DATUM_LIST(front->workspace, front->where, front_word(front, "funcall"));
    deliver_step(lowerer, destination, step_spelt(lowerer, spelling, 0, operands), VALUES_ANY);
}

static ValueList arrange(Lowerer *lowerer, const Function *function, ValueList arguments,
                         const size_t *sources) {
    ValueList arranged = {0};
    for (size_t p = 0; p < function->parameters.count; p++) {
        Value *value = NULL;
        if (function->has_rest && p == function->required + function->optional) {
            ValueList rest = {0};
            for (size_t i = sources[p]; i < arguments.count; i++) {
                LIST_PUSH(lowerer->front->arena, &rest, arguments.items[i]);
            }
            value = apply_primitive(lowerer, PRIMITIVE_LIST, rest);
        } else if (sources[p] < arguments.count) {
            value = arguments.items[sources[p]];
        } else {
            value = value_of_constant(lowerer, function->parameters.items[p].fallback);
        }
        LIST_PUSH(lowerer->front->arena, &arranged, value);
    }
    return arranged;
}

static void call_defined(Lowerer *lowerer, Function *function, ValueList arguments,
                         Destination *destination) {
    Front *front = lowerer->front;
    Datum **known = ARENA_ARRAY(front->arena, Datum *, arguments.count);
    size_t *sources = ARENA_ARRAY(front->arena, size_t, function->parameters.count);
    for (size_t i = 0; i < arguments.count; i++) {
        known[i] = arguments.items[i]->constant;
    }
    Match match = function_match(function, known, arguments.count, sources);
    if (match == MATCH_FOUND) {
        call_exactly(lowerer, function, arrange(lowerer, function, arguments, sources),
                     destination);
    } else if (match == MATCH_UNKNOWN) {
        call_value(lowerer, closure_of(lowerer, function), arguments, destination);
    } else {
        if (match == MATCH_BAD_COUNT) {
            report_warning(front->workspace, front->where, "`%s` cannot take %zu argument%s",
                           function->name->name, arguments.count, arguments.count == 1 ? "" : "s");
        } else {
            report_warning(front->workspace, front->where,
                           "`%s` is given a keyword that it does not take", function->name->name);
        }
        report_help(front->workspace, "the call traps if it is reached");
        deliver_step(lowerer, destination, trap_step(lowerer, "trap-arguments", function),
                     VALUES_NEVER);
    }
}

void lower_call(Lowerer *lowerer, Function *function, ValueList arguments,
                Destination *destination) {
    if (!lowerer->here.stretch) {
        deliver_values(lowerer, destination, (ValueList){0});
    } else if (function->cell) {
        call_value(lowerer, global_read(lowerer, function->cell), arguments, destination);
    } else if (!function->body) {
        deliver_step(lowerer, destination, trap_step(lowerer, "trap-undefined", function),
                     VALUES_NEVER);
    } else {
        call_defined(lowerer, function, arguments, destination);
    }
}

ValueList call_helper(Lowerer *lowerer, const char *name, int wanted, ValueList arguments) {
    Destination here = destination_here(lowerer, wanted);
    lower_call(lowerer, reach_helper(lowerer->front, name), arguments, &here);
    return here.values;
}

static Value *keywords_of(Lowerer *lowerer, const Function *function) {
    Front *front = lowerer->front;
    Datum *list = front->nil;
    for (size_t p = function->parameters.count; p-- > 0;) {
        const Symbol *keyword = function->parameters.items[p].keyword;
        if (keyword) {
            list = datum_cons(front->workspace, front->where,
                              datum_symbol(front->workspace, front->where, keyword), list);
        }
    }
    return value_of_constant(lowerer, list);
}

/* The value of parameter `p`, out of the arguments that are left in *list. */
static Value *take_argument(Lowerer *lowerer, const Function *function, size_t p, Value **list) {
    Front *front = lowerer->front;
    const Parameter *parameter = &function->parameters.items[p];
    Value *fallback =
        value_of_constant(lowerer, parameter->fallback ? parameter->fallback : front->nil);
    if (parameter->keyword) {
        Value *keyword = value_of_constant(
            lowerer, datum_symbol(front->workspace, front->where, parameter->keyword));
        return call_helper(lowerer, "getf", 1, VALUES_OF(lowerer, *list, keyword, fallback))
            .items[0];
    }
    if (p == function->required + function->optional) {
        return *list;
    }
    ValueList taken =
        p < function->required
            ? call_helper(lowerer, "%next-required", 2, VALUES_OF(lowerer, *list))
            : call_helper(lowerer, "%next-optional", 2, VALUES_OF(lowerer, *list, fallback));
    *list = taken.items[1];
    return taken.items[0];
}

static Procedure *entry_new(Lowerer *lowerer, Function *function) {
    Position where = lowerer->front->where;
    Procedure *entry = procedure_new(lowerer, function->name, function->position, function->local);
    entry->spread = true;
    lowerer->front->where = function->position;
    Activation outer = procedure_enter(lowerer, entry);
    Value *list = parameter_add(lowerer);
    ValueList arguments = {0};
    for (size_t p = 0; p < function->parameters.count; p++) {
        Value *argument = take_argument(lowerer, function, p, &list);
        LIST_PUSH(lowerer->front->arena, &arguments, argument);
    }
    if (function->has_keys) {
        Value *keywords = function->other_keys ? value_of_constant(lowerer, lowerer->front->t)
                                               : keywords_of(lowerer, function);
        call_helper(lowerer, "%check-keywords", 0, VALUES_OF(lowerer, list, keywords));
    } else if (!function->has_rest) {
        call_helper(lowerer, "%check-no-more", 0, VALUES_OF(lowerer, list));
    }
    Destination all = destination_here(lowerer, WANT_ALL);
    Step *step = step_add(lowerer, STEP_CALL, arguments);
    step->callee = procedure_of(lowerer, function);
    deliver_step(lowerer, &all, step, function->results);
    lowerer->here = outer;
    lowerer->front->where = where;
    return entry;
}

Value *closure_of(Lowerer *lowerer, Function *function) {
    /* The machine checks a count by a trap; the second entry signals an error. */
    bool is_private = function->library && (function->local || function->name->name[0] == '%');
    bool counted = !is_private && reach_has(lowerer->front, "%catches-argument-counts");
    bool direct = function_is_simple(function) && !counted;
    if (!direct && (function->local || !function->entry)) {
        function->entry = entry_new(lowerer, function);
    }
    Step *step = step_add(lowerer, STEP_CLOSURE, (ValueList){0});
    step->callee = direct ? procedure_of(lowerer, function) : function->entry;
    return step_result(lowerer, step);
}

Value *lower_function_value(Lowerer *lowerer, Function *function) {
    if (function->cell) {
        return global_read(lowerer, function->cell);
    }
    if (function->body) {
        return closure_of(lowerer, function);
    }
    Destination here = destination_here(lowerer, 1);
    lower_call(lowerer, function, (ValueList){0}, &here);
    return here.values.items[0];
}

Value *lower_is_defined(Lowerer *lowerer, Function *function) {
    Front *front = lowerer->front;
    if (function->cell) {
        Function *before = function->cell->initial->function;
        if (before == front_name(front, function->name)->library) {
            return value_of_constant(lowerer, front->t);
        }
        Value *held = global_read(lowerer, function->cell);
        Value *absent = apply_primitive(lowerer, PRIMITIVE_EQ,
                                        VALUES_OF(lowerer, held, closure_of(lowerer, before)));
        return apply_primitive(lowerer, PRIMITIVE_NOT, VALUES_OF(lowerer, absent));
    }
    if (function->mark) {
        return global_is_bound(lowerer, function->mark);
    }
    /* A macro that comes further on in the source is there by the time a function asks. */
    bool macro = front_name(front, function->name)->own->macro && lowerer->here.procedure->own_name;
    return value_of_constant(lowerer, macro ? front->t : front->nil);
}
