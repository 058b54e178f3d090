/* The two caches: their figures, what each line holds, the write buffer and the latest accesses. */
#include "sim/units/caches.h"
#include "tools/panel/panes/panes.h"
#include "tools/panel/panes/widgets.h"

#include <math.h>

enum { LINES_SHOWN_MAX = 1024, LINE_HEIGHT_MAX = 22, ROW = 16 };
enum { LEGEND_HEIGHT = ROW + 6, BUFFER_HEIGHT = 2 * ROW + 3 };
enum { LOG_ROOM_MIN = 250, NAMED_LINE_WIDTH = 60, CONTENTS_SIZE = 96 };

typedef struct {
    Panel *panel;
    Screen *screen;
    const Machine *machine;
    bool data; /* the data cache, and not the instruction cache */
    uint32_t sets;
    uint32_t ways;
    const Accesses *accesses; /* NULL while they are not known */
} CacheView;

typedef struct {
    bool valid;
    bool dirty;
    uint32_t number; /* of the line of memory that it holds */
} Line;

static Line line_at(const CacheView *view, uint32_t set, uint32_t way) {
    size_t index = (size_t)way * view->sets + set;
    if (view->data) {
        uint32_t entry = view->machine->dcache_tags[index];
        return (Line){entry != 0, (entry & DCACHE_DIRTY) != 0, (entry - 2) / 2};
    }
    uint32_t entry = view->machine->icache_tags[index];
    return (Line){entry != 0, false, entry - 1};
}

static void describe_contents(const CacheView *view, uint32_t line, char text[CONTENTS_SIZE]) {
    if (view->data) {
        snprintf(text, CONTENTS_SIZE, "cells %u, %u", 2 * line, 2 * line + 1);
        return;
    }
    const Image *image = view->machine->image;
    const ImageRoutine *named = NULL;
    int length =
        snprintf(text, CONTENTS_SIZE, "%u–%u", line * LINE_CODES, (line + 1) * LINE_CODES - 1);
    for (uint32_t word = 0; word < LINE_CODES && length < CONTENTS_SIZE; word++) {
        const ImageRoutine *routine = image_routine_at(image, line * LINE_CODES + word);
        if (routine && routine != named) {
            length += snprintf(text + length, CONTENTS_SIZE - (size_t)length, "%s %s",
                               named ? "," : "", image_string(image, routine->name));
            named = routine;
        }
    }
}

static Colour finding_colour(Finding finding) {
    return finding == ACCESS_HIT ? COLOUR_RING : COLOUR_ALARM;
}

static const Access *latest_access(const CacheView *view) {
    return view->accesses && view->accesses->count > 0 ? &view->accesses->latest[0] : NULL;
}

/* A dirty line has a dot as well as its colour. */
static void draw_line_box(const CacheView *view, Box box, Line line, bool named) {
    Canvas *canvas = &view->screen->canvas;
    Colour fill = line.dirty ? stall_colour(STALL_DCACHE) : stall_colour(STALL_ICACHE);
    canvas_box(canvas, box, least(box.height / 4, 3), line.valid ? fill : COLOUR_RAISED);
    if (line.dirty) {
        Point dot = {named ? box_right(box) - 7 : box_middle(box).x, box_middle(box).y};
        canvas_disc(canvas, dot, least(box.height / 4, 2.2), COLOUR_INK);
    }
}

static void draw_line(const CacheView *view, Box box, uint32_t set, uint32_t way) {
    Screen *screen = view->screen;
    Line line = line_at(view, set, way);
    bool named = box.width >= NAMED_LINE_WIDTH && box.height >= 12;
    char contents[CONTENTS_SIZE] = "empty";
    if (line.valid && (named || screen_hovering(screen, box))) {
        describe_contents(view, line.number, contents);
    }
    draw_line_box(view, box, line, named);
    if (named && line.valid) {
        Box room = box_inset(box, 4, 0);
        cut_right(&room, line.dirty ? 7 : 0);
        Style style = elastic(at_left(FONT_CODE_SMALL, COLOUR_INK));
        if (view->data && screen_width(screen, style.font, contents) > room.width) {
            screen_print(screen, room, shrinking(style), "%u",
                         2 * line.number); /* its first cell */
        } else {
            screen_text(screen, room, style, contents);
        }
    }
    const Access *latest = latest_access(view);
    if (latest && line.valid && line.number == latest->line) {
        canvas_outline(&screen->canvas, box_inset(box, -1.5, -1.5), 4, 2, COLOUR_TEXT);
    }
    screen_hint(screen, box, "Set %u%s: %s%s.%s", set,
                view->ways > 1 && way == 0 ? ", its most recently used line" : "",
                line.valid && !view->data ? "addresses " : "", contents,
                line.dirty ? "\nIt is dirty: changed since it came from memory, so it must be "
                             "written back before it is replaced."
                           : "");
}

