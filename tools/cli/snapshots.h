/* Snapshot files on the command line. */
#ifndef RONDO_TOOLS_CLI_SNAPSHOTS_H
#define RONDO_TOOLS_CLI_SNAPSHOTS_H

#include "tools/cli/console.h"
#include "tools/cli/options.h"
#include "tools/debugger/core/resume.h"

bool options_name_snapshot(const Options *options);

/* A debugger on the program or the snapshot that the options name. `image` is zeroed before; the
 * caller frees it after the debugger. Complains on standard error. */
Status options_debugger(const Options *options, Image *image, Debugger **debugger);

/* For a debugger that was lent to a run on `console`. Complains on standard error. */
bool save_run(Debugger *debugger, Console *console, const char *path);

#endif
