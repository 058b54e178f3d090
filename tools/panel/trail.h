/* The latest clocks, as the panel draws them. A full trail is always made by running the same
 * clocks, so the picture of a cycle does not depend on the way by which it was reached. */
#ifndef RONDO_TOOLS_PANEL_TRAIL_H
#define RONDO_TOOLS_PANEL_TRAIL_H

#include "tools/panel/move.h"

enum { TRAIL_CLOCKS = 160, TRAIL_MOVES = 16, TILE_TEXT_SIZE = 48, PENDING_MAX = 128 };

/* Kept as text, since the cells that it was printed from may be gone a clock later. */
typedef struct {
    char value[TILE_TEXT_SIZE];
    char name[TILE_TEXT_SIZE];  /* its variable, or "" */
    char names[TILE_TEXT_SIZE]; /* optimised code may keep several in one word: "n, m" */
    uint32_t count;             /* of its cell, or 0 if it has none */
} TileText;

typedef struct {
    StackTop top;
    TileText tiles[TILE_ROWS];
} DataView;

typedef struct {
    uint32_t index; /* in the instruction stack */
    uint32_t origin;
    Code code;
} Pending;

/* The instructions that wait behind the one in hand, the next one first. */
typedef struct {
    Pending pending[PENDING_MAX];
    size_t count;
} CodeView;

typedef struct {
    uint64_t cycle;
    size_t clocks;                /* recorded, up to TRAIL_CLOCKS */
    uint8_t stalls[TRAIL_CLOCKS]; /* the latest first */
    Move moves[TRAIL_MOVES];      /* those made in the recorded clocks, the latest first */
    size_t move_count;
    DataView data;
    DataView data_before; /* the latest move */
    CodeView code;
    CodeView code_before; /* the latest shift, */
    uint64_t shifted_at;  /* which led to this cycle */
    uint64_t ring_turns;
    uint64_t turned_at; /* the cycle that the ring's latest turn led to, */
    uint32_t turned;    /* and its routine; 0 if there was no turn in the recorded clocks */
    bool at_boundary;
} Trail;

/* A word as a tile says it: as Lisp prints it, but a routine as the program names it. */
const char *tile_label(char text[TILE_TEXT_SIZE], const Machine *machine, Word word);

/* Starts a trail at the machine's present cycle. */
void trail_begin(Trail *trail, const Machine *machine);

/* Adds the clock that the machine has run since. */
void trail_extend(Trail *trail, const Machine *machine);

#endif
