#include "tools/compiler/common-lisp/front.h"

#include <string.h>

static const struct {
    const char *name;
    size_t arguments;
    const char *spelling;
    unsigned traits;
} primitive_rows[] = {
#define PRIMITIVE(identifier, ...) {__VA_ARGS__},
#include "tools/compiler/common-lisp/primitives.def"
#undef PRIMITIVE
};

Datum *front_words(Front *front, const char *text) {
    DatumList words = {0};
    while (*text) {
        size_t length = strcspn(text, " ");
        Datum *word = front_word(front, arena_copy(front->arena, text, length));
        LIST_PUSH(front->arena, &words, word);
        text += length + (text[length] == ' ');
    }
    return datum_list(front->workspace, front->where, words.items, words.count, NULL);
}

static void name_primitives(Front *front) {
    for (size_t i = 0; i < PRIMITIVE_OTHER; i++) {
        const char *spelling = primitive_rows[i].spelling;
        front->primitives[i] =
            (Primitive){.kind = (PrimitiveKind)i,
                        .name = primitive_rows[i].name,
                        .arguments = primitive_rows[i].arguments,
                        .results = primitive_rows[i].traits & NO_VALUE ? 0 : 1,
                        .traits = primitive_rows[i].traits,
                        .spelling = spelling ? front_words(front, spelling) : NULL};
        front_named(front, primitive_rows[i].name)->primitive = &front->primitives[i];
    }
}

void front_open(Front *front, Workspace *workspace) {
    *front = (Front){.workspace = workspace, .arena = &workspace->arena};
    library_index(front);
    front->nil = front_word(front, "nil");
    front->t = front_word(front, "t");
    front->missing = front_word(front, "%missing");
    name_primitives(front);
    standard_open(front);
}

Name *front_name(Front *front, const Symbol *symbol) {
    Name *name = map_get_at(&front->names, symbol);
    if (!name) {
        name = ARENA_NEW(front->arena, Name);
        name->symbol = symbol;
        name->number = (uint32_t)front->all_names.count;
        LIST_PUSH(front->arena, &front->all_names, name);
        map_set_at(front->arena, &front->names, symbol, name);
    }
    return name;
}

Name *front_named(Front *front, const char *name) {
    return front_name(front, symbol_intern(front->workspace, name));
}

const Symbol *front_setf_symbol(Front *front, const Symbol *symbol) {
    const char *name = arena_format(front->arena, "SETF-%s%%0", symbol->lisp_name);
    return symbol_from_lisp_name(front->workspace, name, SYMBOL_ORDINARY);
}

const char *front_function_text(Front *front, const Symbol *symbol) {
    const char *name = symbol->name;
    const char *suffix = strrchr(name, '%');
    if (strncmp(name, "setf-", strlen("setf-")) != 0 || !suffix || strcmp(suffix, "%0") != 0) {
        return name;
    }
    name += strlen("setf-");
    return arena_format(front->arena, "(setf %.*s)", (int)(suffix - name), name);
}

Datum *front_word(Front *front, const char *name) {
    return datum_named(front->workspace, front->library_position, name);
}

Position front_position(const Front *front, const Datum *form) {
    bool in_program = front->where.source && !front->where.source->library;
    if (!form || !form->position.source || (in_program && datum_from_library(form))) {
        return front->where;
    }
    return form->position;
}

void front_descend(Front *front) {
    if (++front->depth > FORM_DEPTH_MAX) {
        report_error(front->workspace, front->where,
                     "with macros expanded, forms are nested more than %d deep", FORM_DEPTH_MAX);
        report_help(front->workspace, "look for a macro that expands into itself without end, or "
                                      "move some of the forms into a function of their own");
        front_abandon(front);
    }
}

void front_check_chain(Front *front, const Datum *form, size_t count, const char *parts) {
    if (front->depth + count > FORM_DEPTH_MAX && count > FORM_DEPTH_MAX / 2) {
        report_error(front->workspace, front_position(front, form),
                     "this form has %zu %s, each one deeper than the last, and forms may be nested "
                     "at most %d deep",
                     count, parts, FORM_DEPTH_MAX);
        report_help(front->workspace,
                    "keep %d of them here, and move the others into functions of their own, as "
                    "many in each",
                    FORM_DEPTH_MAX / 2);
        front_abandon(front);
    }
}

void front_count(Front *front) {
    if (++front->form_count > FORM_COUNT_MAX) {
        front->exhausted = true;
        FRONT_FAIL(front, NULL, "with macros expanded, the program has more than %d forms",
                   FORM_COUNT_MAX);
    }
}
