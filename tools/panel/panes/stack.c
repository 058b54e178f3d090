/* The data stack's hardware: the ALU and its busses, the registers, the stack cache and memory. */
#include "tools/panel/panes/stack_view.h"

enum {
    ROW_HEIGHT_MIN = 18,
    ROWS_MIN = 3,
    UNIT_INSET = 32,
    ZONES_ROOM_MIN = 330,
    BUSSES = 3,
    BUS_PITCH = 6,
    DEEP_CHIPS = 48,
    ZONE_HEIGHT = 27,
    BOUNDARY_HEIGHT = 16
};

/* The top registers, where most happens, are the tallest. */
static double row_weight(int place) {
    return most(1, 1.8 - 0.1 * place);
}

static void place_rows(StackView *view, Box room) {
    double total = 0;
    while (view->shown < TILE_ROWS) {
        int place = (int)view->shown;
        double weight = row_weight(place);
        if (place >= ROWS_MIN && room.height * weight / (total + weight) < ROW_HEIGHT_MIN) {
            break;
        }
        total += weight;
        view->shown++;
    }
    double unit = room.height / total;
    for (int place = 0; place <= TILE_ROWS; place++) {
        view->rows[place] = place < (int)view->shown
                                ? box_inset(cut_top(&room, unit * row_weight(place)), 0, 1.5)
                                : (Box){room.x, room.y + 4, room.width, 0};
    }
}

/* The latest move, if it belongs to the instruction that this clock worked on. */
static const Move *present_move(const StackView *view) {
    const Trail *trail = view->trail;
    if (trail->move_count == 0) {
        return NULL;
    }
    for (uint64_t age = 1; age <= trail->cycle - trail->moves[0].cycle; age++) {
        if (trail->stalls[age] == STALL_NONE) {
            return NULL;
        }
    }
    return &trail->moves[0];
}

static const char *unit_name(Opcode opcode) {
    switch (instruction_table[opcode].group) {
    case GROUP_COPY:
    case GROUP_LIST:
    case GROUP_VECTOR:
    case GROUP_TABLE:
        return "Heap";
    case GROUP_DEVICE:
        return "Port";
    default:
        return "ALU";
    }
}

/* "6 7 → 42", from the tiles that the move took into the unit and brought out of it. */
static int describe_work(const StackView *view, const Move *move, Buffer *text) {
    int reach = 0;
    for (size_t i = move->route_count; i-- > 0;) {
        const Route *route = &move->routes[i];
        if (route->to == PLACE_UNIT) {
            buffer_format(text, "%s ", view->trail->data_before.tiles[route->from].value);
            reach = reach > route->from ? reach : route->from + 1;
        }
    }
    buffer_add_text(text, instruction_table[move->instruction.opcode].mnemonic);
    if (screen_width(view->screen, FONT_CODE, buffer_text(text)) > view->unit.width * 0.7) {
        buffer_truncate(text, 0); /* to leave room for the results */
        buffer_add_text(text, instruction_table[move->instruction.opcode].mnemonic);
    }
    for (size_t i = move->route_count, results = 0; i-- > 0;) {
        const Route *route = &move->routes[i];
        if (route->from == PLACE_UNIT) {
            buffer_format(text, results++ == 0 ? " → %s" : " %s",
                          view->trail->data.tiles[route->to].value);
            reach = reach > route->to ? reach : route->to + 1;
        }
    }
    return reach;
}

/* The top registers have a bus each. The parallel instructions use more; those share a trunk. */
static void draw_busses(const StackView *view, int lit) {
    lit = lit < (int)view->shown ? lit : (int)view->shown;
    for (int place = lit > BUSSES ? lit : BUSSES; place-- > 0;) {
        int bus = place < BUSSES ? place : BUSSES - 1;
        Point start = {box_right(view->rows[place]) + NUMBER_WIDTH + 3,
                       box_middle(view->rows[place]).y - 2};
        Point end = {box_right(view->unit), box_middle(view->unit).y + (1 - bus) * BUS_PITCH};
        double x = start.x + 7 + bus * BUS_PITCH;
        Path path = {{start, {x - 5, start.y}}, 2};
        path_turn(&path, (Point){x, start.y}, (Point){x, start.y - 5});
        path_add(&path, (Point){x, end.y + 5});
        path_turn(&path, (Point){x, end.y}, (Point){x - 5, end.y});
        path_add(&path, end);
        canvas_stroke(&view->screen->canvas, &path, 2, place < lit ? COLOUR_NOW : COLOUR_LINE);
    }
    Box all = {box_right(view->unit), view->unit.y, 48, box_bottom(view->rows[2]) - view->unit.y};
    screen_hint(view->screen, all,
                "Busses wire the top registers straight to the ALU, so an instruction names no "
                "operands. Those in use are lit.");
}

