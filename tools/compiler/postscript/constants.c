/* Constants: an atom is a token, and a list is built once, before the program starts. */
#include "tools/compiler/postscript/translator.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

/* Ghostscript's limit on a name. */
enum { SYMBOL_BYTES_MAX = 16383 };

void translate_text(Buffer *out, const char *text) {
    translator_add(out, "(");
    for (const unsigned char *next = (const unsigned char *)text; *next != '\0'; next++) {
        bool plain = *next >= ' ' && *next <= '~' && strchr("()\\%", *next) == NULL;
        buffer_format(out, plain ? "%c" : "\\%03o", *next);
    }
    buffer_add_byte(out, ')');
}

static void add_symbol(Translator *translator, Buffer *out, const Symbol *symbol) {
    const char *name = symbol->name;
    if (symbol->uninterned) {
        translator_refuse(translator, "an uninterned symbol");
    } else if (strlen(name) > SYMBOL_BYTES_MAX) {
        translator_refuse(translator, "a symbol of more than 16,383 bytes");
    } else if (name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789+-*=!?&:.")] == '\0') {
        translator_add(out, "/%s", name);
    } else {
        translate_text(out, name);
        translator_add(out, "cvn");
    }
}

/* All nine digits, since an interpreter need not round correctly as it reads. Those of the largest
 * float are more than it, and would be refused. */
static void add_float(Buffer *out, float value) {
    bool largest = fabsf(value) == FLT_MAX;
    translator_add(out, "%#.9g%s%s", (double)fabsf(largest ? value / 2 : value),
                   largest ? " 2 mul" : "", signbit(value) ? " negate" : "");
}

static void add_atom(Translator *translator, Buffer *out, const Datum *datum) {
    switch (datum->kind) {
    case DATUM_SYMBOL:
        add_symbol(translator, out, datum->symbol);
        break;
    case DATUM_INTEGER:
        translator_add(out, "%" PRId64, datum->integer);
        break;
    case DATUM_FLOAT:
        add_float(out, datum->real);
        break;
    case DATUM_ROUTINE:
        translator_add(out, "%s", translator_function(translator, datum->routine));
        break;
    case DATUM_BIGNUM:
        translator_refuse(translator, "a big integer");
        break;
    default:
        translator_refuse(translator, datum_kind_name(datum));
    }
}

/* The reader bounds the nesting, and so the recursion. */
static void add_datum(Translator *translator, Buffer *out, const Datum *datum) {
    size_t cells = 0;
    for (; datum->kind == DATUM_CONS; datum = datum->cdr) {
        add_datum(translator, out, datum->car);
        cells++;
    }
    add_atom(translator, out, datum);
    if (cells > 0) {
        translator_add(out, "%zu {cons} repeat", cells);
    }
}

void translate_constant(Translator *translator, const Datum *datum) {
    if (datum->kind != DATUM_CONS) {
        add_atom(translator, &translator->code, datum);
        return;
    }
    const char *name = map_get_at(&translator->names, datum);
    if (name == NULL) {
        name = translator_name(translator, "list");
        map_set_at(translator->arena, &translator->names, datum, (void *)name);
        translator_add(&translator->constants, "/%s", name);
        add_datum(translator, &translator->constants, datum);
        translator_add(&translator->constants, "def\n");
    }
    translator_add(&translator->code, "%s", name);
}
