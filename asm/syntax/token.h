/* The reader's lower half, which the assembly parser shares: characters, blanks and tokens. */
#ifndef RONDO_ASM_SYNTAX_TOKEN_H
#define RONDO_ASM_SYNTAX_TOKEN_H

#include "asm/syntax/reader.h"

#define READER_END UINT32_MAX

/* The next character as it stands, or READER_END; reader_take() also moves past it. */
uint32_t reader_peek_raw(const Reader *reader);
uint32_t reader_take(Reader *reader);

/* The next character, a typeset one as the plain one that it stands for. */
uint32_t reader_peek(const Reader *reader);

/* Moves past `text`, which is ASCII, if that comes next. */
bool reader_accept(Reader *reader, const char *text);

/* Whether the next character ends a token. */
bool reader_at_delimiter(const Reader *reader);

/* Moves past blanks, comments, and forms that #+ or #- pass over. Returns reader_peek(), or
 * READER_END once the reader has failed. */
uint32_t reader_skip_blanks(Reader *reader);

/* Reports an error unless one has stopped the reader already, stops it, and gives NULL. */
void *reader_fail(Reader *reader, Position position, const char *format, ...) PRINTF_LIKE(3, 4);

/* The same, giving false. */
#define reader_refuse(...) (reader_fail(__VA_ARGS__), false)

typedef struct {
    Position position;
    char *text;         /* without its escapes, and in upper case where there were none */
    size_t length;      /* in bytes, as are the offsets */
    bool escaped;       /* so that it is no number */
    size_t colons;      /* that are not escaped */
    size_t first_colon; /* the offsets of those */
    size_t last_colon;
    bool ends_in_colon;
} Token;

/* The text is good until the next token is read. Returns false if the reader has failed. */
bool reader_token(Reader *reader, Token *token);

/* A string, from its opening quotation mark. `coded` allows \x1b; for a character. */
Datum *reader_string(Reader *reader, Position position, bool coded);

/* Adds one to the depth, which the caller takes off again, or fails at the limit. */
bool reader_descend(Reader *reader);

/* The next datum, which must be there. `after` names the syntax at `position` that wants it. */
Datum *reader_required(Reader *reader, Position position, const char *after);

/* A list, from just after its parenthesis. */
Datum *reader_list(Reader *reader, Position position);

/* (head datum), of the datum that follows `prefix`. */
Datum *reader_wrapped(Reader *reader, Position position, const char *prefix, const char *head);

/* Whether this is a program for --auto, and not Linear Lisp or a constant in assembly. */
static inline bool reads_common_lisp(const Reader *reader) {
    return reader->workspace->common_lisp && reader->read_routine == NULL;
}

/* Stands for valid Common Lisp that cannot be read faithfully. Whether to refuse it is left to the
 * front end, since the run may never reach it. */
Datum *reader_refused(Reader *reader, Position position, const char *syntax, const char *reason);

/* What follows a #. */
Datum *reader_sharp(Reader *reader, Position position);

/* What follows #+, if `wanted`, or #-: passes over the next form unless the condition allows it. */
void reader_conditional(Reader *reader, Position position, bool wanted);

/* As Common Lisp spells it, or NULL. */
const char *character_name(uint32_t character);

#endif
