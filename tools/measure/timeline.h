/* A run's intervals as a chart over time:
 *
 *   clocks, by stall    ▓▓▓▓▓▓▒▒▒▒▒▒▓▓▓▓▓▓▓▓   each stall's share, stacked
 *   heap.allocations    ‾‾‾‾‾\______________   a graph for each figure that is asked for
 *   build               ██████
 *   sort                      ██████████████   a lane for each named region
 *
 * Its memory does not grow with the run: when there are too many columns to see, each two become
 * one. Several cores are added together, but have lanes of their own. */
#ifndef RONDO_TOOLS_MEASURE_TIMELINE_H
#define RONDO_TOOLS_MEASURE_TIMELINE_H

#include "tools/measure/meter.h"

typedef struct Timeline Timeline;

/* For intervals that end at the multiples of `clocks`. NULL if the host is out of memory. */
Timeline *timeline_create(uint64_t clocks);
void timeline_destroy(Timeline *timeline);

/* Returns the clocks that a column now takes: shorter intervals would show no more. */
uint64_t timeline_add(Timeline *timeline, const Meter *meter, const Interval *interval);

/* `figures` is keys between commas. Gives the first that cannot be drawn, or NULL. */
const char *timeline_unknown_figure(const char *figures);

/* Returns false if the host has run out of memory. */
bool timeline_write(const Timeline *timeline, const char *title, const char *figures, FILE *out);

#endif
