/* Looking again at clocks that have run, for what the machine's state does not keep. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_REPLAY_H
#define RONDO_TOOLS_DEBUGGER_CORE_REPLAY_H

#include "tools/debugger/core/debugger.h"

/* `cell` is the one that the latest clock reached in the data cache, or 0. */
typedef void (*ClockWatcher)(void *context, const Machine *machine, uint32_t cell);

/* Calls `observe` with the machine at cycle `from`, or at the first cycle if that is later, and
 * then after each clock up to cycle `to`. It stops early where the run ends or waits for input.
 * The debugger comes back to the present cycle, but any motion under way is given up. */
void debugger_replay(Debugger *debugger, uint64_t from, uint64_t to, ClockWatcher observe,
                     void *context);

#endif
