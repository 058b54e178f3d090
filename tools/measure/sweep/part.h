/* The file that a finished part of a plan leaves. Its heading names the plan and the part, and each
 * row is sealed (digest.h) with the plan's id and the number of its run. So a row that is damaged,
 * repeated, out of its place or of another plan cannot pass. Parts count from 1. */
#ifndef RONDO_TOOLS_MEASURE_SWEEP_PART_H
#define RONDO_TOOLS_MEASURE_SWEEP_PART_H

#include "tools/measure/sweep/plan.h"

/* These work under the guard of the plan's arena. */

const char *part_path(const Plan *plan, size_t part);

/* Whether the part is done, and its file sound. Gives the sweep those of its rows that are in hand.
 * A file that is there but cannot be used is complained of, and gives none. */
bool part_read(const Plan *plan, size_t part);

/* The part's runs are those in hand. Complains if it fails. */
bool part_write(const Plan *plan, size_t part);

#endif
