/* The machine's latest clock, in plain words. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_EXPLAIN_H
#define RONDO_TOOLS_DEBUGGER_CORE_EXPLAIN_H

#include "tools/debugger/core/debugger.h"

enum { EXPLANATION_SIZE = 256 };

/* One line: what the clock that has just run did or, if it stalled, what it was waiting for. */
void explain_clock(const Machine *machine, char text[EXPLANATION_SIZE]);

/* The same, but it also tells a stack's spill from a fill, which the machine's state does not. That
 * takes a short replay, so any motion under way is given up. */
void debugger_explain(Debugger *debugger, char text[EXPLANATION_SIZE]);

#endif
