/* The reason for a failure, written into the caller's text. */
#ifndef RONDO_ASM_BASE_WHY_H
#define RONDO_ASM_BASE_WHY_H

#include "asm/base/arena.h"

#include <stdarg.h>
#include <stdio.h>

typedef struct {
    char *text;
    size_t size;
} Why;

PRINTF_LIKE(2, 3) static inline int why_format(Why why, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(why.text, why.size, format, arguments);
    va_end(arguments);
    return length;
}

static inline bool why_failed(int length) {
    (void)length;
    return false;
}

/* For `return because(why, format, ...)`, which is false. It takes two steps because static
 * analysers do not look into a variadic function for its result. */
#define because(...) why_failed(why_format(__VA_ARGS__))

#endif