static void draw_unit(const StackView *view) {
    Screen *screen = view->screen;
    const Move *move = present_move(view);
    const Sequencer *sequencer = &view->machine->state.sequencer;
    Opcode opcode = move ? move->instruction.opcode : (Opcode)sequencer->opcode;
    Buffer text = {0};
    int lit = move ? describe_work(view, move, &text) : 0;
    if (!move && sequencer->stall == STALL_ALU && view->trail->clocks > 0) {
        lit = instruction_table[opcode].takes > 0 ? instruction_table[opcode].takes : BUSSES;
        buffer_format(&text, "%s, still working", instruction_table[opcode].mnemonic);
    }
    lit = lit > 0 && lit < instruction_table[opcode].takes ? instruction_table[opcode].takes : lit;
    draw_busses(view, lit);
    canvas_box(&screen->canvas, view->unit, 8, lit ? COLOUR_NOW_BAND : COLOUR_RAISED);
    canvas_outline(&screen->canvas, view->unit, 8, 1.5, lit ? COLOUR_NOW : COLOUR_LINE);
    Box room = box_inset(view->unit, 5, 3);
    if (!lit) {
        screen_text(screen, room, centred(FONT_TITLE, COLOUR_FAINT), "ALU");
    } else if (!move || view->time == 1 || view->time == 0) { /* else the tiles are in it */
        screen_text(screen, cut_top(&room, 13), centred((Font){FACE_SANS_BOLD, 10}, COLOUR_NOW),
                    unit_name(opcode));
        Font font = screen_width(screen, FONT_CODE, buffer_text(&text)) > room.width
                        ? FONT_CODE_SMALL
                        : FONT_CODE;
        screen_text(screen, room, elastic(centred(font, COLOUR_TEXT)), buffer_text(&text));
    }
    screen_hint(screen, view->unit,
                "Operands leave the stack for this unit, and results come back.%s%s",
                lit ? "\n" : "", lit ? buffer_text(&text) : "");
    buffer_free(&text);
}

static void draw_registers(const StackView *view) {
    const MachineState *state = &view->machine->state;
    uint32_t capacity = view->machine->config.dstack_capacity;
    uint32_t on_chip =
        state->dstack.spilled > 0 ? state->dstack.depth - state->dstack.spilled : capacity;
    for (uint32_t place = 0; place < view->shown; place++) {
        Box row = view->rows[place];
        canvas_box(&view->screen->canvas, row, 6,
                   place < on_chip ? colour_mix(COLOUR_PANE, COLOUR_RAISED, 0.55)
                                   : COLOUR_BACKGROUND);
        screen_print(view->screen, (Box){box_right(row) + 4, row.y, NUMBER_WIDTH - 3, row.height},
                     at_left(FONT_CODE_SMALL, COLOUR_FAINT), "$%u", place);
    }
}

/* A dashed line across the pane, with its name `along` the way from the left of `room`. */
static void draw_boundary(Screen *screen, Box line, Box room, double along, Colour colour,
                          const char *name, const char *hint) {
    canvas_dashes(&screen->canvas, line, colour);
    double width = screen_width(screen, FONT_SMALL, name) + 8;
    Box label = {room.x + (room.width - width) * along, line.y - 6.5, width, 14};
    canvas_box(&screen->canvas, label, 3, COLOUR_PANE);
    screen_text(screen, label, centred(FONT_SMALL, colour), name);
    screen_hint(screen, label, "%s", hint);
}

/* A chip for each word from `place` down, while they last. */
static void draw_chips(const StackView *view, Box room, uint32_t place, uint32_t words,
                       uint32_t slots) {
    double pitch = room.width / DEEP_CHIPS;
    uint32_t depth = view->machine->state.dstack.depth;
    for (uint32_t i = 0; i < slots && i < DEEP_CHIPS; i++) {
        Box chip = box_inset(cut_left(&room, pitch), 1, 0);
        Word word = i < words ? view->machine->dstack[depth - 1 - place - i] : 0;
        canvas_box(&view->screen->canvas, chip, 2, i < words ? tile_colour(word) : COLOUR_RAISED);
        if (i < words) {
            hint_word(view->panel, chip, word, "");
        }
    }
}

static void draw_zone(const StackView *view, Box zone, const char *name, uint32_t place,
                      uint32_t words, uint32_t slots) {
    Box caption = cut_left(&zone, 104);
    screen_text(view->screen, cut_top(&caption, 14), at_left(FONT_SMALL, COLOUR_QUIET), name);
    screen_print(view->screen, cut_top(&caption, 13), at_left(FONT_SMALL, COLOUR_FAINT),
                 "%s word%s", grouped(words).text, plural(words));
    draw_chips(view, box_inset(zone, 0, 5), place, words, slots);
}

