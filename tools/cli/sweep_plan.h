#ifndef RONDO_TOOLS_CLI_SWEEP_PLAN_H
#define RONDO_TOOLS_CLI_SWEEP_PLAN_H

#include "tools/cli/options.h"
#include "tools/measure/sweep/sweep.h"

/* Fills a zeroed Sweep from the options, in the arena and under its guard. It refuses any value
 * that a key does not take before it compiles the programs; one that does not compile is reported,
 * and stays in the sweep with its error. */
Status sweep_plan(Sweep *sweep, Arena *arena, const Options *options);

/* Frees what is not in the arena, however far the plan got. */
void sweep_plan_free(Sweep *sweep);

#endif
