/* The threads that the tiles leave behind them: a column for each of the latest moves. They are
 * drawn as on a strip of paper that is pulled to the left, with the tiles for pens. */
#include "tools/panel/marks.h"
#include "tools/panel/panes/stack_view.h"

#include <math.h>

enum { HEAD_HEIGHT = 20, FADE_STEPS = 10, COLUMN_MIN = 50, NAMED_COLUMN_MAX = 104 };

/* A level stretch of thread covers whole pixels. */
static double level_of(const StackView *view, int place) {
    double scale = view->screen->canvas.scale;
    double half = THREAD_THICKNESS / 2.0;
    return round((box_middle(view->rows[place]).y - half) * scale) / scale + half;
}

static Box head_of(const StackView *view, Box column) {
    return box_around((Point){box_middle(column).x, box_middle(view->unit).y}, column.width - 4,
                      HEAD_HEIGHT);
}

static void draw_cross(Canvas *canvas, Point at, Colour colour) {
    canvas_line(canvas, (Point){at.x - 4, at.y - 4}, (Point){at.x + 4, at.y + 4}, 2, colour);
    canvas_line(canvas, (Point){at.x - 4, at.y + 4}, (Point){at.x + 4, at.y - 4}, 2, colour);
}

static void trace(const StackView *view, Box column, const Route *route, Path *path) {
    double middle = box_middle(column).x;
    double head = box_bottom(head_of(view, column));
    if (route->from < 0) {
        Point end = {box_right(column), level_of(view, route->to)};
        path_add(path, (Point){middle + 4, head});
        path_turn(path, (Point){middle + 4, end.y}, end);
        return;
    }
    Point start = {column.x, level_of(view, route->from)};
    path_add(path, start);
    if (route->to == PLACE_GARBAGE) {
        path_add(path, (Point){start.x + 12, start.y});
    } else if (route->to < 0) {
        path_turn(path, (Point){middle - 4, start.y}, (Point){middle - 4, head});
    } else {
        double y = level_of(view, route->to);
        path_swerve(path, (Point){column.x + 0.15 * column.width, start.y},
                    (Point){column.x + 0.85 * column.width, y});
        path_add(path, (Point){box_right(column), y});
    }
}

static void draw_thread(const StackView *view, Box column, const Route *route) {
    Canvas *canvas = &view->screen->canvas;
    Path path;
    path.count = 0;
    trace(view, column, route, &path);
    if (route->narrow && route->lane == 0 && route->from != route->to) {
        /* A gap on either side shows that it passes over the others. */
        Path gap = path;
        gap.points[0] = gap.points[1];
        gap.count--;
        canvas_stroke(canvas, &gap, THREAD_THICKNESS + 4, COLOUR_PANE);
    }
    canvas_stroke(canvas, &path, THREAD_THICKNESS, tile_line_colour(route->word));
    if (route->to == PLACE_GARBAGE) {
        draw_cross(canvas, (Point){column.x + 18, path.points[0].y}, tile_line_colour(route->word));
    }
}

static void draw_level(const StackView *view, double from, double to, double y, Word word) {
    if (from < to) {
        canvas_line(&view->screen->canvas, (Point){from, y}, (Point){to, y}, THREAD_THICKNESS,
                    tile_line_colour(word));
    }
}

static void draw_head(const StackView *view, Box column, const Move *move) {
    Screen *screen = view->screen;
    Box head = head_of(view, column);
    double room = least(head.x - view->threads.x, view->unit.x - 4 - box_right(head));
    double opacity = clamp(1 + room / 6, 0, 1);
    if (opacity == 0) {
        return;
    }
    Opcode opcode = move->instruction.opcode;
    InstructionLabel label = instruction_label(view->machine->image, move->address, opcode);
    bool now = move->cycle == view->trail->cycle;
    canvas_box(&screen->canvas, head, 5, colour_faded(now ? COLOUR_NOW : COLOUR_RAISED, opacity));
    Colour ink = colour_faded(now ? COLOUR_ON_ACCENT : COLOUR_QUIET, opacity);
    draw_instruction(screen, box_inset(head, 2, 0), centred(FONT_CODE_SMALL, ink), label.text,
                     opcode);
    screen_target(screen, head, ACTION_SEEK, move->cycle);
    screen_hint(screen, head, "%s, in cycle %s. Click to go there.", label.text,
                grouped(move->cycle).text);
}

/* At the left, and at the bottom where threads go on to words that are out of sight. */
static void fade_out(const StackView *view) {
    Box room = view->threads;
    for (int step = FADE_STEPS; step > 0; step--) {
        Colour veil = colour_faded(COLOUR_PANE, (double)step / FADE_STEPS);
        canvas_box(&view->screen->canvas, cut_left(&room, 2), 0, veil);
        canvas_box(&view->screen->canvas, cut_bottom(&room, 0.7), 0, veil);
    }
}

/* Wide enough for the instruction's name. */
static double column_width(const StackView *view, size_t age) {
    const Move *move = &view->trail->moves[age];
    Opcode opcode = move->instruction.opcode;
    InstructionLabel label = instruction_label(view->machine->image, move->address, opcode);
    double wanted = screen_width(view->screen, FONT_CODE_SMALL, label.text) + 14;
    double limit = label_is_mnemonic(opcode) ? view->threads.width : NAMED_COLUMN_MAX;
    return clamp(wanted, COLUMN_MIN, limit);
}

static Box column_of(const StackView *view, size_t age) {
    Box column = view->threads;
    column.x = box_right(view->threads);
    for (size_t newer = 0; newer <= age; newer++) {
        column.width = column_width(view, newer);
        column.x -= column.width * (newer == 0 ? view->time : 1);
    }
    return column;
}

Box latest_head(const StackView *view) {
    return head_of(view, column_of(view, 0));
}

void draw_threads(const StackView *view) {
    const Trail *trail = view->trail;
    Box strip = view->threads;
    screen_hint(view->screen, strip,
                "Each thread is the path of one tile, under the instructions that moved it. Time "
                "runs to the right. A thread that rises into an instruction was used up by it.");
    canvas_clip(&view->screen->canvas, strip);
    size_t count = 0;
    for (; count < trail->move_count && box_right(column_of(view, count)) > strip.x; count++) {
        const Move *move = &trail->moves[count];
        Box column = column_of(view, count);
        for (size_t i = move->route_count; i-- > 0;) {
            draw_thread(view, column, &move->routes[i]);
        }
    }
    const Move *oldest = count > 0 ? &trail->moves[count - 1] : &view->move;
    double start = count > 0 ? column_of(view, count - 1).x : box_right(strip);
    for (const Route *route = oldest->routes; route < oldest->routes + oldest->route_count;
         route++) {
        if (route->from >= 0 && route->from < (int)view->shown) {
            draw_level(view, strip.x, start, level_of(view, route->from), route->word);
        }
    }
    fade_out(view);
    canvas_unclip(&view->screen->canvas);
    for (size_t age = 0; age < count; age++) {
        draw_head(view, column_of(view, age), &trail->moves[age]);
    }
}
