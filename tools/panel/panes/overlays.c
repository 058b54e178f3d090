/* What is drawn over the panes: the examples, the files, a notice and the hint at the pointer. */
#include "tools/panel/examples.h"
#include "tools/panel/marks.h"
#include "tools/panel/panes/panes.h"
#include "tools/panel/panes/widgets.h"

enum { HINT_WIDTH = 360, FILE_ROW = 21, CARD_WIDTH = 270, CARD_HEIGHT = 92, CARD_GAP = 10 };

static void draw_card(Panel *panel, Box card, size_t index) {
    Screen *screen = &panel->screen;
    Example example = example_at(index);
    canvas_box(&screen->canvas, card, 8,
               screen_hovering(screen, card) ? COLOUR_LINE : COLOUR_RAISED);
    if (index == panel->highlighted) {
        canvas_outline(&screen->canvas, card, 8, 2, COLOUR_NOW);
    }
    screen_target(screen, card, ACTION_OPEN_EXAMPLE, index);
    Box room = box_inset(card, 12, 9);
    Box title = cut_top(&room, 22);
    Word word = word_from_integer((int64_t)index);
    Box emblem = cut_left(&title, 18);
    draw_emblem(&screen->canvas, word, (Point){emblem.x + 5, box_middle(emblem).y}, 4.5,
                tile_line_colour(word));
    screen_text(screen, title, elastic(at_left(FONT_TITLE, COLOUR_TEXT)), example.input.path);
    screen_paragraph(screen, room, elastic(at_left(FONT_BODY, COLOUR_QUIET)), example.summary);
}

void draw_examples(Panel *panel) {
    enum {
        MARGINS = 56,
        HEADING = 104,
        ACROSS = CARD_WIDTH + CARD_GAP,
        DOWN = CARD_HEIGHT + CARD_GAP
    };
    Screen *screen = &panel->screen;
    Box body = box_inset(canvas_bounds(&screen->canvas), 12, 12);
    size_t count = example_count();
    size_t columns = panel->example_columns = (size_t)least((body.width - MARGINS) / ACROSS, 5);
    size_t needed = (count + columns - 1) / columns;
    size_t rows = (size_t)clamp((double)needed, 1, (body.height - HEADING) / DOWN);
    Box room = draw_sheet(panel, (double)columns * ACROSS - CARD_GAP + MARGINS,
                          (double)rows * DOWN + HEADING);
    size_t page = panel->highlighted / (rows * columns);
    Box heading = cut_top(&room, 30);
    screen_text(screen, heading, at_left(FONT_HEADING, COLOUR_TEXT), "Choose an example");
    if (needed > rows) {
        screen_print(screen, heading, at_right(FONT_BODY, COLOUR_FAINT),
                     "page %zu of %zu: scroll for more", page + 1, (needed + rows - 1) / rows);
    }
    Box advice = cut_top(&room, 24);
    if (panel_offers(panel, ACTION_OPEN)) {
        const char *text = "Open a file of your own";
        draw_button(screen, cut_right(&advice, button_width(screen, text)), BUTTON_IN_PANE, text,
                    ACTION_OPEN, FIRST_KEY);
    }
    screen_print(screen, advice, shrinking(at_left(FONT_BODY, COLOUR_QUIET)),
                 "Click one, or use the arrows and Enter. %s is the simplest.",
                 example_at(simplest_example()).input.path);
    cut_top(&room, 12);
    for (size_t i = 0; i < rows * columns && page * rows * columns + i < count; i++) {
        size_t row = i / columns;
        Box card = {room.x + (double)(i % columns) * ACROSS, room.y + (double)row * DOWN,
                    CARD_WIDTH, CARD_HEIGHT};
        draw_card(panel, card, page * rows * columns + i);
    }
}

static void draw_file_name(Panel *panel, Box row, size_t index) {
    Screen *screen = &panel->screen;
    const char *name = chooser_name(&panel->chooser, index);
    bool highlighted = index == panel->chooser.highlighted;
    if (highlighted || screen_hovering(screen, row)) {
        canvas_box(&screen->canvas, row, 4, highlighted ? COLOUR_NOW_BAND : COLOUR_RAISED);
    }
    screen_target(screen, row, ACTION_CHOOSE_FILE, index);
    screen_text(screen, box_inset(row, 6, 0),
                elastic(at_left(FONT_CODE, strchr(name, '/') ? COLOUR_ANCHOR : COLOUR_TEXT)), name);
}

void draw_chooser(Panel *panel) {
    Screen *screen = &panel->screen;
    const Chooser *chooser = &panel->chooser;
    Box room = draw_sheet(panel, 620, 520);
    screen_text(screen, cut_top(&room, 28), at_left(FONT_HEADING, COLOUR_TEXT), "Open a file");
    screen_text(
        screen, cut_top(&room, 22), shrinking(at_left(FONT_BODY, COLOUR_QUIET)),
        "Click a name, or type one and press Enter. You can also drop a file on the window.");
    draw_field(screen, box_inset(cut_top(&room, 36), 0, 6), chooser->path);
    size_t count = chooser_count(chooser);
    size_t rows = (size_t)(room.height / FILE_ROW);
    size_t top = chooser->highlighted / rows * rows;
    draw_scroll_bar(screen, room, (long)top, (long)rows, (long)count);
    if (count == 0) {
        screen_text(screen, cut_top(&room, FILE_ROW), at_left(FONT_BODY, COLOUR_FAINT),
                    chooser->error != 0 ? strerror(chooser->error) : "No name here begins so.");
    }
    for (size_t index = top; index < count && index < top + rows; index++) {
        draw_file_name(panel, cut_top(&room, FILE_ROW), index);
    }
}

void draw_notice(Panel *panel) {
    Screen *screen = &panel->screen;
    screen_cover(screen, false);
    Box bounds = box_inset(screen->pane, 16, 16);
    double width = least(screen_width(screen, FONT_BODY, panel->notice) + 25, bounds.width);
    screen->pane = box_around(box_middle(cut_bottom(&bounds, 28)), width, 28);
    canvas_box(&screen->canvas, screen->pane, 6, COLOUR_TEXT);
    screen_text(screen, box_inset(screen->pane, 12, 0), elastic(centred(FONT_BODY, COLOUR_PANE)),
                panel->notice);
}

void draw_hint(Screen *screen) {
    if (screen->hint[0] == '\0') {
        return;
    }
    screen_cover(screen, false);
    double width = 0;
    for (const char *row = screen->hint, *next = NULL; *row != '\0'; row = next) {
        size_t length = screen_break(screen, FONT_BODY, row, HINT_WIDTH, &next);
        width = most(width, fonts_width(screen->fonts, FONT_BODY, row, length));
    }
    double height = screen_paragraph_height(screen, HINT_WIDTH, FONT_BODY, screen->hint);
    Box limits = box_inset(screen->pane, 4, 4);
    Box box = {screen->pointer.x + 14, screen->pointer.y + 20, width + 20, height + 14};
    box.x = least(box.x, box_right(limits) - box.width);
    if (box_bottom(box) > box_bottom(limits)) {
        box.y = most(screen->pointer.y - 14 - box.height, limits.y);
    }
    screen->pane = box;
    canvas_box(&screen->canvas, box, 6, COLOUR_HINT);
    canvas_outline(&screen->canvas, box, 6, 1, COLOUR_FAINT);
    screen_paragraph(screen, (Box){box.x + 10, box.y + 7, HINT_WIDTH, height},
                     at_left(FONT_BODY, COLOUR_TEXT), screen->hint);
}
