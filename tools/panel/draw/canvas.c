#include "tools/panel/draw/canvas.h"

#include <math.h>
#include <stdlib.h>

enum { OPAQUE = 255, CURVE_PIECES = 14 };

static uint32_t opacity_of(Paint paint) {
    return paint >> 24U;
}

/* `weight` is 0 to 255. Red and blue are mixed in one multiplication. */
static uint32_t mixed(uint32_t under, uint32_t over, uint32_t weight) {
    weight += weight >> 7U;
    uint32_t red_blue = (under & 0xff00ffU) * (256 - weight) + (over & 0xff00ffU) * weight;
    uint32_t green = (under & 0xff00U) * (256 - weight) + (over & 0xff00U) * weight;
    return 0xff000000U | (red_blue >> 8U & 0xff00ffU) | (green >> 8U & 0xff00U);
}

static Paint faded(Paint paint, double opacity) {
    return (paint & 0xffffffU) | (uint32_t)(opacity_of(paint) * clamp(opacity, 0, 1)) << 24U;
}

Colour colour_faded(Colour colour, double opacity) {
    return DARK_LIGHT(faded(colour_paint(colour, false), opacity),
                      faded(colour_paint(colour, true), opacity));
}

Colour colour_mix(Colour from, Colour to, double part) {
    uint32_t weight = (uint32_t)(OPAQUE * clamp(part, 0, 1));
    return DARK_LIGHT(mixed(colour_paint(from, false), colour_paint(to, false), weight),
                      mixed(colour_paint(from, true), colour_paint(to, true), weight));
}

bool canvas_resize(Canvas *canvas, int width, int height, double scale) {
    if (width != canvas->width || height != canvas->height) {
        size_t count = (size_t)width * (size_t)height;
        Canvas resized = {.pixels = calloc(count, sizeof(uint32_t)),
                          .coverage = calloc(count, 1),
                          .width = width,
                          .height = height,
                          .light = canvas->light};
        if (!resized.pixels || !resized.coverage) {
            canvas_free(&resized);
            return false;
        }
        canvas_free(canvas);
        *canvas = resized;
    }
    canvas->scale = scale;
    canvas_unclip(canvas);
    return true;
}

void canvas_free(Canvas *canvas) {
    free(canvas->pixels);
    free(canvas->coverage);
    *canvas = (Canvas){0};
}

Box canvas_bounds(const Canvas *canvas) {
    return (Box){0, 0, canvas->width / canvas->scale, canvas->height / canvas->scale};
}

static int smaller(int one, int other) {
    return one < other ? one : other;
}

static int larger(int one, int other) {
    return one > other ? one : other;
}

static PixelBox within(PixelBox box, PixelBox limit) {
    return (PixelBox){larger(box.left, limit.left), larger(box.top, limit.top),
                      smaller(box.right, limit.right), smaller(box.bottom, limit.bottom)};
}

static PixelBox snapped(const Canvas *canvas, Box box) {
    double scale = canvas->scale;
    return (PixelBox){(int)lround(box.x * scale), (int)lround(box.y * scale),
                      (int)lround(box_right(box) * scale), (int)lround(box_bottom(box) * scale)};
}

void canvas_clip(Canvas *canvas, Box box) {
    canvas->clip = within(snapped(canvas, box), (PixelBox){0, 0, canvas->width, canvas->height});
}

void canvas_unclip(Canvas *canvas) {
    canvas->clip = (PixelBox){0, 0, canvas->width, canvas->height};
}

static size_t offset_of(const Canvas *canvas, int x, int y) {
    return (size_t)y * (size_t)canvas->width + (size_t)x;
}

static void plot(Canvas *canvas, int x, int y, Colour colour, double coverage) {
    if (coverage > 0) {
        uint32_t *pixel = &canvas->pixels[offset_of(canvas, x, y)];
        Paint paint = colour_paint(colour, canvas->light);
        *pixel = mixed(*pixel, paint, (uint32_t)(opacity_of(paint) * least(coverage, 1)));
    }
}

