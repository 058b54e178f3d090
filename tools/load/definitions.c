#include "tools/load/definitions.h"

#include "asm/syntax/reader.h"
#include "asm/syntax/report.h"
#include "asm/syntax/source.h"

#include <string.h>

typedef struct {
    Workspace *workspace;
    const Symbol *name;
    Datum *value;
    bool found;
    Suggestion suggestion;
} Replacement;

static bool defines_constant(const Datum *form) {
    return (datum_is_form(form, "defconstant") || datum_is_form(form, "defparameter") ||
            datum_is_form(form, "defvar")) &&
           datum_length(form) >= 2 && form->cdr->car->kind == DATUM_SYMBOL;
}

static void replace_in(Replacement *replacement, Datum *form) {
    if (datum_is_form(form, "progn") || datum_is_form(form, "eval-when")) {
        for (Datum *rest = form->cdr; rest->kind == DATUM_CONS; rest = rest->cdr) {
            replace_in(replacement, rest->car);
        }
    } else if (defines_constant(form) && form->cdr->car->symbol != replacement->name) {
        suggestion_offer(&replacement->suggestion, form->cdr->car->symbol->name);
    } else if (defines_constant(form)) {
        Datum *rest = form->cdr->cdr; /* (defvar name) has no value to pass over */
        form->cdr->cdr = datum_cons(replacement->workspace, replacement->value->position,
                                    replacement->value, datum_is_nil(rest) ? rest : rest->cdr);
        replacement->found = true;
    }
}

bool definition_apply(Workspace *workspace, const char *definition, const DatumList *forms) {
    char *text = arena_copy(&workspace->arena, definition, strlen(definition));
    char *equals = strchr(text, '=');
    if (equals) {
        *equals = ' ';
    }
    const Source *source = source_from_text(workspace, "--define", text);
    DatumList parts = {0};
    if (!source || !read_all(workspace, source, &parts)) {
        return false;
    }
    if (!equals || parts.count != 2 || parts.items[0]->kind != DATUM_SYMBOL) {
        return report_error(workspace, (Position){0},
                            "a definition is NAME=VALUE, with one Lisp form for the value, as in "
                            "+size+=100, and not `%s`",
                            definition);
    }
    const Symbol *name = parts.items[0]->symbol;
    Replacement replacement = {workspace, name, parts.items[1], false, {.wrong = name->name}};
    for (size_t i = 0; i < forms->count; i++) {
        replace_in(&replacement, forms->items[i]);
    }
    if (!replacement.found) {
        report_error(workspace, (Position){0}, "the program has no constant `%s` to give a value",
                     name->name);
        if (!report_suggestion(workspace, &replacement.suggestion)) {
            report_help(workspace, "it needs a top-level (defconstant %s ...)", name->name);
        }
    }
    return replacement.found;
}
