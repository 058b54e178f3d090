/* With control=pc: the conventional alternative to the instruction stack.
 *
 *   memory <--> [ return addresses ] <--> [ pc ] --> icache --> [ line buffer ] --> the sequencer
 *
 * Code is read a line at a time as it is reached: on a hit, the next line in order costs nothing,
 * and any other the icache's latency. A call and a branch take their one clock, and a tail call is
 * a jump. What costs more is what the instruction stack does without: the return, and the jump from
 * the end of a first arm. `istack.capacity` return addresses are on chip, which is the same
 * storage, and the istack counters count addresses. */
#ifndef RONDO_SIM_UNITS_PROGRAM_COUNTER_H
#define RONDO_SIM_UNITS_PROGRAM_COUNTER_H

#include "sim/units/unit.h"

/* How an instruction passes control on. */
typedef struct {
    bool ends;   /* nothing of its routine is left */
    bool jumps;  /* it is followed by a `skip` */
    bool calls;  /* it enters a routine, */
    bool checks; /* and leaves a count waiting */
} Transfer;

/* Pays for the last transfer, and reads the line that holds `address`. */
bool pc_prepare(Machine *machine, uint32_t address);

void pc_transfer(Machine *machine, Transfer transfer);

/* A waiting check has run: it gives up its entry, and execution goes straight on. */
void pc_check_done(Machine *machine);

/* Drops the return addresses that stand for the slots above `depth`. Each `istack.shift` of them
 * takes a clock more. */
void pc_unwind(Machine *machine, uint32_t depth);

#endif
