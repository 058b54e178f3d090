#include "tools/debugger/dap/wire.h"

#include "asm/base/text.h"

#include <ctype.h>
#include <errno.h>
#include <poll.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum {
    HEADER_BYTES_MAX = 4096,
    BODY_BYTES_MAX = 16 << 20,
    READ_BYTES = 1 << 16,
    PATIENCE_MILLISECONDS = 2000,
    REPLACEMENT_CHARACTER = 0xfffd
};

static const char length_field[] = "Content-Length:";

static void drop(Wire *wire, size_t count) {
    Buffer *bytes = &wire->bytes;
    if (count > 0) {
        memmove(bytes->bytes, bytes->bytes + count, bytes->length - count);
        buffer_truncate(bytes, bytes->length - count);
    }
}

static bool is_length_field(const char *text) {
    return strncasecmp(text, length_field, strlen(length_field)) == 0;
}

/* Whether a whole line "Content-Length: N" begins here. None can lie inside valid JSON. */
static bool is_length_line(const char *text) {
    if (*text != 'C' || !is_length_field(text)) {
        return false;
    }
    text += strlen(length_field);
    text += strspn(text, " 0123456789");
    return *text == '\r' || *text == '\n';
}

static WireResult fault_until(Wire *wire, size_t end, const char *fault) {
    snprintf(wire->fault, sizeof wire->fault, "%s", fault);
    drop(wire, end);
    return WIRE_FAULT;
}

/* Drops all before the next header from `from` on, of which only the start may have come. */
static WireResult fault_until_header(Wire *wire, size_t from, const char *fault) {
    const Buffer *bytes = &wire->bytes;
    size_t end = from;
    for (; end < bytes->length; end++) {
        size_t left = bytes->length - end;
        if (is_length_field(bytes->bytes + end) ||
            (left < strlen(length_field) && memcmp(bytes->bytes + end, length_field, left) == 0)) {
            break;
        }
    }
    return fault_until(wire, end, fault);
}

static WireResult take_body(Wire *wire, size_t start, size_t length, json_t **message) {
    const Buffer *bytes = &wire->bytes;
    for (size_t at = start; at < start + length && at < bytes->length; at++) {
        if (is_length_line(bytes->bytes + at)) {
            return fault_until(wire, at, "a message is shorter than its Content-Length");
        }
    }
    if (bytes->length < start + length) {
        return WIRE_NOTHING;
    }
    json_error_t error;
    *message = json_loadb(bytes->bytes + start, length, JSON_DECODE_ANY, &error);
    drop(wire, start + length);
    if (!*message) {
        snprintf(wire->fault, sizeof wire->fault, "a message is not JSON: %s, at byte %d",
                 error.text, error.position);
    }
    return *message ? WIRE_MESSAGE : WIRE_FAULT;
}

static bool read_length(const char *text, size_t *length) {
    text += strspn(text, " \t");
    size_t digits = strspn(text, "0123456789");
    *length = 0;
    for (size_t i = 0; i < digits && *length <= BODY_BYTES_MAX; i++) {
        *length = *length * 10 + (size_t)(text[i] - '0');
    }
    return digits > 0 && *length <= BODY_BYTES_MAX &&
           text[digits + strspn(text + digits, " \t\r")] == '\n';
}

static bool is_field(const char *line) {
    const char *at = line;
    for (; isalnum((unsigned char)*at) || *at == '-'; at++) {
        if (at > line && is_length_field(at)) {
            return false;
        }
    }
    return at > line && *at == ':';
}

static WireResult take_message(Wire *wire, json_t **message) {
    drop(wire, strspn(buffer_text(&wire->bytes), " \t\r\n"));
    const char *text = buffer_text(&wire->bytes);
    size_t length = SIZE_MAX;
    for (size_t at = 0;;) {
        const char *end = memchr(text + at, '\n', wire->bytes.length - at);
        size_t next = end ? (size_t)(end - text) + 1 : wire->bytes.length;
        if (next > HEADER_BYTES_MAX) {
            return fault_until_header(wire, at + 1, "a header is too long");
        }
        if (!end) {
            return WIRE_NOTHING;
        }
        if (text + at + strspn(text + at, "\r") == end) {
            return length == SIZE_MAX
                       ? fault_until_header(wire, next, "a header has no Content-Length")
                       : take_body(wire, next, length, message);
        }
        if (!is_field(text + at)) {
            return fault_until_header(
                wire, at + 1, "a message must begin with `Content-Length: N` and an empty line");
        }
        if (is_length_field(text + at) && !read_length(text + at + strlen(length_field), &length)) {
            return fault_until_header(wire, at + 1,
                                      "Content-Length is not a number of at most 16 MB");
        }
        at = next;
    }
}

/* Returns false if nothing came in that time. */
static bool read_more(Wire *wire, int milliseconds) {
    struct pollfd wanted = {.fd = wire->in, .events = POLLIN};
    if (poll(&wanted, 1, milliseconds) == 0) {
        return false;
    }
    char piece[READ_BYTES];
    ssize_t count = read(wire->in, piece, sizeof piece);
    if (count > 0) {
        buffer_add(&wire->bytes, piece, (size_t)count);
    }
    wire->ended =
        count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN) || wire->bytes.failed;
    return true;
}

WireResult wire_receive(Wire *wire, bool waits, json_t **message) {
    for (;;) {
        WireResult result = take_message(wire, message);
        bool begun = wire->bytes.length > 0;
        if (result != WIRE_NOTHING) {
            return result;
        }
        if (!wire->ended && read_more(wire, !waits ? 0 : (begun ? PATIENCE_MILLISECONDS : -1))) {
            continue;
        }
        if (begun && (waits || wire->ended)) {
            return fault_until(wire, wire->bytes.length, "a message is cut short");
        }
        return wire->ended ? WIRE_ENDED : WIRE_NOTHING;
    }
}

bool wire_send(FILE *out, const json_t *message) {
    char *text = json_dumps(message, JSON_COMPACT);
    bool sent = text && fprintf(out, "%s %zu\r\n\r\n%s", length_field, strlen(text), text) > 0 &&
                fflush(out) == 0;
    free(text);
    return sent;
}

json_t *wire_bytes(const char *bytes, size_t size) {
    Buffer clean = {0};
    for (size_t offset = 0; offset < size;) {
        uint32_t character = text_next(bytes, size, &offset);
        buffer_add_character(&clean,
                             character == CHARACTER_INVALID ? REPLACEMENT_CHARACTER : character);
    }
    json_t *string = clean.failed ? NULL : json_stringn(buffer_text(&clean), clean.length);
    buffer_free(&clean);
    return string;
}

json_t *wire_text(const char *format, ...) {
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&text, format, arguments);
    va_end(arguments);
    json_t *string = text.failed ? NULL : wire_bytes(buffer_text(&text), text.length);
    buffer_free(&text);
    return string;
}
