#include "tools/measure/numbers.h"
#include "tools/measure/statistics.h"
#include "tools/measure/svg.h"
#include "tools/measure/tally.h"
#include "tools/measure/timeline_data.h"

#include <math.h>

/* In pixels. */
enum { LEFT = 80, WIDTH = 720, STALLS_HEIGHT = 240, FIGURE_HEIGHT = 90, LANE_HEIGHT = 14 };
enum { GAP = 44, SWATCH = 12, LEGEND = LEFT + WIDTH + MARGIN };

enum { TIME_TICKS = 8, SHARE_TICKS = 4, FIGURE_TICKS = 3, LABEL_SIZE = 128 };

/* Blues for the code, greens for the stacks, and warm colours for the heap. */
static const char *const colours[STALL_COUNT + 1] = {
    [STALL_FETCH] = "#56b4e9",  [STALL_ICACHE] = "#0072b2", [STALL_ISTACK] = "#1b3a6b",
    [STALL_JUMP] = "#8f7fd1",   [STALL_DSTACK] = "#009e73", [STALL_PERMUTE] = "#8fd0a4",
    [STALL_ALU] = "#cc79a7",    [STALL_HEAP] = "#e69f00",   [STALL_DCACHE] = "#d55e00",
    [STALL_ANCHOR] = "#f0e442", [STALL_DEVICE] = "#8c8c8c", [STALL_TRAP] = "#000000",
    [STALL_NONE] = "#dfe6ec"};

/* One figure of a column. */
typedef struct {
    char key[FIGURE_KEY_SIZE];
    bool found;
    bool is_sum; /* and so grows with the column's width, unlike a peak or a ratio */
    double value;
} Reading;

static void take_reading(void *context, const Field *field) {
    Reading *reading = context;
    if (strcmp(field->key, reading->key) == 0) {
        reading->found = true;
        reading->is_sum = field->kind == FIELD_COUNT && !tally_is_peak(field->key);
        reading->value = field->kind == FIELD_COUNT ? (double)field->count : field->ratio;
    }
}

/* Of the figure that a list begins with. */
static Reading read_figure(const Counters *counters, const char *figures) {
    Reading reading = {0};
    snprintf(reading.key, sizeof reading.key, "%.*s", (int)strcspn(figures, ","), figures);
    statistics_visit_counters(counters, take_reading, &reading);
    return reading;
}

static const char *next_figure(const char *figures) {
    const char *comma = strchr(figures, ',');
    return comma ? comma + 1 : NULL;
}

const char *timeline_unknown_figure(const char *figures) {
    while (figures && read_figure(&(Counters){0}, figures).found) {
        figures = next_figure(figures);
    }
    return figures;
}

/* The clock at a column's left edge. */
static uint64_t edge(const Timeline *timeline, size_t column) {
    if (column == 0 || column == timeline->count) {
        return column == 0 ? timeline->start : timeline->end;
    }
    return (timeline->start / timeline->clocks + column) * timeline->clocks;
}

static double column_clocks(const Timeline *timeline, size_t column) {
    return (double)(edge(timeline, column + 1) - edge(timeline, column));
}

static double clock_x(const Timeline *timeline, double clock) {
    return LEFT + WIDTH * (clock - (double)timeline->start) /
                      fmax(1, (double)(timeline->end - timeline->start));
}

static double edge_x(const Timeline *timeline, size_t column) {
    return clock_x(timeline, (double)edge(timeline, column));
}

/* Fills from `bottom` up to a height for each column. */
static void put_area(const Timeline *timeline, const double *heights, double bottom,
                     const char *colour, FILE *out) {
    fprintf(out, "<path fill=\"%s\" d=\"M%d %.1f", colour, LEFT, bottom);
    for (size_t i = 0; i < timeline->count; i++) {
        fprintf(out, "V%.1fH%.1f", bottom - heights[i], edge_x(timeline, i + 1));
    }
    fprintf(out, "V%.1fz\"/>\n", bottom);
}

static void put_level(double y, const char *label, FILE *out) {
    svg_rule(out, LEFT - TICK, y, LEFT + WIDTH, y, "#00000020");
    svg_text(out, LEFT - LETTER, y, "end", label);
}

static void put_legend(double y, const char *colour, const char *name, FILE *out) {
    svg_box(out, LEGEND, y - SWATCH / 2.0, SWATCH, SWATCH, colour);
    svg_text(out, LEGEND + LINE, y, "start", name);
}

/* Each area is drawn from the bottom, over those that lie above it. */
static void put_stalls(const Timeline *timeline, double top, FILE *out) {
    double bottom = top + STALLS_HEIGHT;
    svg_text(out, LEFT, top - SWATCH, "start", "share of the clocks, by stall");
    double heights[COLUMNS_MAX];
    for (size_t i = 0; i < timeline->count; i++) {
        heights[i] = STALLS_HEIGHT;
    }
    double legend = top + SWATCH;
    for (Stall stall = STALL_COUNT; stall-- > 0;) {
        bool occurs = false;
        for (size_t i = 0; i < timeline->count; i++) {
            occurs = occurs || timeline->columns[i].stalls[stall] != 0;
        }
        if (occurs) {
            put_area(timeline, heights, bottom, colours[stall], out);
            put_legend(legend, colours[stall], stall_name(stall), out);
            legend += LINE - 2;
        }
        for (size_t i = 0; occurs && i < timeline->count; i++) {
            const Counters *column = &timeline->columns[i];
            heights[i] -=
                STALLS_HEIGHT * (double)column->stalls[stall] / (double)counters_cycles(column);
        }
    }
    put_area(timeline, heights, bottom, colours[STALL_NONE], out);
    put_legend(legend, colours[STALL_NONE], "completed", out);
    for (int tick = 0; tick <= SHARE_TICKS; tick++) {
        char label[LABEL_SIZE];
        snprintf(label, sizeof label, "%d%%", 100 * tick / SHARE_TICKS);
        put_level(bottom - (double)(STALLS_HEIGHT * tick) / SHARE_TICKS, label, out);
    }
}

