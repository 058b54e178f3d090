/* datum := token | string | ( datum... ) | ( datum... . datum ) | prefix datum | # ...
 *
 * Every function gives NULL once the reader has failed. */
#include "asm/syntax/reader.h"

#include "asm/syntax/number.h"
#include "asm/syntax/report.h"
#include "asm/syntax/token.h"

#include <string.h>

Reader reader_open_at(Workspace *workspace, const Source *source, size_t offset, uint32_t line) {
    return (Reader){.workspace = workspace, .offset = offset, .position = {source, line, 1}};
}

Reader reader_open(Workspace *workspace, const Source *source) {
    return reader_open_at(workspace, source, 0, 1);
}

static bool in_package(const Token *token, const char *package) {
    return token->colons != 0 && token->first_colon == strlen(package) &&
           strncmp(token->text, package, token->first_colon) == 0;
}

static Datum *symbol_of_token(Reader *reader, const Token *token) {
    if (token->ends_in_colon || token->colons > 2 || token->last_colon > token->first_colon + 1) {
        reader_fail(reader, token->position, "a colon is out of place in this symbol");
        report_help(reader->workspace, "write \\: for a colon that is part of a name");
        return NULL;
    }
    bool keyword = in_package(token, "") || in_package(token, "KEYWORD");
    const char *name = token->text + (token->colons != 0 ? token->last_colon + 1 : 0);
    Datum *datum = datum_symbol(
        reader->workspace, token->position,
        symbol_from_lisp_name(reader->workspace, name, keyword ? SYMBOL_KEYWORD : SYMBOL_ORDINARY));
    datum->is_standard = in_package(token, "CL") || in_package(token, "COMMON-LISP");
    return datum;
}

static Datum *read_atom(Reader *reader) {
    Token token;
    if (!reader_token(reader, &token)) {
        return NULL;
    }
    if (reader->suppressed != 0) {
        return datum_nil(reader->workspace, token.position);
    }
    if (!token.escaped && strspn(token.text, ".") == token.length) {
        return reader_fail(reader, token.position,
                           "a dot belongs only before the last part of a list, as in (a . b)");
    }
    if (token.escaped || number_syntax(token.text, 10) == NUMBER_NONE) {
        return symbol_of_token(reader, &token);
    }
    if (reads_common_lisp(reader) && number_needs_double(reader->workspace, token.text)) {
        return reader_refused(reader, token.position, token.text,
                              "floats here are single, and range in size from 1.4e-45 to 3.4e38");
    }
    Datum *number = number_read(reader->workspace, token.position, token.text, 10);
    reader->failed = number == NULL;
    return number;
}

static bool accept_dot(Reader *reader) {
    Reader ahead = *reader;
    return reader_accept(&ahead, ".") && reader_at_delimiter(&ahead) && reader_accept(reader, ".");
}

/* A list in the first column was most likely meant to stand outside. `inner` is where the element
 * began that was in hand, if the failure came from that. */
static Datum *refuse_unclosed(Reader *reader, Position opening, const Datum *list, Position inner) {
    const Datum *outsider = NULL;
    for (; !outsider && list && list->kind == DATUM_CONS; list = list->cdr) {
        const Datum *element = list->car;
        if (element && element->kind == DATUM_CONS && element->position.column == 1) {
            outsider = element;
        }
    }
    Position next = outsider ? outsider->position : inner;
    bool also_open = reader->unclosed && opening.column == 1 && next.column == 1;
    if (reader->failed && !also_open) {
        reader->lost = true;
        return NULL;
    }
    reader->failed = false;
    reader_fail(reader, opening, "this `(` is never closed");
    reader->unclosed = reader->lost = true;
    if (outsider || also_open) {
        report_note(reader->workspace, next, "this looks like the next form");
        report_help(reader->workspace, "add the missing `)` before it");
    } else {
        report_help(reader->workspace, "add the missing `)`");
    }
    return NULL;
}

Datum *reader_list(Reader *reader, Position position) {
    Datum *nil = datum_nil(reader->workspace, position);
    Datum *list = nil;
    Datum **end = &list;
    Position here = {0};
    for (uint32_t next = reader_skip_blanks(reader); next != ')';
         next = reader_skip_blanks(reader)) {
        if (next == READER_END || (next == ']' && reader->read_routine != NULL)) {
            return refuse_unclosed(reader, position, list, here);
        }
        here = reader->position;
        if (end == NULL) {
            reader->lost = true;
            return reader_fail(reader, here, "only one datum may follow the dot in a list");
        }
        if (next == '.' && list != nil && reader->suppressed == 0 && accept_dot(reader)) {
            *end = reader_required(reader, here, ".");
            end = NULL;
        } else {
            Datum *element = reader_next(reader);
            *end = datum_cons(reader->workspace, list == nil ? position : here, element, nil);
            end = &(*end)->cdr;
        }
    }
    reader_take(reader);
    return list;
}

