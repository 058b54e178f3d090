#include "tools/compiler/common-lisp/lower.h"

#include "tools/compiler/common-lisp/change.h"
#include "tools/compiler/common-lisp/reach.h"

Destination destination_here(const Lowerer *lowerer, int wanted) {
    return (Destination){.wanted = wanted, .bindings = lowerer->here.bindings.count};
}

static ValueList lower_values(Lowerer *lowerer, const Node *node, int wanted) {
    Destination here = destination_here(lowerer, wanted);
    lower(lowerer, node, &here);
    return here.values;
}

Value *lower_value(Lowerer *lowerer, const Node *node) {
    return lower_values(lowerer, node, 1).items[0];
}

static ValueList lower_parts(Lowerer *lowerer, const Node *node) {
    ValueList values = {0};
    for (size_t i = 0; i < node->parts.count; i++) {
        Value *value = lower_value(lowerer, node_part(node, i));
        LIST_PUSH(lowerer->front->arena, &values, value);
    }
    return values;
}

/* Only a variable that is both assigned and captured needs a place on the heap. */
static bool is_boxed(const Variable *variable) {
    return variable->assigned && variable->captured;
}

static void variable_hold(Lowerer *lowerer, Variable *variable, Value *value) {
    if (!value->stem && !lowerer->inlining) {
        value->stem = variable->name;
    }
    variable->value = value;
}

void variable_begin(Lowerer *lowerer, Variable *variable, Value *value) {
    variable_hold(lowerer, variable, value);
    if (is_boxed(variable)) {
        Value *vector = apply_primitive(lowerer, PRIMITIVE_GATHER, VALUES_OF(lowerer, value));
        variable_hold(lowerer, variable,
                      apply_primitive(lowerer, PRIMITIVE_AS_BOX, VALUES_OF(lowerer, vector)));
    } else if (variable->assigned) {
        LIST_PUSH(lowerer->front->arena, &lowerer->here.assigned, variable);
    }
}

/* Reads the variable or, given a value, assigns it. */
static Value *variable_use(Lowerer *lowerer, Variable *variable, Value *value) {
    Front *front = lowerer->front;
    if (!is_boxed(variable)) {
        if (value) {
            variable_hold(lowerer, variable, value);
        }
        Datum *tested = variable->value->tested;
        return tested ? value_of_constant(lowerer, tested) : variable->value;
    }
    Value *zero = value_of_constant(lowerer, datum_integer(front->workspace, front->where, 0));
    if (!value) {
        return apply_primitive(lowerer, PRIMITIVE_VREF, VALUES_OF(lowerer, variable->value, zero));
    }
    apply_primitive(lowerer, PRIMITIVE_VSET, VALUES_OF(lowerer, variable->value, zero, value));
    return value;
}

static void deliver_form(Lowerer *lowerer, Destination *destination, const char *head,
                         ValueList operands) {
    Front *front = lowerer->front;
    Datum *spelling = DATUM_LIST(front->workspace, front->where, front_word(front, head));
    deliver_step(lowerer, destination, step_spelt(lowerer, spelling, 0, operands), VALUES_ANY);
}

static void deliver_elements(Lowerer *lowerer, Destination *destination, Value *list) {
    if (destination->wanted == WANT_ALL) {
        deliver_form(lowerer, destination, "values-list", VALUES_OF(lowerer, list));
        return;
    }
    ValueList values = {0};
    Destination exact = *destination;
    if (destination->wanted == WANT_LIST) {
        exact.wanted = 1;
        values = VALUES_OF(lowerer, list);
    }
    for (int i = 0; i < destination->wanted; i++) {
        Value *element = apply_primitive(lowerer, PRIMITIVE_CAR, VALUES_OF(lowerer, list));
        LIST_PUSH(lowerer->front->arena, &values, element);
        list = apply_primitive(lowerer, PRIMITIVE_CDR, VALUES_OF(lowerer, list));
    }
    deliver_values(lowerer, &exact, values);
    destination->values = exact.values;
}

/* The node's values wait while `after`, if given, runs and special bindings are undone. */
static void lower_holding(Lowerer *lowerer, const Node *node, const Node *after,
                          Destination *destination) {
    int count =
        destination->wanted >= 0 ? destination->wanted : reach_value_count(lowerer->front, node);
    int wanted = count == VALUES_ANY ? WANT_LIST : count == VALUES_NEVER ? 0 : count;
    ValueList held = lower_values(lowerer, node, wanted);
    if (after) {
        lower_values(lowerer, after, 0);
    }
    bindings_undo(lowerer, destination->bindings);
    if (wanted == WANT_LIST) {
        deliver_elements(lowerer, destination, held.items[0]);
    } else {
        deliver_values(lowerer, destination, held);
    }
}

