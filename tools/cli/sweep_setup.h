/* From the command line to a sweep. Both steps work in the arena, and under its guard. */
#ifndef RONDO_TOOLS_CLI_SWEEP_SETUP_H
#define RONDO_TOOLS_CLI_SWEEP_SETUP_H

#include "tools/cli/options.h"
#include "tools/measure/sweep/sweep.h"

/* Fills a zeroed Sweep with all but its programs, and takes the runs of the --shard in hand. It
 * refuses any value that a key does not take. */
Status sweep_describe(Sweep *sweep, Arena *arena, const Options *options);

/* Lists the programs, and compiles those that the runs in hand need. One that does not compile is
 * reported, and stays in the sweep with its error. */
void sweep_compile(Sweep *sweep, Arena *arena, const Options *options);

#endif
