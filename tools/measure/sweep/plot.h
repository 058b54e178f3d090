/* A finished sweep as a chart: one column, against the first key that was varied. */
#ifndef RONDO_TOOLS_MEASURE_SWEEP_PLOT_H
#define RONDO_TOOLS_MEASURE_SWEEP_PLOT_H

#include "tools/measure/sweep/sweep.h"

/* A run that did not halt, or is not of this shard, leaves a gap. With `relative`, each series is
 * divided by its first value. Returns false if the host is out of memory. */
bool sweep_plot(const Sweep *sweep, const char *header, const char *column, bool relative,
                FILE *out);

#endif
