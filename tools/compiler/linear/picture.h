/* The emitter's picture of a routine's part of the data stack.
 *
 * Rearranging the picture emits nothing. Each word remembers where it really lies, and when an
 * instruction is due, all that has been asked for since the last becomes one permutation. */
#ifndef RONDO_TOOLS_COMPILER_LINEAR_PICTURE_H
#define RONDO_TOOLS_COMPILER_LINEAR_PICTURE_H

#include "tools/compiler/linear/core.h"

typedef struct {
    const Value *value;
    size_t home; /* the index at which it really lies */
    bool chosen;
} Tile;

typedef struct {
    LIST(Tile) tiles;         /* from the bottom up */
    LIST(const Slot *) slots; /* the names of the words, as they really lie, up to each index */
    size_t settled;           /* the tiles below this index are at home */
    size_t base;              /* the words under the tiles: see depths.h */
    const Slot *below;        /* and their names */
    size_t lowest;            /* the fewest words that any instruction has left untouched */
} Picture;

static inline size_t picture_depth(const Picture *picture) {
    return picture->base + picture->tiles.count;
}

Picture picture_copy(Core *core, const Picture *picture);

/* The names of the whole stack as it really lies. */
const Slot *picture_slots(const Picture *picture);

/* These two are what an instruction does. The picture must be settled. */
void picture_push(Core *core, Picture *picture, const Value *value);
void picture_pop(Picture *picture, size_t count);

/* Brings values to the top, the last topmost. The others keep their order. */
void picture_arrange(Core *core, Picture *picture, Values values);

/* Whether there is a tile for each of the values. */
bool picture_holds(Picture *picture, Values values);

/* Gives the top tiles other values, which takes no instruction. */
void picture_rename(Core *core, Picture *picture, Values values);

/* Adds to `block` whatever brings every tile home: at -O0, or beyond the reach of a permutation, a
 * roll for each word that must move. */
void picture_settle(Core *core, Picture *picture, Block *block, Origin origin);

/* Adds a roll to a picture that has no tiles. Every word loses its name. */
void picture_roll_unseen(Core *core, Picture *picture, Block *block, Origin origin, size_t reach);

/* Names at most `count` of the top words after their tiles, which are at home. */
void picture_name_top(Core *core, Picture *picture, size_t count);

#endif
