/* The shape of the output. Where paths meet, the code that follows is written
 *
 *   after the expression, if every path of a choice or a loop ends there;
 *   in place of the jump, if there is only one, or the code is short;
 *   and otherwise as a function, which each path calls in last place.
 *
 * The head of a loop is always a function, so a loop is a function that calls itself last. */
#include "tools/compiler/common-lisp/emit.h"

enum { REPEATED_SIZE_MAX = 16, DEPTH_MAX = 300 };

static Datum *emit_stretch(Emitter *emitter, Stretch *stretch, ValueList held);

static bool is_repeatable(const Stretch *stretch) {
    return !stretch->loops && (stretch->jumps.count <= 1 || stretch->size <= REPEATED_SIZE_MAX);
}

/* A stretch's size counts all that is written with it, so what is repeated is always short. */
static void measure(const Family *family) {
    for (size_t i = family->stretches.count; i-- > 0;) {
        Stretch *stretch = family->stretches.items[i];
        stretch->size = stretch->steps.count + 1;
        if (stretch->end == END_IF) {
            stretch->size += stretch->first->size + stretch->second->size;
        } else if (stretch->end == END_SCOPE) {
            bool gathers = stretch->second && stretch->second->gathers;
            stretch->size += stretch->first->size + (gathers ? stretch->second->size : 0);
        } else if (stretch->end == END_JUMP && !stretch->first->gathers &&
                   is_repeatable(stretch->first)) {
            stretch->size += stretch->first->size;
        }
    }
}

Datum *emit_function_name(Emitter *emitter, Stretch *stretch, Procedure *procedure) {
    if (!stretch->function) {
        bool plain = stretch == procedure->entry && !procedure->spread &&
                     procedure == procedure->family->root;
        stretch->function = name_function(emitter, procedure->stem, plain);
        LIST_PUSH(emitter->front->arena, &emitter->definitions, (Definition){stretch, procedure});
    }
    return emit_symbol(emitter, stretch->function);
}

static ValueList joined(Emitter *emitter, const ValueList *first, const ValueList *second) {
    ValueList both = {0};
    for (size_t i = 0; i < first->count + second->count; i++) {
        LIST_PUSH(emitter->front->arena, &both,
                  i < first->count ? first->items[i] : second->items[i - first->count]);
    }
    return both;
}

static void count_uses(const ValueList *values, bool up) {
    for (size_t i = 0; i < values->count; i++) {
        values->items[i]->uses += up ? 1 : SIZE_MAX;
    }
}

/* Counts the uses in a stretch, and kills what is held and has none. */
static void begin(Emitter *emitter, Prefix *prefix, const Stretch *stretch, const ValueList *held) {
    ValueList uses = {0};
    prefix_flush(emitter, prefix);
    for (size_t i = 0; i < stretch->steps.count; i++) {
        step_uses(emitter->front, stretch->steps.items[i], &uses);
    }
    end_uses(emitter->front, emitter->flow, stretch, &uses);
    for (size_t i = 0; i < uses.count; i++) {
        uses.items[i]->uses += !uses.items[i]->constant;
    }
    emitter->position =
        stretch->steps.count ? stretch->steps.items[0]->position : stretch->position;
    for (size_t i = held->count; i-- > 0;) {
        if (held->items[i]->uses == 0) {
            prefix_kill(emitter, prefix, emit_value(emitter, held->items[i]));
        }
    }
}

/* (head value...) */
static Datum *form_with(Emitter *emitter, Prefix *prefix, Datum *head, const ValueList *values) {
    DatumList form = {0};
    LIST_PUSH(emitter->front->arena, &form, head);
    prefix_consume(emitter, prefix, values, &form);
    return emit_list(emitter, &form);
}

static Datum *values_form(Emitter *emitter, Prefix *prefix, const ValueList *values) {
    Datum *form = form_with(emitter, prefix, emit_word(emitter, "values"), values);
    return values->count == 1 ? form->cdr->car : form;
}

static Datum *call_stretch(Emitter *emitter, Prefix *prefix, Stretch *stretch,
                           const ValueList *arguments) {
    ValueList all = joined(emitter, &stretch->live, arguments);
    return form_with(emitter, prefix, emit_function_name(emitter, stretch, emitter->procedure),
                     &all);
}

