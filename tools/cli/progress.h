/* One line on a terminal's standard error, rewritten while a long job goes on. */
#ifndef RONDO_TOOLS_CLI_PROGRESS_H
#define RONDO_TOOLS_CLI_PROGRESS_H

#include "asm/base/arena.h"

typedef struct {
    double start; /* in seconds, by the wall clock */
    double next;
    bool enabled;
    bool plain;  /* the terminal knows no escape sequences */
    int columns; /* of the line that is showing, or 0 */
} Progress;

/* Nothing shows in the first `delay` seconds, or ever unless standard error is a terminal. */
Progress progress_begin(double delay);

/* Whether it is time for another line; if so, sets the seconds since the beginning. */
bool progress_is_due(Progress *progress, double *elapsed);

/* The line is cut to the terminal's width. */
void progress_show(Progress *progress, const char *format, ...) PRINTF_LIKE(2, 3);
void progress_clear(Progress *progress);

#endif
