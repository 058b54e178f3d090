#include "tools/measure/sweep/chart.h"

#include "tools/measure/numbers.h"
#include "tools/measure/svg.h"
#include "tools/measure/sweep/looks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In pixels. */
enum { PLOT_WIDTH = 480, PLOT_HEIGHT = 300, AXIS_ROOM = 48, BAR = 14, GROUP_GAP = 10 };
enum { SWATCH = 34, LEADER = 70 };

enum { TICKS = 5, LOGARITHMIC_SPREAD = 50, CROWDED_GAPS = 24 };

static double widest(const char *const *labels, size_t count) {
    double width = 0;
    for (size_t i = 0; i < count; i++) {
        width = fmax(width, (double)strlen(labels[i]) * LETTER);
    }
    return width;
}

static double value_at(const Chart *chart, size_t series, size_t step) {
    return chart->values[series * chart->step_count + step];
}

/* A linear scale starts at 0. A logarithmic one keeps its lowest tick for 0, if any value is. */
typedef struct {
    bool logarithmic;
    bool has_zero;
    double lowest; /* the exponent of the first tick */
    double step;
    int ticks; /* after the first */
} Scale;

static Scale choose_scale(const Chart *chart, bool may_be_logarithmic) {
    double most = 0;
    double least = INFINITY;
    Scale scale = {0};
    for (size_t i = 0; i < chart->series_count * chart->step_count; i++) {
        most = fmax(most, chart->values[i]);
        least = chart->values[i] > 0 ? fmin(least, chart->values[i]) : least;
        scale.has_zero |= chart->values[i] == 0;
    }
    scale.logarithmic = may_be_logarithmic && most > least * LOGARITHMIC_SPREAD;
    if (scale.logarithmic) {
        scale.lowest = floor(log10(least)) - scale.has_zero;
        scale.ticks = (int)(ceil(log10(most)) - scale.lowest);
        return scale;
    }
    most = most > 0 ? most : 1;
    scale.step = svg_round_step(most, TICKS);
    scale.ticks = (int)ceil(most / scale.step - 1e-9);
    return scale;
}

static double tick_value(const Scale *scale, int tick) {
    if (!scale->logarithmic) {
        return tick * scale->step;
    }
    return tick == 0 && scale->has_zero ? 0 : pow(10, scale->lowest + tick);
}

/* From 0 to 1. */
static double scaled(const Scale *scale, double value) {
    if (value == 0) {
        return 0;
    }
    return (scale->logarithmic ? log10(value) - scale->lowest : value / scale->step) / scale->ticks;
}

static void put_marker(FILE *out, const Look *look, double x, double y) {
    fprintf(out, "<path d=\"M%.1f %.1f%s\" fill=\"%s\"/>\n", x, y, look->marker, look->colour.text);
}

/* Where the steps lie, from 0 to 1. A logarithmic axis has 0 at its start, before a break. */
typedef struct {
    bool logarithmic;
    double start;
    double span;
} Axis;

static double along(const Axis *axis, double number) {
    if (axis->span == 0) {
        return 0.5;
    }
    if (axis->logarithmic) {
        return number == 0 ? 0 : (log2(number) - axis->start) / axis->span;
    }
    return (number - axis->start) / axis->span;
}

static double least_gap(const Chart *chart, const Axis *axis) {
    double least = 1;
    for (size_t step = 1; step < chart->step_count; step++) {
        double gap =
            along(axis, chart->steps[step].number) - along(axis, chart->steps[step - 1].number);
        least = gap > 0 ? fmin(least, gap) : least;
    }
    return least;
}

/* Linear, unless that crowds some steps together and a logarithmic one does so less. */
static Axis choose_axis(const Chart *chart) {
    const ChartStep *step = chart->steps;
    double most = step[chart->step_count - 1].number;
    Axis linear = {false, step->number, most - step->number};
    if (least_gap(chart, &linear) * CROWDED_GAPS >= 1) {
        return linear;
    }
    while (step->number == 0) {
        step++;
    }
    double doublings = log2(most / step->number);
    double for_zero = step == chart->steps ? 0 : fmax(1, doublings / TICKS);
    Axis logarithmic = {true, log2(step->number) - for_zero, doublings + for_zero};
    return least_gap(chart, &logarithmic) > least_gap(chart, &linear) ? logarithmic : linear;
}