static void lower_statement(Lowerer *lowerer, const Node *node) {
    if (node->kind == NODE_BIND) {
        ValueList values = lower_values(lowerer, node_part(node, 0), (int)node->variables.count);
        for (size_t i = 0; i < values.count; i++) {
            variable_begin(lowerer, node->variables.items[i], values.items[i]);
        }
    } else if (node->kind == NODE_BIND_SPECIAL) {
        global_bind(lowerer, node->global, lower_value(lowerer, node_part(node, 0)));
    } else if (node->kind == NODE_LOCAL) {
        lower_local_functions(lowerer, &node->functions);
    } else {
        lower_values(lowerer, node, 0);
    }
}

static void lower_sequence(Lowerer *lowerer, const Node *node, Destination *destination) {
    size_t assigned = lowerer->here.assigned.count;
    size_t bindings = lowerer->here.bindings.count;
    for (size_t i = 0; i + 1 < node->parts.count && lowerer->here.stretch; i++) {
        lower_statement(lowerer, node_part(node, i));
    }
    lower(lowerer, node_last(node), destination);
    lowerer->here.assigned.count = assigned;
    lowerer->here.bindings.count = bindings;
}

static void lower_primitive(Lowerer *lowerer, const Node *node, Destination *destination) {
    const Primitive *primitive = node->primitive;
    ValueList operands = lower_parts(lowerer, node);
    guard_primitive(lowerer, primitive, operands);
    if (primitive->kind == PRIMITIVE_OTHER) {
        Step *step = step_add(lowerer, STEP_PRIMITIVE, operands);
        step->primitive = primitive;
        front_name(lowerer->front, primitive->spelling->car->symbol)->taken = true;
        deliver_step(lowerer, destination, step, primitive->results);
        return;
    }
    Value *result = operands.count ? operands.items[0] : NULL;
    if (primitive->traits & FOLDS) {
        for (size_t i = 1; i < operands.count; i++) {
            guard_overflow(lowerer, primitive, result, operands.items[i]);
            result = apply_primitive(lowerer, primitive->kind,
                                     VALUES_OF(lowerer, result, operands.items[i]));
        }
    } else {
        if (operands.count == 2) {
            guard_overflow(lowerer, primitive, result, operands.items[1]);
        }
        result = apply_primitive(lowerer, primitive->kind, operands);
    }
    deliver_values(lowerer, destination, values_of(lowerer, &result, result ? 1 : 0));
}

/* The nodes that give one value. */
static Value *lower_single(Lowerer *lowerer, const Node *node) {
    switch (node->kind) {
    case NODE_CONSTANT:
        return value_of_constant(lowerer, node->datum);
    case NODE_VARIABLE:
        return variable_use(lowerer, node->variable, NULL);
    case NODE_SET:
        return variable_use(lowerer, node->variable, lower_value(lowerer, node_part(node, 0)));
    case NODE_GLOBAL:
        guard_global(lowerer, node->global);
        return global_read(lowerer, node->global);
    case NODE_SET_GLOBAL: {
        Value *value = lower_value(lowerer, node_part(node, 0));
        global_write(lowerer, node->global, value);
        return value;
    }
    case NODE_BOUNDP:
        return global_is_bound(lowerer, node->global);
    case NODE_FUNCTION:
        return lower_function_value(lowerer, node->function);
    case NODE_FBOUNDP:
        return lower_is_defined(lowerer, node->function);
    case NODE_VALUE_LIST:
        return lower_values(lowerer, node_part(node, 0), WANT_LIST).items[0];
    default:
        if (node->function->cell) {
            global_write(lowerer, node->function->cell, closure_of(lowerer, node->function));
        } else if (node->function->mark) {
            global_write(lowerer, node->function->mark,
                         value_of_constant(lowerer, lowerer->front->t));
        }
        return value_of_constant(lowerer, lowerer->front->nil);
    }
}

static void lower_exit(Lowerer *lowerer, const Node *node, Destination *destination) {
    Destination *exit = &node->target->lowered->destination;
    if (node->kind == NODE_RETURN) {
        lower(lowerer, node_part(node, 0), exit);
    } else {
        bindings_undo(lowerer, exit->bindings);
        label_jump(lowerer, exit->label, (ValueList){0});
    }
    deliver_values(lowerer, destination, (ValueList){0});
}

static void lower_any_call(Lowerer *lowerer, const Node *node, Destination *destination) {
    ValueList operands = lower_parts(lowerer, node);
    if (node->vouched && operands.count == 1) {
        guard_note_passed(lowerer, node->function, operands.items[0]);
    }
    if (node->kind == NODE_CALL) {
        lower_call(lowerer, node->function, operands, destination);
        return;
    }
    guard_callee(lowerer, operands.items[0]);
    if (node->kind == NODE_APPLY) {
        guard_spread(lowerer, operands.items[operands.count - 1]);
    }
    deliver_form(lowerer, destination, node->kind == NODE_APPLY ? "apply" : "funcall", operands);
}

