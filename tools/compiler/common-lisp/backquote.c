/* Backquote. Of nested ones the innermost is expanded first, as the standard has it. */
#include "tools/compiler/common-lisp/expand.h"

static bool is_marked(const Datum *datum, const char *mark) {
    return datum_is_form(datum, mark) && datum->cdr->kind == DATUM_CONS &&
           datum_is_nil(datum->cdr->cdr);
}

static bool is_syntax(const Datum *datum) {
    return is_marked(datum, "%unquote") || is_marked(datum, "%unquote-splicing") ||
           is_marked(datum, "%quasiquote");
}

static Datum *form_of(Front *front, const char *head, const DatumList *operands) {
    Datum *list =
        datum_list(front->workspace, front->where, operands->items, operands->count, NULL);
    return datum_cons(front->workspace, front->where, front_word(front, head), list);
}

static Datum *quoted(Front *front, Datum *datum) {
    return DATUM_LIST(front->workspace, front->where, front_word(front, "quote"), datum);
}

static bool is_literal(Front *front, const Datum *template) {
    front_descend(front);
    bool literal = true;
    for (; literal && template->kind == DATUM_CONS; template = template->cdr) {
        front_count(front);
        literal = !is_syntax(template) && is_literal(front, template->car);
    }
    for (size_t i = 0; literal && template->kind == DATUM_VECTOR && i < template->count; i++) {
        literal = is_literal(front, template->elements[i]);
    }
    front_ascend(front);
    return literal;
}

/* (append (list a b) c (list* d tail)) */
static Datum *expand_list(Front *front, Datum *template) {
    DatumList segments = {0};
    DatumList run = {0};
    for (; template->kind == DATUM_CONS && !is_syntax(template); template = template->cdr) {
        if (!is_marked(template->car, "%unquote-splicing")) {
            Datum *element = backquote_expand(front, template->car);
            LIST_PUSH(front->arena, &run, element);
            continue;
        }
        if (run.count) {
            Datum *segment = form_of(front, "list", &run);
            LIST_PUSH(front->arena, &segments, segment);
            run.count = 0;
        }
        LIST_PUSH(front->arena, &segments, template->car->cdr->car);
    }
    if (!datum_is_nil(template)) {
        Datum *tail = backquote_expand(front, template);
        LIST_PUSH(front->arena, &run, tail);
    }
    if (run.count) {
        Datum *last = form_of(front, datum_is_nil(template) ? "list" : "list*", &run);
        if (!segments.count) {
            return last;
        }
        LIST_PUSH(front->arena, &segments, last);
    }
    return form_of(front, "append", &segments);
}

Datum *backquote_expand(Front *front, Datum *template) {
    if (is_literal(front, template)) {
        return quoted(front, template);
    }
    if (is_marked(template, "%unquote")) {
        return template->cdr->car;
    }
    if (is_marked(template, "%unquote-splicing")) {
        FRONT_FAIL(front, template, "`,@` can only stand among the elements of a list");
    }
    front_descend(front);
    Datum *form = NULL;
    if (is_marked(template, "%quasiquote")) {
        form = backquote_expand(front, backquote_expand(front, template->cdr->car));
    } else if (template->kind == DATUM_VECTOR) {
        Datum *list =
            datum_list(front->workspace, front->where, template->elements, template->count, NULL);
        form = DATUM_LIST(front->workspace, front->where, front_word(front, "%list-to-box"),
                          expand_list(front, list));
    } else {
        form = expand_list(front, template);
    }
    front_ascend(front);
    return form;
}
