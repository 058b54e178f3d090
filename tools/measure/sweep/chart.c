#include "tools/measure/sweep/chart.h"

#include "asm/base/text.h"
#include "tools/measure/numbers.h"

#include <math.h>
#include <string.h>

/* In pixels. LETTER is wide enough for the average letter of any usual sans-serif font. */
enum { MARGIN = 20, TOP = 56, LETTER = 7, TITLE_LETTER = 10, LINE = 20, SWATCH = 34 };
enum { PLOT_WIDTH = 480, PLOT_HEIGHT = 300, AXIS_ROOM = 48, BAR = 14, GROUP_GAP = 10 };
enum { TICKS = 5, LOGARITHMIC_SPREAD = 50, STYLE_COUNT = 3 };

/* Okabe and Ito's colours, which colour-blind readers can tell apart, less the yellow. */
static const char *const colours[] = {"#0072b2", "#e69f00", "#009e73", "#d55e00",
                                      "#56b4e9", "#cc79a7", "#333333"};
enum { COLOUR_COUNT = sizeof colours / sizeof *colours };

static void put_escaped(FILE *out, const char *text) {
    for (size_t offset = 0, length = strlen(text); offset < length;) {
        uint32_t character = text_next(text, length, &offset);
        bool allowed =
            character >= ' ' && character < CHARACTER_INVALID && (character | 1U) != 0xffff;
        if (allowed && character < 0x7f && !strchr("<>&\"", (int)character)) {
            fputc((int)character, out);
        } else {
            fprintf(out, "&#%u;", allowed ? (unsigned)character : 0xfffdU);
        }
    }
}

static void put_text(FILE *out, double x, double y, const char *anchor, const char *text) {
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y + 4, anchor);
    put_escaped(out, text);
    fputs("</text>\n", out);
}

static void put_rule(FILE *out, double x1, double y1, double x2, double y2, const char *colour) {
    fprintf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"/>\n", x1, y1, x2, y2, colour);
}

static double widest(const char *const *labels, size_t count) {
    double width = 0;
    for (size_t i = 0; i < count; i++) {
        width = fmax(width, (double)strlen(labels[i]) * LETTER);
    }
    return width;
}

static void begin(const Chart *chart, FILE *out, double width, double height) {
    width = fmax(width, (double)strlen(chart->title) * TITLE_LETTER + 2 * MARGIN);
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "viewBox=\"0 0 %.0f %.0f\" font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n"
            "<text x=\"%d\" y=\"30\" font-size=\"15\" font-weight=\"bold\">",
            width, height, width, height, MARGIN);
    put_escaped(out, chart->title);
    fputs("</text>\n", out);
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
    double unit = pow(10, floor(log10(most / TICKS)));
    double units = most / TICKS / unit;
    scale.step = unit * (units <= 1     ? 1
                         : units <= 2   ? 2
                         : units <= 2.5 ? 2.5
                         : units <= 5   ? 5
                                        : 10);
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

typedef struct {
    const char *colour;
    const char *dashes;
    const char *marker;
} Look;

/* A family shares a colour, if there are styles and colours enough. Otherwise the style changes
 * when the colours come round again. */
static Look look_of(const Chart *chart, size_t series) {
    static const char *const dashes[STYLE_COUNT] = {"none", "6 3", "2 3"};
    static const char *const markers[STYLE_COUNT] = {"m-3 0a3 3 0 1 0 6 0a3 3 0 1 0 -6 0",
                                                     "m-3 -3h6v6h-6z", "m0 -4l4 7h-8z"};
    size_t family = chart->family_size;
    bool by_family = family <= STYLE_COUNT && chart->series_count > family &&
                     chart->series_count <= family * COLOUR_COUNT;
    size_t style = by_family ? series % family : series / COLOUR_COUNT % STYLE_COUNT;
    return (Look){colours[by_family ? series / family : series % COLOUR_COUNT], dashes[style],
                  markers[style]};
}

static void put_marker(FILE *out, const Look *look, double x, double y) {
    fprintf(out, "<path d=\"M%.1f %.1f%s\" fill=\"%s\"/>\n", x, y, look->marker, look->colour);
}

typedef struct {
    Scale scale;
    double left;
    double width;
} Plot;

static double step_x(const Chart *chart, const Plot *plot, size_t step) {
    return plot->left + plot->width * ((double)step + 0.5) / (double)chart->step_count;
}

static double value_y(const Plot *plot, double value) {
    return TOP + PLOT_HEIGHT * (1 - scaled(&plot->scale, value));
}

