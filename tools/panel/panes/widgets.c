#include "tools/panel/panes/widgets.h"

#include "tools/panel/marks.h"

#include <math.h>

enum { RADIUS = 6, COLUMN_GAP = 22, PAGER_ARROW = 22 };

void draw_button(Screen *screen, Box box, ButtonLook look, const char *text, Action action,
                 uint64_t argument) {
    Colour fill = look == BUTTON_IN_PANE ? COLOUR_RAISED : COLOUR_BUTTON;
    if (look == BUTTON_CHOSEN) {
        fill = COLOUR_TEXT;
    } else if (screen_hovering(screen, box)) {
        fill = COLOUR_LINE;
    }
    canvas_box(&screen->canvas, box, RADIUS, fill);
    screen_text(screen, box,
                shrinking(centred(FONT_BODY, look == BUTTON_CHOSEN ? COLOUR_PANE : COLOUR_TEXT)),
                text);
    screen_target(screen, box, action, argument);
    if (action < KEYED_ACTION_COUNT) {
        screen_hint(screen, box, "%s\nKeys:  %s", key_bindings[action].meaning,
                    key_bindings[action].written);
    }
}

double button_width(const Screen *screen, const char *text) {
    return screen_width(screen, FONT_BODY, text) + 16;
}

void draw_field(Screen *screen, Box box, const char *text) {
    canvas_box(&screen->canvas, box, 4, COLOUR_RAISED);
    canvas_outline(&screen->canvas, box, 4, 1.2, COLOUR_ANCHOR);
    Box room = box_inset(box, 6, 0);
    size_t length = strlen(text);
    const char *tail = text + (length < LINE_TEXT_SIZE ? 0 : length - LINE_TEXT_SIZE + 1);
    while (((unsigned char)*tail & 0xc0U) == 0x80 ||
           (*tail != '\0' && screen_width(screen, FONT_CODE, tail) > room.width - 3)) {
        tail++;
    }
    double width = screen_text(screen, room, at_left(FONT_CODE, COLOUR_TEXT), tail);
    canvas_box(&screen->canvas, (Box){room.x + width + 1, box_middle(box).y - 6, 1.5, 12}, 0,
               COLOUR_ANCHOR);
}

void draw_meter(Screen *screen, Box box, double part, Colour colour) {
    canvas_box(&screen->canvas, box, 3, COLOUR_RAISED);
    if (part > 0) {
        box.width = most(box.width * least(part, 1), 1.5);
        canvas_box(&screen->canvas, box, 3, colour);
    }
}

void draw_stripe(Screen *screen, Box row, size_t index) {
    if (index % 2 == 0) {
        canvas_box(&screen->canvas, box_inset(row, -4, 0), 3,
                   colour_mix(COLOUR_PANE, COLOUR_RAISED, 0.4));
    }
}

void draw_figure(Screen *screen, Box box, Colour colour, const char *figure, const char *caption) {
    screen_text(screen, cut_bottom(&box, 14), shrinking(at_left(FONT_SMALL, COLOUR_FAINT)),
                caption);
    Font font = {FACE_SANS_BOLD, least(box.height * 0.76, 20)};
    screen_text(screen, box, elastic(shrinking(at_left(font, colour))), figure);
}

Box draw_sheet(Panel *panel, double width, double height) {
    Screen *screen = &panel->screen;
    screen_cover(screen, true);
    Box limits = box_inset(screen->pane, 12, 12);
    Box sheet =
        box_around(box_middle(limits), least(width, limits.width), least(height, limits.height));
    canvas_box(&screen->canvas, screen->pane, 0, colour_faded(COLOUR_BACKGROUND, 0.8));
    screen_target(screen, screen->pane, ACTION_DISMISS, FIRST_KEY);
    screen_target(screen, sheet, ACTION_NONE, 0);
    canvas_box(&screen->canvas, sheet, 12, COLOUR_PANE);
    canvas_outline(&screen->canvas, sheet, 12, 1, COLOUR_LINE);
    screen->pane = sheet;
    return box_inset(sheet, 28, 20);
}

Flow flow_begin(Pages *pages, Box room, double column_width) {
    double columns = floor((room.width + COLUMN_GAP) / (column_width + COLUMN_GAP));
    return (Flow){.pages = pages, .room = room, .columns = (long)most(columns, 1)};
}

double flow_column_width(const Flow *flow) {
    return (flow->room.width + COLUMN_GAP) / (double)flow->columns - COLUMN_GAP;
}

void flow_reserve(Flow *flow, double height) {
    if (flow->used > 0 && flow->used + height > flow->room.height + 0.01) {
        flow->column++;
        flow->used = 0;
    }
}

bool flow_place(Flow *flow, double height, Box *row) {
    flow_reserve(flow, height);
    double width = flow_column_width(flow);
    *row = (Box){flow->room.x + (double)(flow->column % flow->columns) * (width + COLUMN_GAP),
                 flow->room.y + flow->used, width, height};
    flow->used += height;
    return flow->column / flow->columns == flow->pages->shown;
}

void flow_end(Screen *screen, const Flow *flow, Box strip) {
    Pages *pages = flow->pages;
    pages->count = flow->column / flow->columns + 1;
    if (pages->shown >= pages->count) {
        pages->shown = pages->count - 1; /* for the next frame */
    }
    if (pages->count == 1) {
        return;
    }
    Box box = box_inset(cut_right(&strip, PAGER_WIDTH), 0, (strip.height - 20) / 2);
    Box back = cut_left(&box, PAGER_ARROW);
    Box forward = cut_right(&box, PAGER_ARROW);
    draw_button(screen, back, BUTTON_IN_PANE, "", ACTION_PAGE, SECOND_KEY);
    draw_button(screen, forward, BUTTON_IN_PANE, "", ACTION_PAGE, FIRST_KEY);
    draw_pointer(&screen->canvas, box_middle(back), -4, COLOUR_TEXT);
    draw_pointer(&screen->canvas, box_middle(forward), 4, COLOUR_TEXT);
    screen_print(screen, box, centred(FONT_SMALL, COLOUR_QUIET), "%ld of %ld", pages->shown + 1,
                 pages->count);
}
