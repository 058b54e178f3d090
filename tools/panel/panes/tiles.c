/* The tiles, at rest and on their way. */
#include "tools/panel/panes/stack_view.h"

#include "tools/inspect/print.h"

enum { LANE_GAP = 4, CHIP_HEIGHT = 20, CHIP_WIDTH = 64 };

static Box in_lane(const StackView *view, const Route *route) {
    Box box = box_blend(view->rows[route->from], view->rows[route->to], travelled(view->time));
    if (!route->narrow) {
        return box;
    }
    Box lane = box;
    lane.width = (box.width + LANE_GAP) / view->move.lanes - LANE_GAP;
    lane.x += (lane.width + LANE_GAP) * route->lane;
    return box_blend(box, lane, ease(view->time, 0, 0.2) - ease(view->time, 0.8, 1));
}

/* Operands line up in the unit, the deepest on the left, and so do results. */
static Box in_unit(const StackView *view, const Route *route, double spread) {
    bool operand = route->to == PLACE_UNIT;
    int count = 0;
    int deeper = 0;
    for (size_t i = 0; i < view->move.route_count; i++) {
        const Route *other = &view->move.routes[i];
        if ((operand ? other->to : other->from) == PLACE_UNIT) {
            count++;
            deeper += operand ? other->from > route->from : other->to > route->to;
        }
    }
    Box room = box_inset(view->unit, 6, 0);
    double pitch = least(room.width / most(count, 1), CHIP_WIDTH + LANE_GAP);
    Point middle = box_middle(room);
    middle.x += spread * pitch * (deeper - (count - 1) / 2.0);
    return box_around(middle, pitch - LANE_GAP, CHIP_HEIGHT);
}

/* Just under the name of the instruction that gives the tile or takes it. */
static Box at_instruction(const StackView *view) {
    Box head = latest_head(view);
    return box_around((Point){box_middle(head).x, box_bottom(head) + 6}, 24, 10);
}

/* Tiles change their width while they are in rows of their own, and their height while they are in
 * columns of their own, so that they do not collide. */
static Box fly(Box from, Box to, double across, double down) {
    Box wide = box_blend(from, to, across);
    Box tall = box_blend(from, to, down);
    return (Box){wide.x, tall.y, wide.width, tall.height};
}

static Box tile_box(const StackView *view, const Route *route) {
    double time = view->time;
    if (route->from >= 0 && route->to >= 0) {
        return in_lane(view, route);
    }
    if (route->from == PLACE_UNIT) {
        return fly(in_unit(view, route, ease(time, 0.42, 0.5)), view->rows[route->to],
                   ease(time, 0.8, 1), ease(time, 0.56, 0.86));
    }
    if (route->from < 0) {
        return box_blend(at_instruction(view), view->rows[route->to], ease(time, 0.55, 1));
    }
    Box start = view->rows[route->from];
    if (route->to == PLACE_UNIT) {
        return fly(start, in_unit(view, route, 1 - ease(time, 0.38, 0.48)), ease(time, 0, 0.16),
                   ease(time, 0.12, 0.32));
    }
    if (route->to == PLACE_GARBAGE) {
        Box aside = {box_right(start) + 2, box_middle(start).y - CHIP_HEIGHT / 2.0, CHIP_WIDTH,
                     CHIP_HEIGHT};
        return fly(box_blend(start, aside, ease(time, 0, 0.3)), garbage_mouth(view->panel),
                   ease(time, 0.62, 0.95), ease(time, 0.28, 0.72));
    }
    return box_blend(start, at_instruction(view), ease(time, 0, 0.32));
}

