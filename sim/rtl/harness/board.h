/* All that the chip has outside it: a memory that answers after `memory.latency` clocks, and the
 * devices. It is loaded with the image (sim/memory_map.h), and from then on sees only the pins. */
#ifndef RONDO_SIM_RTL_HARNESS_BOARD_H
#define RONDO_SIM_RTL_HARNESS_BOARD_H

#include "sim/machine.h"
#include "sim/rtl/harness/model.h"

enum { BEAT_BYTES = 8, BOARD_LEAST_LATENCY = 3 };

typedef struct {
    uint64_t address; /* 0 for an empty place */
    uint8_t bytes[LINE_BYTES];
} BoardLine;

typedef struct {
    const Image *image;
    Config config;
    Devices devices;
    BoardLine *lines; /* those that have been written, by a hash of the address */
    size_t line_count;
    size_t line_mask;
    bool out_of_memory;

    /* The latest transaction, and its bytes as far as they have moved. */
    Transaction transaction;
    uint8_t data[LINE_BYTES];
    bool refused; /* it was for a device that is not there */
    bool busy;
    bool began; /* in the latest clock */
    bool ended;
} Board;

/* Looks at the outputs that `clock` has left, and sets the inputs. */
void board_clock(Board *board, struct ChipPins *pins, uint64_t clock);

void board_free(Board *board);

#endif
