/* Colours and type. No meaning rests on colour alone: a tile has a label and an emblem, a stall
 * has a name and a fixed place in the timeline's stack, and every mark has a shape. */
#ifndef RONDO_TOOLS_PANEL_DRAW_THEME_H
#define RONDO_TOOLS_PANEL_DRAW_THEME_H

#include "sim/counters.h"
#include "tools/panel/draw/fonts.h"

#define COLOUR_BACKGROUND 0xff12161dU
#define COLOUR_PANE 0xff1b212bU
#define COLOUR_RAISED 0xff28303dU
#define COLOUR_LINE 0xff3b4657U
#define COLOUR_FAINT 0xff7d899cU
#define COLOUR_QUIET 0xffa3aebfU
#define COLOUR_TEXT 0xffe6ebf2U
#define COLOUR_INK 0xff11151bU /* text on a tile */
#define COLOUR_NOW 0xffffd27aU /* what this clock is doing */
#define COLOUR_NOW_BAND 0xff3d3a2fU
#define COLOUR_ANCHOR 0xff8fd3ffU
#define COLOUR_RING 0xff6fd6b5U
#define COLOUR_ALARM 0xffff9478U /* traps, errors and breakpoints */
#define COLOUR_ALARM_BAND 0xff472d2dU

#define FONT_SMALL ((Font){FACE_SANS, 10.5})
#define FONT_BODY ((Font){FACE_SANS, 12})
#define FONT_LARGE ((Font){FACE_SANS, 14})
#define FONT_TITLE ((Font){FACE_SANS_BOLD, 12})
#define FONT_HEADING ((Font){FACE_SANS_BOLD, 17})
#define FONT_CODE ((Font){FACE_MONO, 11.5})
#define FONT_CODE_BOLD ((Font){FACE_MONO_BOLD, 11.5})
#define FONT_CODE_SMALL ((Font){FACE_MONO, 10})

enum { TILE_COLOUR_COUNT = 7 };

extern const Colour tile_colours[TILE_COLOUR_COUNT];

/* These depend on the value alone, a pointer's being the cell that it points to. So a tile keeps
 * them through every move, both halves of a `dup` share them, and no history is needed. */
Colour tile_colour(Word word);
void draw_emblem(Canvas *canvas, Word word, Point middle, double radius, Colour colour);

/* STALL_NONE has a colour too. */
Colour stall_colour(Stall stall);

#endif