static void put_series(const Chart *chart, const Plot *plot, size_t series, FILE *out) {
    Look look = look_of(chart, series);
    fprintf(out,
            "<path fill=\"none\" stroke-width=\"1.8\" stroke=\"%s\" stroke-dasharray=\"%s\" d=\"",
            look.colour, look.dashes);
    for (size_t step = 0; step < chart->step_count; step++) {
        double value = value_at(chart, series, step);
        if (!isnan(value)) {
            bool joined = step > 0 && !isnan(value_at(chart, series, step - 1));
            fprintf(out, "%c%.1f %.1f", joined ? 'L' : 'M', step_x(chart, plot, step),
                    value_y(plot, value));
        }
    }
    double x = plot->left + plot->width + MARGIN;
    double y = TOP + (double)series * LINE;
    fprintf(out, "M%.1f %.1fh%d\"/>\n", x, y, SWATCH - 8);
    put_marker(out, &look, x + (SWATCH - 8) / 2.0, y);
    put_text(out, x + SWATCH, y, "start", chart->series[series]);
    for (size_t step = 0; step < chart->step_count; step++) {
        double value = value_at(chart, series, step);
        if (!isnan(value)) {
            put_marker(out, &look, step_x(chart, plot, step), value_y(plot, value));
        }
    }
}

void chart_write_lines(const Chart *chart, FILE *out) {
    double steps_width =
        (widest(chart->steps, chart->step_count) + 2 * LETTER) * (double)chart->step_count;
    Plot plot = {choose_scale(chart, true), MARGIN + AXIS_ROOM, fmax(PLOT_WIDTH, steps_width)};
    double right = plot.left + plot.width;
    double bottom = TOP + PLOT_HEIGHT;
    begin(chart, out, right + SWATCH + widest(chart->series, chart->series_count) + 2 * MARGIN,
          fmax(bottom + AXIS_ROOM, TOP + (double)chart->series_count * LINE) + MARGIN / 2.0);
    for (int tick = 0; tick <= plot.scale.ticks; tick++) {
        double value = tick_value(&plot.scale, tick);
        double y = value_y(&plot, value);
        put_rule(out, plot.left, y, right, y, tick == 0 ? "#888" : "#e4e4e4");
        put_text(out, plot.left - LETTER, y, "end", number_scaled(value).text);
    }
    for (size_t step = 0; step < chart->step_count; step++) {
        put_text(out, step_x(chart, &plot, step), bottom + BAR, "middle", chart->steps[step]);
    }
    put_text(out, plot.left + plot.width / 2, bottom + BAR + LINE, "middle", chart->step_name);
    if (plot.scale.logarithmic) {
        put_text(out, MARGIN, bottom + BAR + LINE, "start", "(logarithmic scale)");
    }
    for (size_t series = 0; series < chart->series_count; series++) {
        put_series(chart, &plot, series, out);
    }
    fputs("</svg>\n", out);
}

static void put_bar(FILE *out, size_t step, double x, double y, double width) {
    fprintf(out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" fill=\"%s\"/>\n", x,
            y - (BAR - 2) / 2.0, width, BAR - 2, colours[step % COLOUR_COUNT]);
}

void chart_write_bars(const Chart *chart, FILE *out) {
    Scale scale = choose_scale(chart, false);
    double left = MARGIN + widest(chart->series, chart->series_count) + LETTER;
    double legend = left + PLOT_WIDTH + AXIS_ROOM + MARGIN;
    double group = (double)chart->step_count * BAR + GROUP_GAP;
    double top = TOP - GROUP_GAP;
    double bottom = top + group * (double)chart->series_count;
    double legend_width =
        fmax(widest(&chart->step_name, 1), LINE + widest(chart->steps, chart->step_count));
    begin(chart, out, legend + legend_width + MARGIN,
          fmax(bottom + LINE, TOP + (double)(chart->step_count + 1) * LINE) + MARGIN);
    for (int tick = 0; tick <= scale.ticks; tick++) {
        double x = left + PLOT_WIDTH * scaled(&scale, tick_value(&scale, tick));
        put_rule(out, x, top, x, bottom, tick == 0 ? "#888" : "#e4e4e4");
        put_text(out, x, bottom + BAR, "middle", number_scaled(tick_value(&scale, tick)).text);
    }
    put_text(out, legend, TOP, "start", chart->step_name);
    for (size_t step = 0; step < chart->step_count; step++) {
        put_bar(out, step, legend, TOP + (double)(step + 1) * LINE, BAR - 2);
        put_text(out, legend + LINE, TOP + (double)(step + 1) * LINE, "start", chart->steps[step]);
    }
    for (size_t series = 0; series < chart->series_count; series++) {
        double y = top + group * (double)series;
        put_text(out, left - LETTER, y + group / 2, "end", chart->series[series]);
        for (size_t step = 0; step < chart->step_count; step++) {
            double value = value_at(chart, series, step);
            double width = isnan(value) ? 0 : PLOT_WIDTH * scaled(&scale, value);
            double middle = y + (GROUP_GAP + BAR) / 2.0 + (double)step * BAR;
            put_bar(out, step, left, middle, width);
            put_text(out, left + width + 4, middle, "start",
                     isnan(value) ? "no figure" : number_scaled(value).text);
        }
    }
    fputs("</svg>\n", out);
}
