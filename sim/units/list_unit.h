/* The list instructions: `cons`, and the ways of taking a cell apart.
 *
 *   the pointer is    the cell is         its children come out
 *   anchored          left alone          anchored, at the same level
 *   normal, count 1   recycled            as they were: they move
 *   normal, shared    put in escrow       anchored, at a new level (`dlet1`, if an anchor is left)
 *                     or decremented      each incremented
 */
#ifndef RONDO_SIM_UNITS_LIST_UNIT_H
#define RONDO_SIM_UNITS_LIST_UNIT_H

#include "sim/units/unit.h"

/* How an instruction takes a cell apart; 0 if it does not. */
enum { SPLIT_CAR = 1, SPLIT_CDR = 2, SPLIT_NIL = 4, SPLIT_ANCHOR = 8 };

unsigned list_unit_split_mode(Opcode opcode);

bool list_unit_execute(Machine *machine, Opcode opcode);

#endif
