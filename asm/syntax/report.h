/* Messages about source text, which gather in Workspace.messages:
 *
 *   sort.lisp:3:9: error: `x` is used twice
 *       3 |   (+ x x))
 *         |        ^
 *   sort.lisp:3:6: note: it was first used here
 *       3 |   (+ x x))
 *         |      ^
 *     help: copy it with (dup x)
 *
 * Control characters in a message are made visible. Errors past the first REPORTS_MAX are counted
 * but not shown, and so are warnings. None of this needs a guard. */
#ifndef RONDO_ASM_SYNTAX_REPORT_H
#define RONDO_ASM_SYNTAX_REPORT_H

#include "asm/syntax/workspace.h"

enum { REPORTS_MAX = 20 };

/* Returns false, for `return report_error(...)`. */
bool report_error(Workspace *workspace, Position position, const char *format, ...)
    PRINTF_LIKE(3, 4);
void report_warning(Workspace *workspace, Position position, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* These two add to the latest error or warning: another place, and a way out. */
void report_note(Workspace *workspace, Position position, const char *format, ...)
    PRINTF_LIKE(3, 4);
void report_help(Workspace *workspace, const char *format, ...) PRINTF_LIKE(2, 3);

/* All that has been reported, ready for standard error. */
const char *report_text(const Workspace *workspace);

/* Finds the likeliest meaning of a misspelt name. Start from {.wrong = name}, and offer each name
 * that would have been right. */
typedef struct {
    const char *wrong;
    const char *best; /* NULL while nothing is near enough */
    size_t distance;
    bool offered; /* `wrong` itself was among the candidates */
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);

/* Adds "did you mean `...`?" as help if there is a candidate, and returns whether there is. */
bool report_suggestion(Workspace *workspace, const Suggestion *suggestion);

#endif
