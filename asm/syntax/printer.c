#include "asm/syntax/printer.h"

#include "asm/base/text.h"
#include "asm/syntax/float_text.h"
#include "asm/syntax/token.h"

#include <inttypes.h>
#include <string.h>

enum { BRIEF_BYTES = 60 };

void print_float(Buffer *out, float value) {
    char text[FLOAT_TEXT_SIZE];
    float_text(text, value);
    buffer_add_text(out, text);
}

void print_character(Buffer *out, uint32_t code_point) {
    const char *name = character_name(code_point);
    buffer_add_text(out, "#\\");
    if (name != NULL) {
        buffer_add_text(out, name);
    } else if (character_is_invisible(code_point) ||
               (code_point >= 0xd800 && code_point <= 0xdfff)) {
        buffer_format(out, "U+%04" PRIX32, code_point);
    } else {
        buffer_add_character(out, code_point);
    }
}

typedef struct {
    Buffer *out;
    size_t end; /* the length of `out` at which to give up */
    DatumSpeller spell;
    void *context;
    unsigned depth;
    unsigned backquotes;
    bool cut;
} Printer;

static bool has_room(Printer *printer) {
    if (!printer->cut && (printer->out->length > printer->end || printer->out->failed ||
                          printer->depth > READER_DEPTH_MAX)) {
        buffer_add_text(printer->out, "...");
        printer->cut = true;
    }
    return !printer->cut;
}

static bool needs_code(uint32_t character) {
    return character_is_invisible(character) && character != '\n' && character != '\t';
}

static void print_string(Printer *printer, const Datum *string) {
    Buffer *out = printer->out;
    bool coded = false;
    for (size_t offset = 0; offset < string->length && !coded;) {
        coded = needs_code(text_next(string->text, string->length, &offset));
    }
    buffer_add_text(out, coded ? "#\"" : "\"");
    for (size_t offset = 0; offset < string->length && has_room(printer);) {
        uint32_t character = text_next(string->text, string->length, &offset);
        if (needs_code(character)) {
            buffer_format(out, "\\x%" PRIx32 ";", character);
        } else {
            buffer_add_text(out, character == '"' || character == '\\' ? "\\" : "");
            buffer_add_character(out, character);
        }
    }
    buffer_add_byte(out, '"');
}

static void print_digits(Printer *printer, const Datum *number) {
    for (size_t i = 0; i < number->length && has_room(printer); i++) {
        buffer_add_byte(printer->out, number->text[i]);
    }
}

static void print_real(Buffer *out, const Datum *datum) {
    size_t start = out->length;
    print_float(out, datum->real);
    if (datum->is_double && !out->failed) {
        char *marker = strchr(out->bytes + start, 'e');
        if (marker != NULL) {
            *marker = 'd';
        } else {
            buffer_add_text(out, "d0");
        }
    }
}

const char *datum_abbreviation(const Datum *datum, unsigned *backquotes) {
    if (datum->kind != DATUM_CONS || datum->cdr->kind != DATUM_CONS ||
        !datum_is_nil(datum->cdr->cdr)) {
        return NULL;
    }
    if (datum_is(datum->car, "%quasiquote")) {
        ++*backquotes;
        return "`";
    }
    bool splicing = datum_is(datum->car, "%unquote-splicing");
    if (*backquotes != 0 && (splicing || datum_is(datum->car, "%unquote"))) {
        const Datum *operand = datum->cdr->car;
        --*backquotes;
        return splicing ? ",@"
               : operand->kind == DATUM_SYMBOL && strchr("@.", *operand->symbol->name) != NULL
                   ? ", "
                   : ",";
    }
    return datum_is(datum->car, "quote") ? "'" : datum_is(datum->car, "function") ? "#'" : NULL;
}

bool datum_continues_list(const Datum *rest, unsigned backquotes) {
    const char *prefix = datum_abbreviation(rest, &backquotes);
    return rest->kind == DATUM_CONS && (prefix == NULL || prefix[0] != ',' || prefix[1] == '@');
}

static void print(Printer *printer, const Datum *datum);

static void print_list(Printer *printer, const Datum *list) {
    unsigned backquotes = printer->backquotes;
    const char *prefix = datum_abbreviation(list, &printer->backquotes);
    if (prefix != NULL) {
        buffer_add_text(printer->out, prefix);
        print(printer, list->cdr->car);
        printer->backquotes = backquotes;
        return;
    }
    for (char before = '('; datum_continues_list(list, backquotes) && !printer->cut; before = ' ') {
        buffer_add_byte(printer->out, before);
        print(printer, list->car);
        list = list->cdr;
    }
    if (!datum_is_nil(list) && !printer->cut) {
        buffer_add_text(printer->out, " . ");
        print(printer, list);
    }
    buffer_add_byte(printer->out, ')');
}

static void print_vector(Printer *printer, const Datum *vector) {
    buffer_add_text(printer->out, "#(");
    for (size_t i = 0; i < vector->count && !printer->cut; i++) {
        buffer_add_text(printer->out, i == 0 ? "" : " ");
        print(printer, vector->elements[i]);
    }
    buffer_add_byte(printer->out, ')');
}

static void print_kind(Printer *printer, const Datum *datum) {
    Buffer *out = printer->out;
    switch (datum->kind) {
    case DATUM_SYMBOL:
    case DATUM_ROUTINE:
        if (printer->spell != NULL) {
            printer->spell(printer->context, out, datum);
        } else {
            buffer_add_text(out, datum->kind == DATUM_SYMBOL ? datum->symbol->name : "#<function>");
        }
        break;
    case DATUM_INTEGER:
        buffer_format(out, "%" PRId64, datum->integer);
        break;
    case DATUM_BIGNUM:
    case DATUM_RATIO:
        print_digits(printer, datum);
        break;
    case DATUM_FLOAT:
        print_real(out, datum);
        break;
    case DATUM_CHARACTER:
        print_character(out, datum->character);
        break;
    case DATUM_STRING:
        print_string(printer, datum);
        break;
    case DATUM_CONS:
        print_list(printer, datum);
        break;
    case DATUM_VECTOR:
        print_vector(printer, datum);
        break;
    case DATUM_ARRAY:
        buffer_format(out, "#%" PRIu32 "A", datum->rank);
        print(printer, datum->contents);
        break;
    }
}

static void print(Printer *printer, const Datum *datum) {
    printer->depth++;
    if (has_room(printer)) {
        print_kind(printer, datum);
    }
    printer->depth--;
}

bool datum_print_with(Buffer *out, const Datum *datum, DatumSpeller spell, void *context) {
    Printer printer = {
        .out = out, .end = out->length + TEXT_BYTES_MAX, .spell = spell, .context = context};
    print(&printer, datum);
    return !printer.cut;
}

void datum_print(Buffer *out, const Datum *datum) {
    datum_print_with(out, datum, NULL, NULL);
}

bool datum_print_within(Buffer *out, const Datum *datum, size_t limit, unsigned backquotes) {
    Printer printer = {.out = out, .end = out->length + limit, .backquotes = backquotes};
    print(&printer, datum);
    return !printer.cut && out->length <= printer.end;
}

const char *datum_brief(Workspace *workspace, const Datum *datum) {
    Buffer text = {.arena = &workspace->arena};
    datum_print_within(&text, datum, BRIEF_BYTES, 0);
    return text.bytes;
}
