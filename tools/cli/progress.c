#include "tools/cli/progress.h"

#include "asm/base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { USUAL_COLUMNS = 80, LINE_SIZE = 256, UPDATES_A_SECOND = 5 };

#define ERASE_TO_END "\033[K"

static double wall_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

Progress progress_begin(double delay) {
    double now = wall_seconds();
    const char *terminal = getenv("TERM");
    return (Progress){.start = now,
                      .next = now + delay,
                      .enabled = isatty(STDERR_FILENO),
                      .plain = !terminal || !*terminal || strcmp(terminal, "dumb") == 0};
}

bool progress_is_due(Progress *progress, double *elapsed) {
    double now = wall_seconds();
    if (!progress->enabled || now < progress->next) {
        return false;
    }
    progress->next = now + 1.0 / UPDATES_A_SECOND;
    *elapsed = now - progress->start;
    return true;
}

/* Of the line that is showing, from `column` on. */
static void erase_rest(const Progress *progress, int column) {
    if (!progress->plain) {
        fputs(ERASE_TO_END, stderr);
    } else if (column < progress->columns) {
        fprintf(stderr, "%*s", progress->columns - column, "");
    }
}

void progress_show(Progress *progress, const char *format, ...) {
    char text[LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    Buffer line = {0};
    buffer_add_visible(&line, text, strlen(text));
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    size_t length = 0;
    int columns = 0;
    for (int room = window.ws_col ? window.ws_col : USUAL_COLUMNS;
         columns + 1 < room && length < line.length; columns++) {
        text_next(line.bytes, line.length, &length);
    }
    fprintf(stderr, "\r%.*s", (int)length, buffer_text(&line));
    erase_rest(progress, columns);
    buffer_free(&line);
    progress->columns = columns;
}

void progress_clear(Progress *progress) {
    if (progress->columns > 0) {
        fputc('\r', stderr);
        erase_rest(progress, 0);
        fputs(progress->plain ? "\r" : "", stderr);
        progress->columns = 0;
    }
}
