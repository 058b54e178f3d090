/* What the files of the loop itself share. */
#ifndef RONDO_TOOLS_REPL_SESSION_H
#define RONDO_TOOLS_REPL_SESSION_H

#include "tools/debugger/terminal/editor.h"
#include "tools/measure/run.h"
#include "tools/repl/repl.h"
#include "tools/repl/stage.h"

enum { TYPED_TEXT = 0, REPL_WHY_SIZE = 1024 };

/* One run, with all that is needed to show it again. */
typedef struct {
    Stage *stage;
    Stage *past;
    RunResult result;
    Buffer input; /* what it read from the console */
} Evaluation;

typedef struct {
    const ReplOptions *options;
    Config config;
    Editor *editor; /* NULL unless the input is a keyboard */
    bool quitting;
    uint32_t lines; /* in the typed text, which has a line for each line of the input */

    Definitions definitions;
    const char *latest_file; /* its path, or NULL */
    Assumptions assumed;     /* this and the next are in the definitions' arena */
    Map warnings;            /* those that have been shown */
    Stage *past;             /* the latest to leave a legacy */
    Evaluation last;
} Repl;

/* ---- repl.c ---- */

/* "error: ..." on the error stream. Returns false. */
bool repl_complain(Repl *repl, const char *format, ...) PRINTF_LIKE(2, 3);

/* Notes that a line of the input went to something other than the reader. */
void repl_skip_line(Repl *repl);

/* These return false once they have complained. */
bool repl_load(Repl *repl, const LoadInput *files, size_t count);
bool repl_open_editor(Repl *repl);
bool repl_accepts_machine(Repl *repl, const Config *config);

void repl_forget_all(Repl *repl);

/* ---- evaluate.c ---- */

/* NULL once the errors have been shown. `request` need have only its forms and what follows. */
Stage *repl_compile(Repl *repl, StageRequest request);

/* Compiles and runs forms as one program, shows the outcome, and keeps what they define. A file's
 * forms show no values. Returns false if they could not be compiled or started. */
bool repl_evaluate(Repl *repl, Spots forms, bool from_files);

void evaluation_free(Evaluation *evaluation);

/* ---- commands.c ---- */

/* Any other line, even one that begins with a keyword, is Lisp. */
bool repl_is_command(const char *line);
void repl_obey(Repl *repl, const char *line);

void repl_offer_commands(Completions *completions);

/* ---- completion.c ---- */

Completions repl_complete(void *repl, const char *line);

#endif
