/* Text, from the DejaVu fonts inside the executable. Glyphs are placed to a quarter of a pixel
 * and advance by their unhinted widths, so a string is as many points wide at every scale. */
#ifndef RONDO_TOOLS_PANEL_DRAW_FONTS_H
#define RONDO_TOOLS_PANEL_DRAW_FONTS_H

#include "tools/panel/draw/canvas.h"

typedef enum { FACE_SANS, FACE_SANS_BOLD, FACE_MONO, FACE_MONO_BOLD, FACE_COUNT } Face;

typedef struct {
    Face face;
    double size; /* in points */
} Font;

typedef struct Fonts Fonts;

Fonts *fonts_create(void);
void fonts_destroy(Fonts *fonts);

/* Text is UTF-8. A byte that is not, and a control character, show as a replacement mark. */
double fonts_width(Fonts *fonts, Font font, const char *text, size_t length);

/* How many bytes of `text`, in whole characters, fit in `width`. */
size_t fonts_fitting(Fonts *fonts, Font font, const char *text, size_t length, double width);

/* `start` is at the left of the text, half-way up its capitals. */
void fonts_draw(Fonts *fonts, Canvas *canvas, Font font, Point start, const char *text,
                size_t length, Colour colour);

#endif
