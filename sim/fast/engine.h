/* The fast engine: the same cycles, counters and state as the clock engine, by other means.
 *
 *   translate.c, select.c   code is translated, as it is reached, into blocks: trees of paths that
 *   stack_model.c           end at a call or a routine's end. Permutations, constants and most
 *                           copies vanish into the choice of operands.
 *   run.c, heap.h           a threaded loop runs the blocks. A path's fixed costs are charged once,
 *                           at its exit; cache misses and counts are modelled as they happen.
 *   careful.c               an exit near a spill, a fill or an icache miss replays the path's
 *                           timing through the real stack units.
 *   engine.c                anything rare, and every trap, goes to the clock engine for one
 *                           instruction. So do the last clocks before a limit.
 *
 * While it runs, the top of the instruction stack is a list of frames, one for each pending run of
 * instructions; they are written out as slots when the clock engine is needed. */
#ifndef RONDO_SIM_FAST_ENGINE_H
#define RONDO_SIM_FAST_ENGINE_H

#include "sim/machine.h"

/* machine_run, on the fast engine. If the host has no memory for it, the clock engine runs. */
Stop fast_engine_run(Machine *machine, uint64_t until);

/* Call when the breakpoint at `address` has been set or cleared. `engine` may be NULL. */
void fast_engine_note_breakpoint(FastEngine *engine, uint32_t address);

void fast_engine_destroy(FastEngine *engine);

#endif