/* Sets run across and then down, each with its ways side by side. Of a cache that is too large to
 * draw, this is the part that holds the latest access. Returns the height that it has used. */
static double draw_lines(const CacheView *view, Box room) {
    uint32_t sets = (uint32_t)clamp((double)LINES_SHOWN_MAX / view->ways, 1, view->sets);
    const Access *latest = latest_access(view);
    uint32_t first = latest ? latest->line % view->sets / sets * sets : 0;
    double label_width = screen_width(view->screen, FONT_CODE_SMALL, "0") *
                             snprintf(NULL, 0, "%u", first + sets - 1) +
                         6;
    double width = room.width - label_width;
    uint32_t across = 1;
    while (across < sets &&
           room.height * across / sets < least(14, 0.4 * width / across / view->ways)) {
        across *= 2;
    }
    uint32_t rows = sets / across;
    double height = least(room.height / rows, LINE_HEIGHT_MAX);
    uint32_t labelled = (uint32_t)ceil(10.5 / height);
    for (uint32_t row = 0; row < rows; row++) {
        Box strip = cut_top(&room, height);
        Box label = cut_left(&strip, label_width);
        if (row % labelled == 0) {
            screen_print(view->screen, label, at_left(FONT_CODE_SMALL, COLOUR_FAINT), "%u",
                         first + row * across);
        }
        for (uint32_t set = first + row * across; set < first + (row + 1) * across; set++) {
            Box ways = box_inset(cut_left(&strip, width / across), view->ways > 1 ? 1.5 : 0, 0);
            double pitch = ways.width / view->ways;
            double gap = least(least(pitch, height) / 8, 1);
            for (uint32_t way = 0; way < view->ways; way++) {
                draw_line(view, box_inset(cut_left(&ways, pitch), gap, gap), set, way);
            }
        }
    }
    return height * rows;
}

static void draw_swatch(const CacheView *view, Box *room, Line line, const char *text) {
    Box swatch = cut_left(room, 16);
    draw_line_box(view, (Box){swatch.x, box_middle(swatch).y - 4.5, 13, 9}, line, false);
    cut_left(room,
             screen_text(view->screen, *room, elastic(at_left(FONT_SMALL, COLOUR_QUIET)), text) +
                 9);
}

static void draw_legend(const CacheView *view, Box room) {
    uint64_t valid = 0;
    uint64_t dirty = 0;
    for (uint32_t way = 0; way < view->ways; way++) {
        for (uint32_t set = 0; set < view->sets; set++) {
            Line line = line_at(view, set, way);
            valid += line.valid;
            dirty += line.dirty;
        }
    }
    char text[64];
    snprintf(text, sizeof text, "%s %s", grouped(valid - dirty).text,
             view->data ? "clean" : "in use");
    draw_swatch(view, &room, (Line){.valid = true}, text);
    if (view->data) {
        snprintf(text, sizeof text, "%s dirty", grouped(dirty).text);
        draw_swatch(view, &room, (Line){.valid = true, .dirty = true}, text);
    }
    if (room.width > 90) {
        snprintf(text, sizeof text, "%s empty",
                 grouped((uint64_t)view->sets * view->ways - valid).text);
        draw_swatch(view, &room, (Line){0}, text);
    }
}

