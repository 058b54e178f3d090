/* The parallel unit: `alu.lanes` adders and multipliers on the top busses.
 *
 *   top 2N busses --> [ latches ] --> the lanes, in rounds --> squeezed --> top N busses
 *
 * The words within `perm.width` move to and from the latches at once, the rest one a clock.
 * An FFT takes its values through the lanes once for each layer of its butterfly. */
#ifndef RONDO_SIM_UNITS_PARALLEL_UNIT_H
#define RONDO_SIM_UNITS_PARALLEL_UNIT_H

#include "sim/units/unit.h"

bool parallel_unit_execute(Machine *machine, Instruction instruction);

/* The clocks of an instruction on `count` latched words. */
uint32_t parallel_unit_clocks(const Config *config, Opcode opcode, const Word *words,
                              uint32_t count);

/* Gives the outcome (sim/units/arithmetic.h). Only on success does it replace the words and their
 * count.
 */
uint32_t parallel_unit_compute(Opcode opcode, Word *words, uint32_t *count);

#endif
