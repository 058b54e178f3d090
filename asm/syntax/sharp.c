/* What the reader does after a #. */
#include "asm/base/text.h"
#include "asm/syntax/number.h"
#include "asm/syntax/report.h"
#include "asm/syntax/token.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { NO_ARGUMENT = -1, ARGUMENT_MAX = 1000000, RANK_MAX = 64 };

static const char *const control_names[' ' + 1] = {
    "Nul", "Soh",  "Stx",    "Etx", "Eot", "Enq", "Ack", "Bel", "Backspace", "Tab", "Newline",
    "Vt",  "Page", "Return", "So",  "Si",  "Dle", "Dc1", "Dc2", "Dc3",       "Dc4", "Nak",
    "Syn", "Etb",  "Can",    "Em",  "Sub", "Esc", "Fs",  "Gs",  "Rs",        "Us",  "Space"};

/* A character prints by the first of its names. */
static const struct {
    const char *name;
    uint32_t character;
} other_names[] = {{"Null", 0},     {"Linefeed", '\n'}, {"Escape", 27},
                   {"Rubout", 127}, {"Delete", 127},    {"No-break_space", 0xa0}};

enum { OTHER_NAME_COUNT = sizeof other_names / sizeof *other_names };

const char *character_name(uint32_t character) {
    if (character <= ' ') {
        return control_names[character];
    }
    for (size_t i = 0; i < OTHER_NAME_COUNT; i++) {
        if (other_names[i].character == character) {
            return other_names[i].name;
        }
    }
    return NULL;
}

static uint32_t character_named(const char *name) {
    for (uint32_t character = 0; character <= ' '; character++) {
        if (strcasecmp(control_names[character], name) == 0) {
            return character;
        }
    }
    for (size_t i = 0; i < OTHER_NAME_COUNT; i++) {
        if (strcasecmp(other_names[i].name, name) == 0) {
            return other_names[i].character;
        }
    }
    const char *digits = name + 1 + (name[1] == '+');
    if (*name != 'U' || *digits == '\0' || digits[strspn(digits, "0123456789ABCDEF")] != '\0') {
        return CHARACTER_INVALID;
    }
    unsigned long code = strtoul(digits, NULL, 16);
    return code < CHARACTER_INVALID ? (uint32_t)code : CHARACTER_INVALID;
}

static Datum *read_character(Reader *reader, Position position) {
    Reader start = *reader;
    bool alone = reader_at_delimiter(reader);
    uint32_t character = reader_take(reader);
    if (character == READER_END) {
        return reader_fail(reader, position, "nothing follows this `#\\`");
    }
    if (!alone && !reader_at_delimiter(reader)) {
        *reader = start;
        Token token;
        if (!reader_token(reader, &token)) {
            return NULL;
        }
        character = token.length == 0 ? CHARACTER_INVALID : character_named(token.text);
        if (character == CHARACTER_INVALID && reads_common_lisp(reader) &&
            strchr(token.text, '_')) {
            return reader_refused(reader, position,
                                  arena_format(&reader->workspace->arena, "#\\%s", token.text),
                                  "Unicode's names are not known: write the character itself");
        }
    }
    if (character == CHARACTER_INVALID && reader->suppressed == 0) {
        reader_fail(reader, position, "no character has this name");
        report_help(
            reader->workspace,
            "write the character itself, a name such as #\\Space, or a code such as #\\U+3BB");
        return NULL;
    }
    return datum_character(reader->workspace, position, character);
}

/* #9(a) repeats its last element, which must not let a short text stand for a vast datum. */
static bool may_repeat(Reader *reader, const Datum *last, size_t times) {
    if (datum_is_object(last) || last->kind == DATUM_ARRAY) {
        return reader_refuse(
            reader, last->position,
            "only a symbol, a character or a small number may fill the rest of a vector");
    }
    reader->repeats += times;
    return reader->repeats <= ARGUMENT_MAX ||
           reader_refuse(reader, last->position,
                         "a file may have at most %d elements filled in by #N(...)", ARGUMENT_MAX);
}

static Datum *vector_of_list(Reader *reader, Position position, const Datum *list, int length) {
    ptrdiff_t count = datum_length(list);
    if (count < 0) {
        return reader_fail(reader, position, "a vector cannot hold a dot");
    }
    if (length != NO_ARGUMENT && (count > length || (count == 0 && length != 0))) {
        return reader_fail(reader, position, "this vector has length %d, but %td elements", length,
                           count);
    }
    if (length > count &&
        !may_repeat(reader, datum_nth(list, (size_t)count - 1), (size_t)(length - count))) {
        return NULL;
    }
    Datum *vector = datum_new(reader->workspace, position, DATUM_VECTOR);
    vector->count = (size_t)(length == NO_ARGUMENT ? count : length);
    vector->elements = ARENA_ARRAY(&reader->workspace->arena, Datum *, vector->count);
    for (size_t i = 0; i < vector->count; i++) {
        vector->elements[i] = list->car; /* the last one fills the rest */
        list = list->cdr->kind == DATUM_CONS ? list->cdr : list;
    }
    return vector;
}

