/* Choices, blocks and loops. Every label takes every assigned variable as a parameter; those that
 * turn out not to differ are removed afterwards. */
#include "tools/compiler/common-lisp/lower.h"

Stretch *stretch_new(Lowerer *lowerer) {
    return ARENA_NEW(lowerer->front->arena, Stretch);
}

void stretch_begin(Lowerer *lowerer, Stretch *stretch, Stretch *parent) {
    StretchList *all = &lowerer->here.procedure->family->stretches;
    stretch->procedure = lowerer->here.procedure;
    stretch->parent = parent;
    stretch->number = stretch->last = all->count;
    LIST_PUSH(lowerer->front->arena, all, stretch);
    lowerer->here.stretch = stretch;
}

void stretch_end(Lowerer *lowerer, EndKind end, ValueList values) {
    Stretch *stretch = lowerer->here.stretch;
    if (stretch) {
        stretch->end = end;
        stretch->values = values_of(lowerer, values.items, values.count);
        stretch->position = lowerer->front->where;
        lowerer->here.stretch = NULL;
    }
}

void leave_scopes(Lowerer *lowerer, size_t down_to) {
    for (size_t i = down_to; lowerer->here.stretch && i < lowerer->here.scopes.count; i++) {
        lowerer->here.scopes.items[i]->escaped = true;
    }
}

static Label *label_new(Lowerer *lowerer) {
    Label *label = ARENA_NEW(lowerer->front->arena, Label);
    label->stretch = stretch_new(lowerer);
    label->assigned = lowerer->here.assigned.count;
    label->scopes = lowerer->here.scopes.count;
    return label;
}

static ValueList assigned_values(Lowerer *lowerer, size_t count) {
    ValueList values = {0};
    for (size_t i = 0; i < count; i++) {
        front_count(lowerer->front);
        LIST_PUSH(lowerer->front->arena, &values, lowerer->here.assigned.items[i]->value);
    }
    return values;
}

void label_jump(Lowerer *lowerer, Label *label, ValueList values) {
    Stretch *from = lowerer->here.stretch;
    if (!from) {
        return;
    }
    ValueList arguments = assigned_values(lowerer, label->assigned);
    for (size_t i = 0; i < values.count; i++) {
        LIST_PUSH(lowerer->front->arena, &arguments, values.items[i]);
    }
    if (label->placed) {
        label->stretch->loops = lowerer->here.procedure->family->iterates = true;
        for (size_t i = 0; i < label->scopes; i++) {
            lowerer->here.scopes.items[i]->has_loop = true;
        }
    }
    leave_scopes(lowerer, label->scopes);
    LIST_PUSH(lowerer->front->arena, &label->stretch->jumps, from);
    from->first = label->stretch;
    stretch_end(lowerer, END_JUMP, arguments);
}

/* Carries on at the label, and gives its parameters beyond the variables'. */
static ValueList label_place(Lowerer *lowerer, Label *label, Stretch *parent, size_t count) {
    Stretch *stretch = label->stretch;
    label->placed = true;
    stretch_begin(lowerer, stretch, parent);
    for (size_t i = 0; i < label->assigned + count; i++) {
        Variable *variable = i < label->assigned ? lowerer->here.assigned.items[i] : NULL;
        Value *value =
            flow_value_new(lowerer, variable && !lowerer->inlining ? variable->name : NULL);
        value->receiver = stretch;
        LIST_PUSH(lowerer->front->arena, &stretch->parameters, value);
        if (variable) {
            variable->value = value;
        }
    }
    return count ? values_of(lowerer, stretch->parameters.items + label->assigned, count)
                 : (ValueList){0};
}

/* A destination that several paths may deliver to. It is `outer` itself if that will do. */
static Destination join_open(Lowerer *lowerer, const Destination *outer) {
    Destination inner = *outer;
    if (outer->label || outer->wanted == WANT_ALL) {
        return inner;
    }
    inner.label = label_new(lowerer);
    inner.label->stretch->outside = lowerer->flow->values;
    LIST_PUSH(lowerer->front->arena, &lowerer->here.scopes, inner.label);
    inner.label->scopes++;
    Stretch *opener = inner.label->opener = lowerer->here.stretch;
    stretch_end(lowerer, END_SCOPE, (ValueList){0});
    opener->first = stretch_new(lowerer);
    stretch_begin(lowerer, opener->first, opener);
    return inner;
}

