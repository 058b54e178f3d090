/* What the files that draw the data stack share.
 *
 *     roll3   dup    *     [   ALU   ]═╗        the instructions, and the unit at work
 *    ══╗ ╔═════╤═════╯╰════[  tile   ]═╣ $0     threads.c on the left, tiles.c on the right,
 *    ══╪═╪═╗   ╰═════╯     [  tile   ]═╝ $1     with the busses and the registers' numbers
 *    - - - - - - - - - - - - - - - - - - -      the edge of the permutation unit
 *    ▮▮▮▮▮▮▮▮▮▯▯▯▯▯                             the stack cache, and memory under it */
#ifndef RONDO_TOOLS_PANEL_PANES_STACK_VIEW_H
#define RONDO_TOOLS_PANEL_PANES_STACK_VIEW_H

#include "tools/panel/panes/panes.h"

enum { THREAD_THICKNESS = 3, NUMBER_WIDTH = 22 };

typedef struct {
    Panel *panel;
    Screen *screen;
    const Machine *machine;
    const Trail *trail;
    Move move;   /* the one that the tiles are making, or one in which they all rest */
    double time; /* how far it has come, from 0 to 1 */
    Box unit;
    Box threads;             /* beside the unit and the rows */
    uint32_t shown;          /* the rows that there is room for */
    Box rows[TILE_ROWS + 1]; /* the rest, with no height, stand for all that is out of sight */
} StackView;

/* How far a tile has gone towards its new register. The threads keep the same pace. */
static inline double travelled(double time) {
    return ease(time, 0.15, 0.85);
}

/* Where the threads name the instruction of the latest move. */
Box latest_head(const StackView *view);

void draw_threads(const StackView *view);
void draw_tiles(const StackView *view);

/* Offers a description of the word as the hint for `box`, which a click then selects. */
void hint_word(Panel *panel, Box box, Word word, const char *name);

#endif
