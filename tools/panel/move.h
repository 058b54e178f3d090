/* What one clock did to the top of the data stack, as a route for each tile. */
#ifndef RONDO_TOOLS_PANEL_MOVE_H
#define RONDO_TOOLS_PANEL_MOVE_H

#include "sim/machine.h"

enum {
    TILE_ROWS = 16,            /* the places that are drawn as tiles; place 0 is the top */
    TOP_WORDS = 2 * TILE_ROWS, /* enough to see what slides into them */
    ROUTES_MAX = 2 * TILE_ROWS + 1
};

/* Where a route begins or ends when that is no place on the stack. */
enum {
    PLACE_UNIT = -1,   /* the ALU, or another unit that takes operands */
    PLACE_CODE = -2,   /* the instruction stack: a constant comes from it, a test goes to it */
    PLACE_GARBAGE = -3 /* it was dropped */
};

typedef struct {
    uint32_t depth;
    Word words[TOP_WORDS]; /* by place; 0 past the bottom */
} StackTop;

typedef struct {
    Word word;
    int from; /* a place, which is TILE_ROWS for any that is out of sight, or a PLACE_... */
    int to;
    bool narrow;   /* it passes another tile, or parts from it, */
    unsigned lane; /* and so keeps to a lane of its own */
} Route;

typedef struct {
    uint64_t cycle;   /* that the clock led to */
    uint32_t address; /* of the instruction */
    Instruction instruction;
    Route routes[ROUTES_MAX];
    size_t route_count;
    unsigned lanes;
} Move;

StackTop stack_top(const Machine *machine);

/* Finds the routes between two stacks that are one clock of `move->instruction` apart. `whole` says
 * that the clock was all of the instruction: then a roll of equal words moves them too. Returns
 * false if nothing moved. */
bool move_find(Move *move, const StackTop *before, const StackTop *after, bool whole);

/* Routes on which every tile stays where it is. */
void move_rest(Move *move, const StackTop *stack);

#endif
