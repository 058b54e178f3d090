/* Backquote. `depth` counts the backquotes inside the one being converted: only a comma at depth 0
 * is evaluated. */
#include "tools/compiler/linear/convert.h"

static bool is_marked(const Datum *datum, const char *mark) {
    return datum_is_form(datum, mark) && datum->cdr->kind == DATUM_CONS &&
           datum_is_nil(datum->cdr->cdr);
}

static bool is_splice(const Datum *datum) {
    return is_marked(datum, "%unquote-splicing");
}

static bool is_comma(const Datum *datum) {
    return is_marked(datum, "%unquote") || is_splice(datum);
}

/* The depth of what follows this cell's car. */
static unsigned depth_after(const Datum *cell, unsigned depth) {
    return is_comma(cell) ? depth - 1 : depth + is_marked(cell, "%quasiquote");
}

static bool is_constant(const Datum *template, unsigned depth) {
    for (; template->kind == DATUM_CONS; template = template->cdr) {
        if ((depth == 0 && is_comma(template)) || !is_constant(template->car, depth)) {
            return false;
        }
        depth = depth_after(template, depth);
    }
    for (size_t i = 0; template->kind == DATUM_VECTOR && i < template->count; i++) {
        if (!is_constant(template->elements[i], depth)) {
            return false;
        }
    }
    return true;
}

/* The longest tail of a list that has nothing to evaluate, or NULL if it ends in a comma. */
static const Datum *constant_tail(const Datum *list, unsigned depth) {
    const Datum *tail = list;
    for (; list->kind == DATUM_CONS; list = list->cdr) {
        if (depth == 0 && is_comma(list)) {
            return NULL;
        }
        tail = is_constant(list->car, depth) ? tail : list->cdr;
        depth = depth_after(list, depth);
    }
    return is_constant(list, depth) ? tail : NULL;
}

static Value *convert_template(Converter *converter, const Datum *template, unsigned depth);

typedef struct {
    Value *value;
    bool spliced;
} Piece;

static Value *convert_list(Converter *converter, const Datum *list, unsigned depth) {
    const Datum *tail = constant_tail(list, depth);
    const Datum *rest = list;
    LIST(Piece) pieces = {0};
    for (; rest != tail && rest->kind == DATUM_CONS && !(depth == 0 && is_comma(rest));
         rest = rest->cdr) {
        bool spliced = depth == 0 && is_splice(rest->car);
        Value *value = spliced ? convert_one(converter, rest->car->cdr->car)
                               : convert_template(converter, rest->car, depth);
        LIST_PUSH(converter->core->arena, &pieces, (Piece){value, spliced});
        depth = depth_after(rest, depth);
    }
    size_t count = pieces.count;
    bool ends_in_splice = count > 0 && pieces.items[count - 1].spliced && datum_is_nil(rest);
    Value *result =
        ends_in_splice ? pieces.items[--count].value : convert_template(converter, rest, depth);
    while (count-- > 0) {
        Value *piece = pieces.items[count].value;
        result = pieces.items[count].spliced
                     ? add_library_call(converter, list, "append",
                                        VALUES(converter->core, piece, result), WANT_ONE)
                           .items[0]
                     : add_binary(converter, list, OP_CONS, piece, result);
    }
    return result;
}

static Value *convert_template(Converter *converter, const Datum *template, unsigned depth) {
    if (is_constant(template, depth)) {
        return add_constant(converter, template, template);
    }
    if (depth == 0 && is_comma(template)) {
        if (is_splice(template)) {
            refuse_form(converter, template, "`,@` belongs among the elements of a list");
        }
        return convert_one(converter, template->cdr->car);
    }
    if (template->kind == DATUM_CONS) {
        return convert_list(converter, template, depth);
    }
    const Datum *elements = datum_list(converter->core->workspace, template->position,
                                       template->elements, template->count, NULL);
    Value *list = convert_list(converter, elements, depth);
    return add_library_call(converter, template, "list-to-vector", VALUES(converter->core, list),
                            WANT_ONE)
        .items[0];
}

Values convert_backquote(Converter *converter, const Datum *form, Want want) {
    return deliver_one(converter, form, convert_template(converter, form->cdr->car, 0), want);
}
