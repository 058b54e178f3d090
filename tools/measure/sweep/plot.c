#include "tools/measure/sweep/plot.h"

#include "tools/load/message.h"
#include "tools/measure/sweep/chart.h"
#include "tools/measure/sweep/csv.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

typedef struct {
    Arena arena;
    const Sweep *sweep;
    const char *column_name;
    int column;
    int status_column;
    bool relative;
    FILE *out;
    FILE *messages;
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

static const ConfigKey *numeric_key(const char *name) {
    for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
        if (key->form != KEY_CHOICE && strcasecmp(key->name, name) == 0) {
            return key;
        }
    }
    return NULL;
}

static int compare_steps(const void *one, const void *other) {
    const ChartStep *a = one;
    const ChartStep *b = other;
    return a->number != b->number ? (a->number > b->number) - (a->number < b->number)
                                  : (a->given > b->given) - (a->given < b->given);
}

/* The values of the first axis, whose machines are `choices` apart: by their size if `key` is
 * given, and otherwise as they were typed. */
static ChartStep *list_steps(Plotting *plotting, const SweepAxis *axis, const ConfigKey *key,
                             size_t choices) {
    const Sweep *sweep = plotting->sweep;
    size_t count = sweep->machines.count / choices;
    ChartStep *steps = ARENA_ARRAY(&plotting->arena, ChartStep, count);
    for (size_t i = 0; i < count; i++) {
        steps[i] = (ChartStep){
            .label = axis ? axis->values.items[i] : "as set",
            .number = key ? config_value(&sweep->machines.items[i * choices].config, key) : 0,
            .given = i};
    }
    qsort(steps, count, sizeof *steps, compare_steps);
    return steps;
}

static void add_series(Plotting *plotting, Chart *chart) {
    const Sweep *sweep = plotting->sweep;
    size_t choices = chart->family_size;
    chart->series_count = sweep->programs.count * choices;
    const char **series = ARENA_ARRAY(&plotting->arena, const char *, chart->series_count);
    size_t value_count = chart->series_count * chart->step_count;
    double *values = ARENA_ARRAY(&plotting->arena, double, value_count);
    bool empty = true;
    for (size_t i = 0; i < chart->series_count; i++) {
        size_t first_run = i / choices * sweep->machines.count + i % choices;
        double unit = plotting->relative ? run_value(plotting, first_run) : 1;
        series[i] = series_label(plotting, program_label(sweep, i / choices), i % choices);
        for (size_t step = 0; step < chart->step_count; step++) {
            size_t run = first_run + chart->steps[step].given * choices;
            double value = unit > 0 ? run_value(plotting, run) / unit : NAN;
            values[i * chart->step_count + step] = value;
            empty = empty && isnan(value);
        }
    }
    chart->series = series;
    chart->values = values;
    if (empty) {
        message_line(plotting->messages,
                     "rondo sweep: the chart is empty: no run that halted has a figure for `%s`%s",
                     plotting->column_name, plotting->relative ? " whose first is above 0" : "");
    }
}

static void plot(void *context) {
    Plotting *plotting = context;
    const Sweep *sweep = plotting->sweep;
    const SweepAxis *axis = sweep->axes.count > 0 ? &sweep->axes.items[0] : NULL;
    const ConfigKey *key = axis ? numeric_key(axis->key) : NULL;
    Chart chart = {.step_name = axis ? axis->key : "machine",
                   .step_count = axis ? axis->values.count : 1};
    chart.family_size = sweep->machines.count / chart.step_count;
    chart.steps = list_steps(plotting, axis, key, chart.family_size);
    add_series(plotting, &chart);
    chart.title =
        plotting->relative
            ? arena_format(&plotting->arena, "%s, relative to %s=%s", plotting->column_name,
                           chart.step_name, axis ? axis->values.items[0] : chart.steps[0].label)
            : arena_format(&plotting->arena, "%s, by %s", plotting->column_name, chart.step_name);
    if (key && chart.step_count > 2) {
        chart_write_lines(&chart, &plotting->arena, plotting->out);
    } else {
        chart_write_bars(&chart, plotting->out);
    }
}

bool sweep_plot(const Sweep *sweep, const char *header, const char *column, bool relative,
                FILE *out, FILE *messages) {
    Plotting plotting = {.sweep = sweep,
                         .column_name = column,
                         .column = csv_column(header, column),
                         .status_column = csv_column(header, "status"),
                         .relative = relative,
                         .out = out,
                         .messages = messages};
    bool whole = arena_guard(&plotting.arena, plot, &plotting);
    arena_free(&plotting.arena);
    return whole;
}
