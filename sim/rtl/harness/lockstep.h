/* Holds the chip to the clock engine. After each clock the two must agree in the stall's cause, the
 * registers, the words on both stacks and the cell that was reached; each transaction must begin in
 * the same clock, at the same address, and carry the same bytes; and at the end the heaps and all
 * the counters must be the same. */
#ifndef RONDO_SIM_RTL_HARNESS_LOCKSTEP_H
#define RONDO_SIM_RTL_HARNESS_LOCKSTEP_H

#include "sim/rtl/harness/probe.h"

enum { EXPECTED_MAX = 4, DIFFERENCE_SIZE = 256 };

typedef struct {
    Transaction transaction;
    uint8_t data[LINE_BYTES];
    bool known; /* whether there is data to compare */
} Expected;

typedef struct {
    Machine *reference;
    const Board *board;
    Devices devices;                 /* the reference's own, which the board now has */
    Expected expected[EXPECTED_MAX]; /* what the clock engine has asked for, the oldest first */
    unsigned expected_count;
    char difference[DIFFERENCE_SIZE];
} Lockstep;

/* The reference then hears from its devices what the chip heard from the board's. */
void lockstep_begin(Lockstep *lockstep, Machine *reference, const Board *board);
void lockstep_end(Lockstep *lockstep);

/* Ticks the reference, once the chip has had its clock. Returns NULL, or the first difference with
 * its clock and unit. */
const char *lockstep_clock(Lockstep *lockstep, const Probe *probe);

#endif
