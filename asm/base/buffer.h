/* Growing text or bytes.
 *
 * A zeroed Buffer lives on the host's heap: when memory runs out it sets `failed` and ignores all
 * that follows, so its owner checks once, at the end, and calls buffer_free(). One that starts as
 * {.arena = arena} lives in that arena, fails as the arena does, and need not be freed. */
#ifndef RONDO_ASM_BASE_BUFFER_H
#define RONDO_ASM_BASE_BUFFER_H

#include "asm/base/arena.h"

#include <stdarg.h>
#include <stdint.h>

typedef struct {
    char *bytes; /* NULL while nothing has been added; else there is a NUL after the last */
    size_t length;
    size_t capacity;
    Arena *arena;
    bool failed;
} Buffer;

void buffer_add(Buffer *buffer, const void *bytes, size_t length);
void buffer_add_text(Buffer *buffer, const char *text);
void buffer_add_byte(Buffer *buffer, char byte);
void buffer_add_repeated(Buffer *buffer, char byte, size_t count);
void buffer_add_character(Buffer *buffer, uint32_t code_point); /* as UTF-8 */
void buffer_format(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_vformat(Buffer *buffer, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* Adds text for a terminal: control characters and bytes that are not UTF-8 become escapes. */
void buffer_add_visible(Buffer *buffer, const char *text, size_t length);

/* Never NULL. */
const char *buffer_text(const Buffer *buffer);

/* `length` is at most the present one. */
void buffer_truncate(Buffer *buffer, size_t length);

void buffer_free(Buffer *buffer);

#endif
