/* The spills and fills of a stretch of a path. They depend only on what each stack has on chip, and
 * near its bottom on what it has spilled, so they are worked out once for each case and remembered.
 */
#ifndef RONDO_SIM_FAST_CROSSING_H
#define RONDO_SIM_FAST_CROSSING_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint32_t first_clock; /* the path's fixed clocks before the first transaction, */
    uint8_t first_cause;  /* and the Stall for any wait that it has */
    bool breaks_ring;
    uint16_t transactions;
    uint16_t dstack_spills; /* in words */
    uint16_t dstack_fills;
    uint16_t istack_fills;
    int16_t lowest_spill; /* from the data stack's `spilled` before them */
    uint32_t istack_drop; /* in its `spilled`, by fills and by slots that are discarded */
    uint32_t dstack_clocks;
    uint32_t istack_clocks;
} Crossing;

typedef struct {
    uint64_t on_chip; /* the words, and the slots */
    uint64_t place;   /* the stretch, and what little lies off chip; 0 if this is unused */
    Crossing crossing;
} KnownCrossing;

enum { KNOWN_CROSSING_BITS = 12 };

#endif