/* A line that is cleared on chip was not in the cache, so it counts as a miss here. */
static void draw_figures(const CacheView *view, Box room) {
    const Counters *counters = &view->machine->state.counters;
    const CacheLog *log = &view->panel->cache_log;
    uint64_t misses = view->data ? counters->dcache_misses + counters->dcache_fresh_lines
                                 : counters->icache_misses;
    uint64_t hits = view->data ? log->hits : counters->istack_lines_fetched - misses;
    bool known = !view->data || (view->accesses && log->has_hits);
    const char *unknown = view->accesses && log->settled ? "–" : "…";
    char rate[16] = "–";
    if (hits + misses > 0) {
        double part = (double)hits / (double)(hits + misses);
        snprintf(rate, sizeof rate, "%.1f%%", least(100 * part, misses > 0 ? 99.9 : 100));
    }
    double width = room.width / 3;
    Box boxes[3];
    for (int i = 0; i < 3; i++) {
        boxes[i] = cut_left(&room, width);
        boxes[i].width -= 6;
    }
    draw_figure(view->screen, boxes[0], COLOUR_RING, known ? grouped(hits).text : unknown, "hits");
    draw_figure(view->screen, boxes[1], COLOUR_ALARM, grouped(misses).text, "misses");
    draw_figure(view->screen, boxes[2], COLOUR_TEXT, known ? rate : unknown, "hit rate");
    if (view->data) {
        screen_hint(view->screen, boxes[1],
                    "%s read a line from memory (dcache.misses). %s cleared on chip a line of "
                    "cells that had never been used (dcache.fresh_lines).",
                    grouped(counters->dcache_misses).text,
                    grouped(counters->dcache_fresh_lines).text);
    }
}

static void draw_write_buffer(const CacheView *view, Box room) {
    Screen *screen = view->screen;
    const Machine *machine = view->machine;
    uint32_t backlog = memory_port_backlog(&machine->state);
    uint32_t left = backlog > 0 ? backlog - 1 : 0; /* after the clock that has just run */
    uint64_t written = machine->state.counters.dcache_writebacks;
    screen_hint(screen, room,
                "A dirty line that is replaced goes to the write buffer, which writes it to memory "
                "while the machine goes on. Any other use of the memory port waits for that.");
    Box caption = cut_top(&room, ROW);
    cut_left(&caption,
             screen_text(screen, caption, at_left(FONT_TITLE, COLOUR_TEXT), "Write buffer") + 6);
    screen_print(screen, caption, elastic(at_right(FONT_SMALL, COLOUR_FAINT)), "%s written back",
                 grouped(written).text);
    canvas_box(&screen->canvas, room, 4, left > 0 ? stall_colour(STALL_DCACHE) : COLOUR_RAISED);
    room = box_inset(room, 6, 0);
    if (left > 0) {
        screen_print(screen, room, shrinking(at_left(FONT_SMALL, COLOUR_INK)),
                     "a dirty line: %u more clock%s", left, plural(left));
    } else {
        screen_text(screen, room, shrinking(at_left(FONT_SMALL, COLOUR_FAINT)),
                    machine->config.dcache_write_buffer == 0 ? "this machine has none" : "empty");
    }
}

static void draw_access(const CacheView *view, Box row, const Access *access) {
    static const char *const findings[] = {"hit", "miss", "miss"};
    Screen *screen = view->screen;
    char contents[CONTENTS_SIZE];
    if (view->data) {
        snprintf(contents, sizeof contents, "cell %u%s%s", access->cell,
                 access->finding == ACCESS_FRESH ? ", cleared" : "",
                 access->evicted_dirty ? ", wrote back" : "");
    } else {
        describe_contents(view, access->line, contents);
    }
    if (access->cycle == view->machine->state.clock || screen_hovering(screen, row)) {
        canvas_box(&screen->canvas, box_inset(row, -3, 0), 3,
                   screen_hovering(screen, row) ? COLOUR_RAISED : COLOUR_NOW_BAND);
    }
    screen_target(screen, row, ACTION_SEEK, access->cycle);
    screen_hint(screen, row, "Cycle %s: %s. Click to go there.", grouped(access->cycle).text,
                contents);
    Numeral widest = grouped(view->machine->state.clock);
    screen_text(screen, cut_left(&row, screen_width(screen, FONT_CODE_SMALL, widest.text) + 0.1),
                at_right(FONT_CODE_SMALL, COLOUR_FAINT), grouped(access->cycle).text);
    cut_left(&row, 8);
    screen_text(screen, cut_left(&row, 34),
                at_left(FONT_CODE_BOLD, finding_colour(access->finding)),
                findings[access->finding]);
    char set[24];
    snprintf(set, sizeof set, "set %u", access->line % view->sets);
    cut_right(&row,
              screen_text(screen, row, elastic(at_right(FONT_CODE_SMALL, COLOUR_FAINT)), set) + 6);
    screen_text(screen, row, elastic(at_left(FONT_CODE_SMALL, COLOUR_TEXT)), contents);
}

