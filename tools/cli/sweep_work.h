#ifndef RONDO_TOOLS_CLI_SWEEP_WORK_H
#define RONDO_TOOLS_CLI_SWEEP_WORK_H

#include "tools/cli/options.h"
#include "tools/measure/sweep/journal.h"

/* Does the runs in hand that have no row, with a progress bar, and keeps each row in `journal`
 * unless that is NULL. With `jobs` 0 it takes every core. Says why if it stops before the end. */
Status sweep_work(Sweep *sweep, size_t jobs, Journal *journal);

#endif
