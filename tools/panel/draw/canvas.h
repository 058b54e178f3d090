/* Anti-aliased shapes, drawn by the processor into plain pixels. The window, the screenshots and
 * the animations all come from here, so they agree to the pixel and none needs a graphics card. */
#ifndef RONDO_TOOLS_PANEL_DRAW_CANVAS_H
#define RONDO_TOOLS_PANEL_DRAW_CANVAS_H

#include "tools/panel/draw/geometry.h"

#include <stddef.h>
#include <stdint.h>

/* 0xAARRGGBB. */
typedef uint32_t Paint;

/* A paint for each theme, of which a canvas takes its own. So colours are constants, and can be
 * mixed and faded by code that does not know the theme. */
typedef uint64_t Colour;

#define DARK_LIGHT(dark, light) ((Colour)(light) << 32U | (dark))

static inline Paint colour_paint(Colour colour, bool light) {
    return (Paint)(light ? colour >> 32U : colour);
}

typedef struct {
    int left;
    int top;
    int right; /* these two are just outside */
    int bottom;
} PixelBox;

typedef struct {
    uint32_t *pixels;  /* 0xffRRGGBB, row by row */
    uint8_t *coverage; /* where a line gathers its pieces; all zero between calls */
    int width;
    int height;
    double scale; /* pixels to a point */
    PixelBox clip;
    bool light; /* the theme */
} Canvas;

enum { PATH_POINTS_MAX = 256 };

/* Points past the most that it can hold are ignored. */
typedef struct {
    Point points[PATH_POINTS_MAX];
    size_t count;
} Path;

Colour colour_faded(Colour colour, double opacity);
Colour colour_mix(Colour from, Colour to, double part);

/* Starts from a zeroed canvas or an earlier size. On failure the canvas is as it was. */
bool canvas_resize(Canvas *canvas, int width, int height, double scale);
void canvas_free(Canvas *canvas);

Box canvas_bounds(const Canvas *canvas);
void canvas_clip(Canvas *canvas, Box box);
void canvas_unclip(Canvas *canvas);

/* The edges of boxes fall on whole pixels, so that they are sharp at any scale. */
void canvas_box(Canvas *canvas, Box box, double radius, Colour colour);
void canvas_outline(Canvas *canvas, Box box, double radius, double thickness, Colour colour);
void canvas_disc(Canvas *canvas, Point middle, double radius, Colour colour);
void canvas_polygon(Canvas *canvas, const Point *corners, size_t count, Colour colour); /* convex */
void canvas_line(Canvas *canvas, Point from, Point to, double thickness, Colour colour);
void canvas_stroke(Canvas *canvas, const Path *path, double thickness, Colour colour);
void canvas_dashes(Canvas *canvas, Box strip, Colour colour);

/* A line that ends in an arrowhead. */
void canvas_arrow(Canvas *canvas, const Path *path, double thickness, Colour colour);

/* Paints `colour` through a mask of one byte a pixel that is placed at `where`. */
void canvas_mask(Canvas *canvas, const uint8_t *mask, PixelBox where, Colour colour);

void path_add(Path *path, Point point);

/* An S-curve that leaves `from` and reaches `to` level. */
void path_swerve(Path *path, Point from, Point to);

/* A quarter turn from the path's last point to `to`, round the inside of `corner`. */
void path_turn(Path *path, Point corner, Point to);

#endif
