/* Steps, and the bindings that hold their results. */
#include "tools/compiler/common-lisp/emit.h"

enum { NESTED_FORMS_MAX = 24, NESTED_SPLITS_MAX = 200 };

static void add_entry(Emitter *emitter, Prefix *prefix, Datum *binding, bool takes_apart) {
    LIST_PUSH(emitter->front->arena, &prefix->entries, (Entry){binding, takes_apart});
}

void prefix_flush(Emitter *emitter, Prefix *prefix) {
    for (size_t i = 0; i < prefix->pending.count; i++) {
        Pending pending = prefix->pending.items[i];
        add_entry(emitter, prefix,
                  DATUM_LIST(emitter->front->workspace, pending.form->position,
                             emit_value(emitter, pending.value), pending.form),
                  false);
    }
    prefix->pending.count = 0;
}

void prefix_kill(Emitter *emitter, Prefix *prefix, Datum *form) {
    prefix_flush(emitter, prefix);
    add_entry(
        emitter, prefix,
        DATUM_LIST(emitter->front->workspace, emitter->position, EMIT_FORM(emitter, "kill", form)),
        false);
}

void prefix_bind(Emitter *emitter, Prefix *prefix, const ValueList *values, Datum *form) {
    DatumList binding = {0};
    prefix_flush(emitter, prefix);
    for (size_t i = 0; i < values->count; i++) {
        Datum *name = emit_value(emitter, values->items[i]);
        LIST_PUSH(emitter->front->arena, &binding, name);
    }
    LIST_PUSH(emitter->front->arena, &binding, form);
    add_entry(emitter, prefix, emit_list(emitter, &binding), false);
}

/* The copy is made before the pending forms, none of which can have consumed the value. */
const Symbol *prefix_copy(Emitter *emitter, Prefix *prefix, Value *value) {
    Datum *original = emit_value(emitter, value);
    const Symbol *copy = name_variable(emitter, value->stem);
    add_entry(emitter, prefix,
              DATUM_LIST(emitter->front->workspace, emitter->position, original,
                         emit_symbol(emitter, copy), EMIT_FORM(emitter, "dup", original)),
              false);
    return copy;
}

void prefix_consume(Emitter *emitter, Prefix *prefix, const ValueList *values, DatumList *forms) {
    Datum **made = ARENA_ARRAY(emitter->front->arena, Datum *, values->count);
    prefix->nested = 0;
    for (size_t i = values->count; i-- > 0 && prefix->pending.count;) {
        Pending top = prefix->pending.items[prefix->pending.count - 1];
        if (top.value == values->items[i] && top.depth < NESTED_FORMS_MAX) {
            made[i] = top.form;
            prefix->pending.count--;
            prefix->nested = top.depth > prefix->nested ? top.depth : prefix->nested;
        }
    }
    for (size_t i = 0; i < values->count; i++) {
        Value *value = values->items[i];
        if (!value->constant && --value->uses > 0) {
            made[i] = emit_symbol(emitter, prefix_copy(emitter, prefix, value));
        }
        Datum *form = made[i] ? made[i] : emit_value(emitter, value);
        LIST_PUSH(emitter->front->arena, forms, form);
    }
}

Datum *prefix_close(Emitter *emitter, Prefix *prefix, Datum *body) {
    Workspace *workspace = emitter->front->workspace;
    prefix_flush(emitter, prefix);
    const Entry *entries = prefix->entries.items;
    size_t end = prefix->entries.count;
    Datum *forms = DATUM_LIST(workspace, body->position, body);
    while (end > 0) {
        /* Bindings with no names that end a group read better as forms of its body. */
        for (; end > 0 && datum_is_nil(entries[end - 1].binding->cdr); end--) {
            Datum *binding = entries[end - 1].binding;
            forms = datum_cons(workspace, binding->position, binding->car, forms);
        }
        if (end == 0) {
            break;
        }
        bool takes_apart = entries[end - 1].takes_apart;
        Datum *bindings = emitter->front->nil;
        for (; end > 0 && entries[end - 1].takes_apart == takes_apart; end--) {
            Datum *binding = entries[end - 1].binding;
            bindings = datum_cons(workspace, binding->position, binding, bindings);
        }
        Datum *head[] = {
            datum_named(workspace, bindings->position, takes_apart ? "%dlet*" : "let*"), bindings};
        forms = DATUM_LIST(workspace, bindings->position,
                           datum_list(workspace, bindings->position, head, 2, forms));
    }
    return datum_is_nil(forms->cdr)
               ? forms->car
               : datum_cons(workspace, forms->position, emit_word(emitter, "progn"), forms);
}

