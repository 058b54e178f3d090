/* One value as boxes and pointers, on a grid: a list, vector or table runs to the right, and what
 * it points to hangs below. */
#include "tools/inspect/print.h"
#include "tools/panel/panes/stack_view.h"

enum { COLUMN = 66, ROW = 41, BOX_HEIGHT = 19, CAPTION = 13, CAR_WIDTH = 38, CDR_WIDTH = 15 };
enum { COLUMNS_MAX = 16, DRAWN_MAX = 256 };

typedef struct {
    Panel *panel;
    const Machine *machine;
    Box room;
    int columns;
    int rows;
    uint32_t drawn[DRAWN_MAX]; /* cells; a shared one is drawn once */
    size_t drawn_count;
} Diagram;

/* A cons, an element of a vector, or an entry of a table. */
typedef struct {
    Word owner;
    Word content;
    char caption[TILE_TEXT_SIZE]; /* an index or a key; "" for a cons */
} Item;

/* The place of the next item. */
typedef struct {
    Word object;
    uint32_t index;
    uint32_t locator;
} Cursor;

static const Cell *live_cell(const Machine *machine, Word word) {
    bool inside = word_is_pointer(word) && word_payload(word) < machine->cell_limit;
    const Cell *cell = inside ? machine_cell(machine, word_payload(word)) : NULL;
    return cell && cell_matches(cell, word) ? cell : NULL;
}

bool shown_value(const Panel *panel, Word *value) {
    const Machine *machine = panel_machine(panel);
    StackTop top = stack_top(machine);
    bool chosen = panel->has_selection && live_cell(machine, panel->selected);
    *value = top.words[0];
    for (uint32_t place = top.depth < TOP_WORDS ? top.depth : TOP_WORDS; place-- > 0;) {
        chosen = chosen || (panel->has_selection && top.words[place] == panel->selected);
        *value = word_is_pointer(top.words[place]) ? top.words[place] : *value;
    }
    *value = chosen ? panel->selected : *value;
    return chosen || top.depth > 0;
}

static bool is_drawn(const Diagram *diagram, Word word) {
    for (size_t i = 0; word_is_pointer(word) && i < diagram->drawn_count; i++) {
        if (diagram->drawn[i] == word_payload(word)) {
            return true;
        }
    }
    return false;
}

static bool next_entry(const Machine *machine, const Cell *table, Cursor *cursor, Item *item) {
    uint32_t number = cursor->index++ == 0 ? table->parts[TABLE_OLDEST] : cursor->locator;
    const Cell *locator = live_cell(machine, word_pointer(TYPE_PART, number));
    const Cell *entry =
        locator && cell_kind(locator) == CELL_LOCATOR
            ? live_cell(machine, word_pointer(TYPE_PART, locator->parts[LOCATOR_ENTRY]))
            : NULL;
    if (!entry || cell_kind(entry) != CELL_ENTRY) {
        return false;
    }
    cursor->locator = locator->parts[LOCATOR_NEWER];
    print_word_briefly(item->caption, sizeof item->caption, machine, entry->words[0]);
    item->content = entry->words[1];
    return true;
}

static void caption_element(Item *item, uint32_t index, uint32_t length) {
    static const char *const of_ratio[] = {"sign", "above", "below"};
    if (word_is(item->owner, TYPE_BIGNUM)) {
        const char *of_integer = index == 0 ? "sign" : "digits";
        snprintf(item->caption, sizeof item->caption, "%s",
                 length == 3 ? of_ratio[index] : of_integer);
    } else if (word_is(item->owner, TYPE_CLOSURE)) {
        snprintf(item->caption, sizeof item->caption, index + 1 < length ? "holds" : "code");
    } else {
        snprintf(item->caption, sizeof item->caption, "[%u]", index);
    }
}

/* A list's cursor ends on its tail: nil, an atom, another sort of object or a cell that is drawn.
 */
static bool next_item(const Diagram *diagram, Cursor *cursor, Item *item) {
    const Cell *cell = live_cell(diagram->machine, cursor->object);
    *item = (Item){.owner = cursor->object};
    if (!cell) {
        return false;
    }
    if (word_is(cursor->object, TYPE_CONS)) {
        if (is_drawn(diagram, cursor->object)) {
            return false;
        }
        item->content = cell->words[0];
        cursor->object = cell_kind(cell) == CELL_FOREVER ? cursor->object : cell->words[1];
        cursor->index = UINT32_MAX;
        return true;
    }
    if (cursor->index == UINT32_MAX) {
        return false;
    }
    if (word_is(cursor->object, TYPE_TABLE)) {
        return next_entry(diagram->machine, cell, cursor, item);
    }
    if (cursor->index >= vector_length(cell)) {
        return false;
    }
    caption_element(item, cursor->index, vector_length(cell));
    item->content =
        vector_element(diagram->machine->cells, word_payload(cursor->object), cursor->index++);
    return true;
}

