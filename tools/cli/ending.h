#ifndef RONDO_TOOLS_CLI_ENDING_H
#define RONDO_TOOLS_CLI_ENDING_H

#include "tools/cli/options.h"
#include "tools/inspect/retrace.h"

/* Says why and where a run stopped, unless it halted, and gives the exit status for that. */
Status report_ending(FILE *out, const Machine *machine, const RunResult *result, PastInput input);

#endif
