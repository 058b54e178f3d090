/* Tells, a line at a time, whether the Lisp text so far ends between two top-level forms. */
#ifndef RONDO_TOOLS_REPL_BALANCE_H
#define RONDO_TOOLS_REPL_BALANCE_H

#include <stdbool.h>
#include <stddef.h>

/* Zeroed, it is at the start. */
typedef struct {
    size_t lists;    /* that are open */
    size_t comments; /* likewise, of #| */
    char quote;      /* the " or | that is open, or 0 */
    unsigned owed;   /* forms that a top-level prefix, such as ' or #+, still waits for */
    bool in_token;
} Balance;

/* `line` ends in a newline. */
void balance_take(Balance *balance, const char *line);

static inline bool balance_is_even(const Balance *balance) {
    return balance->lists == 0 && balance->comments == 0 && !balance->quote && balance->owed == 0;
}

#endif