static Box slot_box(const Diagram *diagram, int column, int row, bool cons) {
    return (Box){diagram->room.x + column * COLUMN, diagram->room.y + row * ROW + CAPTION,
                 cons ? CAR_WIDTH : COLUMN - 1, BOX_HEIGHT};
}

static void draw_link(const Diagram *diagram, const Path *path) {
    canvas_disc(&diagram->panel->screen.canvas, path->points[0], 2.5, COLOUR_TEXT);
    canvas_arrow(&diagram->panel->screen.canvas, path, 1.2, COLOUR_TEXT);
}

static void draw_atom(const Diagram *diagram, Box box, Word word) {
    char text[TILE_TEXT_SIZE];
    if (is_drawn(diagram, word)) {
        snprintf(text, sizeof text, "→#%u", word_payload(word));
    } else {
        tile_label(text, diagram->machine, word);
    }
    screen_text(&diagram->panel->screen, box_inset(box, 1, 0),
                elastic(centred(FONT_CODE_SMALL, COLOUR_TEXT)), text);
    hint_word(diagram->panel, box, word, "");
}

static void draw_item(Diagram *diagram, const Item *item, int column, int row, bool first,
                      bool under_arrow) {
    Screen *screen = &diagram->panel->screen;
    bool cons = word_is(item->owner, TYPE_CONS);
    Box box = slot_box(diagram, column, row, cons);
    Colour colour = tile_line_colour(item->owner);
    box.width += cons ? CDR_WIDTH : 0;
    canvas_box(&screen->canvas, box, 3, colour_mix(COLOUR_PANE, colour, 0.2));
    canvas_outline(&screen->canvas, box, 3, 1.2, colour);
    Box caption = {box.x, box.y - CAPTION, box.width, CAPTION};
    hint_word(diagram->panel, (Box){box.x, caption.y, box.width, CAPTION + BOX_HEIGHT}, item->owner,
              "");
    if (cons) {
        canvas_box(&screen->canvas, (Box){box.x + CAR_WIDTH, box.y, 1, box.height}, 0, colour);
    }
    char name[TILE_TEXT_SIZE];
    memcpy(name, item->caption, sizeof name);
    if (cons || first) {
        uint32_t count = diagram->machine->cells[word_payload(item->owner)].count;
        Style style = count > 1 ? at_right(FONT_CODE_BOLD, COLOUR_NOW)
                                : at_right(FONT_CODE_SMALL, COLOUR_FAINT);
        cut_right(&caption, screen_print(screen, caption, elastic(style), "×%u", count) + 3);
        if (cons && count > 1) {
            snprintf(name, sizeof name, "#%u", word_payload(item->owner));
        }
        if (diagram->drawn_count < DRAWN_MAX) {
            diagram->drawn[diagram->drawn_count++] = word_payload(item->owner);
        }
    }
    cut_left(&caption, under_arrow ? 13 : 2);
    screen_text(screen, caption, elastic(at_left(FONT_CODE_SMALL, COLOUR_FAINT)), name);
}

static int draw_object(Diagram *diagram, Word object, int column, int row);

/* From the right, so that no pointer crosses what hangs from another. Returns the next free row. */
static int draw_contents(Diagram *diagram, const Item *items, int count, int column, int row) {
    int free_row = row + 1;
    for (int i = count - 1; i >= 0; i--) {
        Word word = items[i].content;
        Box slot = slot_box(diagram, column + i, row, word_is(items[i].owner, TYPE_CONS));
        Cursor cursor = {.object = word};
        Item first;
        if (free_row < diagram->rows && !is_drawn(diagram, word) && !word_is(word, TYPE_STRING) &&
            next_item(diagram, &cursor, &first)) {
            Point from = {slot.x + 8, box_middle(slot).y};
            draw_link(diagram,
                      &(Path){{from, {from.x, slot_box(diagram, 0, free_row, true).y}}, 2});
            free_row = draw_object(diagram, word, column + i, free_row);
        } else {
            draw_atom(diagram, slot, word);
        }
    }
    return free_row;
}

static Point cdr_of(const Diagram *diagram, int column, int row) {
    Box car = slot_box(diagram, column, row, true);
    return (Point){box_right(car) + CDR_WIDTH / 2.0, box_middle(car).y};
}

static void link_rightwards(const Diagram *diagram, int column, int row) {
    Point from = cdr_of(diagram, column, row);
    draw_link(diagram, &(Path){{from, {slot_box(diagram, column + 1, row, true).x, from.y}}, 2});
}

static void link_to_next_row(const Diagram *diagram, int from_column, int row, int to_column) {
    Point from = cdr_of(diagram, from_column, row);
    Box to = slot_box(diagram, to_column, row + 1, true);
    double y = to.y - CAPTION - 3;
    draw_link(diagram, &(Path){{from, {from.x, y}, {to.x + 8, y}, {to.x + 8, to.y}}, 4});
}

