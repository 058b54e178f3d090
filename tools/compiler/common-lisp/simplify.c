#include "tools/compiler/common-lisp/flow.h"

static Value *resolved(Value *value) {
    Value *end = value;
    while (end->same) {
        end = end->same;
    }
    while (value->same) {
        Value *next = value->same;
        value->same = end;
        value = next;
    }
    return end;
}

static void replace(Value *value, Value *by) {
    value->same = by;
    if (!by->stem) {
        by->stem = value->stem;
    }
}

static void resolve_all(ValueList *values) {
    for (size_t i = 0; i < values->count; i++) {
        values->items[i] = resolved(values->items[i]);
    }
}

/* The one value that every jump passes for a parameter, or NULL. */
static Value *sole_argument(const Stretch *stretch, size_t place) {
    Value *sole = NULL;
    for (size_t i = 0; i < stretch->jumps.count; i++) {
        Value *argument = resolved(stretch->jumps.items[i]->values.items[place]);
        if (argument != stretch->parameters.items[place] && argument != sole) {
            if (sole) {
                return NULL;
            }
            sole = argument;
        }
    }
    /* What is made inside an expression can leave it only as one of its values. */
    bool inside = sole && stretch->gathers && !sole->constant && sole->number >= stretch->outside;
    return inside ? NULL : sole;
}

static void merge_parameters(const Family *family) {
    for (bool merged = true; merged;) {
        merged = false;
        for (size_t i = 0; i < family->stretches.count; i++) {
            const Stretch *stretch = family->stretches.items[i];
            for (size_t place = 0; place < stretch->parameters.count; place++) {
                Value *parameter = stretch->parameters.items[place];
                Value *sole = parameter->same ? NULL : sole_argument(stretch, place);
                if (sole) {
                    replace(parameter, sole);
                    merged = true;
                }
            }
        }
    }
}

static bool step_is_pure(const Step *step) {
    return step->kind == STEP_PRIMITIVE ? step->primitive->traits & PURE : step->kind != STEP_CALL;
}

static void need(Front *front, Value *value, ValueList *needed) {
    if (!value->useful) {
        value->useful = true;
        LIST_PUSH(front->arena, needed, value);
    }
}

static void need_all(Front *front, const ValueList *values, ValueList *needed) {
    for (size_t i = 0; i < values->count; i++) {
        need(front, values->items[i], needed);
    }
}

static void reset_uses(Stretch *stretch) {
    for (size_t i = 0; i < stretch->parameters.count; i++) {
        stretch->parameters.items[i]->useful = false;
        stretch->parameters.items[i]->place = i;
    }
    for (size_t i = 0; i < stretch->steps.count; i++) {
        Step *step = stretch->steps.items[i];
        resolve_all(&step->operands);
        for (size_t r = 0; r < step->results.count; r++) {
            step->results.items[r]->useful = false;
        }
    }
    resolve_all(&stretch->values);
}

static bool is_tail(const Stretch *stretch, size_t index) {
    return stretch->end == END_TAIL && index + 1 == stretch->steps.count;
}

/* A value is useful if an effect, a choice or a result depends on it. */
static void find_useful(Front *front, const Family *family) {
    ValueList needed = {0};
    for (size_t i = 0; i < family->stretches.count; i++) {
        reset_uses(family->stretches.items[i]);
    }
    for (size_t i = 0; i < family->stretches.count; i++) {
        const Stretch *stretch = family->stretches.items[i];
        for (size_t s = 0; s < stretch->steps.count; s++) {
            if (!step_is_pure(stretch->steps.items[s]) || is_tail(stretch, s)) {
                need_all(front, &stretch->steps.items[s]->operands, &needed);
            }
        }
        if (stretch->end != END_JUMP) {
            need_all(front, &stretch->values, &needed);
        }
    }
    while (needed.count) {
        const Value *value = needed.items[--needed.count];
        if (value->maker) {
            need_all(front, &value->maker->operands, &needed);
        }
        for (size_t i = 0; value->receiver && i < value->receiver->jumps.count; i++) {
            need(front, value->receiver->jumps.items[i]->values.items[value->place], &needed);
        }
    }
}

