#include "tools/measure/sweep/plot.h"

#include "tools/measure/sweep/chart.h"
#include "tools/measure/sweep/csv.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    Arena arena;
    const Sweep *sweep;
    const char *column_name;
    int column;
    int status_column;
    bool relative;
    FILE *out;
} Plotting;

static const char *file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Folders show only where they tell two programs apart. */
static const char *program_label(const Sweep *sweep, size_t program) {
    const char *path = sweep->programs.items[program].name;
    for (size_t i = 0; i < sweep->programs.count; i++) {
        if (i != program &&
            strcmp(file_name(sweep->programs.items[i].name), file_name(path)) == 0) {
            return path;
        }
    }
    return file_name(path);
}

/* `choice` numbers the values of all the axes but the first. */
static const char *series_label(Plotting *plotting, const char *program, size_t choice) {
    const Sweep *sweep = plotting->sweep;
    const char *label = "";
    for (size_t i = sweep->axes.count; i > 1; i--) {
        const SweepAxis *axis = &sweep->axes.items[i - 1];
        label = arena_format(&plotting->arena, ", %s=%s%s", axis->key,
                             axis->values.items[choice % axis->values.count], label);
        choice /= axis->values.count;
    }
    return arena_format(&plotting->arena, "%s%s", program, label);
}

static double run_value(const Plotting *plotting, size_t run) {
    const Sweep *sweep = plotting->sweep;
    if (run < sweep->first || run - sweep->first >= sweep->count) {
        return NAN;
    }
    const char *row = sweep->rows[run - sweep->first];
    const char *field = csv_field(row, plotting->column);
    bool halted = csv_field_is(row, plotting->status_column, ending_name(ENDING_HALTED));
    double value = halted && isdigit((unsigned char)*field) ? strtod(field, NULL) : NAN;
    return value <= (double)UINT64_MAX ? value : NAN;
}

static void plot(void *context) {
    static const char *const one_step[] = {"as set"};
    Plotting *plotting = context;
    const Sweep *sweep = plotting->sweep;
    const SweepAxis *axis = sweep->axes.count > 0 ? &sweep->axes.items[0] : NULL;
    Chart chart = {.step_name = axis ? axis->key : "machine",
                   .steps = axis ? axis->values.items : one_step,
                   .step_count = axis ? axis->values.count : 1};
    size_t choices = sweep->machines.count / chart.step_count;
    chart.series_count = sweep->programs.count * choices;
    const char **series = ARENA_ARRAY(&plotting->arena, const char *, chart.series_count);
    double *values = ARENA_ARRAY(&plotting->arena, double, chart.series_count *chart.step_count);
    for (size_t i = 0; i < chart.series_count; i++) {
        size_t first_run = i / choices * sweep->machines.count + i % choices;
        double unit = plotting->relative ? run_value(plotting, first_run) : 1;
        series[i] = series_label(plotting, program_label(sweep, i / choices), i % choices);
        for (size_t step = 0; step < chart.step_count; step++) {
            values[i * chart.step_count + step] =
                unit > 0 ? run_value(plotting, first_run + step * choices) / unit : NAN;
        }
    }
    chart.series = series;
    chart.family_size = choices;
    chart.values = values;
    chart.title =
        plotting->relative
            ? arena_format(&plotting->arena, "%s, relative to %s=%s", plotting->column_name,
                           chart.step_name, chart.steps[0])
            : arena_format(&plotting->arena, "%s, by %s", plotting->column_name, chart.step_name);
    bool numeric = chart.step_count > 2 && isdigit((unsigned char)chart.steps[0][0]);
    (numeric ? chart_write_lines : chart_write_bars)(&chart, plotting->out);
}

bool sweep_plot(const Sweep *sweep, const char *header, const char *column, bool relative,
                FILE *out) {
    Plotting plotting = {.sweep = sweep,
                         .column_name = column,
                         .column = csv_column(header, column),
                         .status_column = csv_column(header, "status"),
                         .relative = relative,
                         .out = out};
    bool whole = arena_guard(&plotting.arena, plot, &plotting);
    arena_free(&plotting.arena);
    return whole;
}
