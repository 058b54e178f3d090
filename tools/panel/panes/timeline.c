/* The whole run by the causes of its clocks, and beside it the latest clocks one by one. */
#include "tools/panel/panes/causes.h"
#include "tools/panel/panes/panes.h"

#include <math.h>

enum { BAR_WIDTH = 3, RECENT_CLOCKS = 32, RECENT_WIDTH = 7, RECENT_ROOM_MIN = 900 };

static double x_of(const Panel *panel, uint64_t cycle) {
    double part =
        (double)(cycle - debugger_first_cycle(panel->player.debugger)) / (double)panel->span;
    return panel->track.x + panel->track.width * least(part, 1);
}

/* The clocks from `from` to `to` by cause; returns their sum. */
static uint64_t tally(const Panel *panel, uint64_t from, uint64_t to,
                      uint64_t totals[STALL_COUNT + 1]) {
    uint64_t sum = 0;
    debugger_stalls(panel->player.debugger, from, to, totals);
    for (int cause = 0; cause <= STALL_COUNT; cause++) {
        sum += totals[cause];
    }
    return sum;
}

static void draw_bar(Panel *panel, uint64_t from, uint64_t to) {
    uint64_t totals[STALL_COUNT + 1];
    uint64_t sum = tally(panel, from, to, totals);
    Box bar = panel->track;
    bar.x = x_of(panel, from);
    bar.width = x_of(panel, to) - bar.x;
    bar.width -= bar.width > 2 * BAR_WIDTH ? 1 : 0;
    for (int position = 0; sum > 0 && position <= STALL_COUNT; position++) {
        Stall cause = cause_at(position);
        double height = panel->track.height * (double)totals[cause] / (double)sum;
        canvas_box(&panel->screen.canvas, cut_bottom(&bar, height), 0, cause_colour(cause));
    }
}

static void draw_track(Panel *panel, uint64_t first, uint64_t furthest) {
    Screen *screen = &panel->screen;
    Box track = panel->track;
    canvas_box(&screen->canvas, track, 0, COLOUR_BACKGROUND);
    uint64_t stride = panel->span / (uint64_t)(track.width / BAR_WIDTH) + 1;
    for (uint64_t from = first; from < furthest && from < first + panel->span; from += stride) {
        draw_bar(panel, from, furthest - from > stride ? from + stride : furthest);
    }
    Box unknown = track;
    cut_left(&unknown, x_of(panel, furthest) - track.x);
    screen_text(screen, unknown, elastic(centred(FONT_SMALL, COLOUR_FAINT)), "not run yet");

    double x = x_of(panel, debugger_cycle(panel->player.debugger));
    canvas_box(&screen->canvas, (Box){x - 2, track.y - 1, 4, track.height + 2}, 0, COLOUR_PANE);
    canvas_box(&screen->canvas, (Box){x - 1, track.y - 2, 2, track.height + 4}, 0, COLOUR_NOW);
    canvas_disc(&screen->canvas, (Point){x, box_bottom(track)}, 5.5, COLOUR_PANE);
    canvas_disc(&screen->canvas, (Point){x, box_bottom(track)}, 4.5, COLOUR_NOW);
}

static void hint_track(Panel *panel, Box grip, uint64_t furthest) {
    uint64_t totals[STALL_COUNT + 1] = {0};
    uint64_t cycle = timeline_cycle(panel, panel->screen.pointer.x);
    uint64_t from = timeline_cycle(panel, panel->screen.pointer.x - BAR_WIDTH);
    from -= from == cycle && from > debugger_first_cycle(panel->player.debugger);
    Stall chief = STALL_NONE;
    if (cycle > furthest || tally(panel, from, cycle, totals) == 0) {
        screen_hint(&panel->screen, grip, "Cycle %s. Drag to go there.", grouped(cycle).text);
        return;
    }
    for (int cause = 0; cause < STALL_COUNT; cause++) {
        chief = totals[cause] > totals[chief] ? (Stall)cause : chief;
    }
    screen_hint(&panel->screen, grip, "Cycle %s. Drag to go there.\nMostly %s: %s.",
                grouped(cycle).text, cause_name(chief),
                cause_meaning(chief, &panel_machine(panel)->config));
}

typedef struct {
    uint64_t totals[CAUSE_COUNT];
    uint64_t sum;
    double least_named;    /* a cause with a smaller share, in percent, is left out, */
    double least_numbered; /* or has only its name */
} Legend;

static double share_of(const Legend *legend, Stall cause) {
    return 100 * (double)legend->totals[cause] / (double)legend->sum;
}

/* Returns the item's width, or 0 if the cause is left out. */
static double legend_item(const Screen *screen, const Legend *legend, Stall cause, char *text,
                          size_t size) {
    if (legend->totals[cause] == 0 || share_of(legend, cause) < legend->least_named) {
        return 0;
    }
    double share = share_of(legend, cause);
    int length = snprintf(text, size, "%s", cause_name(cause));
    if (share >= legend->least_numbered) {
        snprintf(text + length, size - (size_t)length, share < 1 ? " <1%%" : " %.0f%%", share);
    }
    return screen_width(screen, FONT_SMALL, text) + 22;
}

