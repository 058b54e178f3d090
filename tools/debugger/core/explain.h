/* The machine's latest clock, in plain words. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_EXPLAIN_H
#define RONDO_TOOLS_DEBUGGER_CORE_EXPLAIN_H

#include "sim/machine.h"

enum { EXPLANATION_SIZE = 256 };

/* One line: what the clock that has just run did or, if it stalled, what it was waiting for. */
void explain_clock(const Machine *machine, char text[EXPLANATION_SIZE]);

#endif