/* The first caller that does not just pass the values on takes the changed list, or drops it. */
static void lower_changing_call(Lowerer *lowerer, const Node *node, Destination *destination) {
    Destination here = destination_here(lowerer, destination->wanted);
    lower_any_call(lowerer, node, &here);
    call_helper(lowerer, destination->wanted == 0 ? "%drop-change" : "%take-change", 0,
                (ValueList){0});
    hand_over(lowerer, destination, here.values);
}

static void lower_node(Lowerer *lowerer, const Node *node, Destination *destination) {
    switch (node->kind) {
    case NODE_IF:
        lower_if(lowerer, node, destination);
        break;
    case NODE_IF_REACHED:
        lower(lowerer, reach_choice(node), destination);
        break;
    case NODE_SEQUENCE:
        lower_sequence(lowerer, node, destination);
        break;
    case NODE_BLOCK:
        lower_block(lowerer, node, destination);
        break;
    case NODE_TAGBODY:
        lower_tagbody(lowerer, node, destination);
        break;
    case NODE_RETURN:
    case NODE_GO:
        lower_exit(lowerer, node, destination);
        break;
    case NODE_CALL:
    case NODE_FUNCALL:
    case NODE_APPLY:
        if (destination->wanted != WANT_ALL && change_may_be_pending(lowerer->front, node)) {
            lower_changing_call(lowerer, node, destination);
        } else {
            lower_any_call(lowerer, node, destination);
        }
        break;
    case NODE_PRIMITIVE:
        lower_primitive(lowerer, node, destination);
        break;
    case NODE_VALUES:
        deliver_values(lowerer, destination, lower_parts(lowerer, node));
        break;
    case NODE_VALUES_LIST: {
        Value *list = lower_value(lowerer, node_part(node, 0));
        guard_spread(lowerer, list);
        deliver_elements(lowerer, destination, list);
        break;
    }
    case NODE_PROG1:
        lower_holding(lowerer, node_part(node, 0), node_part(node, 1), destination);
        break;
    default: {
        Value *value = lower_single(lowerer, node);
        deliver_values(lowerer, destination, VALUES_OF(lowerer, value));
    }
    }
}

void lower(Lowerer *lowerer, const Node *node, Destination *destination) {
    Front *front = lowerer->front;
    Position where = front->where;
    if (lowerer->inlining) {
        front_count(front);
        front_descend(front);
    } else {
        front->where = node->position;
    }
    if (!lowerer->here.stretch) {
        deliver_values(lowerer, destination, (ValueList){0});
    } else if (lowerer->here.bindings.count > destination->bindings) {
        lower_holding(lowerer, node, NULL, destination);
    } else {
        if (destination->wanted == 0) {
            change_warn_if_lost(front, node);
        }
        lower_node(lowerer, node, destination);
    }
    if (lowerer->inlining) {
        front_ascend(front);
    }
    front->where = where;
}

/* Runs `node` at the top level, and stores its value in `global` if that is given. */
static Procedure *lower_top(Lowerer *lowerer, const Node *node, GlobalVariable *global,
                            int wanted) {
    Front *front = lowerer->front;
    front->where = node->position;
    Procedure *procedure =
        procedure_new(lowerer, symbol_intern(front->workspace, "main"), node->position, false);
    procedure_enter(lowerer, procedure);
    ValueList values = lower_values(lowerer, node, wanted);
    if (global) {
        global_write(lowerer, global, values.items[0]);
    }
    stretch_end(lowerer, END_RETURN, (ValueList){0});
    return procedure;
}

void flow_build(Front *front, Flow *flow) {
    Lowerer lowerer = {.front = front, .flow = flow, .guards = reach_has(front, "%catches-traps")};
    LIST(Procedure *) forms = {0};
    guard_early_reads(&lowerer);
    for (size_t i = 0; i < front->functions.count; i++) {
        Function *function = front->functions.items[i];
        if (function->body && !function->inlined) {
            Procedure *procedure = procedure_of(&lowerer, function);
            LIST_PUSH(front->arena, &flow->definitions, procedure);
        }
    }
    for (size_t i = 0; i < front->forms.count; i++) {
        Procedure *form = lower_top(&lowerer, front->forms.items[i].function->body, NULL,
                                    i + 1 == front->forms.count ? WANT_ALL : 0);
        LIST_PUSH(front->arena, &forms, form);
    }
    size_t preset = 0;
    for (size_t done = 0; done < lowerer.waiting.count || preset < front->preset.count;) {
        if (done < lowerer.waiting.count) {
            lower_body(&lowerer, lowerer.waiting.items[done++]);
            continue;
        }
        GlobalVariable *global = front->preset.items[preset++];
        Procedure *form = lower_top(&lowerer, global->initial, global, 1);
        LIST_PUSH(front->arena, &flow->forms, form);
    }
    for (size_t i = 0; i < forms.count; i++) {
        LIST_PUSH(front->arena, &flow->forms, forms.items[i]);
    }
}
