/* Colours and type. No meaning rests on colour alone: a tile has a label and an emblem, a stall
 * has a name and a fixed place in the timeline's stack, and every mark has a shape. */
#ifndef RONDO_TOOLS_PANEL_DRAW_THEME_H
#define RONDO_TOOLS_PANEL_DRAW_THEME_H

#include "sim/counters.h"
#include "tools/panel/draw/fonts.h"

#define COLOUR_BACKGROUND DARK_LIGHT(0xff12161dU, 0xffdfe4ebU)
#define COLOUR_PANE DARK_LIGHT(0xff1b212bU, 0xffffffffU)
#define COLOUR_RAISED DARK_LIGHT(0xff28303dU, 0xffeaeef4U)
#define COLOUR_BUTTON DARK_LIGHT(0xff28303dU, 0xffffffffU) /* on the background */
#define COLOUR_HINT DARK_LIGHT(0xff12161dU, 0xfffffdf2U)
#define COLOUR_LINE DARK_LIGHT(0xff3b4657U, 0xffb9c2cfU)
#define COLOUR_FAINT DARK_LIGHT(0xff7d899cU, 0xff586476U)
#define COLOUR_QUIET DARK_LIGHT(0xffa3aebfU, 0xff3b4656U)
#define COLOUR_TEXT DARK_LIGHT(0xffe6ebf2U, 0xff11151bU)
#define COLOUR_INK DARK_LIGHT(0xff11151bU, 0xff11151bU)       /* text on a tile */
#define COLOUR_ON_ACCENT DARK_LIGHT(0xff11151bU, 0xffffffffU) /* text on any of those below */
#define COLOUR_NOW DARK_LIGHT(0xffffd27aU, 0xffb45000U)       /* what this clock is doing */
#define COLOUR_ANCHOR DARK_LIGHT(0xff8fd3ffU, 0xff0a5fa8U)
#define COLOUR_RING DARK_LIGHT(0xff6fd6b5U, 0xff0a6e52U)
#define COLOUR_ALARM DARK_LIGHT(0xffff9478U, 0xffbb1e1eU) /* traps, errors and breakpoints */
#define COLOUR_KEYWORD DARK_LIGHT(0xffcbaaffU, 0xff7230b8U)
#define COLOUR_NOW_BAND DARK_LIGHT(0xff3d3a2fU, 0xffffefc4U)
#define COLOUR_ALARM_BAND DARK_LIGHT(0xff472d2dU, 0xffffe1dcU)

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
Colour tile_line_colour(Word word); /* the same hue, strong enough for a thread */
Colour tile_text_colour(Word word); /* and for text */
void draw_emblem(Canvas *canvas, Word word, Point middle, double radius, Colour colour);

/* STALL_NONE has a colour too. */
Colour stall_colour(Stall stall);

#endif
