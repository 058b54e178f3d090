/* Values, steps, and the handing of values to where they are wanted. */
#include "tools/compiler/common-lisp/evaluate.h"
#include "tools/compiler/common-lisp/lower.h"

Value *flow_value_new(Lowerer *lowerer, const Symbol *stem) {
    Value *value = ARENA_NEW(lowerer->front->arena, Value);
    value->number = lowerer->flow->values++;
    value->stem = stem;
    return value;
}

Value *value_of_constant(Lowerer *lowerer, Datum *datum) {
    if (!datum_is_immediate(datum)) {
        Step *step = step_add(lowerer, STEP_CONSTANT, (ValueList){0});
        step->datum = datum;
        return step_result(lowerer, step);
    }
    Value *value = flow_value_new(lowerer, NULL);
    value->constant = datum;
    return value;
}

ValueList values_of(Lowerer *lowerer, Value *const *values, size_t count) {
    ValueList list = {ARENA_ARRAY(lowerer->front->arena, Value *, count), count, count};
    for (size_t i = 0; i < count; i++) {
        list.items[i] = values[i];
    }
    return list;
}

Step *step_add(Lowerer *lowerer, StepKind kind, ValueList operands) {
    Front *front = lowerer->front;
    Step *step = ARENA_NEW(front->arena, Step);
    *step = (Step){.kind = kind,
                   .position = front->where,
                   .operands = values_of(lowerer, operands.items, operands.count),
                   .stretch = lowerer->here.stretch};
    if (step->stretch) {
        LIST_PUSH(front->arena, &step->stretch->steps, step);
    }
    return step;
}

Value *step_result(Lowerer *lowerer, Step *step) {
    Value *value = flow_value_new(lowerer, NULL);
    value->maker = step;
    LIST_PUSH(lowerer->front->arena, &step->results, value);
    return value;
}

Step *step_spelt(Lowerer *lowerer, Datum *spelling, unsigned traits, ValueList operands) {
    Primitive *primitive = ARENA_NEW(lowerer->front->arena, Primitive);
    *primitive = (Primitive){.kind = PRIMITIVE_OTHER, .traits = traits, .spelling = spelling};
    Step *step = step_add(lowerer, STEP_PRIMITIVE, operands);
    step->primitive = primitive;
    return step;
}

/* The answer to a test of types or identity, if it is known now. */
static Datum *known_answer(Lowerer *lowerer, const Primitive *primitive, ValueList operands) {
    if (primitive->kind < PRIMITIVE_EQ || primitive->kind > PRIMITIVE_CLOSUREP) {
        return NULL;
    }
    const Step *maker = operands.items[0]->maker;
    if (primitive->kind == PRIMITIVE_SYMBOLP && maker && maker->kind == STEP_CLOSURE) {
        return lowerer->front->nil;
    }
    Datum *known[] = {operands.items[0]->constant, operands.items[operands.count - 1]->constant};
    return known[0] && known[1] ? evaluate_primitive(lowerer->front, primitive, known, 2) : NULL;
}

Value *apply_primitive(Lowerer *lowerer, PrimitiveKind kind, ValueList operands) {
    const Primitive *primitive = &lowerer->front->primitives[kind];
    Datum *answer = kind == PRIMITIVE_LIST && !operands.count
                        ? lowerer->front->nil
                        : known_answer(lowerer, primitive, operands);
    if (answer) {
        return value_of_constant(lowerer, answer);
    }
    Step *step = step_add(lowerer, STEP_PRIMITIVE, operands);
    step->primitive = primitive;
    return primitive->results ? step_result(lowerer, step) : NULL;
}

void hand_over(Lowerer *lowerer, Destination *destination, ValueList values) {
    if (destination->label) {
        label_jump(lowerer, destination->label, values);
    } else {
        destination->values = values;
    }
}

void deliver_values(Lowerer *lowerer, Destination *destination, ValueList values) {
    if (destination->wanted == WANT_ALL) {
        leave_scopes(lowerer, 0);
        stretch_end(lowerer, END_RETURN, values);
        return;
    }
    ValueList fitted = {0};
    if (destination->wanted == WANT_LIST) {
        Value *list = apply_primitive(lowerer, PRIMITIVE_LIST, values);
        fitted = VALUES_OF(lowerer, list);
    }
    for (int i = 0; i < destination->wanted; i++) {
        Value *value = (size_t)i < values.count ? values.items[i]
                                                : value_of_constant(lowerer, lowerer->front->nil);
        LIST_PUSH(lowerer->front->arena, &fitted, value);
    }
    hand_over(lowerer, destination, fitted);
}

void deliver_step(Lowerer *lowerer, Destination *destination, Step *step, int count) {
    if (count == VALUES_NEVER || destination->wanted == WANT_ALL) {
        if (count != VALUES_NEVER) {
            leave_scopes(lowerer, 0);
        }
        stretch_end(lowerer, END_TAIL, (ValueList){0});
        deliver_values(lowerer, destination, (ValueList){0});
        return;
    }
    if (count == VALUES_ANY) {
        step->adapter = destination->wanted == WANT_LIST ? ADAPT_LIST : ADAPT_COUNT;
        count = destination->wanted == WANT_LIST ? 1 : destination->wanted;
    }
    for (int i = 0; i < count; i++) {
        step_result(lowerer, step);
    }
    if (step->adapter == ADAPT_NONE) {
        deliver_values(lowerer, destination, step->results);
    } else {
        hand_over(lowerer, destination, step->results);
    }
}
