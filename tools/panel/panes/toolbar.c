#include "tools/panel/marks.h"
#include "tools/panel/panes/panes.h"

enum { BUTTON_GAP = 6, GROUP_GAP = 16, ARROW_WIDTH = 24, RADIUS = 6 };

static Colour ink(const Panel *panel) {
    return panel_has_machine(panel) ? COLOUR_TEXT : COLOUR_LINE;
}

static void button(Screen *screen, Box box, Action action, uint64_t argument) {
    canvas_box(&screen->canvas, box, RADIUS,
               screen_hovering(screen, box) ? COLOUR_LINE : COLOUR_RAISED);
    screen_target(screen, box, action, argument);
    screen_hint(screen, box, "%s\nKeys:  %s", key_bindings[action].meaning,
                key_bindings[action].written);
}

static Box place(Box *room, double width, double gap) {
    Box box = cut_right(room, width);
    cut_right(room, gap);
    return box;
}

static void text_button(Screen *screen, Box *room, const char *text, Action action, double gap) {
    Box box = place(room, screen_width(screen, FONT_BODY, text) + 22, gap);
    button(screen, box, action, FIRST_KEY);
    screen_text(screen, box, centred(FONT_BODY, COLOUR_TEXT), text);
}

/* A name between an arrow that steps backwards and one that steps forwards. */
static void stepper(Panel *panel, Box *room, const char *name, Action action, double gap) {
    Screen *screen = &panel->screen;
    Box box = place(room, screen_width(screen, FONT_BODY, name) + 2 * ARROW_WIDTH, gap);
    canvas_box(&screen->canvas, box, RADIUS, COLOUR_RAISED);
    Box back = cut_left(&box, ARROW_WIDTH);
    button(screen, box, action, FIRST_KEY);
    button(screen, back, action, SECOND_KEY);
    Box forward = cut_right(&box, ARROW_WIDTH);
    draw_pointer(&screen->canvas, box_middle(back), -4, ink(panel));
    draw_pointer(&screen->canvas, box_middle(forward), 4, ink(panel));
    screen_text(screen, box, centred(FONT_BODY, colour_faded(ink(panel), 0.8)), name);
}

static void end_button(Panel *panel, Box box, uint64_t which) {
    Canvas *canvas = &panel->screen.canvas;
    double sign = which == FIRST_KEY ? 1 : -1;
    Point middle = box_middle(box);
    button(&panel->screen, box, ACTION_END, which);
    draw_pointer(canvas, (Point){middle.x - 2 * sign, middle.y}, 5 * sign, ink(panel));
    canvas_box(canvas, box_around((Point){middle.x + 5 * sign, middle.y}, 2, 10), 0, ink(panel));
}

static void play_button(Panel *panel, Box box) {
    Screen *screen = &panel->screen;
    bool moving = panel->player.playing || panel->player.busy;
    button(screen, box, ACTION_PLAY, FIRST_KEY);
    if (panel_has_machine(panel)) {
        canvas_box(&screen->canvas, box, RADIUS,
                   colour_mix(COLOUR_NOW, COLOUR_TEXT, screen_hovering(screen, box) ? 0.4 : 0));
    }
    Colour colour = panel_has_machine(panel) ? COLOUR_INK : ink(panel);
    Point icon = {box.x + 17, box_middle(box).y};
    if (moving) {
        canvas_box(&screen->canvas, (Box){icon.x - 5, icon.y - 5, 3, 10}, 0, colour);
        canvas_box(&screen->canvas, (Box){icon.x + 1, icon.y - 5, 3, 10}, 0, colour);
    } else {
        draw_pointer(&screen->canvas, icon, 5.5, colour);
    }
    cut_left(&box, 28);
    screen_text(screen, box, at_left(FONT_TITLE, colour), moving ? "Pause" : "Play");
}

static void speed_control(Panel *panel, Box box) {
    Screen *screen = &panel->screen;
    canvas_box(&screen->canvas, box, RADIUS, COLOUR_RAISED);
    Box slower = cut_left(&box, ARROW_WIDTH);
    Box faster = cut_right(&box, ARROW_WIDTH);
    button(screen, slower, ACTION_SLOWER, FIRST_KEY);
    button(screen, faster, ACTION_FASTER, FIRST_KEY);
    screen_text(screen, slower, centred(FONT_LARGE, ink(panel)), "−");
    screen_text(screen, faster, centred(FONT_LARGE, ink(panel)), "+");
    screen_text(screen, box, centred(FONT_BODY, colour_faded(ink(panel), 0.8)),
                speeds[panel->player.speed].name);
}

void draw_toolbar(Panel *panel) {
    Screen *screen = &panel->screen;
    Box room = screen->pane = panel->layout.toolbar;
    text_button(screen, &room, "?", ACTION_HELP, BUTTON_GAP);
    text_button(screen, &room, "Examples", ACTION_EXAMPLES, GROUP_GAP);
    stepper(panel, &room, "break", ACTION_CONTINUE, BUTTON_GAP);
    stepper(panel, &room, "out", ACTION_FINISH, BUTTON_GAP);
    stepper(panel, &room, "over", ACTION_NEXT, BUTTON_GAP);
    stepper(panel, &room, "line", ACTION_LINE, BUTTON_GAP);
    stepper(panel, &room, "instruction", ACTION_INSTRUCTION, BUTTON_GAP);
    stepper(panel, &room, "clock", ACTION_CLOCK, GROUP_GAP);
    speed_control(panel, place(&room, 146, BUTTON_GAP));
    end_button(panel, place(&room, 30, BUTTON_GAP), FIRST_KEY);
    play_button(panel, place(&room, 78, BUTTON_GAP));
    end_button(panel, place(&room, 30, GROUP_GAP), SECOND_KEY);

    cut_left(&room, 6);
    cut_left(&room, screen_text(screen, room, at_left(FONT_HEADING, COLOUR_TEXT), "Rondo") + 12);
    screen_text(screen, room, elastic(at_left(FONT_BODY, COLOUR_QUIET)),
                subject_name(&panel->subject));
}
