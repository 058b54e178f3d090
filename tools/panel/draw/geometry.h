/* Positions are in points: a canvas's scale gives the pixels to each. */
#ifndef RONDO_TOOLS_PANEL_DRAW_GEOMETRY_H
#define RONDO_TOOLS_PANEL_DRAW_GEOMETRY_H

#include <stdbool.h>

typedef struct {
    double x;
    double y;
} Point;

typedef struct {
    double x;
    double y;
    double width;
    double height;
} Box;

static inline double least(double one, double other) {
    return one < other ? one : other;
}

static inline double most(double one, double other) {
    return one > other ? one : other;
}

static inline double clamp(double value, double low, double high) {
    return least(most(value, low), high);
}

static inline double blend(double from, double to, double part) {
    return from + (to - from) * part;
}

/* 0 until `time` reaches `start`, 1 from `end`, and an S-curve between. */
static inline double ease(double time, double start, double end) {
    double part = clamp((time - start) / (end - start), 0, 1);
    return part * part * (3 - 2 * part);
}

static inline double box_right(Box box) {
    return box.x + box.width;
}

static inline double box_bottom(Box box) {
    return box.y + box.height;
}

static inline Point box_middle(Box box) {
    return (Point){box.x + box.width / 2, box.y + box.height / 2};
}

static inline Box box_around(Point middle, double width, double height) {
    return (Box){middle.x - width / 2, middle.y - height / 2, width, height};
}

static inline Box box_inset(Box box, double across, double down) {
    return (Box){box.x + across, box.y + down, box.width - 2 * across, box.height - 2 * down};
}

static inline Box box_blend(Box from, Box to, double part) {
    return (Box){blend(from.x, to.x, part), blend(from.y, to.y, part),
                 blend(from.width, to.width, part), blend(from.height, to.height, part)};
}

/* The part that two boxes share; its width or height is not positive if there is none. */
static inline Box box_common(Box one, Box other) {
    double x = most(one.x, other.x);
    double y = most(one.y, other.y);
    return (Box){x, y, least(box_right(one), box_right(other)) - x,
                 least(box_bottom(one), box_bottom(other)) - y};
}

static inline bool box_is_empty(Box box) {
    return box.width <= 0 || box.height <= 0;
}

static inline bool box_holds(Box box, Point point) {
    return point.x >= box.x && point.x < box_right(box) && point.y >= box.y &&
           point.y < box_bottom(box);
}

/* Each of these cuts a strip from one side of `box` and returns the strip. */
static inline Box cut_top(Box *box, double height) {
    Box strip = {box->x, box->y, box->width, height};
    box->y += height;
    box->height -= height;
    return strip;
}

static inline Box cut_bottom(Box *box, double height) {
    box->height -= height;
    return (Box){box->x, box_bottom(*box), box->width, height};
}

static inline Box cut_left(Box *box, double width) {
    Box strip = {box->x, box->y, width, box->height};
    box->x += width;
    box->width -= width;
    return strip;
}

static inline Box cut_right(Box *box, double width) {
    box->width -= width;
    return (Box){box_right(*box), box->y, width, box->height};
}

#endif
