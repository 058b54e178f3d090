/* The second row: the buttons that move through time. */
#include "tools/panel/marks.h"
#include "tools/panel/panes/panes.h"
#include "tools/panel/panes/widgets.h"

enum { RADIUS = 6, AMPLE_WIDTH = 1060, EVERY_STEP_WIDTH = 830 };

typedef struct {
    Panel *panel;
    Screen *screen;
    Box room;
    double arrow; /* widths */
    double gap;
    Colour ink;
} Toolbar;

static Box place(Toolbar *bar, double width) {
    Box box = cut_left(&bar->room, width);
    cut_left(&bar->room, bar->gap);
    return box;
}

static void blank_button(Toolbar *bar, Box box, Action action, uint64_t argument) {
    draw_button(bar->screen, box, BUTTON_ON_BACKGROUND, "", action, argument);
}

/* A name between an arrow that steps backwards and one that steps forwards. */
static void stepper(Toolbar *bar, const char *name, Action action) {
    Screen *screen = bar->screen;
    Box box = place(bar, screen_width(screen, FONT_BODY, name) + 2 * bar->arrow);
    canvas_box(&screen->canvas, box, RADIUS, COLOUR_BUTTON);
    Box back = cut_left(&box, bar->arrow);
    blank_button(bar, box, action, FIRST_KEY);
    blank_button(bar, back, action, SECOND_KEY);
    Box forward = cut_right(&box, bar->arrow);
    draw_pointer(&screen->canvas, box_middle(back), -4, bar->ink);
    draw_pointer(&screen->canvas, box_middle(forward), 4, bar->ink);
    screen_text(screen, box, centred(FONT_BODY, bar->ink), name);
}

static void end_button(Toolbar *bar, uint64_t which) {
    Canvas *canvas = &bar->screen->canvas;
    Box box = place(bar, bar->arrow + 6);
    double sign = which == FIRST_KEY ? 1 : -1;
    Point middle = box_middle(box);
    blank_button(bar, box, ACTION_END, which);
    draw_pointer(canvas, (Point){middle.x - 2 * sign, middle.y}, 5 * sign, bar->ink);
    canvas_box(canvas, box_around((Point){middle.x + 5 * sign, middle.y}, 2, 10), 0, bar->ink);
}

static void play_button(Toolbar *bar) {
    Screen *screen = bar->screen;
    Box box = place(bar, 76);
    bool moving = bar->panel->player.playing || bar->panel->player.busy;
    blank_button(bar, box, ACTION_PLAY, FIRST_KEY);
    if (panel_has_machine(bar->panel)) {
        canvas_box(&screen->canvas, box, RADIUS,
                   colour_mix(COLOUR_NOW, COLOUR_TEXT, screen_hovering(screen, box) ? 0.4 : 0));
    }
    Colour colour = panel_has_machine(bar->panel) ? COLOUR_ON_ACCENT : bar->ink;
    Point icon = {box.x + 16, box_middle(box).y};
    if (moving) {
        canvas_box(&screen->canvas, (Box){icon.x - 5, icon.y - 5, 3, 10}, 0, colour);
        canvas_box(&screen->canvas, (Box){icon.x + 1, icon.y - 5, 3, 10}, 0, colour);
    } else {
        draw_pointer(&screen->canvas, icon, 5.5, colour);
    }
    cut_left(&box, 27);
    screen_text(screen, box, at_left(FONT_TITLE, colour), moving ? "Pause" : "Play");
}

static void speed_control(Toolbar *bar) {
    Screen *screen = bar->screen;
    Box box = place(bar, 94 + 2 * bar->arrow);
    canvas_box(&screen->canvas, box, RADIUS, COLOUR_BUTTON);
    Box slower = cut_left(&box, bar->arrow);
    Box faster = cut_right(&box, bar->arrow);
    blank_button(bar, slower, ACTION_SLOWER, FIRST_KEY);
    blank_button(bar, faster, ACTION_FASTER, FIRST_KEY);
    screen_text(screen, slower, centred(FONT_LARGE, bar->ink), "−");
    screen_text(screen, faster, centred(FONT_LARGE, bar->ink), "+");
    screen_text(screen, box, shrinking(centred(FONT_BODY, bar->ink)),
                speeds[bar->panel->player.speed].name);
}

static void library_switch(Toolbar *bar, const char *text) {
    Screen *screen = bar->screen;
    Box box = place(bar, screen_width(screen, FONT_BODY, text) + 34);
    blank_button(bar, box, ACTION_LIBRARY, FIRST_KEY);
    Point middle = box_middle(cut_left(&box, 26));
    canvas_outline(&screen->canvas, box_around(middle, 12, 12), 3, 1.2, bar->ink);
    if (bar->panel->player.enters_library) {
        canvas_box(&screen->canvas, box_around(middle, 6, 6), 1, COLOUR_NOW);
    }
    screen_text(screen, box, at_left(FONT_BODY, bar->ink), text);
}

static void draw_score(Toolbar *bar) {
    const Counters *counters = machine_counters(panel_machine(bar->panel));
    uint64_t instructions = counters_instructions(counters);
    char text[96];
    snprintf(text, sizeof text, "%s instruction%s,  CPI %.2f", grouped(instructions).text,
             plural(instructions),
             (double)counters_cycles(counters) / most((double)instructions, 1));
    double width = screen_width(bar->screen, FONT_BODY, text) + 4;
    if (instructions > 0 && width < bar->room.width) {
        Box box = cut_right(&bar->room, width);
        screen_text(bar->screen, box, at_left(FONT_BODY, COLOUR_QUIET), text);
        screen_target(bar->screen, box, ACTION_SHOW_VIEW, VIEW_STATISTICS);
        screen_hint(bar->screen, box, "CPI is cycles per instruction. Click for the statistics.");
    }
}

void draw_toolbar(Panel *panel) {
    Box room = panel->screen.pane = panel->layout.toolbar;
    bool ample = room.width >= AMPLE_WIDTH;
    Toolbar bar = {.panel = panel,
                   .screen = &panel->screen,
                   .room = room,
                   .arrow = ample ? 24 : 18,
                   .gap = ample ? 5 : 3,
                   .ink = panel_has_machine(panel) ? COLOUR_TEXT : COLOUR_LINE};
    end_button(&bar, SECOND_KEY);
    play_button(&bar);
    end_button(&bar, FIRST_KEY);
    speed_control(&bar);
    place(&bar, bar.gap);
    stepper(&bar, "clock", ACTION_CLOCK);
    stepper(&bar, "instruction", ACTION_INSTRUCTION);
    stepper(&bar, "line", ACTION_LINE);
    if (room.width >= EVERY_STEP_WIDTH) {
        stepper(&bar, "over", ACTION_NEXT);
        stepper(&bar, "out", ACTION_FINISH);
    }
    stepper(&bar, "break", ACTION_CONTINUE);
    place(&bar, bar.gap);
    library_switch(&bar, ample ? "into library" : "library");
    if (panel_has_machine(panel)) {
        draw_score(&bar);
    }
}
