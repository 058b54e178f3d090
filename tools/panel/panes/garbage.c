/* The allocator's garbage stack, with its top on the left. */
#include "tools/inspect/print.h"
#include "tools/panel/panes/panes.h"

enum { CHIP_WIDTH = 63, CHIP_HEIGHT = 20, CHIP_GAP = 4, COUNTED_MAX = 1000 };

Box garbage_mouth(const Panel *panel) {
    Box stack = panel->layout.stack;
    if (box_is_empty(panel->layout.garbage)) {
        return (Box){box_right(stack) - CHIP_WIDTH, box_middle(stack).y, CHIP_WIDTH, CHIP_HEIGHT};
    }
    return (Box){panel->layout.garbage.x + 10, panel->layout.garbage.y + 31, CHIP_WIDTH,
                 CHIP_HEIGHT};
}

static bool is_cell(const Machine *machine, uint32_t cell) {
    return cell != 0 && cell < machine->cell_limit;
}

/* Both of the allocator's lists are linked through the counts. */
static Numeral list_length(const Machine *machine, uint32_t cell) {
    uint64_t length = 0;
    for (; is_cell(machine, cell) && length <= COUNTED_MAX;
         cell = machine_cell(machine, cell)->count) {
        length++;
    }
    return length > COUNTED_MAX ? (Numeral){"over 1,000"} : grouped(length);
}

static const char *kind_name(CellKind kind) {
    if (kind == CELL_CONS || kind == CELL_FOREVER) {
        return "cons";
    }
    if (kind >= CELL_SHORT_0 && kind <= CELL_ROOT) {
        return "vector";
    }
    return kind == CELL_TABLE ? "table" : "part";
}

static void draw_dead_cell(Screen *screen, Box chip, uint32_t number, const Cell *cell,
                           double opacity) {
    Word word = word_pointer(TYPE_CONS, number);
    Word children[CELL_PARTS];
    unsigned count = cell_children(cell, children);
    Colour colour = colour_faded(tile_text_colour(word), opacity);
    canvas_outline(&screen->canvas, chip, 5, 1.2, colour);
    screen_hint(screen, chip,
                "Cell %u, a dead %s. It still holds %u pointer%s, to be released when the cell is "
                "used again.",
                number, kind_name(cell_kind(cell)), count, plural(count));
    draw_emblem(&screen->canvas, word, box_middle(cut_left(&chip, 20)), 3.6, colour);
    screen_text(screen, chip, at_left(FONT_CODE_SMALL, colour), kind_name(cell_kind(cell)));
}

/* How far a tile that is on its way to `cell` has come; 1 if none is. */
static double landing(const Panel *panel, uint32_t cell) {
    const Trail *trail = player_shown(&panel->player);
    const Move *move = &trail->moves[0];
    for (size_t i = 0; trail->move_count > 0 && i < move->route_count; i++) {
        const Route *route = &move->routes[i];
        if (route->to == PLACE_GARBAGE && word_is_normal(route->word) &&
            word_payload(route->word) == cell) {
            return player_progress(&panel->player, move->cycle);
        }
    }
    return 1;
}

void draw_garbage(Panel *panel) {
    Screen *screen = &panel->screen;
    const Machine *machine = panel_machine(panel);
    const Allocator *allocator = &machine->state.allocator;
    Box room =
        screen_pane(screen, panel->layout.garbage, "Garbage stack", "dead, waiting for reuse");
    screen_hint(screen, panel->layout.garbage,
                "When its last pointer is dropped, an object comes here whole. Its children are "
                "released only when the cell is used again, so no drop takes long.");
    screen_print(screen, cut_bottom(&room, 18), shrinking(at_left(FONT_SMALL, COLOUR_FAINT)),
                 "%s dead; %s on the free list",
                 list_length(machine, allocator->garbage_stack).text,
                 list_length(machine, allocator->free_list).text);
    uint32_t cell = allocator->garbage_stack;
    double time = landing(panel, cell);
    Box chip = garbage_mouth(panel);
    if (machine->config.allocator_release == RELEASE_EAGER && cell == 0) {
        screen_text(screen, (Box){chip.x, chip.y, room.width, chip.height},
                    shrinking(at_left(FONT_SMALL, COLOUR_FAINT)),
                    "This machine frees every part at once.");
        return;
    }
    for (bool top = true; box_right(chip) <= box_right(room); top = false) {
        if (is_cell(machine, cell)) {
            Box at = chip;
            at.x -= top ? 0 : (CHIP_WIDTH + CHIP_GAP) * (1 - ease(time, 0.2, 0.7));
            draw_dead_cell(screen, at, cell, machine_cell(machine, cell),
                           top ? ease(time, 0.9, 1) : 1);
            cell = machine_cell(machine, cell)->count;
        } else {
            canvas_box(&screen->canvas, chip, 5, colour_mix(COLOUR_PANE, COLOUR_RAISED, 0.55));
        }
        chip.x += CHIP_WIDTH + CHIP_GAP;
    }
}