static double legend_width(const Screen *screen, const Legend *legend) {
    double width = 0;
    for (int position = 0; position < CAUSE_COUNT; position++) {
        char text[64];
        width += legend_item(screen, legend, cause_at(position), text, sizeof text);
    }
    return width;
}

static void draw_legend(Panel *panel, Box room, uint64_t first, uint64_t furthest) {
    Screen *screen = &panel->screen;
    Legend legend = {0};
    legend.sum = tally(panel, first, furthest, legend.totals);
    legend.least_numbered = legend_width(screen, &legend) > room.width ? 10 : 0;
    while (legend.least_named <= 100 && legend_width(screen, &legend) > room.width) {
        legend.least_named++;
    }
    for (int position = 0; position < CAUSE_COUNT; position++) {
        Stall cause = cause_at(position);
        char text[64];
        Box item = cut_left(&room, legend_item(screen, &legend, cause, text, sizeof text));
        if (box_is_empty(item)) {
            continue;
        }
        screen_hint(screen, item, "%s: %s.\n%s of %s clocks, %.1f%%.", cause_name(cause),
                    cause_meaning(cause, &panel_machine(panel)->config),
                    grouped(legend.totals[cause]).text, grouped(legend.sum).text,
                    share_of(&legend, cause));
        Box swatch = cut_left(&item, 12);
        canvas_box(&screen->canvas, (Box){swatch.x, box_middle(swatch).y - 4.5, 9, 9}, 2,
                   cause_colour(cause));
        screen_text(screen, item, at_left(FONT_SMALL, COLOUR_QUIET), text);
    }
}

/* A stall is drawn tall and an instruction short, so that they differ without colour. */
static void draw_recent(Panel *panel, Box room) {
    Screen *screen = &panel->screen;
    const Trail *trail = &panel->player.trail;
    screen_print(screen, cut_top(&room, 20), at_left(FONT_SMALL, COLOUR_FAINT),
                 "the last %d clocks; tall ones stalled", RECENT_CLOCKS);
    cut_top(&room, 3);
    cut_bottom(&room, 1);
    for (size_t age = 0; age < RECENT_CLOCKS; age++) {
        Box slot = cut_right(&room, RECENT_WIDTH);
        Box bar = box_inset(slot, 0.5, 0);
        if (age >= trail->clocks) {
            canvas_box(&screen->canvas, cut_bottom(&bar, 2), 0, COLOUR_RAISED);
            continue;
        }
        Stall stall = (Stall)trail->stalls[age];
        canvas_box(&screen->canvas, stall == STALL_NONE ? cut_bottom(&bar, bar.height / 2) : bar,
                   1.5, cause_colour(stall));
        screen_target(screen, slot, ACTION_SEEK, trail->cycle - age);
        screen_hint(screen, slot, "Cycle %s, %s: %s.", grouped(trail->cycle - age).text,
                    cause_name(stall), cause_meaning(stall, &panel_machine(panel)->config));
    }
}

void draw_timeline(Panel *panel) {
    Screen *screen = &panel->screen;
    const Debugger *debugger = panel->player.debugger;
    uint64_t first = debugger_first_cycle(debugger);
    uint64_t furthest = debugger_furthest_cycle(debugger);
    bool whole = debugger_end_is_known(debugger);
    if (!panel->dragging) {
        uint64_t known = furthest - first;
        panel->span = whole ? known + (known == 0) : known + known / 4 + 1;
    }
    char subtitle[96];
    const Comparison *comparison = &panel->comparison;
    int length = snprintf(subtitle, sizeof subtitle, "%s cycle%s%s", grouped(furthest).text,
                          plural(furthest), whole ? "" : " so far");
    if (whole && comparison->before.end == TRIAL_HALTED &&
        comparison_differs(comparison, &panel->subject)) {
        snprintf(subtitle + length, sizeof subtitle - (size_t)length, " (was %s)",
                 grouped(comparison->before.cycles).text);
    }
    Box room = screen_pane(screen, panel->layout.timeline, "Timeline", subtitle);
    if (room.width > RECENT_ROOM_MIN) {
        Box recent = box_inset(panel->layout.timeline, 10, 6);
        draw_recent(panel, cut_right(&recent, RECENT_CLOCKS * RECENT_WIDTH));
        cut_right(&room, RECENT_CLOCKS * RECENT_WIDTH + 20);
    }
    cut_bottom(&room, 1);
    panel->track = room;

    Box legend = {room.x, room.y - 23, room.width + 10, 20};
    cut_left(&legend, 84 + screen_width(screen, FONT_SMALL, subtitle));
    draw_legend(panel, legend, first, furthest);
    draw_track(panel, first, furthest);
    Box grip = box_inset(room, -6, -4);
    screen_target(screen, grip, ACTION_DRAG, 0);
    if (screen_hovering(screen, grip) && !panel->dragging) {
        hint_track(panel, grip, furthest);
    }
}
