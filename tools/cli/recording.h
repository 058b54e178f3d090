/* The files that `run` writes, and the watchers that fill them. */
#ifndef RONDO_TOOLS_CLI_RECORDING_H
#define RONDO_TOOLS_CLI_RECORDING_H

#include "sim/rtl/harness/rtl.h"
#include "tools/cli/metering.h"
#include "tools/load/output.h"
#include "tools/measure/statistics.h"

enum {
    RECORD_JSON,
    RECORD_PROFILE,
    RECORD_FOLDED,
    RECORD_VCD,
    RECORD_TRACE,
    RECORD_REGIONS,
    RECORD_INTERVALS,
    RECORD_CHART,
    RECORD_COUNT
};

/* Zeroed at first. It must not move once it is open. */
typedef struct {
    Output outputs[RECORD_COUNT];
    const Image *image;
    Trace trace;
    Metering metering;
    RunPlan plan;
    Rtl *chip; /* with --engine rtl */
} Recording;

/* Checks the options that bear on the run, and starts the plan. */
Status recording_plan(Recording *recording, const Options *options);

/* Opens every file before the run, so that no run is wasted. Each of these complains if it fails.
 */
bool recording_open(Recording *recording, const Options *options, const Cluster *cluster);
bool recording_commit(Recording *recording, const Options *options, const Statistics *statistics);

/* Runs the plan, between those two. */
RunResult recording_run(Recording *recording, Cluster *cluster);

bool recording_has_failed(const Recording *recording);
bool recording_uses_terminal(const Recording *recording);

/* Throws away whatever has not been committed. */
void recording_free(Recording *recording);

#endif