static double tile_opacity(const StackView *view, const Route *route) {
    double time = view->time;
    if (route->to == PLACE_GARBAGE) {
        /* Only the last pointer to a cell leaves any garbage: other tiles melt on the way. */
        const TileText *text = &view->trail->data_before.tiles[route->from];
        bool last = word_is_normal(route->word) && text->count == 1;
        return 1 - (last ? ease(time, 0.95, 1) : ease(time, 0.45, 0.85));
    }
    if (route->to < 0) {
        return 1 - (route->to == PLACE_UNIT ? ease(time, 0.42, 0.48) : ease(time, 0.15, 0.35));
    }
    if (route->from < 0) {
        return route->from == PLACE_UNIT ? ease(time, 0.42, 0.48) : ease(time, 0.5, 0.65);
    }
    return 1;
}

static void draw_badge(Screen *screen, Box *room, const char *text, Colour colour, double opacity) {
    double width = screen_width(screen, FONT_BODY, text) + 8;
    if (room->width > width + 56) {
        Box badge = box_around(box_middle(cut_right(room, width)), width, 15);
        cut_right(room, 4);
        canvas_box(&screen->canvas, badge, 4, colour_faded(COLOUR_INK, opacity * 0.85));
        Paint on_ink = colour_paint(colour, false); /* the badge is dark in either theme */
        screen_text(screen, badge,
                    centred(FONT_BODY, colour_faded(DARK_LIGHT(on_ink, on_ink), opacity)), text);
    }
}

static void draw_tile_text(const StackView *view, Box room, Word word, const TileText *text,
                           double opacity) {
    Screen *screen = view->screen;
    Colour ink = colour_faded(COLOUR_INK, opacity);
    char badge[32];
    if (word_is_anchored(word)) {
        bool stale = word_level(word) > view->machine->state.tags.level;
        snprintf(badge, sizeof badge, "⚓%u", word_level(word));
        draw_badge(screen, &room, badge, stale ? COLOUR_ALARM : COLOUR_ANCHOR, opacity);
    } else if (text->count > 1) {
        snprintf(badge, sizeof badge, "×%u", text->count);
        draw_badge(screen, &room, badge, COLOUR_TEXT, opacity);
    }
    Font font = {FACE_MONO_BOLD, room.height >= 24 ? 13 : 11.5};
    double spare = most(room.width - screen_width(screen, font, text->value) - 6, room.width / 3);
    double name = least(screen_width(screen, FONT_SMALL, text->name), spare);
    if (name > 0 && room.width > 50) {
        screen_text(screen, cut_right(&room, name), elastic(at_right(FONT_SMALL, ink)), text->name);
        cut_right(&room, 5);
    }
    screen_text(screen, room, elastic(at_left(font, ink)), text->value);
}

static void draw_tile(const StackView *view, Box box, Word word, const TileText *text,
                      double opacity) {
    Canvas *canvas = &view->screen->canvas;
    canvas_box(canvas, box, 6, colour_faded(tile_colour(word), opacity));
    if (box.height < 13 || box.width < 12 || opacity < 0.5) {
        return;
    }
    Box room = box_inset(box, 5, 0);
    if (box.width >= 56 || box.width < 26) {
        Box emblem = cut_left(&room, least(17, room.width));
        draw_emblem(canvas, word, (Point){emblem.x + least(6, emblem.width / 2), box_middle(box).y},
                    3.6, colour_faded(COLOUR_INK, 0.6 * opacity));
    }
    draw_tile_text(view, room, word, text, opacity);
}

void hint_word(Panel *panel, Box box, Word word, const char *name) {
    const Machine *machine = panel_machine(panel);
    screen_target(&panel->screen, box, ACTION_SELECT, word);
    if (!screen_hovering(&panel->screen, box)) {
        return;
    }
    char value[200];
    char detail[160];
    const Cell *cell = word_is_pointer(word) ? &machine->cells[word_payload(word)] : NULL;
    int length = snprintf(detail, sizeof detail, "%s", type_name(word_type(word)));
    if (!cell) {
        snprintf(detail + length, sizeof detail - (size_t)length, ", held in the word itself");
    } else if (cell_matches(cell, word)) {
        length += snprintf(detail + length, sizeof detail - (size_t)length,
                           " in cell %u, whose count is %u", word_payload(word), cell->count);
    }
    if (word_is_anchored(word)) {
        snprintf(detail + length, sizeof detail - (size_t)length,
                 ". This pointer is anchored at level %u, so it is not counted", word_level(word));
    }
    screen_hint(&panel->screen, box, "%s%s%s\n%s.", name, name[0] != '\0' ? " = " : "",
                print_word_briefly(value, sizeof value, machine, word), detail);
}