static Datum *read_vector(Reader *reader, Position position, int length) {
    const Datum *list = reader_list(reader, position);
    return list == NULL ? NULL : vector_of_list(reader, position, list, length);
}

/* Whether `contents` has the shape of `model` down to `rank` levels. */
static bool is_regular(const Datum *contents, const Datum *model, int rank) {
    if (rank == 0) {
        return true;
    }
    if (datum_length(contents) < 0 || datum_length(contents) != datum_length(model)) {
        return false;
    }
    for (; contents->kind == DATUM_CONS; contents = contents->cdr) {
        if (!is_regular(contents->car, model->car, rank - 1)) {
            return false;
        }
    }
    return true;
}

static Datum *read_array(Reader *reader, Position position, int rank) {
    if (rank == NO_ARGUMENT || rank > RANK_MAX) {
        return reader_fail(reader, position,
                           "an array needs a rank of at most %d, as in #2A((1 2) (3 4))", RANK_MAX);
    }
    Datum *contents = reader_required(reader, position, "#A");
    if (contents == NULL || !is_regular(contents, contents, rank)) {
        return reader_fail(reader, position,
                           "this array needs lists nested %d deep, all of one length at each depth",
                           rank);
    }
    if (rank == 1) {
        return vector_of_list(reader, position, contents, NO_ARGUMENT);
    }
    Datum *array = datum_new(reader->workspace, position, DATUM_ARRAY);
    array->contents = contents;
    array->rank = (uint32_t)rank;
    return array;
}

static Datum *read_in_radix(Reader *reader, Position position, int radix) {
    Token token;
    if (radix < 2 || radix > NUMBER_RADIX_MAX) {
        return reader_fail(reader, position, "a radix is from 2 to 36, as in #3r12");
    }
    if (!reader_token(reader, &token) || token.escaped ||
        number_syntax(token.text, (unsigned)radix) == NUMBER_NONE) {
        return reader_fail(reader, position, "this is not a number in radix %d", radix);
    }
    Datum *number = number_read(reader->workspace, position, token.text, (unsigned)radix);
    reader->failed = number == NULL;
    return number;
}

/* Assembly has no other way to mention a symbol twice, so there #:x is always the same one, and
 * #2:x, #3:x... are others of that name. */
static Datum *read_uninterned(Reader *reader, Position position, int number) {
    Workspace *workspace = reader->workspace;
    Token token;
    if (!reader_token(reader, &token) || token.colons != 0) {
        return reader_fail(reader, position, "a colon is out of place in this symbol");
    }
    const Symbol *symbol = symbol_from_lisp_name(workspace, token.text, SYMBOL_UNINTERNED);
    if (reader->read_routine != NULL) {
        const char *key = arena_format(&workspace->arena, "%d%s", number, symbol->name);
        void **first = map_place(&workspace->arena, &workspace->uninterned, key, strlen(key));
        *first = *first != NULL ? *first : (void *)symbol;
        symbol = *first;
    }
    return datum_symbol(workspace, position, symbol);
}

/* The last bit fills the rest, as the last element of #N(...) does. */
static Datum *read_bits(Reader *reader, Position position, int length) {
    Workspace *workspace = reader->workspace;
    Token token;
    if (!reader_token(reader, &token) || token.escaped ||
        strspn(token.text, "01") != token.length) {
        return reader_fail(reader, position, "only 0 and 1 may follow `#*`");
    }
    Datum *bits[] = {datum_integer(workspace, position, 0), datum_integer(workspace, position, 1)};
    Datum *list = datum_nil(workspace, position);
    for (size_t i = token.length; i-- > 0;) {
        list = datum_cons(workspace, position, bits[token.text[i] == '1'], list);
    }
    Datum *vector = vector_of_list(reader, position, list, length);
    if (vector != NULL) {
        vector->holds_bits = true;
    }
    return vector;
}

static Datum *string_of(Reader *reader, Position position, const char *text) {
    return datum_string(reader->workspace, position, text, strlen(text));
}

Datum *reader_refused(Reader *reader, Position position, const char *syntax, const char *reason) {
    Workspace *workspace = reader->workspace;
    return DATUM_LIST(workspace, position, datum_named(workspace, position, "%read-refused"),
                      string_of(reader, position, arena_format(&workspace->arena, "`%s`", syntax)),
                      string_of(reader, position, reason));
}

static Datum *read_refused(Reader *reader, Position position, char letter, const char *reason) {
    const char *syntax = arena_format(&reader->workspace->arena, "#%c", letter);
    if (letter != '#' && reader_required(reader, position, syntax) == NULL) {
        return NULL;
    }
    return reader_refused(reader, position, syntax, reason);
}

