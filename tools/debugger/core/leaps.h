/* Running at full speed under watchpoints.
 *
 * The machine leaps ahead, and the watchpoints look afterwards. If one has changed, the leap is
 * taken back, and the debugger creeps a clock at a time to the change itself. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_LEAPS_H
#define RONDO_TOOLS_DEBUGGER_CORE_LEAPS_H

#include "tools/debugger/core/core.h"

/* Like travel_run. Returns false if it has had to go back, to a state in which nothing has changed
 * yet; `journey.creep_until` is then where the leap had ended. */
bool leaps_run(Debugger *debugger, uint64_t until, unsigned marks);

/* Call when creeping has found a change. Another is likely soon, so the creeping goes on a while.
 */
void leaps_note_change(Debugger *debugger);

#endif
