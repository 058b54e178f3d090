/* Beginning again: with other input, or with a program that has been edited. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_SUCCESSION_H
#define RONDO_TOOLS_DEBUGGER_CORE_SUCCESSION_H

#include "tools/debugger/core/breakpoints.h"

/* Goes to the first cycle, and forgets the run and its input. The input in a snapshot is kept if
 * it stops short of the end. */
void debugger_forget_run(Debugger *debugger);

/* Gives a new debugger the other's input. Returns false if the host is out of memory. */
bool debugger_inherit_input(Debugger *heir, const Debugger *old);

/* Gives a new debugger the other's engine, and its breakpoints under the same numbers. `lose`, if
 * not NULL, hears of each that has no meaning in the new program. */
typedef void (*BreakpointLoss)(void *context, const Breakpoint *breakpoint, const char *why);
void debugger_inherit_breakpoints(Debugger *heir, const Debugger *old, BreakpointLoss lose,
                                  void *context);

#endif
