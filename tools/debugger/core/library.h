/* Where the program's own code stands while the library works for it. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_LIBRARY_H
#define RONDO_TOOLS_DEBUGGER_CORE_LIBRARY_H

#include "tools/debugger/core/debugger.h"

/* Library code that has been inlined into one of the program's routines counts as the program's,
 * except the start-up code with which `main` may begin. */
bool debugger_is_library(const Debugger *debugger, uint32_t address);
bool debugger_is_start_up(const Debugger *debugger, uint32_t address);

/* Whether the instruction is a call, by name, of a routine of the library. */
bool debugger_calls_library(const Debugger *debugger, uint32_t address);

/* An instruction whose place is the program's line for `address`: that one itself or, if it is
 * inlined library code, a neighbour. 0 if there is none. */
uint32_t debugger_own_line(const Debugger *debugger, uint32_t address);

/* The program's instruction that called the library code of the latest clock; 0 if none is known.
 * The first looks only at the pending calls, among which a tail call leaves no trace. The second
 * finds that too, by replaying the recent past, and so gives up any motion under way. */
uint32_t debugger_pending_caller(const Debugger *debugger);
uint32_t debugger_find_caller(Debugger *debugger);

#endif
