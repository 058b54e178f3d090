/* Charts as SVG files that stand alone. */
#ifndef RONDO_TOOLS_MEASURE_SWEEP_CHART_H
#define RONDO_TOOLS_MEASURE_SWEEP_CHART_H

#include "asm/base/arena.h"

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    const char *label;
    double number; /* what the label stands for, not below 0 */
    size_t given;  /* its place among the steps as they were typed */
} ChartStep;

/* Each series has a value, not below 0, at each step; NAN where a run failed. */
typedef struct {
    const char *title;
    const char *step_name;
    const ChartStep *steps; /* by rising number */
    size_t step_count;
    const char *const *series;
    size_t series_count;
    size_t family_size;   /* at least 1: that many series in a row are variants of one thing */
    const double *values; /* a series at a time */
} Chart;

/* A line for each series, across an axis of the steps' numbers. */
void chart_write_lines(const Chart *chart, Arena *arena, FILE *out);

/* A group for each series, with a bar for each step. */
void chart_write_bars(const Chart *chart, FILE *out);

#endif