/* The way that is still ahead of a tile that passes others, and the register where it ends. */
static void draw_way(const StackView *view, const Route *route, Box box) {
    Canvas *canvas = &view->screen->canvas;
    Box goal = view->rows[route->to];
    bool rising = route->to < route->from;
    Point from = {box_middle(box).x, rising ? box.y - 2 : box_bottom(box) + 2};
    Point to = {from.x, box_middle(goal).y};
    if ((rising ? from.y - to.y : to.y - from.y) > 9) {
        Path path = {{from, to}, 2};
        canvas_arrow(canvas, &path, 2, tile_line_colour(route->word));
    }
}

static void draw_tie(const StackView *view, Word word, Box box) {
    Point eye;
    if (word_is_anchored(word) && box.height > 8 &&
        anchor_eye(view->panel, word_level(word), &eye)) {
        /* Each level has an upright of its own, between the panes. */
        Point from = {box_right(view->rows[0]) + NUMBER_WIDTH + 4, box_middle(box).y + 3};
        double x = eye.x - 10 - 4.0 * (word_level(word) % 4);
        double turn = clamp((eye.y - from.y) / 2, -6, 6);
        Path path = {{from, {x - 6, from.y}}, 2};
        path_turn(&path, (Point){x, from.y}, (Point){x, from.y + turn});
        path_add(&path, (Point){x, eye.y - turn});
        path_turn(&path, (Point){x, eye.y}, (Point){x + 6, eye.y});
        path_add(&path, eye);
        canvas_stroke(&view->screen->canvas, &path, 1.4, COLOUR_ANCHOR);
        canvas_disc(&view->screen->canvas, from, 2.5, COLOUR_ANCHOR);
    }
}

static void draw_route(const StackView *view, const Route *route) {
    bool arrived = route->to >= 0 && route->to < TILE_ROWS;
    const TileText *text = arrived ? &view->trail->data.tiles[route->to]
                                   : &view->trail->data_before.tiles[route->from];
    Box box = tile_box(view, route);
    double opacity = tile_opacity(view, route);
    if (route->to == PLACE_GARBAGE) {
        screen_cover(view->screen, false);
    }
    Word word = arrived ? view->trail->data.top.words[route->to] : route->word;
    draw_tile(view, box, word, text, opacity);
    if (arrived && view->time == 1 && !box_is_empty(box)) {
        hint_word(view->panel, box, word, text->names);
        if (view->panel->has_selection && view->panel->selected == word) {
            canvas_outline(&view->screen->canvas, box_inset(box, -2, -2), 8, 1.5, COLOUR_TEXT);
        }
    }
}

void draw_tiles(const StackView *view) {
    const Route *end = view->move.routes + view->move.route_count;
    for (const Route *route = view->move.routes; route < end; route++) {
        if (route->narrow) {
            Box box = tile_box(view, route);
            canvas_line(&view->screen->canvas, (Point){view->rows[0].x, box_middle(box).y},
                        box_middle(box), THREAD_THICKNESS, tile_line_colour(route->word));
        }
        if (route->narrow && route->from != route->to && view->time > 0.1) {
            draw_way(view, route, tile_box(view, route));
        }
        if (route->to >= 0 && route->to < TILE_ROWS && (route->from >= 0 || view->time > 0.9)) {
            draw_tie(view, view->trail->data.top.words[route->to], tile_box(view, route));
        }
    }
    for (const Route *route = view->move.routes; route < end; route++) {
        draw_route(view, route);
    }
}