/* Keeps those of `values` that stand where `parameters` has a useful one. */
static void keep_useful(ValueList *values, const ValueList *parameters) {
    size_t kept = 0;
    for (size_t i = 0; i < parameters->count; i++) {
        if (parameters->items[i]->useful) {
            values->items[kept++] = values->items[i];
        }
    }
    values->count = kept;
}

static void remove_useless(Front *front, Stretch *stretch) {
    for (size_t i = 0; i < stretch->jumps.count; i++) {
        keep_useful(&stretch->jumps.items[i]->values, &stretch->parameters);
    }
    if (stretch->parent) {
        keep_useful(&stretch->parameters, &stretch->parameters);
    }
    size_t kept = 0;
    for (size_t i = 0; i < stretch->steps.count; i++) {
        Step *step = stretch->steps.items[i];
        size_t useful = 0;
        for (size_t r = 0; r < step->results.count; r++) {
            useful += step->results.items[r]->useful;
        }
        if (step->kind == STEP_SPLIT && useful == 1) {
            bool car = step->results.items[0]->useful;
            step->kind = STEP_PRIMITIVE;
            step->primitive = &front->primitives[car ? PRIMITIVE_CAR : PRIMITIVE_CDR];
            keep_useful(&step->results, &step->results);
        }
        if (useful || !step_is_pure(step) || is_tail(stretch, i)) {
            stretch->steps.items[kept++] = step;
        }
    }
    stretch->steps.count = kept;
}

static void sweep(Front *front, const Family *family) {
    find_useful(front, family);
    for (size_t i = 0; i < family->stretches.count; i++) {
        remove_useless(front, family->stretches.items[i]);
    }
}

static bool descends_from(const Stretch *stretch, const Stretch *ancestor) {
    return stretch->procedure == ancestor->procedure && ancestor->number <= stretch->number &&
           stretch->number <= ancestor->last;
}

/* The first car or cdr of a cell that is not needed whole again takes it apart, and those that
 * follow it on every path use the parts. */
static void fuse_accessor(Front *front, Flow *flow, Step *step) {
    Value *cell = resolved(step->operands.items[0]);
    size_t part = step_is(step, PRIMITIVE_CDR);
    const Step *split = cell->split;
    if (split && descends_from(step->stretch, split->stretch)) {
        replace(step->results.items[0], split->results.items[part]);
        return;
    }
    if (!step->last_whole_use || cell->constant) {
        return;
    }
    Value *other = ARENA_NEW(front->arena, Value);
    *other = (Value){.number = flow->values++, .maker = step};
    LIST_PUSH(front->arena, &step->results, step->results.items[0]);
    step->results.items[1 - part] = other;
    step->kind = STEP_SPLIT;
    cell->split = step;
}

static void fuse_accessors(Front *front, Flow *flow, const Family *family) {
    for (size_t i = family->stretches.count; i-- > 0;) {
        const Stretch *stretch = family->stretches.items[i];
        if (stretch->parent && stretch->parent->last < stretch->last) {
            stretch->parent->last = stretch->last;
        }
    }
    for (size_t i = 0; i < family->stretches.count; i++) {
        const Stretch *stretch = family->stretches.items[i];
        for (size_t s = 0; s < stretch->steps.count; s++) {
            if (step_is_accessor(stretch->steps.items[s])) {
                fuse_accessor(front, flow, stretch->steps.items[s]);
            }
        }
    }
}

void flow_simplify(Front *front, Flow *flow, Family *family) {
    merge_parameters(family);
    sweep(front, family);
    flow_find_live(front, flow, family, true);
    fuse_accessors(front, flow, family);
    sweep(front, family);
    flow_find_live(front, flow, family, false);
}
