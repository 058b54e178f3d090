/* Messages that belong to no place in a source. */
#ifndef RONDO_TOOLS_LOAD_MESSAGE_H
#define RONDO_TOOLS_LOAD_MESSAGE_H

#include "asm/base/arena.h"

#include <stdarg.h>
#include <stdio.h>

/* Writes one line, with any control character in it made visible. */
void message_line(FILE *out, const char *format, ...) PRINTF_LIKE(2, 3);
void message_vline(FILE *out, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* Says that the host has run out of memory, and returns false. */
bool message_no_memory(FILE *out);

#endif