/* Works in groups of a fixed size, which compilers turn into vector instructions. */
static void fill_row(uint32_t *pixels, int count, Paint paint) {
    enum { GROUP = 8 };
    uint32_t weight = opacity_of(paint);
    int done = 0;
    for (; weight == OPAQUE && done + GROUP <= count; done += GROUP) {
        for (int i = 0; i < GROUP; i++) {
            pixels[done + i] = paint;
        }
    }
    for (; done + GROUP <= count; done += GROUP) {
        for (int i = 0; i < GROUP; i++) {
            pixels[done + i] = mixed(pixels[done + i], paint, weight);
        }
    }
    for (; done < count; done++) {
        pixels[done] = mixed(pixels[done], paint, weight);
    }
}

static void fill(Canvas *canvas, PixelBox box, Colour colour) {
    box = within(box, canvas->clip);
    for (int y = box.top; y < box.bottom && box.left < box.right; y++) {
        fill_row(&canvas->pixels[offset_of(canvas, box.left, y)], box.right - box.left,
                 colour_paint(colour, canvas->light));
    }
}

/* The part of a ring, between two radii in pixels, that lies in `area`. */
static void fill_ring(Canvas *canvas, PixelBox area, Point middle, double outer, double inner,
                      Colour colour) {
    area = within(area, canvas->clip);
    for (int y = area.top; y < area.bottom; y++) {
        for (int x = area.left; x < area.right; x++) {
            double across = x + 0.5 - middle.x;
            double down = y + 0.5 - middle.y;
            double distance = sqrt(across * across + down * down);
            double hole = inner > 0 ? clamp(inner + 0.5 - distance, 0, 1) : 0;
            plot(canvas, x, y, colour, clamp(outer + 0.5 - distance, 0, 1) - hole);
        }
    }
}

static void fill_corners(Canvas *canvas, PixelBox box, int outer, int inner, Colour colour) {
    for (int corner = 0; corner < 4; corner++) {
        bool east = corner % 2 == 1;
        bool south = corner >= 2;
        int left = east ? box.right - outer : box.left;
        int top = south ? box.bottom - outer : box.top;
        Point middle = {east ? left : left + outer, south ? top : top + outer};
        fill_ring(canvas, (PixelBox){left, top, left + outer, top + outer}, middle, outer, inner,
                  colour);
    }
}

static int corner_pixels(const Canvas *canvas, PixelBox box, double radius) {
    int room = smaller(box.right - box.left, box.bottom - box.top) / 2;
    return larger(0, smaller((int)lround(radius * canvas->scale), room));
}

void canvas_box(Canvas *canvas, Box box, double radius, Colour colour) {
    PixelBox at = snapped(canvas, box);
    int corner = corner_pixels(canvas, at, radius);
    fill(canvas, (PixelBox){at.left + corner, at.top, at.right - corner, at.top + corner}, colour);
    fill(canvas, (PixelBox){at.left, at.top + corner, at.right, at.bottom - corner}, colour);
    fill(canvas, (PixelBox){at.left + corner, at.bottom - corner, at.right - corner, at.bottom},
         colour);
    fill_corners(canvas, at, corner, 0, colour);
}

void canvas_outline(Canvas *canvas, Box box, double radius, double thickness, Colour colour) {
    PixelBox at = snapped(canvas, box);
    int edge = larger(1, (int)lround(thickness * canvas->scale));
    int corner = larger(edge, corner_pixels(canvas, at, radius));
    PixelBox in = {at.left + corner, at.top + corner, at.right - corner, at.bottom - corner};
    fill(canvas, (PixelBox){in.left, at.top, in.right, at.top + edge}, colour);
    fill(canvas, (PixelBox){in.left, at.bottom - edge, in.right, at.bottom}, colour);
    fill(canvas, (PixelBox){at.left, in.top, at.left + edge, in.bottom}, colour);
    fill(canvas, (PixelBox){at.right - edge, in.top, at.right, in.bottom}, colour);
    fill_corners(canvas, at, corner, corner - edge, colour);
}

