/* The anchors that stand, the newest first. The tiles draw their own ties to them. */
#include "tools/inspect/print.h"
#include "tools/panel/panes/stack_view.h"

enum { ROW = 21, HEADING = 29, COUNTED_WORDS_MAX = 1 << 16 };

static uint32_t row_count(const Panel *panel) {
    return (uint32_t)((panel->layout.anchors.height - HEADING - 4) / ROW);
}

static Box row_box(const Panel *panel, uint32_t row) {
    Box pane = panel->layout.anchors;
    return (Box){pane.x + 10, pane.y + HEADING + row * ROW, pane.width - 20, ROW - 3};
}

/* When they do not all fit, the last row stands for the rest. */
bool anchor_eye(const Panel *panel, uint32_t level, Point *eye) {
    uint32_t standing = panel_machine(panel)->state.tags.level;
    if (level == 0 || level > standing || box_is_empty(panel->layout.anchors)) {
        return false;
    }
    Box row = row_box(panel, (uint32_t)least(standing - level, row_count(panel) - 1));
    *eye = (Point){row.x, box_middle(row).y};
    return true;
}

static uint32_t dependents(const Machine *machine, uint32_t level) {
    uint32_t count = 0;
    uint32_t depth = machine->state.dstack.depth;
    for (uint32_t place = 0; place < depth && place < COUNTED_WORDS_MAX; place++) {
        Word word = machine->dstack[depth - 1 - place];
        count += word_is_anchored(word) && word_level(word) == level;
    }
    return count;
}

static void draw_anchor(Panel *panel, Box row, uint32_t level) {
    Screen *screen = &panel->screen;
    const Machine *machine = panel_machine(panel);
    Word escrow = machine->anchors[level - 1].escrow;
    uint32_t count = dependents(machine, level);
    char value[TILE_TEXT_SIZE];
    Box badge = cut_left(&row, level < 100 ? 38 : 58);
    canvas_outline(&screen->canvas, badge, 5, 1.2, COLOUR_ANCHOR);
    screen_print(screen, badge, centred(FONT_BODY, COLOUR_ANCHOR), "⚓%u", level);
    screen_print(screen, cut_right(&row, 72), elastic(at_right(FONT_SMALL, COLOUR_FAINT)),
                 "%u pointer%s", count, plural(count));
    cut_left(&row, 5);
    canvas_box(&screen->canvas, row, 5, tile_colour(escrow));
    hint_word(panel, row, escrow, "escrow");
    draw_emblem(&screen->canvas, escrow, box_middle(cut_left(&row, 20)), 3.6,
                colour_faded(COLOUR_INK, 0.6));
    cut_right(&row, 4);
    screen_text(screen, row, elastic(at_left(FONT_CODE_BOLD, COLOUR_INK)),
                print_word_briefly(value, sizeof value, machine, escrow));
}

void draw_anchors(Panel *panel) {
    Screen *screen = &panel->screen;
    const Machine *machine = panel_machine(panel);
    uint32_t standing = machine->state.tags.level;
    Box room =
        screen_pane(screen, panel->layout.anchors, "Anchors", "pointers tied here go uncounted");
    screen_hint(screen, panel->layout.anchors,
                "An anchor holds one counted pointer in escrow until its scope ends. Meanwhile, "
                "pointers into that structure are copied and dropped without touching any count.");
    if (standing == 0) {
        uint32_t rc = machine->config.rc;
        cut_top(&room, 4);
        screen_paragraph(
            screen, room, elastic(at_left(FONT_SMALL, COLOUR_FAINT)),
            rc == RC_CLASSIC
                ? "This machine has none: it counts every pointer."
                : "None stands now. A tile marked ⚓0 is a constant, anchored for ever.");
    }
    uint32_t rows = row_count(panel);
    for (uint32_t row = 0; row < rows && row < standing; row++) {
        Box box = row_box(panel, row);
        if (row == rows - 1 && standing > rows) {
            canvas_outline(&screen->canvas, box, 5, 1.2, COLOUR_ANCHOR);
            screen_print(screen, box_inset(box, 8, 0), at_left(FONT_SMALL, COLOUR_ANCHOR),
                         "⚓1 to ⚓%u, further out", standing - row);
        } else {
            draw_anchor(panel, box, standing - row);
        }
    }
}
