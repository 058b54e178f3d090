/* The top row: the program's name, the views' tabs, and the buttons for files and for the look. */
#include "tools/panel/panes/panes.h"
#include "tools/panel/panes/widgets.h"

enum { GAP = 4, GROUP_GAP = 12, ICON_WIDTH = 28, NAME_WIDTH_MIN = 110 };

static void add_button(Panel *panel, Box *room, const char *text, Action action, uint64_t argument,
                       double gap) {
    if (panel_offers(panel, action)) {
        double width = most(button_width(&panel->screen, text), ICON_WIDTH);
        draw_button(&panel->screen, cut_right(room, width), BUTTON_ON_BACKGROUND, text, action,
                    argument);
        cut_right(room, gap);
    }
}

static void add_return(Panel *panel, Box *room) {
    char text[LINE_TEXT_SIZE];
    snprintf(text, sizeof text, "Back to %s", subject_name(&panel->parked));
    bool fits = !panel->layout.tight && button_width(&panel->screen, text) < room->width / 4;
    add_button(panel, room, fits ? text : "Back", ACTION_RETURN, FIRST_KEY, GAP);
}

static void draw_tabs(Panel *panel, Box *room) {
    Screen *screen = &panel->screen;
    for (int view = VIEW_COUNT; view-- > 0;) {
        if (layout_has_view(&panel->layout, (View)view)) {
            const char *name = view_name((View)view);
            Box tab = cut_right(room, button_width(screen, name) + (panel->layout.tight ? -2 : 12));
            bool chosen = panel->layout.view == (View)view;
            draw_button(screen, tab, chosen ? BUTTON_CHOSEN : BUTTON_ON_BACKGROUND, name,
                        ACTION_SHOW_VIEW, (uint64_t)view);
            screen_hint(screen, tab, "%s\nKeys:  %s", view_meaning((View)view),
                        key_bindings[ACTION_VIEW].written);
            cut_right(room, 2);
        }
    }
}

/* A host with an editor has its own title. */
static void draw_title(Panel *panel, Box room) {
    Screen *screen = &panel->screen;
    cut_left(&room, 4);
    if (!panel->host.has_editor && room.width > NAME_WIDTH_MIN) {
        cut_left(&room,
                 screen_text(screen, room, at_left(FONT_HEADING, COLOUR_TEXT), "Rondo") + 12);
    }
    screen_text(screen, room, elastic(at_left(FONT_BODY, COLOUR_QUIET)),
                subject_name(&panel->subject));
}

void draw_menu(Panel *panel) {
    Box room = panel->screen.pane = panel->layout.menu;
    double group_gap = panel->layout.tight ? GAP + 2 : GROUP_GAP;
    add_button(panel, &room, "?", ACTION_HELP, FIRST_KEY, GAP);
    add_button(panel, &room, "◐", ACTION_THEME, FIRST_KEY, GAP);
    add_button(panel, &room, "A+", ACTION_ZOOM, FIRST_KEY, 2);
    add_button(panel, &room, "A−", ACTION_ZOOM, SECOND_KEY, group_gap);
    if (!panel->host.has_editor) {
        add_button(panel, &room, "Examples", ACTION_EXAMPLES, FIRST_KEY, GAP);
        add_button(panel, &room, "Open", ACTION_OPEN, FIRST_KEY, GAP);
    }
    if (!subject_is_empty(&panel->parked)) {
        add_return(panel, &room);
    } else if (subject_path(&panel->subject)) {
        add_button(panel, &room, "Edit", ACTION_EDIT, FIRST_KEY, GAP);
    }
    cut_right(&room, group_gap - GAP);
    if (panel_has_machine(panel)) {
        cut_right(&room, panel->layout.tight ? 0 : 2 * GROUP_GAP);
        draw_tabs(panel, &room);
    }
    cut_right(&room, GAP);
    draw_title(panel, room);
}