void canvas_dashes(Canvas *canvas, Box strip, Colour colour) {
    enum { DASH = 5, PERIOD = 9 };
    strip.y = round(strip.y * canvas->scale) / canvas->scale; /* so that all are equally thick */
    for (int along = 0; along + DASH <= strip.width; along += PERIOD) {
        canvas_box(canvas, (Box){strip.x + along, strip.y, DASH, strip.height}, 0, colour);
    }
}

static Point in_pixels(const Canvas *canvas, Point point) {
    return (Point){point.x * canvas->scale, point.y * canvas->scale};
}

/* The visible pixels within `margin` of the box that has two points, in pixels, at its corners. */
static PixelBox near(const Canvas *canvas, Point one, Point other, double margin) {
    PixelBox box = {
        (int)floor(least(one.x, other.x) - margin), (int)floor(least(one.y, other.y) - margin),
        (int)ceil(most(one.x, other.x) + margin), (int)ceil(most(one.y, other.y) + margin)};
    return within(box, canvas->clip);
}

void canvas_disc(Canvas *canvas, Point middle, double radius, Colour colour) {
    middle = in_pixels(canvas, middle);
    radius *= canvas->scale;
    fill_ring(canvas, near(canvas, middle, middle, radius + 1), middle, radius, 0, colour);
}

void canvas_polygon(Canvas *canvas, const Point *corners, size_t count, Colour colour) {
    enum { CORNERS_MAX = 8 };
    Point inward[CORNERS_MAX];
    double offsets[CORNERS_MAX];
    Point low = in_pixels(canvas, corners[0]);
    Point high = low;
    double turn = (corners[1].x - corners[0].x) * (corners[2].y - corners[1].y) -
                  (corners[1].y - corners[0].y) * (corners[2].x - corners[1].x);
    count = count < CORNERS_MAX ? count : CORNERS_MAX;
    for (size_t i = 0; i < count; i++) {
        Point from = in_pixels(canvas, corners[i]);
        Point to = in_pixels(canvas, corners[(i + 1) % count]);
        double length = copysign(most(hypot(to.x - from.x, to.y - from.y), 1e-9), turn);
        inward[i] = (Point){(from.y - to.y) / length, (to.x - from.x) / length};
        offsets[i] = 0.5 - inward[i].x * from.x - inward[i].y * from.y;
        low = (Point){least(low.x, from.x), least(low.y, from.y)};
        high = (Point){most(high.x, from.x), most(high.y, from.y)};
    }
    PixelBox area = near(canvas, low, high, 1);
    for (int y = area.top; y < area.bottom; y++) {
        for (int x = area.left; x < area.right; x++) {
            double inside = 1;
            for (size_t i = 0; i < count; i++) {
                double depth = inward[i].x * (x + 0.5) + inward[i].y * (y + 0.5) + offsets[i];
                inside = least(inside, depth);
            }
            plot(canvas, x, y, colour, inside);
        }
    }
}

/* Raises the coverage of the pixels within `reach` of a straight piece. */
static void cover(Canvas *canvas, Point from, Point to, double reach) {
    Point along = {to.x - from.x, to.y - from.y};
    double inverse = 1 / most(along.x * along.x + along.y * along.y, 1e-9);
    PixelBox area = near(canvas, from, to, reach);
    for (int y = area.top; y < area.bottom; y++) {
        uint8_t *row = &canvas->coverage[offset_of(canvas, 0, y)];
        for (int x = area.left; x < area.right; x++) {
            Point off = {x + 0.5 - from.x, y + 0.5 - from.y};
            double part = clamp((off.x * along.x + off.y * along.y) * inverse, 0, 1);
            off = (Point){off.x - along.x * part, off.y - along.y * part};
            double square = off.x * off.x + off.y * off.y;
            if (square < reach * reach && row[x] != OPAQUE) {
                row[x] = (uint8_t)most(row[x], OPAQUE * least(reach - sqrt(square), 1));
            }
        }
    }
}

