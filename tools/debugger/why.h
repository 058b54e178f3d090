/* The reason for a failure, written into the caller's text. */
#ifndef RONDO_TOOLS_DEBUGGER_WHY_H
#define RONDO_TOOLS_DEBUGGER_WHY_H

#include "asm/arena.h"

#include <stdarg.h>
#include <stdio.h>

typedef struct {
    char *text;
    size_t size;
} Why;

/* Returns false, for `return because(...)`. */
PRINTF_LIKE(2, 3) static inline bool because(Why why, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why.text, why.size, format, arguments);
    va_end(arguments);
    return false;
}

#endif