/* What follows the last item that there was room for. `column` is that item's. */
static void draw_ending(const Diagram *diagram, const Cursor *cursor, const Item *last, bool more,
                        int column, int row) {
    bool cons = word_is(last->owner, TYPE_CONS);
    Screen *screen = &diagram->panel->screen;
    Point cdr = cdr_of(diagram, column, row);
    if (cons && cursor->object == WORD_NIL) {
        canvas_line(&screen->canvas, (Point){cdr.x - 4, cdr.y + 6}, (Point){cdr.x + 4, cdr.y - 6},
                    1.2, COLOUR_TEXT);
    } else if (cons && cursor->object == last->owner) {
        Point over = {cdr.x + 12, cdr.y + BOX_HEIGHT / 2.0 + 7};
        Point back = {cdr.x - CAR_WIDTH + 8, cdr.y + BOX_HEIGHT / 2.0};
        draw_link(diagram, &(Path){{cdr, {over.x, cdr.y}, over, {back.x, over.y}, back}, 5});
    } else if (cons && !more && column + 1 < diagram->columns) {
        link_rightwards(diagram, column, row);
        draw_atom(diagram, slot_box(diagram, column + 1, row, true), cursor->object);
    } else if (cons) {
        Box box = box_around(cdr, CDR_WIDTH, BOX_HEIGHT);
        screen_text(screen, box, centred(FONT_CODE_SMALL, COLOUR_TEXT), "…");
        hint_word(diagram->panel, box, cursor->object, "the rest");
    } else if (more) {
        Box slot = slot_box(diagram, column, row, false);
        screen_text(screen, (Box){box_right(slot), slot.y, 9, slot.height},
                    centred(FONT_CODE_SMALL, COLOUR_TEXT), "…");
    }
}

/* Recursion is bounded by the rows. Returns the next free one. */
static int draw_object(Diagram *diagram, Word object, int column, int row) {
    bool cons = word_is(object, TYPE_CONS);
    Cursor cursor = {.object = object};
    Item next;
    bool more = next_item(diagram, &cursor, &next);
    for (bool first = true; more; row++) {
        Item items[COLUMNS_MAX];
        int count = 0;
        for (; more && (count == 0 || column + count < diagram->columns); count++, first = false) {
            items[count] = next;
            draw_item(diagram, &next, column + count, row, first, count == 0 && row > 0);
            if (cons && count > 0) {
                link_rightwards(diagram, column + count - 1, row);
            }
            Cursor before = cursor;
            more = next_item(diagram, &cursor, &next);
            cursor = more ? cursor : before;
        }
        int free_row = draw_contents(diagram, items, count, column, row);
        if (!more || free_row > row + 1 || free_row == diagram->rows) {
            cursor.object = more ? next.owner : cursor.object;
            draw_ending(diagram, &cursor, &items[count - 1], more, column + count - 1, row);
            return free_row;
        }
        if (cons) {
            link_to_next_row(diagram, column + count - 1, row, column);
        }
    }
    return row;
}

void draw_value(Panel *panel) {
    Screen *screen = &panel->screen;
    const Machine *machine = panel_machine(panel);
    Word value = 0;
    bool any = shown_value(panel, &value);
    const Cell *cell = any ? live_cell(machine, value) : NULL;
    char text[2 * TILE_TEXT_SIZE] = "click a tile to see its cells";
    if (cell) {
        snprintf(text, sizeof text, "%s in cell #%u; × gives each count",
                 type_name(word_type(value)), word_payload(value));
    }
    Box room = screen_pane(screen, panel->layout.value, "Value", text);
    if (!any) {
        screen_text(screen, room, centred(FONT_SMALL, COLOUR_FAINT), "The data stack is empty.");
        return;
    }
    Box line = cut_top(&room, 18);
    hint_word(panel, line, value, "");
    Box emblem = cut_left(&line, 15);
    draw_emblem(&screen->canvas, value, (Point){emblem.x + 5, box_middle(emblem).y}, 4,
                tile_line_colour(value));
    screen_text(screen, line, elastic(at_left(FONT_CODE_BOLD, tile_text_colour(value))),
                print_word_briefly(text, sizeof text, machine, value));
    cut_top(&room, 3);
    if (!word_is_pointer(value)) {
        screen_print(screen, room, shrinking(centred(FONT_SMALL, COLOUR_FAINT)),
                     "This %s fits in its word, and needs no cell.", type_name(word_type(value)));
        return;
    }
    Diagram diagram = {.panel = panel,
                       .machine = machine,
                       .room = room,
                       .columns = (int)least(room.width / COLUMN, COLUMNS_MAX),
                       .rows = (int)((room.height + ROW - CAPTION - BOX_HEIGHT) / ROW)};
    if (diagram.rows > 0) {
        draw_object(&diagram, value, 0, 0);
    }
}
