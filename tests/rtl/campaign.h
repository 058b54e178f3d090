/* Generated programs, on the Verilog and the clock engine in lockstep. */
#ifndef RONDO_TESTS_RTL_CAMPAIGN_H
#define RONDO_TESTS_RTL_CAMPAIGN_H

#include "asm/base/buffer.h"
#include "sim/machine.h"

/* What the runs so far have been through. */
typedef struct {
    uint64_t runs;
    uint64_t clocks;
    uint64_t cut_short; /* runs that had not ended when their clocks were up */
    uint32_t traps;     /* a bit for each cause */
    bool executed[OPCODE_COUNT];
} Tally;

/* Adds program `number` to `text`. Returns the name that its file should have. */
const char *lockstep_program(uint64_t number, Buffer *text);

/* Runs it at the default and the tiny sizes, for at most `clocks` each. Returns false if the
 * engines differ, having added the difference and the options that show it to `report`. */
bool lockstep_trial(uint64_t number, uint64_t clocks, Tally *tally, Buffer *report);

#endif
