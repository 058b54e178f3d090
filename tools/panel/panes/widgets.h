/* Controls and arrangements that several panes use. */
#ifndef RONDO_TOOLS_PANEL_PANES_WIDGETS_H
#define RONDO_TOOLS_PANEL_PANES_WIDGETS_H

#include "tools/panel/panel.h"

typedef enum {
    BUTTON_ON_BACKGROUND,
    BUTTON_IN_PANE,
    BUTTON_CHOSEN /* among several, of which one holds */
} ButtonLook;

/* A button with `text`, which may be "". An action that has keys gets its hint from them. */
void draw_button(Screen *screen, Box box, ButtonLook look, const char *text, Action action,
                 uint64_t argument);
double button_width(const Screen *screen, const char *text);

/* A line that is being typed, of which the end is shown. */
void draw_field(Screen *screen, Box box, const char *text);

/* A bar that is filled from the left by `part`, from 0 to 1. */
void draw_meter(Screen *screen, Box box, double part, Colour colour);

/* Shades every second row of a table, to lead the eye across it. */
void draw_stripe(Screen *screen, Box row, size_t index);

/* A figure in large type, over its caption. */
void draw_figure(Screen *screen, Box box, Colour colour, const char *figure, const char *caption);

/* Dims the panes, and returns the room inside a sheet over them, which is no larger than the window
 * allows. A click outside closes it. */
Box draw_sheet(Panel *panel, double width, double height);

/* Rows that run down one column after another, and on to further pages.
 *
 *   Flow flow = flow_begin(&pages, room, least width of a column);
 *   for each row: if (flow_place(&flow, height, &box)) draw it in box
 *   flow_end(screen, &flow, where the page's number goes); */
typedef struct {
    Pages *pages;
    Box room;
    long columns; /* to a page */
    long column;  /* counted over all the pages */
    double used;  /* of its height */
} Flow;

Flow flow_begin(Pages *pages, Box room, double column_width);
double flow_column_width(const Flow *flow);

/* Goes on to the next column, unless this one is empty or still has `height` to give. */
void flow_reserve(Flow *flow, double height);

/* Returns false if the row falls on a page that is not shown. */
bool flow_place(Flow *flow, double height, Box *row);

/* If there are several pages, draws the buttons that turn them at the right of `strip`. */
void flow_end(Screen *screen, const Flow *flow, Box strip);

enum { PAGER_WIDTH = 96 };

/* The strip that a pane's heading stands in. */
static inline Box pane_heading(Box pane) {
    return (Box){pane.x + 10, pane.y + 6, pane.width - 20, 20};
}

#endif
