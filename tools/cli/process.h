/* What `rondo` and `rondo-panel` do around any command. */
#ifndef RONDO_TOOLS_CLI_PROCESS_H
#define RONDO_TOOLS_CLI_PROCESS_H

#include "tools/cli/options.h"

#include <limits.h>

/* The whole of main: takes charge of signals, parses the command line, notes the inputs that it
 * names, and calls `command`. */
int process_main(int count, char **arguments, Status (*command)(const Options *));

/* The path of `name` from the folder that holds this program. */
void process_beside(const Options *options, const char *name, char path[PATH_MAX]);

#endif
