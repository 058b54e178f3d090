/* A finished sweep as a chart: one column, against the first key that was varied. */
#ifndef RONDO_TOOLS_MEASURE_SWEEP_PLOT_H
#define RONDO_TOOLS_MEASURE_SWEEP_PLOT_H

#include "tools/measure/sweep/sweep.h"

/* A run that did not halt, or is not of this shard, leaves a gap. With `relative`, each series is
 * divided by its value at the step that was typed first. `messages` is told if the chart is empty.
 * Returns false if the host is out of memory. */
bool sweep_plot(const Sweep *sweep, const char *column, bool relative, FILE *out, FILE *messages);

#endif