Datum *reader_required(Reader *reader, Position position, const char *after) {
    uint32_t next = reader_skip_blanks(reader);
    if (next == READER_END || next == ')' || (next == ']' && reader->read_routine != NULL)) {
        return reader_fail(reader, position, "nothing follows this `%s`", after);
    }
    return reader_next(reader);
}

Datum *reader_wrapped(Reader *reader, Position position, const char *prefix, const char *head) {
    Workspace *workspace = reader->workspace;
    Datum *datum = reader_required(reader, position, prefix);
    return datum == NULL
               ? NULL
               : DATUM_LIST(workspace, position, datum_named(workspace, position, head), datum);
}

static Datum *read_backquote(Reader *reader, Position position) {
    reader->backquotes++;
    Datum *datum = reader_wrapped(reader, position, "`", "%quasiquote");
    reader->backquotes--;
    return datum;
}

static Datum *read_comma(Reader *reader, Position position) {
    unsigned backquotes = reader->backquotes;
    if (backquotes == 0 && reader->suppressed == 0) {
        reader_fail(reader, position, "this comma is not inside a backquote");
        report_help(reader->workspace,
                    "separate items with spaces; a template begins with ` and not with '");
        return NULL;
    }
    reader->backquotes -= backquotes != 0;
    bool splicing = reader_accept(reader, "@") || reader_accept(reader, ".");
    Datum *datum = reader_wrapped(reader, position, splicing ? ",@" : ",",
                                  splicing ? "%unquote-splicing" : "%unquote");
    reader->backquotes = backquotes;
    return datum;
}

static Datum *read_datum(Reader *reader, uint32_t first) {
    Position position = reader->position;
    if (first == '"') {
        return reader_string(reader, position, false);
    }
    if (first != '#' && !reader_at_delimiter(reader)) {
        return read_atom(reader);
    }
    reader_take(reader);
    switch (first) {
    case '(':
        return reader_list(reader, position);
    case '\'':
        return reader_wrapped(reader, position, "'", "quote");
    case '`':
        return read_backquote(reader, position);
    case ',':
        return read_comma(reader, position);
    case '#':
        return reader_sharp(reader, position);
    case ')':
        reader_fail(reader, position, "this `)` closes nothing");
        report_help(reader->workspace, "remove it, or add the `(` that it should close");
        return NULL;
    default:
        return reader_fail(reader, position, "expected a datum, not `%c`", (char)first);
    }
}

bool reader_descend(Reader *reader) {
    if (reader->depth == READER_DEPTH_MAX) {
        reader_fail(reader, reader->position, "this is nested more than %d deep", READER_DEPTH_MAX);
        return false;
    }
    reader->depth++;
    return true;
}

Datum *reader_next(Reader *reader) {
    uint32_t first = reader_skip_blanks(reader);
    if (first == READER_END || !reader_descend(reader)) {
        reader->lost = reader->failed;
        return NULL;
    }
    Reader ahead = *reader;
    bool in_string = first == '"' || reader_accept(&ahead, "#\"");
    Datum *datum = read_datum(reader, first);
    reader->depth--;
    if (reader->failed && reader->lenient && !reader->lost && !in_string &&
        reader->workspace->messages.errors <= REPORTS_MAX) {
        reader->failed = false;
        reader->flawed = true;
        while (first != ')' && first != ',' && !reader_at_delimiter(reader)) {
            reader_take(reader);
        }
        return datum_nil(reader->workspace, reader->position);
    }
    reader->lost = reader->failed;
    return reader->failed ? NULL : datum;
}

bool reader_resume(Reader *reader, bool (*begins)(const char *line)) {
    const Source *source = reader->position.source;
    for (uint32_t taken = reader_take(reader); taken != READER_END; taken = reader_take(reader)) {
        if (taken == '\n' && begins(source->text + reader->offset)) {
            reader->failed = reader->lost = reader->unclosed = false;
            reader->flawed = true;
            reader->depth = reader->backquotes = reader->suppressed = 0;
            return true;
        }
    }
    return false;
}

static bool begins_list(const char *line) {
    return *line == '(';
}

bool read_all(Workspace *workspace, const Source *source, DatumList *forms) {
    Reader reader = reader_open(workspace, source);
    reader.lenient = true;
    do {
        for (Datum *form = reader_next(&reader); form != NULL; form = reader_next(&reader)) {
            LIST_PUSH(&workspace->arena, forms, form);
        }
    } while (reader.failed && workspace->messages.errors <= REPORTS_MAX &&
             reader_resume(&reader, begins_list));
    return !reader.failed && !reader.flawed;
}
