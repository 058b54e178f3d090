/* The CSV and the chart of a whole sweep, wherever its rows were made. */
#ifndef RONDO_TOOLS_CLI_SWEEP_OUTPUTS_H
#define RONDO_TOOLS_CLI_SWEEP_OUTPUTS_H

#include "tools/cli/options.h"
#include "tools/load/output.h"
#include "tools/measure/sweep/sweep.h"

/* Zeroed at first. */
typedef struct {
    Output csv;
    Output svg;
    bool in_file; /* the CSV, or else the chart, is a regular file */
} SweepOutputs;

/* `journal` is another file that will be written, or NULL. */
Status sweep_outputs_check(const Options *options, const Sweep *sweep, const char *journal);

/* Finds out now whether the files can be written. These two complain if they fail. */
bool sweep_outputs_open(SweepOutputs *outputs, const Options *options);
bool sweep_outputs_write(SweepOutputs *outputs, const Options *options, const Sweep *sweep);
void sweep_outputs_abandon(SweepOutputs *outputs);

/* Counts the runs that did not halt, and gives the sweep's exit status. */
Status sweep_report_failures(const Sweep *sweep);

#endif
