/* One font's outlines, turned into pixels. freetype.c does this on the desktop; a host that has no
 * FreeType leaves that file out and supplies the same functions. */
#ifndef RONDO_TOOLS_PANEL_DRAW_TYPEFACE_H
#define RONDO_TOOLS_PANEL_DRAW_TYPEFACE_H

#include "tools/panel/draw/fonts.h"

typedef struct Typeface Typeface;

/* NULL if the file is no scalable font, or for want of memory. */
Typeface *typeface_open(FontFile file);
void typeface_close(Typeface *typeface); /* takes NULL too */

bool typeface_has(const Typeface *typeface, uint32_t character);

/* For a size of 1. A character that it lacks has the width of its mark for those. */
double typeface_advance(const Typeface *typeface, uint32_t character);

/* A byte of coverage for each pixel of `box`, from malloc; NULL if it cannot be made. `size` is in
 * pixels, and the pen stands `shift`, from 0 to 1, to the right of a pixel's edge. */
uint8_t *typeface_render(Typeface *typeface, uint32_t character, double size, double shift,
                         PixelBox *box);

#endif