typedef struct {
    const Chart *chart;
    Scale scale;
    Axis axis;
    double left;
    double height;
    double legend; /* its left edge */
    bool leaders;  /* a thin line joins the end of each series to its name */
} Plot;

static double step_x(const Plot *plot, size_t step) {
    return plot->left + MARGIN +
           (PLOT_WIDTH - 2 * MARGIN) * along(&plot->axis, plot->chart->steps[step].number);
}

static double value_y(const Plot *plot, double value) {
    return TOP + plot->height * (1 - scaled(&plot->scale, value));
}

/* Every step has a tick. A label that would run into its neighbour, or the last, is left out. */
static void put_steps(const Plot *plot, FILE *out) {
    const Chart *chart = plot->chart;
    size_t last = chart->step_count - 1;
    double bottom = TOP + plot->height;
    double free_from = 0;
    double free_to = step_x(plot, last) - widest(&chart->steps[last].label, 1) / 2 - LETTER;
    for (size_t step = 0; step <= last; step++) {
        double x = step_x(plot, step);
        double half = widest(&chart->steps[step].label, 1) / 2;
        svg_rule(out, x, bottom, x, bottom + TICK, "#888");
        if (step == last || (x - half >= free_from && x + half <= free_to)) {
            svg_text(out, x, bottom + BAR, "middle", chart->steps[step].label);
            free_from = x + half + LETTER;
        }
    }
    for (int i = 0; i < 2 && plot->axis.logarithmic && chart->steps->number == 0; i++) {
        double x = step_x(plot, 0) + BAR + i * TICK;
        svg_rule(out, x, bottom + TICK, x + TICK, bottom - TICK, "#888");
    }
}

/* A series in the legend, with the last point that it has. */
typedef struct {
    size_t series;
    size_t step;
    double value; /* below 0 if it has none */
} Entry;

static int compare_ends(const void *one, const void *other) {
    const Entry *a = one;
    const Entry *b = other;
    return a->value != b->value ? (a->value < b->value) - (a->value > b->value)
                                : (a->series > b->series) - (a->series < b->series);
}

/* With leaders, the names are in the order in which the lines end, so that none cross. */
static Entry *list_entries(const Plot *plot, Arena *arena) {
    const Chart *chart = plot->chart;
    Entry *entries = ARENA_ARRAY(arena, Entry, chart->series_count);
    for (size_t series = 0; series < chart->series_count; series++) {
        entries[series] = (Entry){series, 0, -1};
        for (size_t step = 0; step < chart->step_count; step++) {
            if (!isnan(value_at(chart, series, step))) {
                entries[series] = (Entry){series, step, value_at(chart, series, step)};
            }
        }
    }
    if (plot->leaders) {
        qsort(entries, chart->series_count, sizeof *entries, compare_ends);
    }
    return entries;
}

static void put_series(const Plot *plot, Entry entry, size_t row, FILE *out) {
    const Chart *chart = plot->chart;
    Look look = look_of_line(entry.series, chart->series_count, chart->family_size);
    double y = TOP + (double)row * LINE;
    if (plot->leaders && entry.value >= 0) {
        svg_rule(out, step_x(plot, entry.step), value_y(plot, entry.value), plot->legend - TICK, y,
                 "#ccc");
    }
    fprintf(out,
            "<path fill=\"none\" stroke-width=\"1.8\" stroke=\"%s\" stroke-dasharray=\"%s\" d=\"",
            look.colour.text, look.dashes);
    for (size_t step = 0; step < chart->step_count; step++) {
        double value = value_at(chart, entry.series, step);
        if (!isnan(value)) {
            bool joined = step > 0 && !isnan(value_at(chart, entry.series, step - 1));
            fprintf(out, "%c%.1f %.1f", joined ? 'L' : 'M', step_x(plot, step),
                    value_y(plot, value));
        }
    }
    fprintf(out, "M%.1f %.1fh%d\"/>\n", plot->legend, y, SWATCH - 8);
    put_marker(out, &look, plot->legend + (SWATCH - 8) / 2.0, y);
    svg_text(out, plot->legend + SWATCH, y, "start", chart->series[entry.series]);
    for (size_t step = 0; step < chart->step_count; step++) {
        double value = value_at(chart, entry.series, step);
        if (!isnan(value)) {
            put_marker(out, &look, step_x(plot, step), value_y(plot, value));
        }
    }
}

