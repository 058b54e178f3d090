#include "tools/measure/sweep/plot.h"

#include "tools/load/message.h"
#include "tools/measure/sweep/chart.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { WHY_SIZE = 1024 };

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

static const char *path_of_file(const Sweep *sweep, size_t file) {
    return sweep->programs.items[file * sweep->variants].name;
}

/* Folders show only where they tell two programs apart. */
static const char *program_label(const Sweep *sweep, size_t file) {
    const char *path = path_of_file(sweep, file);
    for (size_t i = 0; i < sweep->file_count; i++) {
        if (i != file && strcmp(file_name(path_of_file(sweep, i)), file_name(path)) == 0) {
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

/* The number that a value stands for, such as 4096 for a key's 4K; or else NAN. */
static double number_of(const SweepAxis *axis, const char *value) {
    for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
        Config config = config_default();
        char why[WHY_SIZE];
        if (key->form != KEY_CHOICE && strcasecmp(key->name, axis->key) == 0 &&
            config_set(&config, key->name, value, why, sizeof why)) {
            return config_value(&config, key);
        }
    }
    char *end = NULL;
    double number = isdigit((unsigned char)*value) ? strtod(value, &end) : NAN;
    return axis->kind == AXIS_DEFINE && number <= (double)UINT64_MAX && *end == '\0' ? number : NAN;
}

static bool is_numeric(const SweepAxis *axis) {
    bool numeric = axis != NULL;
    for (size_t i = 0; numeric && i < axis->values.count; i++) {
        numeric = !isnan(number_of(axis, axis->values.items[i]));
    }
    return numeric;
}

static int compare_steps(const void *one, const void *other) {
    const ChartStep *a = one;
    const ChartStep *b = other;
    return a->number != b->number ? (a->number > b->number) - (a->number < b->number)
                                  : (a->given > b->given) - (a->given < b->given);
}

/* The values of the first axis: by their size if they are numbers, or else as they were typed. */
static ChartStep *list_steps(Plotting *plotting, const SweepAxis *axis, size_t count) {
    bool numeric = is_numeric(axis);
    ChartStep *steps = ARENA_ARRAY(&plotting->arena, ChartStep, count);
    for (size_t i = 0; i < count; i++) {
        steps[i] = (ChartStep){.label = axis ? axis->values.items[i] : "as set",
                               .number = numeric ? number_of(axis, axis->values.items[i]) : 0,
                               .given = i};
    }
    qsort(steps, count, sizeof *steps, compare_steps);
    return steps;
}

static void add_series(Plotting *plotting, Chart *chart) {
    const Sweep *sweep = plotting->sweep;
    size_t choices = chart->family_size;
    chart->series_count = sweep->file_count * choices;
    const char **series = ARENA_ARRAY(&plotting->arena, const char *, chart->series_count);
    size_t value_count = chart->series_count * chart->step_count;
    double *values = ARENA_ARRAY(&plotting->arena, double, value_count);
    bool empty = true;
    for (size_t i = 0; i < chart->series_count; i++) {
        size_t first_run = i / choices * sweep->points + i % choices;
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
    Chart chart = {.step_name = axis ? axis->key : "machine",
                   .step_count = axis ? axis->values.count : 1};
    chart.family_size = sweep->points / chart.step_count;
    chart.steps = list_steps(plotting, axis, chart.step_count);
    add_series(plotting, &chart);
    chart.title =
        plotting->relative
            ? arena_format(&plotting->arena, "%s, relative to %s=%s", plotting->column_name,
                           chart.step_name, axis ? axis->values.items[0] : chart.steps[0].label)
            : arena_format(&plotting->arena, "%s, by %s", plotting->column_name, chart.step_name);
    if (is_numeric(axis) && chart.step_count > 2) {
        chart_write_lines(&chart, &plotting->arena, plotting->out);
    } else {
        chart_write_bars(&chart, plotting->out);
    }
}

bool sweep_plot(const Sweep *sweep, const char *column, bool relative, FILE *out, FILE *messages) {
    Plotting plotting = {.sweep = sweep,
                         .column_name = column,
                         .column = csv_column(sweep->header, column),
                         .status_column = csv_column(sweep->header, "status"),
                         .relative = relative,
                         .out = out,
                         .messages = messages};
    bool whole = arena_guard(&plotting.arena, plot, &plotting);
    arena_free(&plotting.arena);
    return whole;
}
