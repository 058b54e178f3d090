#include "asm/syntax/datum.h"

#include "isa/word.h"

#include <inttypes.h>

Datum *datum_new(Workspace *workspace, Position position, DatumKind kind) {
    Datum *datum = ARENA_NEW(&workspace->arena, Datum);
    datum->kind = kind;
    datum->position = position;
    return datum;
}

Datum *datum_symbol(Workspace *workspace, Position position, const Symbol *symbol) {
    Datum *datum = datum_new(workspace, position, DATUM_SYMBOL);
    datum->symbol = symbol;
    return datum;
}

Datum *datum_named(Workspace *workspace, Position position, const char *name) {
    return datum_symbol(workspace, position, symbol_intern(workspace, name));
}

Datum *datum_nil(Workspace *workspace, Position position) {
    return datum_named(workspace, position, "nil");
}

Datum *datum_integer(Workspace *workspace, Position position, int64_t value) {
    Datum *datum =
        datum_new(workspace, position, integer_fits(value) ? DATUM_INTEGER : DATUM_BIGNUM);
    if (datum->kind == DATUM_INTEGER) {
        datum->integer = value;
    } else {
        datum->text = arena_format(&workspace->arena, "%" PRId64, value);
        datum->length = strlen(datum->text);
    }
    return datum;
}

Datum *datum_float(Workspace *workspace, Position position, float value) {
    Datum *datum = datum_new(workspace, position, DATUM_FLOAT);
    datum->real = value;
    return datum;
}

Datum *datum_character(Workspace *workspace, Position position, uint32_t code_point) {
    Datum *datum = datum_new(workspace, position, DATUM_CHARACTER);
    datum->character = code_point;
    return datum;
}

Datum *datum_string(Workspace *workspace, Position position, const char *text, size_t length) {
    Datum *datum = datum_new(workspace, position, DATUM_STRING);
    datum->text = arena_copy(&workspace->arena, text, length);
    datum->length = length;
    return datum;
}

Datum *datum_cons(Workspace *workspace, Position position, Datum *car, Datum *cdr) {
    Datum *datum = datum_new(workspace, position, DATUM_CONS);
    datum->car = car;
    datum->cdr = cdr;
    return datum;
}

Datum *datum_vector(Workspace *workspace, Position position, Datum *const *elements, size_t count) {
    Datum *datum = datum_new(workspace, position, DATUM_VECTOR);
    datum->elements = ARENA_ARRAY(&workspace->arena, Datum *, count);
    datum->count = count;
    for (size_t i = 0; i < count; i++) {
        datum->elements[i] = elements[i];
    }
    return datum;
}

Datum *datum_list(Workspace *workspace, Position position, Datum *const *elements, size_t count,
                  Datum *tail) {
    Datum *list = tail != NULL ? tail : datum_nil(workspace, position);
    while (count-- > 0) {
        list = datum_cons(workspace, count == 0 ? position : elements[count]->position,
                          elements[count], list);
    }
    return list;
}

Datum *datum_list_until_null(Workspace *workspace, Position position, Datum *const *elements) {
    size_t count = 0;
    while (elements[count] != NULL) {
        count++;
    }
    return datum_list(workspace, position, elements, count, NULL);
}

bool datum_is(const Datum *datum, const char *name) {
    return datum->kind == DATUM_SYMBOL && strcmp(datum->symbol->name, name) == 0;
}

bool datum_is_nil(const Datum *datum) {
    return datum_is(datum, "nil");
}

bool datum_is_form(const Datum *datum, const char *name) {
    return datum->kind == DATUM_CONS && datum_is(datum->car, name);
}

bool datum_is_object(const Datum *datum) {
    return datum->kind == DATUM_CONS || datum->kind == DATUM_VECTOR ||
           datum->kind == DATUM_STRING || datum->kind == DATUM_BIGNUM;
}

ptrdiff_t datum_length(const Datum *datum) {
    ptrdiff_t length = 0;
    for (; datum->kind == DATUM_CONS; datum = datum->cdr) {
        length++;
    }
    return datum_is_nil(datum) ? length : -1;
}

Datum *datum_nth(const Datum *list, size_t index) {
    for (; list->kind == DATUM_CONS; list = list->cdr) {
        if (index-- == 0) {
            return list->car;
        }
    }
    return NULL;
}

static bool vectors_equal(const Datum *left, const Datum *right) {
    bool equal = left->count == right->count;
    for (size_t i = 0; equal && i < left->count; i++) {
        equal = datum_equal(left->elements[i], right->elements[i]);
    }
    return equal;
}

bool datum_equal(const Datum *left, const Datum *right) {
    while (left != right && left->kind == DATUM_CONS && right->kind == DATUM_CONS) {
        if (!datum_equal(left->car, right->car)) {
            return false;
        }
        left = left->cdr;
        right = right->cdr;
    }
    if (left == right || left->kind != right->kind) {
        return left == right;
    }
    switch (left->kind) {
    case DATUM_SYMBOL:
        return left->symbol == right->symbol;
    case DATUM_INTEGER:
        return left->integer == right->integer;
    case DATUM_FLOAT:
        return word_from_float(left->real) == word_from_float(right->real);
    case DATUM_CHARACTER:
        return left->character == right->character;
    case DATUM_VECTOR:
        return vectors_equal(left, right);
    case DATUM_ARRAY:
        return left->rank == right->rank && datum_equal(left->contents, right->contents);
    case DATUM_ROUTINE:
        return left->routine == right->routine;
    default:
        return left->length == right->length && memcmp(left->text, right->text, left->length) == 0;
    }
}

const char *datum_kind_name(const Datum *datum) {
    static const char *const names[] = {
        [DATUM_SYMBOL] = "a symbol",   [DATUM_INTEGER] = "an integer",
        [DATUM_BIGNUM] = "an integer", [DATUM_RATIO] = "a ratio",
        [DATUM_FLOAT] = "a float",     [DATUM_CHARACTER] = "a character",
        [DATUM_STRING] = "a string",   [DATUM_CONS] = "a list",
        [DATUM_VECTOR] = "a vector",   [DATUM_ARRAY] = "an array",
        [DATUM_ROUTINE] = "a routine"};
    return names[datum->kind];
}