Datum *emit_lent(Emitter *emitter, const Symbol *name, Datum *form) {
    Datum *variable =
        DATUM_LIST(emitter->front->workspace, emitter->position, emit_symbol(emitter, name));
    return EMIT_FORM(emitter, "with-anchored-pointer", variable, variable, form);
}

/* Not if it is a constant, or comes from a parameter that the caller has had the chance to lend. */
bool worth_lending(const Value *value) {
    for (unsigned i = 0; i < NESTED_FORMS_MAX && value->maker; i++) {
        if (value->maker->kind != STEP_SPLIT && !step_is_accessor(value->maker)) {
            return value->maker->kind != STEP_CONSTANT;
        }
        value = value->maker->operands.items[0];
    }
    return !value->constant && !value_is_borrowed(value);
}

static Datum *closure_form(Emitter *emitter, Prefix *prefix, Procedure *procedure) {
    Front *front = emitter->front;
    Datum *name = emit_function_name(emitter, procedure->entry, procedure);
    if (!procedure->entry->live.count) {
        prefix->nested = 0;
        return EMIT_FORM(emitter, "function", name);
    }
    DatumList parameters = {0};
    DatumList call = {0};
    LIST_PUSH(front->arena, &call, name);
    if (procedure->spread) {
        Datum *rest = emit_word(emitter, "&rest");
        LIST_PUSH(front->arena, &parameters, rest);
    }
    for (size_t i = 0; i < procedure->entry->parameters.count; i++) {
        const Symbol *stem = procedure->entry->parameters.items[i]->stem;
        Datum *parameter = emit_symbol(emitter, name_variable(emitter, stem));
        LIST_PUSH(front->arena, &parameters, parameter);
        LIST_PUSH(front->arena, &call, parameter);
    }
    /* What it captures is worked out now, not when it is called. */
    prefix_flush(emitter, prefix);
    prefix_consume(emitter, prefix, &procedure->entry->live, &call);
    return EMIT_FORM(emitter, "lambda", emit_list(emitter, &parameters), emit_list(emitter, &call));
}

static Datum *adapted(Emitter *emitter, const Step *step, Datum *form) {
    if (step->adapter == ADAPT_LIST) {
        return EMIT_FORM(emitter, "%value-list", form);
    }
    if (step->adapter == ADAPT_NONE) {
        return form;
    }
    int64_t count = (int64_t)step->results.count;
    return EMIT_FORM(emitter, "%values",
                     datum_integer(emitter->front->workspace, emitter->position, count), form);
}

static Datum *call_form(Emitter *emitter, Prefix *prefix, const Step *step) {
    Front *front = emitter->front;
    ValueList uses = {0};
    DatumList call = {0};
    Datum *name = emit_function_name(emitter, step->callee->entry, step->callee);
    LIST_PUSH(front->arena, &call, name);
    step_uses(front, step, &uses);
    prefix_consume(emitter, prefix, &uses, &call);
    Datum *form = adapted(emitter, step, emit_list(emitter, &call));
    for (size_t i = 0; i < step->operands.count; i++) {
        const Value *argument = step->operands.items[i];
        if (argument->uses > 0 && value_is_borrowed(step->callee->entry->parameters.items[i]) &&
            worth_lending(argument)) {
            form = emit_lent(emitter, call.items[i + 1]->symbol, form);
            prefix->nested++;
        }
    }
    return form;
}

