/* `rondo repl`: reads forms, runs each on the machine, and shows its values and cycles.
 *
 * The machine has no compiler, so each form becomes a program of its own, which runs from cycle 0.
 * Two things pass from one program to the next, and neither is run again:
 *
 *   definitions.h   the text of the definitions, of which a form is compiled with those it needs
 *   legacy.h        the variables' values, which the host moves into the next machine's heap
 *
 * stage.h makes a form's program, and evaluate.c runs it. */
#ifndef RONDO_TOOLS_REPL_REPL_H
#define RONDO_TOOLS_REPL_REPL_H

#include "sim/machine.h"
#include "tools/load/load.h"

typedef struct {
    LoadRequest program; /* files to load and forms to evaluate first, and how to compile */
    Config config;
    Engine engine;
    uint64_t max_cycles; /* for each form */
    bool check;
    bool stats;
    FILE *in;
    FILE *out;
    FILE *err;
} ReplOptions;

typedef enum {
    REPL_DONE,
    REPL_FAILED,     /* it could not begin, or could not read or write */
    REPL_INTERRUPTED /* by Ctrl-C, while it waited for a pipe */
} ReplResult;

/* Defers Ctrl-C for as long as it runs: see tools/load/signals.h. */
ReplResult repl_run(const ReplOptions *options);

#endif
