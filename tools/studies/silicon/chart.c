/* Draws figures that no sweep has made as a sweep's line chart, on standard output. Each list is
 * of numbers with commas between, one for each step.
 * usage: rondo-chart TITLE AXIS STEPS [SERIES VALUES]... */
#include "tools/measure/sweep/chart.h"

#include <stdlib.h>
#include <string.h>

enum { STEPS_MAX = 16, SERIES_MAX = 8, FIRST_SERIES = 4 };

typedef struct {
    Arena arena;
    Chart chart;
} Drawing;

static void draw(void *context) {
    Drawing *drawing = context;
    chart_write_lines(&drawing->chart, &drawing->arena, stdout);
}

int main(int count, char **arguments) {
    ChartStep steps[STEPS_MAX];
    const char *series[SERIES_MAX];
    double values[STEPS_MAX * SERIES_MAX];
    if (count < FIRST_SERIES + 2 || count % 2 != 0 || count > FIRST_SERIES + 2 * SERIES_MAX) {
        fputs("usage: rondo-chart TITLE AXIS STEPS [SERIES VALUES]...\n", stderr);
        return 2;
    }
    Chart chart = {arguments[1], arguments[2], steps, 0, series, 0, 1, values};
    for (char *rest = arguments[3]; rest != NULL && chart.step_count < STEPS_MAX;
         chart.step_count++) {
        const char *label = strsep(&rest, ",");
        steps[chart.step_count] = (ChartStep){label, strtod(label, NULL), chart.step_count};
    }
    double *value = values;
    for (int i = FIRST_SERIES; i < count; i += 2) {
        series[chart.series_count++] = arguments[i];
        char *rest = arguments[i + 1];
        for (size_t step = 0; step < chart.step_count; step++) {
            if (rest == NULL) {
                fprintf(stderr, "rondo-chart: %s has too few values\n", arguments[i]);
                return 1;
            }
            *value++ = strtod(strsep(&rest, ","), NULL);
        }
    }
    Drawing drawing = {.chart = chart};
    bool drawn = arena_guard(&drawing.arena, draw, &drawing);
    arena_free(&drawing.arena);
    return drawn && fflush(stdout) == 0 ? 0 : 1;
}
