/* What is drawn over the panes: the help, the examples and the hint under the pointer. */
#include "tools/panel/examples.h"
#include "tools/panel/panes/panes.h"

enum { HINT_WIDTH = 360, KEY_ROW = 23, CARD_WIDTH = 270, CARD_HEIGHT = 92, CARD_GAP = 10 };

static const char *const primer[][2] = {
    {"Values move; they are not copied",
     "Each tile on the data stack is one value. An instruction uses up the tiles on top. Only dup "
     "makes a copy, and only drop throws one away."},
    {"The stack rotates",
     "There are no variables to address. rollN brings the Nth tile to the top, in one clock as far "
     "as the permutation unit reaches. The threads show where each tile has been."},
    {"Code is a stack too",
     "There is no program counter. A call drops a whole routine onto the instruction stack, and "
     "each instruction shifts out as it runs. A loop goes round a ring and fetches nothing."},
    {"Anchors save counting",
     "Each cell counts the pointers to it. While an anchor holds a structure, pointers into it are "
     "copied and dropped with no counting at all."},
    {"Garbage waits",
     "A dead object goes on the garbage stack whole. Its parts are released only when its cell is "
     "used again, so no drop ever takes long."}};

/* Dims the panes, and returns the room inside a sheet over them. A click outside closes it. */
static Box draw_sheet(Panel *panel, double width, double height) {
    Screen *screen = &panel->screen;
    screen_cover(screen, true);
    Box sheet = box_around(box_middle(panel->layout.body), width, height);
    canvas_box(&screen->canvas, screen->pane, 0, colour_faded(COLOUR_BACKGROUND, 0.8));
    screen_target(screen, screen->pane, ACTION_DISMISS, FIRST_KEY);
    canvas_box(&screen->canvas, sheet, 12, COLOUR_PANE);
    canvas_outline(&screen->canvas, sheet, 12, 1, COLOUR_LINE);
    screen->pane = sheet;
    return box_inset(sheet, 28, 20);
}

static void draw_primer(Screen *screen, Box room) {
    screen_text(screen, cut_top(&room, 30), at_left(FONT_HEADING, COLOUR_TEXT), "The machine");
    cut_top(&room, 8);
    for (size_t i = 0; i < sizeof primer / sizeof primer[0]; i++) {
        screen_text(screen, cut_top(&room, KEY_ROW), at_left(FONT_TITLE, COLOUR_NOW), primer[i][0]);
        Style style = at_left(FONT_BODY, COLOUR_QUIET);
        cut_top(&room, screen_paragraph(screen, room, style, primer[i][1]) + 14);
    }
    screen_text(screen, cut_top(&room, KEY_ROW), at_left(FONT_TITLE, COLOUR_NOW), "With the mouse");
    screen_paragraph(screen, room, at_left(FONT_BODY, COLOUR_QUIET),
                     "Point at anything for detail. Click a tile to see its cells, or a line of "
                     "code to break there. Drag the timeline.");
}

void draw_help(Panel *panel) {
    Screen *screen = &panel->screen;
    Box room = draw_sheet(panel, 900, KEYED_ACTION_COUNT * KEY_ROW + 84);
    draw_primer(screen, cut_left(&room, 410));
    cut_left(&room, 44);
    screen_text(screen, cut_top(&room, 30), at_left(FONT_HEADING, COLOUR_TEXT), "Keys");
    cut_top(&room, 8);
    for (int action = 0; action < KEYED_ACTION_COUNT; action++) {
        Box row = cut_top(&room, KEY_ROW);
        Box keys = cut_left(&row, 92);
        for (const char *key = key_bindings[action].written; *key != '\0';) {
            size_t length = strcspn(key, " ");
            double width = fonts_width(screen->fonts, FONT_CODE, key, length) + 12;
            Box cap = box_inset(cut_left(&keys, width + 4), 2, 2);
            canvas_box(&screen->canvas, cap, 4, COLOUR_LINE);
            screen_print(screen, cap, centred(FONT_CODE, COLOUR_TEXT), "%.*s", (int)length, key);
            key += length + (key[length] == ' ');
        }
        screen_text(screen, row, at_left(FONT_BODY, COLOUR_QUIET), key_bindings[action].meaning);
    }
}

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
                tile_colour(word));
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
    Box body = panel->layout.body;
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
    screen_print(screen, cut_top(&room, 24), at_left(FONT_BODY, COLOUR_QUIET),
                 "Click one, or use the arrows and Enter; %s is the simplest. For a program of "
                 "your own, run: rondo panel FILE",
                 example_at(simplest_example()).input.path);
    cut_top(&room, 12);
    for (size_t i = 0; i < rows * columns && page * rows * columns + i < count; i++) {
        size_t row = i / columns;
        Box card = {room.x + (double)(i % columns) * ACROSS, room.y + (double)row * DOWN,
                    CARD_WIDTH, CARD_HEIGHT};
        draw_card(panel, card, page * rows * columns + i);
    }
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
    canvas_box(&screen->canvas, box, 6, COLOUR_BACKGROUND);
    canvas_outline(&screen->canvas, box, 6, 1, COLOUR_FAINT);
    screen_paragraph(screen, (Box){box.x + 10, box.y + 7, HINT_WIDTH, height},
                     at_left(FONT_BODY, COLOUR_TEXT), screen->hint);
}
