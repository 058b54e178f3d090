#include "tools/panel/draw/theme.h"

#include <math.h>

#define BOTH(paint) DARK_LIGHT(paint, paint)

/* Chosen to stay apart under each of the three kinds of dichromacy; a test measures that. */
const Colour tile_colours[TILE_COLOUR_COUNT] = {
    BOTH(0xff7ea7dcU), BOTH(0xffee8866U), BOTH(0xffeedd88U), BOTH(0xff43b296U),
    BOTH(0xffffaac1U), BOTH(0xffa5e3ffU), BOTH(0xffb3c040U)};

enum { EMBLEM_COUNT = 5 };

static bool is_truth(Word word) {
    return word == WORD_NIL || word == WORD_T;
}

/* Neighbouring integers, and neighbouring cells, get neighbouring numbers and so differ. */
static uint64_t identity(Word word) {
    uint64_t kind = word_is_pointer(word) ? TYPE_CONS : word_type(word);
    uint64_t number =
        word_is_integer(word) ? (uint64_t)word_integer(word) : word_payload(word) + 3 * kind;
    return number + ((number >> 5U) * 0x9e3779b97f4a7c15U >> 48U);
}

Colour tile_colour(Word word) {
    if (is_truth(word)) {
        return word == WORD_T ? DARK_LIGHT(0xfff1f3f6U, 0xffd9dee6U) : BOTH(0xff9ba5b4U);
    }
    return tile_colours[identity(word) % TILE_COLOUR_COUNT];
}

/* Pale colours stand out on a dark pane as they are, but are lost on a white one. */
static Colour deepened(Colour colour, double part) {
    return colour_mix(colour, DARK_LIGHT(colour_paint(colour, false), 0xff000000U), part);
}

Colour tile_line_colour(Word word) {
    return deepened(tile_colour(word), 0.16);
}

Colour tile_text_colour(Word word) {
    return deepened(tile_colour(word), 0.5);
}

void draw_emblem(Canvas *canvas, Word word, Point middle, double radius, Colour colour) {
    static const struct {
        size_t corners;
        double start; /* in turns, clockwise from the top */
        double size;
    } emblems[EMBLEM_COUNT] = {
        {0, 0, 1}, {3, 0, 1.3}, {4, 0.125, 1.25}, {3, 0.5, 1.3}, {4, 0, 1.25}};
    size_t choice = identity(word) % EMBLEM_COUNT;
    size_t count = emblems[choice].corners;
    if (is_truth(word)) {
        canvas_outline(canvas, box_around(middle, 2 * radius, 2 * radius), radius, 1.2, colour);
    } else if (count == 0) {
        canvas_disc(canvas, middle, radius, colour);
    } else {
        Point corners[4];
        radius *= emblems[choice].size;
        for (size_t i = 0; i < count; i++) {
            double angle = 2 * M_PI * (emblems[choice].start + (double)i / (double)count);
            corners[i] = (Point){middle.x + radius * sin(angle), middle.y - radius * cos(angle)};
        }
        canvas_polygon(canvas, corners, count, colour);
    }
}

Colour stall_colour(Stall stall) {
    /* Blues for code, yellows for the data stack and the ALU, reds for the heap. */
    static const Paint paints[STALL_COUNT] = {
        [STALL_FETCH] = 0xffacecf7U,  [STALL_ICACHE] = 0xff5a9bdeU, [STALL_ISTACK] = 0xff9984f6U,
        [STALL_JUMP] = 0xffd5c8ffU,   [STALL_DSTACK] = 0xffb4b81eU, [STALL_PERMUTE] = 0xff888639U,
        [STALL_ALU] = 0xfff5e79eU,    [STALL_HEAP] = 0xffffa4b3U,   [STALL_DCACHE] = 0xffed7351U,
        [STALL_ANCHOR] = 0xff44bb99U, [STALL_DEVICE] = 0xffbdd8d2U};
    if (stall == STALL_TRAP) {
        return DARK_LIGHT(0xffffffffU, 0xff7f8388U);
    }
    return stall == STALL_NONE ? DARK_LIGHT(0xff4d5a6eU, 0xff46536aU) : BOTH(paints[stall]);
}
