/* From a snapshot to a debugger, and back. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_RESUME_H
#define RONDO_TOOLS_DEBUGGER_CORE_RESUME_H

#include "tools/debugger/core/debugger.h"
#include "tools/snapshot/input.h"
#include "tools/snapshot/snapshot.h"

/* A debugger at the saved cycle. It takes the snapshot, even if it fails; the image is
 * debugger_machine(debugger)->image. */
Debugger *debugger_resume(Snapshot *snapshot, char *why, size_t why_size);

/* Saves the present cycle, whole or not at all. Any motion under way is given up. */
bool debugger_save(Debugger *debugger, const char *path, char *why, size_t why_size);

/* The same for a front end that feeds the program from a stream. `rest` goes into the file, and
 * leaves the debugger as it was. It need be read only if the program may want more input. */
bool debugger_may_want_input(const Debugger *debugger);
bool debugger_save_with_input(Debugger *debugger, InputRest rest, const char *path, char *why,
                              size_t why_size);

/* The bytes of input that have been given, since the run began. */
uint64_t debugger_input_given(const Debugger *debugger);

/* Whether it was resumed from a snapshot that lacks input, and has been given none since. A front
 * end must then not take an empty stream for the end of the input. */
bool debugger_lacks_input(const Debugger *debugger);

/* For a run that is driven from outside, with `console` behind the recorded one, and may be saved
 * when it stops. The machine is then run forward only, and keeps no timeline. Call
 * debugger_keep_up now and then, and debugger_take_back before anything else. */
Machine *debugger_lend(Debugger *debugger, Devices console);
void debugger_keep_up(Debugger *debugger);
void debugger_take_back(Debugger *debugger);

#endif