static void paint_covered(Canvas *canvas, PixelBox area, Colour colour) {
    Paint paint = colour_paint(colour, canvas->light);
    for (int y = area.top; y < area.bottom; y++) {
        for (int x = area.left; x < area.right; x++) {
            size_t at = offset_of(canvas, x, y);
            if (canvas->coverage[at] != 0) {
                uint32_t weight = canvas->coverage[at] * opacity_of(paint) / OPAQUE;
                canvas->pixels[at] = mixed(canvas->pixels[at], paint, weight);
                canvas->coverage[at] = 0;
            }
        }
    }
}

/* All the pieces are gathered before any is painted, so that a joint is not painted twice. */
static void stroke(Canvas *canvas, const Point *points, size_t count, double thickness,
                   Colour colour) {
    double reach = thickness * canvas->scale / 2 + 0.5;
    for (size_t i = 1; i < count; i++) {
        cover(canvas, in_pixels(canvas, points[i - 1]), in_pixels(canvas, points[i]), reach);
    }
    for (size_t i = 1; i < count; i++) {
        Point from = in_pixels(canvas, points[i - 1]);
        paint_covered(canvas, near(canvas, from, in_pixels(canvas, points[i]), reach), colour);
    }
}

void canvas_line(Canvas *canvas, Point from, Point to, double thickness, Colour colour) {
    stroke(canvas, (Point[]){from, to}, 2, thickness, colour);
}

void canvas_stroke(Canvas *canvas, const Path *path, double thickness, Colour colour) {
    stroke(canvas, path->points, path->count, thickness, colour);
}

void canvas_arrow(Canvas *canvas, const Path *path, double thickness, Colour colour) {
    Path shaft = *path;
    Point tip = path->points[path->count - 1];
    Point from = path->points[path->count - 2];
    double part = (3 + 2 * thickness) / most(hypot(tip.x - from.x, tip.y - from.y), 1e-9);
    Point back = {(from.x - tip.x) * part, (from.y - tip.y) * part};
    Point base = {tip.x + back.x, tip.y + back.y};
    shaft.points[shaft.count - 1] = base;
    canvas_stroke(canvas, &shaft, thickness, colour);
    Point head[] = {tip,
                    {base.x - back.y * 0.6, base.y + back.x * 0.6},
                    {base.x + back.y * 0.6, base.y - back.x * 0.6}};
    canvas_polygon(canvas, head, 3, colour);
}

void canvas_mask(Canvas *canvas, const uint8_t *mask, PixelBox where, Colour colour) {
    PixelBox area = within(where, canvas->clip);
    Paint paint = colour_paint(colour, canvas->light);
    uint32_t opacity = opacity_of(paint) + 1;
    for (int y = area.top; y < area.bottom; y++) {
        const uint8_t *from = mask + (ptrdiff_t)(y - where.top) * (where.right - where.left);
        uint32_t *to = &canvas->pixels[offset_of(canvas, 0, y)];
        for (int x = area.left; x < area.right; x++) {
            to[x] = mixed(to[x], paint, from[x - where.left] * opacity >> 8U);
        }
    }
}

void path_add(Path *path, Point point) {
    if (path->count < PATH_POINTS_MAX) {
        path->points[path->count++] = point;
    }
}

void path_swerve(Path *path, Point from, Point to) {
    int pieces = from.y == to.y ? 1 : CURVE_PIECES;
    for (int i = 0; i <= pieces; i++) {
        double part = (double)i / pieces;
        path_add(path, (Point){blend(from.x, to.x, part), blend(from.y, to.y, ease(part, 0, 1))});
    }
}

void path_turn(Path *path, Point corner, Point to) {
    Point from = path->points[path->count - 1];
    for (int i = 1; i <= CURVE_PIECES; i++) {
        double angle = M_PI_2 * i / CURVE_PIECES;
        double in = sin(angle);
        double out = 1 - cos(angle);
        path_add(path, (Point){from.x + (corner.x - from.x) * in + (to.x - corner.x) * out,
                               from.y + (corner.y - from.y) * in + (to.y - corner.y) * out});
    }
}
