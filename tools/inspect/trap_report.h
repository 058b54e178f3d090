/* Tells the user why and where the machine stopped. */
#ifndef RONDO_TOOLS_INSPECT_TRAP_REPORT_H
#define RONDO_TOOLS_INSPECT_TRAP_REPORT_H

#include "tools/inspect/retrace.h"

#include <stdio.h>

/* For a trapped machine, the cause in one line: "index out of range: 7, and the length is 3". */
const char *trap_describe(char *text, size_t size, const Machine *machine);

/* For a trapped machine: the cause, the cycle, the function, the source line, the program's own
 * latest line and pending call if that line is the library's, and the top of the stack. */
void trap_report(FILE *out, const Machine *machine, PastInput input);

/* The same for a machine that was stopped from outside, as by "cycle limit", for `reason`. */
void stop_report(FILE *out, const Machine *machine, const char *kind, const char *reason);

#endif
