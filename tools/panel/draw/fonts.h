/* Text, from the fonts that the host supplies. Glyphs are placed to a quarter of a pixel
 * and advance by their unhinted widths, so a string is as many points wide at every scale. */
#ifndef RONDO_TOOLS_PANEL_DRAW_FONTS_H
#define RONDO_TOOLS_PANEL_DRAW_FONTS_H

#include "tools/panel/draw/canvas.h"

typedef enum { FACE_SANS, FACE_SANS_BOLD, FACE_MONO, FACE_MONO_BOLD, FACE_COUNT } Face;

typedef struct {
    Face face;
    double size; /* in points */
} Font;

/* A font in memory, which outlives its use, or else in a file. */
typedef struct {
    const uint8_t *bytes;
    size_t size;
    const char *path;
    int index; /* of the face, in a file that holds several */
} FontFile;

/* A character that the host has painted. */
typedef struct {
    const uint8_t *mask; /* a byte of coverage for each pixel of `box`, until the next call */
    PixelBox box;        /* from the pen on the baseline, with y growing downwards */
    double advance;      /* in pixels */
} PaintedGlyph;

/* The layout is made for DejaVu Sans and DejaVu Sans Mono. For a character that they lack, the
 * host may name another font or, if it has no files, paint the character itself at a size in
 * pixels. Either function may be NULL, and returns false if it cannot help. */
typedef struct {
    FontFile faces[FACE_COUNT];
    bool (*find_fallback)(uint32_t character, FontFile *file);
    bool (*paint_fallback)(uint32_t character, double size, PaintedGlyph *glyph);
} FontSupply;

typedef struct Fonts Fonts;

Fonts *fonts_create(const FontSupply *supply);
void fonts_destroy(Fonts *fonts);

/* Text is UTF-8. A byte that is not, and a control character, show as a replacement mark. */
double fonts_width(Fonts *fonts, Font font, const char *text, size_t length);

/* How many bytes of `text`, in whole characters, fit in `width`. */
size_t fonts_fitting(Fonts *fonts, Font font, const char *text, size_t length, double width);

/* `start` is at the left of the text, half-way up its capitals. */
void fonts_draw(Fonts *fonts, Canvas *canvas, Font font, Point start, const char *text,
                size_t length, Colour colour);

#endif