static void join_close(Lowerer *lowerer, const Destination *inner, Destination *outer) {
    Label *label = inner->label;
    if (label == outer->label) {
        return;
    }
    lowerer->here.scopes.count--;
    Stretch *stretch = label->stretch;
    if (!stretch->jumps.count) {
        deliver_values(lowerer, outer, (ValueList){0});
        return;
    }
    stretch->gathers = !label->escaped && (stretch->jumps.count > 1 || label->has_loop);
    label->opener->second = stretch;
    outer->values = label_place(lowerer, label, label->opener,
                                outer->wanted == WANT_LIST ? 1 : (size_t)outer->wanted);
}

void lower_if(Lowerer *lowerer, const Node *node, Destination *destination) {
    Value *test = lower_value(lowerer, node_part(node, 0));
    const Node *arms[] = {node_part(node, 1), node_part(node, 2)};
    size_t when_true = 0;
    while (test->maker &&
           (step_is(test->maker, PRIMITIVE_NOT) || step_is(test->maker, PRIMITIVE_NULL_TEST))) {
        test = test->maker->operands.items[0];
        when_true ^= 1;
    }
    bool is_nil = test->constant && datum_is_nil(test->constant);
    if (!lowerer->here.stretch || test->constant ||
        (test->maker && test->maker->kind == STEP_CLOSURE)) {
        lower(lowerer, arms[when_true ^ is_nil], destination);
        return;
    }
    Destination inner = join_open(lowerer, destination);
    Stretch *choice = lowerer->here.stretch;
    stretch_end(lowerer, END_IF, VALUES_OF(lowerer, test));
    Datum *tested = test->tested;
    ValueList before = assigned_values(lowerer, lowerer->here.assigned.count);
    for (size_t arm = 0; arm < 2; arm++) {
        for (size_t i = 0; i < before.count; i++) {
            lowerer->here.assigned.items[i]->value = before.items[i];
        }
        Stretch *stretch = stretch_new(lowerer);
        *(arm == when_true ? &choice->first : &choice->second) = stretch;
        stretch_begin(lowerer, stretch, choice);
        if (test->maker && test->maker->kind == STEP_PRIMITIVE &&
            test->maker->primitive->traits & TRUTH) {
            test->tested = arm == when_true ? lowerer->front->t : lowerer->front->nil;
        }
        lower(lowerer, arms[arm], &inner);
    }
    test->tested = tested;
    join_close(lowerer, &inner, destination);
}

void lower_block(Lowerer *lowerer, const Node *node, Destination *destination) {
    Exit *exit = ARENA_NEW(lowerer->front->arena, Exit);
    exit->destination = join_open(lowerer, destination);
    node->target->lowered = exit;
    lower(lowerer, node_part(node, 0), &exit->destination);
    join_close(lowerer, &exit->destination, destination);
}

void lower_tagbody(Lowerer *lowerer, const Node *node, Destination *destination) {
    Destination inner = join_open(lowerer, destination);
    Stretch *parent = lowerer->here.stretch;
    for (size_t i = 0; i < node->parts.count; i++) {
        if (node_part(node, i)->kind == NODE_TAG) {
            Exit *exit = ARENA_NEW(lowerer->front->arena, Exit);
            exit->destination = destination_here(lowerer, 0);
            exit->destination.label = label_new(lowerer);
            node_part(node, i)->target->lowered = exit;
        }
    }
    for (size_t i = 0; i < node->parts.count; i++) {
        const Node *part = node_part(node, i);
        if (part->kind == NODE_TAG) {
            Label *label = part->target->lowered->destination.label;
            label_jump(lowerer, label, (ValueList){0});
            label_place(lowerer, label, parent, 0);
        } else {
            Destination nowhere = destination_here(lowerer, 0);
            lower(lowerer, part, &nowhere);
        }
    }
    Value *nil = value_of_constant(lowerer, lowerer->front->nil);
    deliver_values(lowerer, &inner, VALUES_OF(lowerer, nil));
    join_close(lowerer, &inner, destination);
}
