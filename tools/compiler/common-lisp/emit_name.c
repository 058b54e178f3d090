/* Names in the output. A variable or a function keeps the name that it has in the source; another
 * of the same name gets a suffix such as %2, which the debugger does not show. */
#include "tools/compiler/common-lisp/emit.h"

#include <string.h>

/* Words that mean something else in Linear Lisp. */
static const char *const reserved[] = {
    "nil",      "t",        "main",        "defun",       "defconstant",
    "lambda",   "function", "quote",       "let",         "let*",
    "dlet*",    "%dlet*",   "progn",       "if",          "cond",
    "and",      "or",       "when",        "unless",      "labels",
    "declare",  "dup",      "kill",        "values",      "funcall",
    "apply",    "%values",  "%value-list", "values-list", "%op",
    "if-null",  "if-atom",  "if-zerop",    "if-plusp",    "if-minusp",
    "if-evenp", "if-oddp",  "if-numberp",  "if-symbolp",  "with-anchored-pointer"};

void names_reserve(Emitter *emitter) {
    Front *front = emitter->front;
    for (size_t i = 0; i < sizeof reserved / sizeof reserved[0]; i++) {
        front_named(front, reserved[i])->taken = true;
    }
    for (size_t i = 0; i < PRIMITIVE_OTHER; i++) {
        if (front->primitives[i].spelling) {
            front_name(front, front->primitives[i].spelling->car->symbol)->taken = true;
        }
    }
}

/* The name without any suffix. */
static Name *stem_of(Front *front, const Symbol *symbol) {
    const char *text = symbol->lisp_name;
    const char *suffix = *text ? strchr(text + 1, '%') : NULL;
    if (suffix || symbol->uninterned || symbol->keyword) {
        text = arena_copy(front->arena, text, suffix ? (size_t)(suffix - text) : strlen(text));
        symbol = symbol_from_lisp_name(front->workspace, text, SYMBOL_ORDINARY);
    }
    return front_name(front, symbol);
}

static const Symbol *suffixed(Front *front, const char *stem, unsigned number) {
    return symbol_from_lisp_name(
        front->workspace, arena_format(front->arena, "%s%%%u", stem, number), SYMBOL_ORDINARY);
}

const Symbol *name_function(Emitter *emitter, const Symbol *stem, bool plain) {
    Name *name = stem_of(emitter->front, stem);
    if (plain && !name->taken) {
        name->taken = true;
        return name->symbol;
    }
    return suffixed(emitter->front, name->symbol->lisp_name, ++name->suffixes);
}

const Symbol *name_variable(Emitter *emitter, const Symbol *stem) {
    Front *front = emitter->front;
    bool named = stem && !strchr("%&", stem->lisp_name[0]);
    Name *name = named ? stem_of(front, stem) : front_named(front, "%");
    if (name->family != emitter->procedure->family->number) {
        name->family = emitter->procedure->family->number;
        name->family_suffixes = 0;
    }
    unsigned number = name->family_suffixes++;
    bool special = name->symbol == front->nil->symbol || name->symbol == front->t->symbol ||
                   strcmp(name->symbol->name, "_") == 0;
    if (named && number == 0 && !special) {
        return name->symbol;
    }
    return suffixed(front, named ? name->symbol->lisp_name : "", number + !named);
}

Datum *emit_word(Emitter *emitter, const char *name) {
    return datum_named(emitter->front->workspace, emitter->position, name);
}

Datum *emit_symbol(Emitter *emitter, const Symbol *symbol) {
    return datum_symbol(emitter->front->workspace, emitter->position, symbol);
}

Datum *emit_list(Emitter *emitter, const DatumList *elements) {
    return datum_list(emitter->front->workspace, emitter->position, elements->items,
                      elements->count, NULL);
}

Datum *emit_constant(Emitter *emitter, Datum *datum) {
    if (datum->kind == DATUM_CONS) {
        return EMIT_FORM(emitter, "quote", datum);
    }
    Datum *placed = datum_new(emitter->front->workspace, emitter->position, datum->kind);
    *placed = *datum;
    placed->position = emitter->position;
    if (datum->kind == DATUM_FLOAT) {
        placed->is_double = false;
    }
    bool quoted = datum->kind == DATUM_SYMBOL && !datum->symbol->keyword && !datum_is_nil(datum) &&
                  !datum_is(datum, "t");
    return quoted ? EMIT_FORM(emitter, "quote", placed) : placed;
}

Datum *emit_value(Emitter *emitter, Value *value) {
    if (value->constant) {
        return emit_constant(emitter, value->constant);
    }
    if (!value->name) {
        value->name = name_variable(emitter, value->stem);
    }
    return emit_symbol(emitter, value->name);
}