/* A sum is scaled up in a column that the run's start or end cuts short. */
static void put_figure(const Timeline *timeline, const char *figures, double top, FILE *out) {
    Reading kind = read_figure(&(Counters){0}, figures);
    double width = fmin((double)timeline->clocks, (double)(timeline->end - timeline->start));
    double heights[COLUMNS_MAX];
    double most = 0;
    for (size_t i = 0; i < timeline->count; i++) {
        heights[i] = read_figure(&timeline->columns[i], figures).value *
                     (kind.is_sum ? width / column_clocks(timeline, i) : 1);
        most = fmax(most, heights[i]);
    }
    double step = most > 0 ? svg_round_step(most, FIGURE_TICKS) : 1;
    int ticks = (int)fmax(1, ceil(most / step - 1e-9));
    for (size_t i = 0; i < timeline->count; i++) {
        heights[i] *= FIGURE_HEIGHT / (step * ticks);
    }
    char label[LABEL_SIZE];
    snprintf(label, sizeof label, "%s, in each %s cycles", kind.key,
             number_grouped((uint64_t)width).text);
    svg_text(out, LEFT, top - SWATCH, "start", label);
    put_area(timeline, heights, top + FIGURE_HEIGHT, "#5b7c99", out);
    for (int tick = 0; tick <= ticks; tick++) {
        put_level(top + FIGURE_HEIGHT - (double)(FIGURE_HEIGHT * tick) / ticks,
                  number_scaled(step * tick).text, out);
    }
}

static void name_lane(const Timeline *timeline, const Lane *lane, char label[LABEL_SIZE]) {
    if (timeline->several_cores) {
        snprintf(label, LABEL_SIZE, "core %u: %s", lane->region->core, lane->region->name);
    } else {
        snprintf(label, LABEL_SIZE, "%s", lane->region->name);
    }
}

/* A lane is full where all of a column's clocks are in the region. */
static void put_lane(const Timeline *timeline, const Lane *lane, double top, FILE *out) {
    double heights[COLUMNS_MAX];
    for (size_t i = 0; i < timeline->count; i++) {
        heights[i] = LANE_HEIGHT * (double)lane->cycles[i] / column_clocks(timeline, i);
    }
    char label[LABEL_SIZE];
    name_lane(timeline, lane, label);
    svg_box(out, LEFT, top, WIDTH, LANE_HEIGHT, "#f4f4f4");
    put_area(timeline, heights, top + LANE_HEIGHT, "#333", out);
    svg_text(out, LEGEND, top + LANE_HEIGHT / 2.0, "start", label);
}

static void put_time(const Timeline *timeline, double y, FILE *out) {
    double span = fmax(TIME_TICKS, (double)(timeline->end - timeline->start));
    uint64_t step = (uint64_t)svg_round_step(span, TIME_TICKS);
    bool from_reset = timeline->start == 0;
    svg_rule(out, LEFT, y, LEFT + WIDTH, y, "#888");
    for (uint64_t clock = (timeline->start + step - 1) / step * step; clock <= timeline->end;
         clock += step) {
        double x = clock_x(timeline, (double)clock);
        svg_rule(out, x, y, x, y + TICK, "#888");
        svg_text(out, x, y + LANE_HEIGHT, "middle",
                 from_reset ? number_scaled((double)clock).text : number_grouped(clock).text);
    }
    svg_text(out, LEFT + WIDTH / 2.0, y + LANE_HEIGHT + LINE, "middle", "cycle");
}

bool timeline_write(const Timeline *timeline, const char *title, const char *figures, FILE *out) {
    double lanes_top = TOP + LINE + STALLS_HEIGHT + GAP;
    for (const char *figure = figures; figure; figure = next_figure(figure)) {
        lanes_top += FIGURE_HEIGHT + GAP;
    }
    size_t lanes = timeline->lanes.count;
    double bottom = lanes_top + (lanes > 0 ? (double)lanes * LINE : TICK - GAP);
    double legend_width = LINE + LETTER * sizeof "completed";
    for (size_t i = 0; i < lanes; i++) {
        char label[LABEL_SIZE];
        name_lane(timeline, timeline->lanes.items[i], label);
        legend_width = fmax(legend_width, (double)(LETTER * strlen(label)));
    }
    svg_begin(out, title, LEGEND + legend_width + MARGIN, bottom + GAP + MARGIN);
    put_stalls(timeline, TOP + LINE, out);
    double top = TOP + LINE + STALLS_HEIGHT + GAP;
    for (; figures; figures = next_figure(figures)) {
        put_figure(timeline, figures, top, out);
        top += FIGURE_HEIGHT + GAP;
    }
    if (lanes > 0) {
        svg_text(out, LEFT, lanes_top - SWATCH, "start", "share of the clocks, by region");
    }
    for (size_t i = 0; i < lanes; i++) {
        put_lane(timeline, timeline->lanes.items[i], lanes_top + (double)i * LINE, out);
    }
    put_time(timeline, bottom, out);
    svg_end(out);
    return !timeline->failed;
}