static Datum *emit_choice(Emitter *emitter, Prefix *prefix, const Stretch *stretch) {
    Position position = emitter->position;
    ValueList uses = {0};
    end_uses(emitter->front, emitter->flow, stretch, &uses);
    Value *test = uses.items[0];
    ValueList held = {uses.items + 1, uses.count - 1, 0};
    bool stays = !test->constant && test->uses > 1;
    DatumList form = {0};
    Datum *head = emit_word(emitter, stays ? "if-null" : "if");
    LIST_PUSH(emitter->front->arena, &form, head);
    test->uses -= stays;
    prefix_consume(emitter, prefix, &stretch->values, &form);
    test->uses += stays;
    count_uses(&held, false);
    Datum *first = emit_stretch(emitter, stays ? stretch->second : stretch->first, held);
    Datum *second = emit_stretch(emitter, stays ? stretch->first : stretch->second, held);
    LIST_PUSH(emitter->front->arena, &form, first);
    LIST_PUSH(emitter->front->arena, &form, second);
    emitter->position = position;
    return emit_list(emitter, &form);
}

static bool starts_loop(const Stretch *stretch) {
    return stretch->end == END_JUMP && stretch->first->loops;
}

/* The scope as an expression. It gets copies of the values that are needed after it too. */
static void emit_gathering(Emitter *emitter, Prefix *prefix, const Stretch *stretch) {
    Position position = emitter->position;
    const ValueList *inner = &stretch->first->live;
    const Symbol **names = ARENA_ARRAY(emitter->front->arena, const Symbol *, inner->count);
    for (size_t i = 0; i < inner->count; i++) {
        Value *value = inner->items[i];
        if (--value->uses > 0) {
            const Symbol *copy = prefix_copy(emitter, prefix, value);
            names[i] = value->name;
            value->name = copy;
        }
    }
    count_uses(&stretch->second->live, false);
    Datum *form = emit_stretch(emitter, stretch->first, *inner);
    emitter->position = position;
    for (size_t i = 0; i < inner->count; i++) {
        Value *value = inner->items[i];
        if (names[i] && starts_loop(stretch->first) && value->walked && worth_lending(value)) {
            form = emit_lent(emitter, value->name, form);
        }
        value->name = names[i] ? names[i] : value->name;
    }
    prefix_bind(emitter, prefix, &stretch->second->parameters, form);
}

/* Gives the form that ends the stretch; or NULL, having set *next to what carries straight on. */
static Datum *emit_end(Emitter *emitter, Prefix *prefix, const Stretch *stretch, Stretch **next) {
    emitter->position = stretch->position;
    *next = stretch->first;
    switch (stretch->end) {
    case END_TAIL:
        return emit_tail_step(emitter, prefix, stretch->steps.items[stretch->steps.count - 1]);
    case END_RETURN:
        return values_form(emitter, prefix, &stretch->values);
    case END_IF:
        return emit_choice(emitter, prefix, stretch);
    case END_SCOPE:
        if (stretch->second && stretch->second->gathers) {
            emit_gathering(emitter, prefix, stretch);
            *next = stretch->second;
            return NULL;
        }
        break;
    case END_JUMP:
        if (stretch->first->gathers) {
            return values_form(emitter, prefix, &stretch->values);
        }
        if (!is_repeatable(stretch->first)) {
            return call_stretch(emitter, prefix, stretch->first, &stretch->values);
        }
        if (stretch->values.count) {
            prefix_bind(emitter, prefix, &stretch->first->parameters,
                        values_form(emitter, prefix, &stretch->values));
        }
        break;
    }
    count_uses(&stretch->first->live, false);
    return NULL;
}

/* A stretch that would be nested too deeply becomes a function. */
static Datum *emit_aside(Emitter *emitter, Prefix *prefix, Stretch *stretch,
                         const ValueList *held) {
    Stretch caller = {.end = END_JUMP, .first = stretch, .position = emitter->position};
    begin(emitter, prefix, &caller, held);
    return call_stretch(emitter, prefix, stretch, &caller.values);
}

