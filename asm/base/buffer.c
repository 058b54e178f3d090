#include "asm/base/buffer.h"

#include "asm/base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 32 };

static bool grow(Buffer *buffer, size_t needed) {
    size_t capacity = buffer->capacity == 0 ? FIRST_CAPACITY : 2 * buffer->capacity;
    capacity = capacity < needed ? needed : capacity;
    char *bytes = buffer->arena != NULL ? arena_allocate(buffer->arena, capacity, 1)
                                        : realloc(buffer->bytes, capacity);
    if (bytes == NULL) {
        return false;
    }
    if (buffer->arena != NULL && buffer->length != 0) {
        memcpy(bytes, buffer->bytes, buffer->length);
    }
    buffer->bytes = bytes;
    buffer->capacity = capacity;
    return true;
}

/* Lengthens the buffer and returns the new part, or NULL. */
static char *extend(Buffer *buffer, size_t length) {
    size_t needed = buffer->length + length + 1;
    if (buffer->failed || length > SIZE_MAX / 4 ||
        (needed > buffer->capacity && !grow(buffer, needed))) {
        buffer->failed = true;
        return NULL;
    }
    buffer->length += length;
    buffer->bytes[buffer->length] = '\0';
    return buffer->bytes + buffer->length - length;
}

void buffer_add(Buffer *buffer, const void *bytes, size_t length) {
    char *room = extend(buffer, length);
    if (room != NULL && length != 0) {
        memcpy(room, bytes, length);
    }
}

void buffer_add_text(Buffer *buffer, const char *text) {
    buffer_add(buffer, text, strlen(text));
}

void buffer_add_byte(Buffer *buffer, char byte) {
    char *room = extend(buffer, 1);
    if (room != NULL) {
        *room = byte;
    }
}

void buffer_add_repeated(Buffer *buffer, char byte, size_t count) {
    char *room = extend(buffer, count);
    if (room != NULL) {
        memset(room, byte, count);
    }
}

void buffer_add_character(Buffer *buffer, uint32_t code_point) {
    static const uint8_t leads[] = {0x00, 0xc0, 0xe0, 0xf0};
    unsigned more = code_point < 0x80 ? 0 : code_point < 0x800 ? 1 : code_point < 0x10000 ? 2 : 3;
    buffer_add_byte(buffer, (char)(leads[more] | code_point >> (6 * more)));
    while (more-- > 0) {
        buffer_add_byte(buffer, (char)(0x80U | (code_point >> (6 * more) & 0x3fU)));
    }
}

void buffer_vformat(Buffer *buffer, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    char *room = extend(buffer, length < 0 ? 0 : (size_t)length);
    if (room != NULL && length > 0) {
        (void)vsnprintf(room, (size_t)length + 1, format, arguments);
    }
}

void buffer_format(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(buffer, format, arguments);
    va_end(arguments);
}

void buffer_add_visible(Buffer *buffer, const char *text, size_t length) {
    for (size_t offset = 0; offset < length;) {
        size_t start = offset;
        uint32_t character = text_next(text, length, &offset);
        if (character == '\n') {
            buffer_add_text(buffer, "\\n");
        } else if (character != CHARACTER_INVALID && !character_is_invisible(character)) {
            buffer_add(buffer, text + start, offset - start);
        } else if (offset == start + 1) {
            buffer_format(buffer, "\\x%02x", (unsigned char)text[start]);
        } else {
            buffer_format(buffer, "\\u%04x", character);
        }
    }
}

const char *buffer_text(const Buffer *buffer) {
    return buffer->bytes != NULL ? buffer->bytes : "";
}

void buffer_truncate(Buffer *buffer, size_t length) {
    if (buffer->bytes != NULL) {
        buffer->length = length;
        buffer->bytes[length] = '\0';
    }
}

void buffer_free(Buffer *buffer) {
    if (buffer->arena == NULL) {
        free(buffer->bytes);
    }
    *buffer = (Buffer){.arena = buffer->arena};
}