static Datum *refuse(Reader *reader, Position position, uint32_t letter) {
    static const struct {
        char letter;
        const char *what;
        const char *reason; /* if it is valid Common Lisp */
    } refusals[] = {{'.', "evaluation while reading", NULL},
                    {'C', "a complex number", "the machine has no complex numbers"},
                    {'S', "a literal structure", NULL},
                    {'P', "a pathname", "the machine has no files"},
                    {'*', "a bit vector", NULL},
                    {'=', "a label for shared structure", "a constant cannot have labels"},
                    {'#', "a label for shared structure", "a constant cannot have labels"}};
    for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++) {
        if (letter != (uint32_t)refusals[i].letter) {
            continue;
        }
        if (refusals[i].reason != NULL && reads_common_lisp(reader)) {
            return read_refused(reader, position, refusals[i].letter, refusals[i].reason);
        }
        return reader_fail(reader, position, "`#%c`, %s, is not supported", refusals[i].letter,
                           refusals[i].what);
    }
    reader_fail(reader, position, "this `#` begins nothing that can be read");
    report_help(reader->workspace,
                "a function is written #'name, a character #\\a, a vector #(a b)");
    return NULL;
}

/* Inside a form that is passed over, it only matters where this one ends. */
static Datum *pass_over(Reader *reader, Position position, uint32_t letter) {
    Token token;
    if (letter == '(') {
        return reader_list(reader, position);
    }
    if (letter != 0 && letter < 0x80 && strchr(".=ACPS", (int)letter) != NULL) {
        return reader_required(reader, position, "#");
    }
    return reader_token(reader, &token) ? datum_nil(reader->workspace, position) : NULL;
}

static int read_argument(Reader *reader) {
    int argument = NO_ARGUMENT;
    while (argument <= ARGUMENT_MAX && digit_value(reader_peek(reader)) < 10) {
        argument = (argument < 0 ? 0 : argument * 10) + (int)digit_value(reader_take(reader));
    }
    return argument;
}

Datum *reader_sharp(Reader *reader, Position position) {
    int argument = read_argument(reader);
    if (argument > ARGUMENT_MAX) {
        return reader_fail(reader, position, "the number after `#` may be at most %d",
                           ARGUMENT_MAX);
    }
    if (reader_peek(reader) == '"') {
        return reader_string(reader, position, true);
    }
    if (reader->read_routine != NULL && reader_accept(reader, ".#'")) {
        return reader->read_routine(reader);
    }
    uint32_t letter = character_upper(character_plain(reader_take(reader)));
    if (reader->suppressed != 0 && letter != '\\' && letter != '\'') {
        return pass_over(reader, position, letter);
    }
    if (reader->read_routine == NULL && letter == '.') {
        return reader_wrapped(reader, position, "#.", "%read-eval");
    }
    if (reader->read_routine == NULL && letter == 'S' && reader_accept(reader, "(")) {
        return datum_cons(reader->workspace, position,
                          datum_named(reader->workspace, position, "%read-structure"),
                          reader_list(reader, position));
    }
    if (reads_common_lisp(reader) && letter == '*') {
        return read_bits(reader, position, argument);
    }
    switch (letter) {
    case '\'':
        return reader_wrapped(reader, position, "#'", "function");
    case '\\':
        return read_character(reader, position);
    case '(':
        return read_vector(reader, position, argument);
    case ':':
        return read_uninterned(reader, position, argument);
    case 'A':
        return read_array(reader, position, argument);
    case 'B':
        return read_in_radix(reader, position, 2);
    case 'O':
        return read_in_radix(reader, position, 8);
    case 'X':
        return read_in_radix(reader, position, 16);
    case 'R':
        return read_in_radix(reader, position, argument);
    default:
        return refuse(reader, position, letter);
    }
}

static bool is_named(const Datum *datum, const char *lisp_name) {
    return datum->kind == DATUM_SYMBOL && strcmp(datum->symbol->lisp_name, lisp_name) == 0;
}

static bool feature_holds(Reader *reader, const Datum *feature) {
    if (feature->kind == DATUM_SYMBOL) {
        return is_named(feature, "RONDO") || is_named(feature, "COMMON-LISP") ||
               is_named(feature, "ANSI-CL");
    }
    ptrdiff_t length = datum_length(feature);
    if (length == 2 && is_named(feature->car, "NOT")) {
        return !feature_holds(reader, feature->cdr->car);
    }
    bool all = length > 0 && is_named(feature->car, "AND");
    if (!all && !(length > 0 && is_named(feature->car, "OR"))) {
        reader_fail(reader, feature->position,
                    "a feature is a name, or is made of names with `and`, `or` and `not`");
        return false;
    }
    for (const Datum *rest = feature->cdr; rest->kind == DATUM_CONS; rest = rest->cdr) {
        if (feature_holds(reader, rest->car) != all) {
            return !all;
        }
    }
    return all;
}

void reader_conditional(Reader *reader, Position position, bool wanted) {
    const char *prefix = wanted ? "#+" : "#-";
    if (!reader_descend(reader)) {
        return;
    }
    unsigned suppressed = reader->suppressed;
    reader->suppressed = 0;
    const Datum *feature = reader_required(reader, position, prefix);
    if (feature != NULL && feature_holds(reader, feature) != wanted) {
        reader->suppressed = 1;
        reader_required(reader, position, prefix);
    }
    reader->suppressed = suppressed;
    reader->depth--;
}