void chart_write_lines(const Chart *chart, Arena *arena, FILE *out) {
    Plot plot = {.chart = chart,
                 .scale = choose_scale(chart, true),
                 .axis = choose_axis(chart),
                 .left = MARGIN + AXIS_ROOM,
                 .height = fmax(PLOT_HEIGHT, (double)(chart->series_count - 1) * LINE),
                 .leaders = chart->series_count > LOOKS_AT_A_GLANCE};
    double right = plot.left + PLOT_WIDTH;
    double bottom = TOP + plot.height;
    plot.legend = right + (plot.leaders ? LEADER : MARGIN);
    const Entry *entries = list_entries(&plot, arena);
    svg_begin(out, chart->title,
              plot.legend + SWATCH + widest(chart->series, chart->series_count) + MARGIN,
              bottom + AXIS_ROOM + MARGIN / 2.0);
    for (int tick = 0; tick <= plot.scale.ticks; tick++) {
        double value = tick_value(&plot.scale, tick);
        double y = value_y(&plot, value);
        svg_rule(out, plot.left, y, right, y, tick == 0 ? "#888" : "#e4e4e4");
        svg_text(out, plot.left - LETTER, y, "end", number_scaled(value).text);
    }
    put_steps(&plot, out);
    svg_text(out, plot.left + PLOT_WIDTH / 2.0, bottom + BAR + LINE, "middle",
             plot.axis.logarithmic ? arena_format(arena, "%s (logarithmic)", chart->step_name)
                                   : chart->step_name);
    if (plot.scale.logarithmic) {
        svg_text(out, MARGIN, TOP - BAR, "start", "(logarithmic scale)");
    }
    for (size_t row = 0; row < chart->series_count; row++) {
        put_series(&plot, entries[row], row, out);
    }
    svg_end(out);
}

static void put_bar(FILE *out, size_t step, double x, double y, double width) {
    svg_box(out, x, y - (BAR - 2) / 2.0, width, BAR - 2, look_colour(step).text);
}

void chart_write_bars(const Chart *chart, FILE *out) {
    Scale scale = choose_scale(chart, false);
    double left = MARGIN + widest(chart->series, chart->series_count) + LETTER;
    double legend = left + PLOT_WIDTH + AXIS_ROOM + MARGIN;
    double group = (double)chart->step_count * BAR + GROUP_GAP;
    double top = TOP - GROUP_GAP;
    double bottom = top + group * (double)chart->series_count;
    double legend_width = widest(&chart->step_name, 1);
    for (size_t step = 0; step < chart->step_count; step++) {
        legend_width = fmax(legend_width, LINE + widest(&chart->steps[step].label, 1));
    }
    svg_begin(out, chart->title, legend + legend_width + MARGIN,
              fmax(bottom + LINE, TOP + (double)(chart->step_count + 1) * LINE) + MARGIN);
    for (int tick = 0; tick <= scale.ticks; tick++) {
        double x = left + PLOT_WIDTH * scaled(&scale, tick_value(&scale, tick));
        svg_rule(out, x, top, x, bottom, tick == 0 ? "#888" : "#e4e4e4");
        svg_text(out, x, bottom + BAR, "middle", number_scaled(tick_value(&scale, tick)).text);
    }
    svg_text(out, legend, TOP, "start", chart->step_name);
    for (size_t step = 0; step < chart->step_count; step++) {
        put_bar(out, step, legend, TOP + (double)(step + 1) * LINE, BAR - 2);
        svg_text(out, legend + LINE, TOP + (double)(step + 1) * LINE, "start",
                 chart->steps[step].label);
    }
    for (size_t series = 0; series < chart->series_count; series++) {
        double y = top + group * (double)series;
        svg_text(out, left - LETTER, y + group / 2, "end", chart->series[series]);
        for (size_t step = 0; step < chart->step_count; step++) {
            double value = value_at(chart, series, step);
            double width = isnan(value) ? 0 : PLOT_WIDTH * scaled(&scale, value);
            double middle = y + (GROUP_GAP + BAR) / 2.0 + (double)step * BAR;
            put_bar(out, step, left, middle, width);
            svg_text(out, left + width + 4, middle, "start",
                     isnan(value) ? "no figure" : number_scaled(value).text);
        }
    }
    svg_end(out);
}
