/* Lays out code as Lisp programmers do. A form that fits its line stays on it; otherwise a body is
 * indented by two, arguments line up under the first, and data fill their lines. */
#include "asm/syntax/printer.h"

#include "asm/base/text.h"
#include "asm/syntax/reader.h"

#include <string.h>

enum { WIDTH = 100, ROOM_MIN = 30, HEAD_WIDTH_MAX = 14, NO_BODY = -1 };

typedef struct {
    Buffer *out;
    size_t line_start;
    size_t end;
} Layout;

typedef struct {
    unsigned depth;
    unsigned backquotes;
} Nesting;

/* How many operands stay on the first line of a form that has a body. */
static int operands_before_body(const Datum *head) {
    static const struct {
        const char *name;
        int operands;
    } forms[] = {{"defun", 2},  {"defmacro", 2}, {"with-anchored-pointer", 2},
                 {"lambda", 1}, {"let", 1},      {"let*", 1},
                 {"dlet*", 1},  {"labels", 1},   {"flet", 1},
                 {"when", 1},   {"unless", 1},   {"case", 1},
                 {"block", 1},  {"catch", 1},    {"defconstant", 1},
                 {"progn", 0}};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        if (datum_is(head, forms[i].name)) {
            return forms[i].operands;
        }
    }
    return head->kind == DATUM_SYMBOL && strncmp(head->symbol->name, "if-", 3) == 0 ? 1 : NO_BODY;
}

static size_t column(const Layout *layout) {
    return layout->out->length - layout->line_start;
}

static void new_line(Layout *layout, size_t indent) {
    buffer_add_byte(layout->out, '\n');
    layout->line_start = layout->out->length;
    buffer_add_repeated(layout->out, ' ', indent < WIDTH ? indent : WIDTH);
}

static bool print_if_it_fits(Layout *layout, const Datum *datum, Nesting nesting) {
    size_t start = layout->out->length;
    size_t room = column(layout) + ROOM_MIN < WIDTH ? WIDTH - column(layout) : ROOM_MIN;
    if (datum_print_within(layout->out, datum, room, nesting.backquotes)) {
        return true;
    }
    buffer_truncate(layout->out, start);
    return false;
}

static void lay_out(Layout *layout, const Datum *datum, Nesting nesting);

static void lay_out_list(Layout *layout, const Datum *list, Nesting nesting) {
    size_t indent = column(layout) + 1;
    int operands = operands_before_body(list->car);
    bool has_body = operands != NO_BODY;
    buffer_add_byte(layout->out, '(');
    lay_out(layout, list->car, nesting);
    if (has_body) {
        indent++;
    } else if (list->car->kind == DATUM_SYMBOL && column(layout) <= indent + HEAD_WIDTH_MAX) {
        indent = column(layout) + 1;
        operands = 1;
    }
    bool after_atom = list->car->kind != DATUM_CONS;
    for (list = list->cdr; datum_continues_list(list, nesting.backquotes); list = list->cdr) {
        bool atom = list->car->kind != DATUM_CONS;
        if (operands > 0 ||
            (!has_body && atom && after_atom && column(layout) < WIDTH - HEAD_WIDTH_MAX)) {
            buffer_add_byte(layout->out, ' ');
            operands -= operands > 0;
        } else {
            new_line(layout, indent);
        }
        lay_out(layout, list->car, nesting);
        after_atom = atom;
    }
    if (!datum_is_nil(list)) {
        buffer_add_text(layout->out, " . ");
        lay_out(layout, list, nesting);
    }
    buffer_add_byte(layout->out, ')');
}

static void lay_out(Layout *layout, const Datum *datum, Nesting nesting) {
    if (++nesting.depth > READER_DEPTH_MAX || layout->out->length > layout->end ||
        layout->out->failed) {
        buffer_add_text(layout->out, "...");
    } else if (datum->kind != DATUM_CONS) {
        datum_print_within(layout->out, datum, TEXT_BYTES_MAX, nesting.backquotes);
    } else if (datum_is(datum->car, "defun") || !print_if_it_fits(layout, datum, nesting)) {
        const char *prefix = datum_abbreviation(datum, &nesting.backquotes);
        if (prefix != NULL) {
            buffer_add_text(layout->out, prefix);
            lay_out(layout, datum->cdr->car, nesting);
        } else {
            lay_out_list(layout, datum, nesting);
        }
    }
}

void datum_print_pretty(Buffer *out, const Datum *datum) {
    Layout layout = {out, out->length, out->length + TEXT_BYTES_MAX};
    lay_out(&layout, datum, (Nesting){0});
}
