/* `rondo debug`: the debugger's commands, from scripts, a pipe or a keyboard. */
#ifndef RONDO_TOOLS_DEBUGGER_TERMINAL_TERMINAL_H
#define RONDO_TOOLS_DEBUGGER_TERMINAL_TERMINAL_H

#include "tools/debugger/core/debugger.h"
#include "tools/load/load.h"

#include <stdio.h>

typedef struct {
    const char *text;
    bool is_file; /* the path of a script, and not a command */
} TerminalOrder;

typedef struct {
    const TerminalOrder *orders; /* carried out first */
    size_t order_count;
    bool batch; /* leave after them; `in` is then the program's console input */
    FILE *in;
    FILE *out;
    FILE *err;
    const LoadRequest *program; /* what `run` and `start` load again; NULL for a snapshot */
    unsigned *lines;            /* if not NULL, counts the lines that have been read from a pipe */
} TerminalOptions;

typedef enum {
    TERMINAL_DONE,
    TERMINAL_FAILED, /* a command failed that was not typed at a keyboard */
    TERMINAL_INTERRUPTED
} TerminalResult;

/* Defers Ctrl-C for as long as it runs: see tools/load/signals.h. */
TerminalResult terminal_run(Debugger *debugger, const TerminalOptions *options);

/* For another front end: carries out one command that does not move the machine, such as `stack`
 * or `watch`, with that frame selected. All that it says goes to `out`. False if it fails. */
bool terminal_consult(Debugger *debugger, uint32_t frame, const char *line, FILE *out);

/* Whether the `length` bytes at `word` are, ignoring case, one of `names`, which spaces separate.
 */
bool is_among(const char *names, const char *word, size_t length);

/* Whether the first word is the whole name of a command. */
bool terminal_names_command(const char *line);

#endif