static uint32_t beyond(uint32_t count, uint32_t first) {
    return count > first ? count - first : 0;
}

static const char spill_hint[] =
    "Words above this line are on the chip. When it is full, the "
    "deepest are written to memory, and read back when they are needed.";
static const char edge_hint[] = "Above this line, any rearrangement of the tiles takes one clock. "
                                "Reaching deeper takes more.";

static uint32_t spill_place(const Machine *machine) {
    const DataStack *stack = &machine->state.dstack;
    return stack->spilled > 0 ? stack->depth - stack->spilled : machine->config.dstack_capacity;
}

/* The two dashed lines, where they pass between tiles. */
static void draw_boundaries_among_rows(const StackView *view, Box across) {
    uint32_t reach = view->machine->perm_reach;
    uint32_t spill = spill_place(view->machine);
    bool both = reach == spill;
    if (spill < view->shown) {
        draw_boundary(view->screen, (Box){across.x, view->rows[spill].y - 2, across.width, 1},
                      view->threads, 1, COLOUR_QUIET, both ? "spill" : "spill boundary",
                      spill_hint);
    }
    if (reach < view->shown) {
        draw_boundary(view->screen, (Box){across.x, view->rows[reach].y - 2, across.width, 1},
                      view->threads, 0, COLOUR_QUIET, "permutation edge", edge_hint);
    }
}

static void draw_depths(const StackView *view, Box room) {
    const Machine *machine = view->machine;
    const DataStack *stack = &machine->state.dstack;
    uint32_t on_chip = stack->depth - stack->spilled;
    Box edge = {room.x, box_middle(cut_top(&room, BOUNDARY_HEIGHT)).y, room.width, 1};
    Box cache = cut_top(&room, ZONE_HEIGHT);
    Box spill = {room.x, box_middle(cut_top(&room, BOUNDARY_HEIGHT)).y, room.width, 1};
    draw_zone(view, cache, view->shown < machine->perm_reach ? "Deeper, on chip" : "Stack cache",
              view->shown, beyond(on_chip, view->shown),
              beyond(machine->config.dstack_capacity, view->shown));
    draw_zone(view, room, "Spilled to memory", on_chip, stack->spilled, stack->spilled);
    if (spill_place(machine) >= view->shown) {
        draw_boundary(view->screen, spill, spill, 1, COLOUR_QUIET, "spill boundary", spill_hint);
    }
    char name[64] = "edge of the permutation unit";
    if (machine->perm_reach > view->shown) {
        snprintf(name, sizeof name, "the permutation unit reaches on to $%u",
                 machine->perm_reach - 1);
    }
    if (machine->perm_reach >= view->shown) {
        draw_boundary(view->screen, edge, edge, 1, COLOUR_QUIET, name, edge_hint);
    }
}

/* The same in one line, for a low pane. */
static void draw_depths_briefly(const StackView *view, Box room) {
    const DataStack *stack = &view->machine->state.dstack;
    screen_print(view->screen, room, shrinking(at_right(FONT_SMALL, COLOUR_FAINT)),
                 "%s deeper on chip; %s spilled to memory",
                 grouped(beyond(stack->depth - stack->spilled, view->shown)).text,
                 grouped(stack->spilled).text);
}

void draw_stack(Panel *panel) {
    StackView view = {.panel = panel,
                      .screen = &panel->screen,
                      .machine = panel_machine(panel),
                      .trail = player_shown(&panel->player),
                      .time = 1};
    const Trail *trail = view.trail;
    view.time = trail->move_count > 0 ? player_progress(&panel->player, trail->moves[0].cycle) : 1;
    if (view.time < 1) {
        view.move = trail->moves[0];
    } else {
        move_rest(&view.move, &trail->data.top);
    }
    char subtitle[96];
    uint32_t depth = view.machine->state.dstack.depth;
    snprintf(subtitle, sizeof subtitle, "%s value%s; each trails a thread through recent moves",
             grouped(depth).text, plural(depth));
    Box room = screen_pane(view.screen, panel->layout.stack, "Data stack", subtitle);
    bool low = room.height < ZONES_ROOM_MIN;
    Box depths = cut_bottom(&room, low ? BOUNDARY_HEIGHT : 2 * (ZONE_HEIGHT + BOUNDARY_HEIGHT));
    cut_right(&room, NUMBER_WIDTH + 24);
    Box column = cut_right(&room, room.width * 0.5);
    view.threads = room;
    view.unit = cut_top(&column, 34);
    cut_left(&view.unit, UNIT_INSET);
    cut_top(&column, 6);
    place_rows(&view, column);

    draw_registers(&view);
    draw_threads(&view);
    draw_unit(&view);
    draw_boundaries_among_rows(&view, depths);
    (low ? draw_depths_briefly : draw_depths)(&view, depths);
    draw_tiles(&view);
}