static Datum *primitive_form(Emitter *emitter, Prefix *prefix, const Step *step) {
    DatumList form = {0};
    for (const Datum *at = step->primitive->spelling; at->kind == DATUM_CONS; at = at->cdr) {
        Datum *word =
            at->car->kind == DATUM_SYMBOL ? emit_symbol(emitter, at->car->symbol) : at->car;
        LIST_PUSH(emitter->front->arena, &form, word);
    }
    prefix_consume(emitter, prefix, &step->operands, &form);
    return adapted(emitter, step, emit_list(emitter, &form));
}

Datum *emit_tail_step(Emitter *emitter, Prefix *prefix, const Step *step) {
    emitter->position = step->position;
    switch (step->kind) {
    case STEP_CALL:
        return call_form(emitter, prefix, step);
    case STEP_CLOSURE:
        return closure_form(emitter, prefix, step->callee);
    case STEP_CONSTANT:
        prefix->nested = 0;
        return emit_constant(emitter, step->datum);
    default:
        return primitive_form(emitter, prefix, step);
    }
}

static void kill_unused(Emitter *emitter, Prefix *prefix, const ValueList *values) {
    for (size_t i = 0; i < values->count; i++) {
        if (values->items[i]->uses == 0) {
            prefix_kill(emitter, prefix, emit_value(emitter, values->items[i]));
        }
    }
}

static void emit_split(Emitter *emitter, Prefix *prefix, const Step *step) {
    Workspace *workspace = emitter->front->workspace;
    DatumList consumed = {0};
    emitter->position = step->position;
    prefix_consume(emitter, prefix, &step->operands, &consumed);
    Datum *operands = emit_list(emitter, &consumed);
    if (emitter->depth > NESTED_SPLITS_MAX) {
        prefix_bind(emitter, prefix, &step->results,
                    EMIT_FORM(emitter, "%op", emit_word(emitter, "carcdr?"), operands->car));
        return;
    }
    prefix_flush(emitter, prefix);
    Datum *car = emit_value(emitter, step->results.items[0]);
    Datum *pattern =
        datum_cons(workspace, emitter->position, car, emit_value(emitter, step->results.items[1]));
    add_entry(emitter, prefix, datum_cons(workspace, emitter->position, pattern, operands), true);
    emitter->depth += 2;
}

/* An operation that gives its first operand back needs no copy of it. */
static void emit_looking(Emitter *emitter, Prefix *prefix, const Step *step, bool back_first) {
    Arena *arena = emitter->front->arena;
    Value *operand = step->operands.items[0];
    size_t here = 0;
    for (size_t i = 0; i < step->operands.count; i++) {
        here += step->operands.items[i] == operand;
    }
    size_t later = here == 1 && !operand->constant ? operand->uses - 1 : 0;
    operand->uses -= later;
    Datum *form = emit_tail_step(emitter, prefix, step);
    operand->uses += later;
    Value *back = later ? operand : ARENA_NEW(arena, Value);
    ValueList bound = {0};
    if (back_first) {
        LIST_PUSH(arena, &bound, back);
    }
    if (step->results.count) {
        LIST_PUSH(arena, &bound, step->results.items[0]);
    }
    if (!back_first) {
        LIST_PUSH(arena, &bound, back);
    }
    prefix_bind(emitter, prefix, &bound, form);
    kill_unused(emitter, prefix, &bound);
}

void emit_step(Emitter *emitter, Prefix *prefix, const Step *step) {
    if (step->kind == STEP_SPLIT) {
        emit_split(emitter, prefix, step);
        return;
    }
    unsigned traits = step->kind == STEP_PRIMITIVE ? step->primitive->traits : 0;
    if (step->gives_back || traits & (OPERAND_FIRST | OPERAND_LAST)) {
        emit_looking(emitter, prefix, step, !(traits & OPERAND_LAST));
        return;
    }
    Datum *form = emit_tail_step(emitter, prefix, step);
    Value *result = step->results.count == 1 ? step->results.items[0] : NULL;
    if (result && result->uses == 0) {
        prefix_kill(emitter, prefix, form);
    } else if (result && result->uses == 1 && !result->stem) {
        LIST_PUSH(emitter->front->arena, &prefix->pending,
                  (Pending){result, form, prefix->nested + 1});
    } else {
        prefix_bind(emitter, prefix, &step->results, form);
        kill_unused(emitter, prefix, &step->results);
    }
}
