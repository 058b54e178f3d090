/* The program's whole run on two machines: the one before the user's changes, and the one now.
 * Each is run in turn, out of sight and a little in each frame. */
#ifndef RONDO_TOOLS_PANEL_COMPARISON_H
#define RONDO_TOOLS_PANEL_COMPARISON_H

#include "tools/panel/subject.h"

/* A longer run may well be endless, and is given up. */
#define COMPARED_CYCLES_MAX UINT64_C(1000000000)

typedef enum {
    TRIAL_PENDING,
    TRIAL_HALTED,
    TRIAL_TRAPPED,
    TRIAL_WAITING, /* for input */
    TRIAL_TOO_LONG,
    TRIAL_NO_MEMORY
} TrialEnd;

typedef struct {
    TrialEnd end;
    uint64_t cycles; /* so far, while it is pending */
    uint64_t spent[STALL_COUNT + 1];
} Trial;

typedef struct {
    Config baseline;
    Trial before;     /* on the baseline */
    Trial now;        /* on the subject's machine */
    Debugger *runner; /* of `now` while that is pending, and then of `before`; or NULL */
} Comparison;

/* Whether the subject's machine is not the baseline. */
bool comparison_differs(const Comparison *comparison, const Subject *subject);

/* Call the first before the subject's program or input changes, and the second when its machine
 * does. Both free what the comparison holds. */
void comparison_forget(Comparison *comparison);
void comparison_forget_now(Comparison *comparison);

/* Makes the subject's machine the baseline. */
void comparison_keep(Comparison *comparison, const Subject *subject);

bool comparison_is_pending(const Comparison *comparison, const Subject *subject);

/* Does a frame's worth of the work. */
void comparison_advance(Comparison *comparison, const Subject *subject);

#endif
