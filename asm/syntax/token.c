#include "asm/syntax/token.h"

#include "asm/base/text.h"
#include "asm/syntax/number.h"
#include "asm/syntax/report.h"

#include <stdio.h>
#include <string.h>

static uint32_t next_character(const Source *source, size_t *offset) {
    return *offset < source->length ? text_next(source->text, source->length, offset) : READER_END;
}

uint32_t reader_peek_raw(const Reader *reader) {
    size_t offset = reader->offset;
    return next_character(reader->position.source, &offset);
}

uint32_t reader_peek(const Reader *reader) {
    return character_plain(reader_peek_raw(reader));
}

uint32_t reader_take(Reader *reader) {
    uint32_t character = next_character(reader->position.source, &reader->offset);
    reader->position.line += character == '\n';
    reader->position.column = character == '\n' ? 1 : reader->position.column + 1;
    return character;
}

bool reader_accept(Reader *reader, const char *text) {
    if (reader_peek(reader) != (uint32_t)*text) {
        return false;
    }
    Reader ahead = *reader;
    for (; *text != '\0'; text++) {
        if (character_plain(reader_take(&ahead)) != (uint32_t)*text) {
            return false;
        }
    }
    *reader = ahead;
    return true;
}

void *reader_fail(Reader *reader, Position position, const char *format, ...) {
    if (!reader->failed) {
        Buffer message = {.arena = &reader->workspace->arena};
        va_list arguments;
        va_start(arguments, format);
        buffer_vformat(&message, format, arguments);
        va_end(arguments);
        report_error(reader->workspace, position, "%s", message.bytes);
        reader->failed = true;
    }
    return NULL;
}

static bool is_blank(uint32_t character) {
    return character == ' ' || (character >= '\t' && character <= '\r');
}

bool reader_at_delimiter(const Reader *reader) {
    uint32_t character = reader_peek(reader);
    switch (character) {
    case READER_END:
    case '(':
    case ')':
    case '\'':
    case '"':
    case '`':
    case ',':
    case ';':
        return true;
    case '[':
    case ']':
        return reader->read_routine != NULL;
    default:
        return is_blank(character);
    }
}

static void skip_line(Reader *reader) {
    const Source *source = reader->position.source;
    const char *newline =
        memchr(source->text + reader->offset, '\n', source->length - reader->offset);
    reader->offset = newline != NULL ? (size_t)(newline - source->text) : source->length;
}

static void skip_block_comment(Reader *reader, Position opening) {
    for (size_t depth = 1; depth > 0;) {
        if (reader_accept(reader, "|#")) {
            depth--;
        } else if (reader_accept(reader, "#|")) {
            depth++;
        } else if (reader_take(reader) == READER_END) {
            reader_fail(reader, opening, "this comment is never closed with `|#`");
            return;
        }
    }
}

uint32_t reader_skip_blanks(Reader *reader) {
    while (!reader->failed) {
        uint32_t character = reader_peek(reader);
        Position position = reader->position;
        if (is_blank(character)) {
            reader_take(reader);
        } else if (character == ';' || (reader->offset == 0 && reader_accept(reader, "#!"))) {
            skip_line(reader);
        } else if (character == '#' && reader_accept(reader, "#|")) {
            skip_block_comment(reader, position);
        } else if (character == '#' && reader_accept(reader, "#+")) {
            reader_conditional(reader, position, true);
        } else if (character == '#' && reader_accept(reader, "#-")) {
            reader_conditional(reader, position, false);
        } else {
            return character;
        }
    }
    return READER_END;
}

static void refuse_character(Reader *reader, Position position, uint32_t character) {
    const char *name = character_stray_name(character);
    reader_fail(reader, position, "stray character U+%04X (%s)", character,
                name != NULL ? name : "a control character");
    report_help(reader->workspace, "delete it, or type what it stands for");
}

/* Adds the next character as it stands. `opening` is the escape that is in force. */
static void add_escaped(Reader *reader, Buffer *text, Position opening) {
    Position position = reader->position;
    uint32_t character = reader_take(reader);
    if (character == READER_END) {
        reader_fail(reader, opening, "this escape in a symbol's name is never finished");
    } else if (character_is_invisible(character) && character != '\n' && character != '\t') {
        refuse_character(reader, position, character);
    } else {
        buffer_add_character(text, character);
    }
}

static void add_barred(Reader *reader, Buffer *text, Position opening) {
    while (!reader->failed && !reader_accept(reader, "|")) {
        reader_accept(reader, "\\");
        add_escaped(reader, text, opening);
    }
}

/* Empty, and with room, so that its bytes are never NULL. */
static Buffer *scratch_text(Reader *reader) {
    Buffer *text = &reader->workspace->scratch;
    text->arena = &reader->workspace->arena;
    buffer_truncate(text, 0);
    buffer_add(text, "", 0);
    return text;
}

bool reader_token(Reader *reader, Token *token) {
    Buffer *text = scratch_text(reader);
    *token = (Token){.position = reader->position};
    while (!reader->failed && !reader_at_delimiter(reader)) {
        Position position = reader->position;
        uint32_t character = character_plain(reader_take(reader));
        token->ends_in_colon = character == ':';
        token->escaped |= character == '|' || character == '\\';
        if (character == ':') {
            token->last_colon = text->length;
            token->first_colon = token->colons++ == 0 ? text->length : token->first_colon;
        }
        if (character == '|') {
            add_barred(reader, text, position);
        } else if (character == '\\') {
            add_escaped(reader, text, position);
        } else if (character_is_invisible(character) || character_stray_name(character) != NULL) {
            refuse_character(reader, position, character);
        } else {
            buffer_add_character(text, character_upper(character));
        }
    }
    token->text = text->bytes;
    token->length = text->length;
    return !reader->failed;
}

/* The digits and semicolon after \x. */
static uint32_t read_coded_character(Reader *reader) {
    Position position = reader->position;
    uint32_t code = 0;
    while (code < CHARACTER_INVALID && digit_value(reader_peek_raw(reader)) < 16) {
        code = code * 16 + digit_value(reader_take(reader));
    }
    if (reader->position.column == position.column || !reader_accept(reader, ";") ||
        code >= CHARACTER_INVALID || (code >= 0xd800 && code <= 0xdfff)) {
        reader_fail(reader, position, "expected a character's code in hexadecimal, and then `;`");
        return 0;
    }
    return code;
}

Datum *reader_string(Reader *reader, Position position, bool coded) {
    /* Only a string that opens with a curly mark may close with one. */
    bool curly = reader_take(reader) != '"';
    Buffer *text = scratch_text(reader);
    while (!reader->failed) {
        uint32_t character = reader_take(reader);
        if ((curly ? character_plain(character) : character) == '"') {
            return datum_string(reader->workspace, position, text->bytes, text->length);
        }
        if (character == '\\') {
            character = coded && reader_accept(reader, "x") ? read_coded_character(reader)
                                                            : reader_take(reader);
        }
        if (character == READER_END) {
            return reader_fail(reader, position, "this string is never closed with `\"`");
        }
        buffer_add_character(text, character);
    }
    return NULL;
}
