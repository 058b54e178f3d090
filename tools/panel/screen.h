/* A canvas with text, panes and buttons. Nothing is kept from one frame to the next but a record
 * of where the frame put things: clicks are looked up in it, and tests check the layout by it. */
#ifndef RONDO_TOOLS_PANEL_SCREEN_H
#define RONDO_TOOLS_PANEL_SCREEN_H

#include "asm/base/arena.h"
#include "tools/panel/actions.h"
#include "tools/panel/draw/theme.h"

enum { LABELS_MAX = 2048, LABEL_TEXT_SIZE = 120, TARGETS_MAX = 1024, LINE_TEXT_SIZE = 512 };

typedef struct {
    Box box;
    Box pane;       /* what it is meant to stay inside */
    unsigned layer; /* a higher one is meant to cover a lower */
    bool cut;       /* it should have fitted, and did not */
    char text[LABEL_TEXT_SIZE];
} Label;

typedef struct {
    Box box;
    Action action;
    uint64_t argument;
} Target;

typedef struct {
    Canvas canvas;
    Fonts *fonts;
    Point pointer; /* negative when it is outside the window */
    Box pane;
    unsigned layer;
    char hint[LINE_TEXT_SIZE]; /* about what lies under the pointer */
    Label labels[LABELS_MAX];
    size_t label_count;
    Target targets[TARGETS_MAX];
    size_t target_count;
} Screen;

typedef struct {
    Font font;
    Colour colour;
    double align; /* 0 at the left, 1 at the right */
    bool elastic; /* the text is the program's, of any length, and may end in an ellipsis */
    bool shrinks; /* to fit, before any of it is cut */
} Style;

static inline Style at_left(Font font, Colour colour) {
    return (Style){.font = font, .colour = colour};
}

static inline Style centred(Font font, Colour colour) {
    return (Style){.font = font, .colour = colour, .align = 0.5};
}

static inline Style at_right(Font font, Colour colour) {
    return (Style){.font = font, .colour = colour, .align = 1};
}

static inline Style elastic(Style style) {
    style.elastic = true;
    return style;
}

static inline Style shrinking(Style style) {
    style.shrinks = true;
    return style;
}

/* A number with its thousands marked: grouped(1234).text is "1,234". */
typedef struct {
    char text[28];
} Numeral;

Numeral grouped(uint64_t number);

static inline const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

void screen_begin(Screen *screen);

/* Starts a layer over all that has been drawn. A modal one takes the mouse for itself. */
void screen_cover(Screen *screen, bool modal);

/* Draws a pane and its heading, and returns the room under that. */
Box screen_pane(Screen *screen, Box box, const char *title, const char *subtitle);

double screen_width(const Screen *screen, Font font, const char *text);

/* One line, half-way down `room`. These return its width. */
double screen_text(Screen *screen, Box room, Style style, const char *text);
double screen_print(Screen *screen, Box room, Style style, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* One line, in which each byte has a colour of its own. */
void screen_coloured(Screen *screen, Box room, Font font, const char *text, size_t length,
                     const Colour *colours);

/* Text that is broken at spaces and line ends. These return its height. */
double screen_paragraph(Screen *screen, Box room, Style style, const char *text);
double screen_paragraph_height(const Screen *screen, double width, Font font, const char *text);

/* The length of the first row of such text; `next` is where the second begins. */
size_t screen_break(const Screen *screen, Font font, const char *text, double width,
                    const char **next);

bool screen_hovering(const Screen *screen, Box box);

/* Sets the hint if the pointer is in `box`. */
void screen_hint(Screen *screen, Box box, const char *format, ...) PRINTF_LIKE(3, 4);

void screen_target(Screen *screen, Box box, Action action, uint64_t argument);

/* The one drawn last, or NULL. */
const Target *screen_target_at(const Screen *screen, Point point);

#endif
