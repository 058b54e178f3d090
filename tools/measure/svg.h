/* What all the charts share: the SVG that they are written in, and their scales. Every label stays
 * text, whatever it holds. */
#ifndef RONDO_TOOLS_MEASURE_SVG_H
#define RONDO_TOOLS_MEASURE_SVG_H

#include <stdio.h>

/* In pixels. LETTER is wide enough for the average letter of any usual sans-serif font. */
enum { MARGIN = 20, TOP = 56, LETTER = 7, LINE = 20, TICK = 4 };

/* The picture is widened if the title needs it. What follows begins at TOP. */
void svg_begin(FILE *out, const char *title, double width, double height);
void svg_end(FILE *out);

/* `y` is the middle of the line; `anchor` is "start", "middle" or "end". */
void svg_text(FILE *out, double x, double y, const char *anchor, const char *text);
void svg_rule(FILE *out, double x1, double y1, double x2, double y2, const char *colour);
void svg_box(FILE *out, double x, double y, double width, double height, const char *colour);

/* The round distance between ticks that takes at most `ticks` of them from 0 to `most`. */
double svg_round_step(double most, int ticks);

#endif
