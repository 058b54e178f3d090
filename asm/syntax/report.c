#include "asm/syntax/report.h"

#include "asm/base/text.h"

#include <stdio.h>
#include <string.h>

enum {
    EXCERPT_BEFORE = 100, /* characters shown of a long line before the caret... */
    EXCERPT_WIDTH = 140,  /* ...and in all */
    MESSAGE_BYTES_MAX = 2000,
    SUGGESTION_LENGTH_MAX = 64
};

static size_t line_offset(const Source *source, uint32_t line) {
    size_t offset = 0;
    while (--line > 0) {
        const char *newline = memchr(source->text + offset, '\n', source->length - offset);
        if (newline == NULL) {
            return source->length;
        }
        offset = (size_t)(newline - source->text) + 1;
    }
    return offset;
}

/* Adds one character of source, and returns the columns that it takes on a terminal. */
static size_t add_excerpt_character(Buffer *out, uint32_t character) {
    if (character == '\t' || character == '\f') {
        buffer_add_byte(out, ' ');
        return 1;
    }
    if (character_is_invisible(character) || character == CHARACTER_INVALID) {
        buffer_add_byte(out, '?');
        return 1;
    }
    buffer_add_character(out, character);
    bool combining = character >= 0x300 && character <= 0x36f;
    bool wide = (character >= 0x2e80 && character <= 0xd7a3) ||
                (character >= 0xff01 && character <= 0xff60) || character >= 0x1f300;
    return combining ? 0 : wide ? 2 : 1;
}

static void add_excerpt(Buffer *out, Position position) {
    const Source *source = position.source;
    size_t start = out->length;
    buffer_format(out, "%5u ", position.line);
    size_t margin = out->length - start;
    uint32_t first = position.column > EXCERPT_BEFORE ? position.column - EXCERPT_BEFORE / 2 : 1;
    buffer_add_text(out, first > 1 ? "| ..." : "| ");
    size_t indent = first > 1 ? strlen("...") : 0;
    size_t offset = line_offset(source, position.line);
    for (uint32_t column = 1; offset < source->length && source->text[offset] != '\n'; column++) {
        if (column == first + EXCERPT_WIDTH) {
            buffer_add_text(out, "...");
            break;
        }
        uint32_t character = text_next(source->text, source->length, &offset);
        size_t width = column >= first ? add_excerpt_character(out, character) : 0;
        indent += column < position.column ? width : 0;
    }
    buffer_format(out, "\n%*s| %*s^\n", (int)margin, "", (int)indent, "");
}

static void PRINTF_LIKE(2, 0) add_message(Buffer *out, const char *format, va_list arguments) {
    char message[MESSAGE_BYTES_MAX];
    int length = vsnprintf(message, sizeof message, format, arguments);
    buffer_add_visible(out, message, strlen(message));
    buffer_add_text(out, length >= MESSAGE_BYTES_MAX ? "...\n" : "\n");
}

/* Returns where the message itself begins in `out`. */
static size_t PRINTF_LIKE(4, 0) add_report(Buffer *out, Position position, const char *severity,
                                           const char *format, va_list arguments) {
    bool placed = position.source != NULL && position.line != 0;
    const char *path = position.source != NULL ? position.source->path : "rondo";
    buffer_add_visible(out, path, strlen(path));
    if (placed) {
        buffer_format(out, ":%u:%u", position.line, position.column);
    }
    buffer_format(out, ": %s: ", severity);
    size_t start = out->length;
    add_message(out, format, arguments);
    if (placed) {
        add_excerpt(out, position);
    }
    return start;
}

/* Counts one more of a kind, and returns whether it is to be shown. */
static bool admit(Messages *messages, unsigned *count, const char *kind) {
    messages->muted = ++*count > REPORTS_MAX;
    if (*count == REPORTS_MAX + 1) {
        buffer_format(&messages->text, "rondo: note: further %s are not shown\n", kind);
    }
    return !messages->muted;
}

bool report_error(Workspace *workspace, Position position, const char *format, ...) {
    Messages *messages = &workspace->messages;
    if (!admit(messages, &messages->errors, "errors")) {
        return false;
    }
    va_list arguments;
    va_start(arguments, format);
    size_t start = add_report(&messages->text, position, "error", format, arguments);
    va_end(arguments);
    if (messages->errors == 1) {
        const char *message = buffer_text(&messages->text) + start;
        messages->first_position = position;
        (void)snprintf(messages->first_message, sizeof messages->first_message, "%.*s",
                       (int)strcspn(message, "\n"), message);
    }
    return false;
}

void report_warning(Workspace *workspace, Position position, const char *format, ...) {
    Messages *messages = &workspace->messages;
    if (admit(messages, &messages->warnings, "warnings")) {
        va_list arguments;
        va_start(arguments, format);
        add_report(&messages->text, position, "warning", format, arguments);
        va_end(arguments);
    }
}

void report_note(Workspace *workspace, Position position, const char *format, ...) {
    if (!workspace->messages.muted) {
        va_list arguments;
        va_start(arguments, format);
        add_report(&workspace->messages.text, position, "note", format, arguments);
        va_end(arguments);
    }
}

void report_help(Workspace *workspace, const char *format, ...) {
    if (!workspace->messages.muted) {
        buffer_add_text(&workspace->messages.text, "  help: ");
        va_list arguments;
        va_start(arguments, format);
        add_message(&workspace->messages.text, format, arguments);
        va_end(arguments);
    }
}

const char *report_text(const Workspace *workspace) {
    const Buffer *text = &workspace->messages.text;
    return text->failed ? "rondo: error: out of memory\n" : buffer_text(text);
}

static size_t smaller(size_t left, size_t right) {
    return left < right ? left : right;
}

/* Insertions, deletions, changes and swaps of neighbours, keeping three rows of the table. */
static size_t edit_distance(const char *from, size_t from_length, const char *to,
                            size_t to_length) {
    size_t rows[3][SUGGESTION_LENGTH_MAX + 1] = {{0}};
    for (size_t i = 0; i <= from_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        for (size_t j = 0; j <= to_length; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            row[j] = smaller(smaller(above[j], row[j - 1]) + 1,
                             above[j - 1] + (from[i - 1] != to[j - 1]));
            if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
                row[j] = smaller(row[j], rows[(i + 1) % 3][j - 2] + 1);
            }
        }
    }
    return rows[from_length % 3][to_length];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    suggestion->offered |= strcmp(suggestion->wrong, candidate) == 0;
    size_t wrong_length = strlen(suggestion->wrong);
    size_t length = strlen(candidate);
    size_t allowed = smaller((wrong_length + 1) / 3, 3);
    if (wrong_length > SUGGESTION_LENGTH_MAX || length > SUGGESTION_LENGTH_MAX ||
        length > wrong_length + allowed || wrong_length > length + allowed) {
        return;
    }
    size_t distance = edit_distance(suggestion->wrong, wrong_length, candidate, length);
    if (distance != 0 && distance <= allowed &&
        (suggestion->best == NULL || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

bool report_suggestion(Workspace *workspace, const Suggestion *suggestion) {
    if (suggestion->best != NULL) {
        report_help(workspace, "did you mean `%s`?", suggestion->best);
    }
    /* A letter of another alphabet can look just like the right one. */
    size_t length = strlen(suggestion->wrong);
    for (size_t offset = 0; offset < length;) {
        uint32_t character = text_next(suggestion->wrong, length, &offset);
        if (character >= 0x80) {
            report_help(workspace, "the name holds U+%04X, which is not ASCII", character);
            break;
        }
    }
    return suggestion->best != NULL;
}
