#include "tools/panel/screen.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const double leading = 1.36;
static const double smallest_shrunk = 0.5;

Numeral grouped(uint64_t number) {
    char digits[sizeof(Numeral)];
    int count = snprintf(digits, sizeof digits, "%" PRIu64, number);
    Numeral numeral = {""};
    for (int from = 0, to = 0; from < count; from++) {
        if (from > 0 && (count - from) % 3 == 0) {
            numeral.text[to++] = ',';
        }
        numeral.text[to++] = digits[from];
    }
    return numeral;
}

void screen_begin(Screen *screen) {
    screen->label_count = 0;
    screen_cover(screen, true);
    screen->layer = 0;
    canvas_box(&screen->canvas, screen->pane, 0, COLOUR_BACKGROUND);
}

void screen_cover(Screen *screen, bool modal) {
    screen->pane = canvas_bounds(&screen->canvas);
    screen->layer++;
    if (modal) {
        screen->target_count = 0;
        screen->hint[0] = '\0';
    }
}

/* A remark that is too long loses whole clauses from its end. A single name stays, to be cut. */
static int fitting_clauses(const Screen *screen, const char *text, double width) {
    size_t length = strnlen(text, LINE_TEXT_SIZE);
    size_t fitted = fonts_fitting(screen->fonts, FONT_SMALL, text, length, width);
    if (fitted == length || !strchr(text, ' ')) {
        return (int)length;
    }
    while (fitted > 0 && text[fitted] != ',' && text[fitted] != ';') {
        fitted--;
    }
    return text[fitted + 1] == ' ' ? (int)fitted : 0;
}

Box screen_pane(Screen *screen, Box box, const char *title, const char *subtitle) {
    screen->pane = box;
    canvas_box(&screen->canvas, box, 8, COLOUR_PANE);
    Box room = box_inset(box, 10, 6);
    Box heading = cut_top(&room, 20);
    cut_left(&heading, screen_text(screen, heading, at_left(FONT_TITLE, COLOUR_TEXT), title) + 8);
    int length = fitting_clauses(screen, subtitle, heading.width);
    screen_print(screen, heading, elastic(at_left(FONT_SMALL, COLOUR_FAINT)), "%.*s", length,
                 subtitle);
    cut_top(&room, 3);
    return room;
}

double screen_width(const Screen *screen, Font font, const char *text) {
    return fonts_width(screen->fonts, font, text, strlen(text));
}

static void draw_runs(Screen *screen, Font font, Point start, const char *text, size_t length,
                      const Colour *colours) {
    for (size_t from = 0, to = 0; from < length; from = to) {
        while (to < length && colours[to] == colours[from]) {
            to++;
        }
        fonts_draw(screen->fonts, &screen->canvas, font, start, text + from, to - from,
                   colours[from]);
        start.x += fonts_width(screen->fonts, font, text + from, to - from);
    }
}

/* `colours` has one for each byte, or is NULL. */
static double draw_span(Screen *screen, Box room, Style style, const char *text, size_t length,
                        const Colour *colours) {
    static const char ellipsis[] = "…";
    Fonts *fonts = screen->fonts;
    if (style.shrinks) {
        double fit = room.width / most(fonts_width(fonts, style.font, text, length), 1);
        style.font.size *= clamp(floor(fit * 20) / 20, smallest_shrunk, 1);
    }
    bool shortened = fonts_fitting(fonts, style.font, text, length, room.width) < length;
    double tail = shortened ? screen_width(screen, style.font, ellipsis) : 0;
    if (shortened) {
        length = fonts_fitting(fonts, style.font, text, length, room.width - tail);
    }
    if (length == 0 && style.elastic) {
        return 0;
    }
    double width = fonts_width(fonts, style.font, text, length) + tail;
    Point start = {room.x + (room.width - width) * style.align, box_middle(room).y};
    if (colours) {
        draw_runs(screen, style.font, start, text, length, colours);
    } else {
        fonts_draw(fonts, &screen->canvas, style.font, start, text, length, style.colour);
    }
    if (shortened) {
        fonts_draw(fonts, &screen->canvas, style.font, (Point){start.x + width - tail, start.y},
                   ellipsis, strlen(ellipsis), style.colour);
    }
    if (width > 0 && screen->label_count < LABELS_MAX) {
        Label *label = &screen->labels[screen->label_count++];
        label->box = (Box){start.x, start.y - style.font.size / 2, width, style.font.size};
        label->pane = screen->pane;
        label->layer = screen->layer;
        label->cut = shortened && !style.elastic;
        snprintf(label->text, sizeof label->text, "%.*s", (int)length, text);
    }
    return width;
}

double screen_text(Screen *screen, Box room, Style style, const char *text) {
    return draw_span(screen, room, style, text, strnlen(text, LINE_TEXT_SIZE), NULL);
}

void screen_coloured(Screen *screen, Box room, Font font, const char *text, size_t length,
                     const Colour *colours) {
    draw_span(screen, room, elastic(at_left(font, COLOUR_TEXT)), text, length, colours);
}

double screen_print(Screen *screen, Box room, Style style, const char *format, ...) {
    char text[LINE_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return screen_text(screen, room, style, text);
}

size_t screen_break(const Screen *screen, Font font, const char *text, double width,
                    const char **next) {
    size_t length = 0;
    while (length < LINE_TEXT_SIZE - 1 && text[length] != '\0' && text[length] != '\n') {
        length++;
    }
    size_t fitted = fonts_fitting(screen->fonts, font, text, length, most(width, 2 * font.size));
    size_t space = fitted;
    while (fitted < length && space > fitted / 2 && text[space] != ' ') {
        space--;
    }
    if (fitted < length && text[space] == ' ') {
        *next = text + space + 1;
        return space;
    }
    *next = text + fitted + (text[fitted] == '\n');
    return fitted;
}

double screen_paragraph(Screen *screen, Box room, Style style, const char *text) {
    double top = room.y;
    double height = style.font.size * leading;
    while (*text != '\0' && room.height + 0.01 >= height) {
        const char *next = NULL;
        size_t length = screen_break(screen, style.font, text, room.width, &next);
        Box row = cut_top(&room, height);
        bool last = room.height + 0.01 < height;
        draw_span(screen, row, style, text, last ? strnlen(text, LINE_TEXT_SIZE) : length, NULL);
        text = next;
    }
    return room.y - top;
}

double screen_paragraph_height(const Screen *screen, double width, Font font, const char *text) {
    double height = 0;
    while (*text != '\0') {
        screen_break(screen, font, text, width, &text);
        height += font.size * leading;
    }
    return height;
}

bool screen_hovering(const Screen *screen, Box box) {
    return box_holds(box, screen->pointer);
}

void screen_hint(Screen *screen, Box box, const char *format, ...) {
    if (screen_hovering(screen, box)) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(screen->hint, sizeof screen->hint, format, arguments);
        va_end(arguments);
    }
}

void screen_target(Screen *screen, Box box, Action action, uint64_t argument) {
    if (screen->target_count < TARGETS_MAX) {
        screen->targets[screen->target_count++] = (Target){box, action, argument};
    }
}

const Target *screen_target_at(const Screen *screen, Point point) {
    for (size_t i = screen->target_count; i-- > 0;) {
        if (box_holds(screen->targets[i].box, point)) {
            return &screen->targets[i];
        }
    }
    return NULL;
}
