#include "tools/panel/panes/colouring.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* Each has a space on either side. So do the forms that begin as in `families`. */
static const char keywords[] =
    " and block case catch cond declare dlet* do do* dolist dotimes dup ecase flet function "
    "handler-bind handler-case if kill labels lambda let let* loop macrolet or prog1 progn quote "
    "return return-from setf setq throw typecase unless unwind-protect values when ";
static const char *const families[] = {"if-", "with-", "multiple-value-", "destructuring-"};
static const char *const definers[] = {"defun",     "defmacro", "defconstant", "defparameter",
                                       "defstruct", "defvar",   "deftype",     "define-condition"};

static bool ends_line(char character) {
    return character == '\0' || character == '\n';
}

static bool is_definer(const char *word, size_t length) {
    for (size_t i = 0; i < sizeof definers / sizeof definers[0]; i++) {
        if (strlen(definers[i]) == length && strncasecmp(word, definers[i], length) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_keyword(const char *word, size_t length) {
    for (const char *at = keywords; at[1] != '\0'; at = strchr(at + 1, ' ')) {
        if (strncasecmp(at + 1, word, length) == 0 && at[length + 1] == ' ') {
            return true;
        }
    }
    for (size_t i = 0; i < sizeof families / sizeof families[0]; i++) {
        if (strncasecmp(word, families[i], strlen(families[i])) == 0) {
            return true;
        }
    }
    return is_definer(word, length);
}

static bool is_literal(const char *word, size_t length) {
    const char *digits = word + strspn(word, "+-.");
    bool number = isdigit((unsigned char)*digits) && isdigit((unsigned char)word[length - 1]);
    bool truth = (length == 1 && tolower((unsigned char)*word) == 't') ||
                 (length == 3 && strncasecmp(word, "nil", 3) == 0);
    return number || truth || strchr("'#:", *word);
}

static bool is_choice(const char *word, size_t length) {
    return (length == 6 && strncmp(word, "ifelse", length) == 0) ||
           (length == 10 && strncmp(word, "unlesselse", length) == 0);
}

typedef struct {
    Colouring *state;
    bool heads_form; /* the last token was an opening parenthesis */
    bool is_named;   /* it was one of the definers */
} Reader;

static size_t read_string(Colouring *state, const char *at) {
    size_t length = state->in_string ? 0 : 1;
    for (state->in_string = true; state->in_string && !ends_line(at[length]); length++) {
        state->in_string = at[length] != '"';
        length += at[length] == '\\' && !ends_line(at[length + 1]);
    }
    return length;
}

static size_t read_block_comment(Colouring *state, const char *at) {
    size_t length = 0;
    do {
        bool opens = strncmp(at + length, "#|", 2) == 0;
        bool closes = strncmp(at + length, "|#", 2) == 0;
        state->comment_depth = state->comment_depth + opens - closes;
        length += opens || closes ? 2 : 1;
    } while (state->comment_depth > 0 && !ends_line(at[length]));
    return length;
}

static size_t read_word(Reader *reader, const char *at, Colour *colour) {
    size_t length = 0;
    do {
        length += at[length] == '\\' && !ends_line(at[length + 1]) ? 2 : 1;
    } while (!ends_line(at[length]) && !strchr(" \t()[];\"", at[length]));
    bool directive = *at == '.' && isalpha((unsigned char)at[1]);
    if (reader->is_named || (length > 1 && at[length - 1] == ':' && *at != '#')) {
        *colour = COLOUR_DEFINED;
    } else if (is_literal(at, length)) {
        *colour = COLOUR_LITERAL;
    } else if (directive || is_choice(at, length) ||
               (reader->heads_form && is_keyword(at, length))) {
        *colour = COLOUR_KEYWORD;
    }
    reader->is_named = reader->heads_form && is_definer(at, length);
    reader->heads_form = false;
    return length;
}

/* Returns the token's length, which is at least 1. */
static size_t read_token(Reader *reader, const char *at, Colour *colour) {
    Colouring *state = reader->state;
    *colour = COLOUR_TEXT;
    if (!state->in_string && (state->comment_depth > 0 || strncmp(at, "#|", 2) == 0)) {
        *colour = COLOUR_COMMENT;
        return read_block_comment(state, at);
    }
    if (state->in_string || *at == '"') {
        *colour = COLOUR_LITERAL;
        reader->heads_form = reader->is_named = false;
        return read_string(state, at);
    }
    if (strchr("()[]", *at)) {
        *colour = COLOUR_BRACKET;
        reader->heads_form = *at == '(';
        return 1;
    }
    return *at == ' ' || *at == '\t' ? 1 : read_word(reader, at, colour);
}

const char *colour_line(Colouring *state, const char *line, Colour *colours, size_t capacity) {
    Reader reader = {.state = state};
    size_t at = 0;
    while (!ends_line(line[at]) &&
           (line[at] != ';' || state->in_string || state->comment_depth > 0)) {
        Colour colour = COLOUR_TEXT;
        for (size_t end = at + read_token(&reader, line + at, &colour); at < end; at++) {
            if (at < capacity) {
                colours[at] = colour;
            }
        }
    }
    for (size_t rest = at; rest < capacity && !ends_line(line[rest]); rest++) {
        colours[rest] = COLOUR_COMMENT;
    }
    return line + at;
}