/* `held` are the values that are in variables on arrival. */
static Datum *emit_stretch(Emitter *emitter, Stretch *stretch, ValueList held) {
    unsigned depth = emitter->depth;
    Prefix prefix = {0};
    Datum *body = depth > DEPTH_MAX ? emit_aside(emitter, &prefix, stretch, &held) : NULL;
    emitter->depth += 4;
    while (!body) {
        begin(emitter, &prefix, stretch, &held);
        for (size_t i = 0; i + (stretch->end == END_TAIL) < stretch->steps.count; i++) {
            emit_step(emitter, &prefix, stretch->steps.items[i]);
        }
        body = emit_end(emitter, &prefix, stretch, &stretch);
        held = body ? held : stretch->parameters;
    }
    emitter->depth = depth;
    return prefix_close(emitter, &prefix, body);
}

/* A procedure takes what it captures last; a loop takes first what stays the same. */
static Datum *emit_definition(Emitter *emitter, Definition definition) {
    Stretch *stretch = definition.stretch;
    bool entry = stretch == definition.procedure->entry;
    emitter->procedure = definition.procedure;
    ValueList held = entry ? joined(emitter, &stretch->parameters, &stretch->live)
                           : joined(emitter, &stretch->live, &stretch->parameters);
    Position position = entry ? definition.procedure->position : stretch->position;
    emitter->position = position;
    DatumList parameters = {0};
    if (entry && definition.procedure->spread && !stretch->live.count) {
        Datum *rest = emit_word(emitter, "&rest");
        LIST_PUSH(emitter->front->arena, &parameters, rest);
    }
    for (size_t i = 0; i < held.count; i++) {
        Datum *parameter = emit_value(emitter, held.items[i]);
        LIST_PUSH(emitter->front->arena, &parameters, parameter);
    }
    Datum *body = emit_stretch(emitter, stretch, held);
    emitter->position = position;
    return EMIT_FORM(emitter, "defun", emit_symbol(emitter, stretch->function),
                     emit_list(emitter, &parameters), body);
}

/* Variables are named family by family, so each one's functions are written together. */
static void emit_waiting(Emitter *emitter, size_t from, DatumList *linear) {
    const Family *family = emitter->procedure->family;
    for (size_t i = from; i < emitter->definitions.count; i++) {
        Definition definition = emitter->definitions.items[i];
        if (definition.stretch && definition.procedure->family == family) {
            emitter->definitions.items[i].stretch = NULL;
            Datum *form = emit_definition(emitter, definition);
            LIST_PUSH(emitter->front->arena, linear, form);
        }
    }
}

void flow_emit(Front *front, Flow *flow, DatumList *linear) {
    Emitter emitter = {.front = front, .flow = flow};
    names_reserve(&emitter);
    for (size_t i = 0; i < flow->families.count; i++) {
        measure(flow->families.items[i]);
    }
    for (size_t i = 0; i < flow->definitions.count; i++) {
        emit_function_name(&emitter, flow->definitions.items[i]->entry, flow->definitions.items[i]);
    }
    DatumList forms = {0};
    for (size_t i = 0; i < flow->forms.count; i++) {
        size_t from = emitter.definitions.count;
        emitter.procedure = flow->forms.items[i];
        Datum *form = emit_stretch(&emitter, emitter.procedure->entry, (ValueList){0});
        emit_waiting(&emitter, from, &forms);
        if (!datum_is_form(form, "values") || !datum_is_nil(form->cdr) ||
            i + 1 == flow->forms.count) {
            LIST_PUSH(front->arena, &forms, form);
        }
    }
    for (size_t i = 0; i < emitter.definitions.count; i++) {
        Definition definition = emitter.definitions.items[i];
        size_t from = emitter.definitions.count;
        if (definition.stretch) {
            Datum *form = emit_definition(&emitter, definition);
            LIST_PUSH(front->arena, linear, form);
            emit_waiting(&emitter, from, linear);
        }
    }
    for (size_t i = 0; i < forms.count; i++) {
        LIST_PUSH(front->arena, linear, forms.items[i]);
    }
}