static void draw_accesses(const CacheView *view, Box room) {
    screen_text(view->screen, cut_top(&room, ROW + 4), at_left(FONT_TITLE, COLOUR_TEXT),
                "Latest accesses");
    if (view->accesses && view->accesses->count == 0) {
        screen_text(view->screen, cut_top(&room, ROW), at_left(FONT_SMALL, COLOUR_FAINT),
                    "None lately.");
    }
    for (size_t i = 0; view->accesses && i < view->accesses->count && room.height >= ROW; i++) {
        draw_access(view, cut_top(&room, ROW), &view->accesses->latest[i]);
    }
}

static void describe_shape(const CacheView *view, uint32_t size, char *text, size_t text_size) {
    uint32_t lines = view->sets * view->ways;
    if (size == 0) {
        snprintf(text, text_size, "%s", view->data ? "a buffer of one line" : "none");
    } else if (view->ways == 1) {
        snprintf(text, text_size, "%s line%s, direct-mapped", grouped(lines).text, plural(lines));
    } else {
        snprintf(text, text_size, "%s set%s of %u lines", grouped(view->sets).text,
                 plural(view->sets), view->ways);
    }
}

static void draw_cache(const CacheView *view, Box pane) {
    const Config *config = &view->machine->config;
    uint32_t size = view->data ? config->dcache_size : config->icache_size;
    char shape[64];
    describe_shape(view, size, shape, sizeof shape);
    Box room =
        screen_pane(view->screen, pane, view->data ? "Data cache" : "Instruction cache", shape);
    screen_hint(view->screen, pane_heading(pane),
                "%s bytes: %s. A line is %d bytes, which is %s. The numbers at the left are of "
                "sets, and the line of the latest access is outlined.",
                grouped(size).text, shape, LINE_BYTES, view->data ? "two cells" : "16 code words");
    draw_figures(view, cut_top(&room, room.height < LOG_ROOM_MIN ? 33 : 40));
    cut_top(&room, 6);
    bool has_log = room.height >= LOG_ROOM_MIN;
    Box lines = room;
    lines.height -= (has_log ? room.height * 0.35 : 0) + LEGEND_HEIGHT + BUFFER_HEIGHT;
    if (size == 0 && !view->data) {
        cut_top(&room,
                screen_paragraph(
                    view->screen, lines, elastic(at_left(FONT_BODY, COLOUR_FAINT)),
                    "This machine has no instruction cache: each line of code that it fetches "
                    "comes from memory."));
    } else {
        cut_top(&room, draw_lines(view, lines));
        draw_legend(view, cut_top(&room, LEGEND_HEIGHT));
    }
    if (view->data) {
        draw_write_buffer(view, cut_top(&room, BUFFER_HEIGHT));
    }
    if (has_log) {
        cut_top(&room, 4);
        draw_accesses(view, room);
    }
}

void draw_caches(Panel *panel) {
    const Machine *machine = panel_machine(panel);
    const CacheLog *log = &panel->cache_log;
    bool logged = log->has_accesses && log->cycle == machine->state.clock;
    CacheView code = {.panel = panel,
                      .screen = &panel->screen,
                      .machine = machine,
                      .sets = machine->icache_mask + 1,
                      .ways = machine->icache_ways,
                      .accesses = logged ? &log->code : NULL};
    CacheView data = code;
    data.data = true;
    data.sets = machine->dcache_mask + 1;
    data.ways = machine->dcache_ways;
    data.accesses = logged ? &log->data : NULL;
    Box room = panel->layout.caches;
    draw_cache(&code, cut_left(&room, room.width / 2 - 3));
    cut_left(&room, 6);
    draw_cache(&data, room);
}
