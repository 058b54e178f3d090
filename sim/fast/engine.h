/* The fast engine: the same cycles, counters and state as the clock engine, by other means.
 *
 *   translate.c   Code is translated, as it is reached, into blocks: trees of paths. Permutations,
 *   select*.c     constants and most copies vanish into the choice of operands (stack_model.c).
 *   run.c         A threaded loop runs the blocks. A path's fixed costs are charged once, at its
 *   heap.c ...    exit; cache misses and counts are modelled as they happen.
 *   edges.c       Spills and fills are made late, but in order with the misses; one packed test
 *   arrivals.c    (room.h) shows that a stretch of a path needs none.
 *   fetch.c       Calls read the icache. With control=pc, only a change of line or a jump does.
 *   control.c     Funcalls, and the checks that they leave waiting.
 *   profile.c     Most counters follow from how often each exit was taken. So does the choice of
 *                 blocks to translate again, with their likely paths run on through calls.
 *   observe.c     A profiler is told of calls, returns and the costs that are not fixed.
 *   engine.c      Anything rare, and every trap, goes to the clock engine for one instruction. So
 *                 do the very last clocks before a limit, when not even a brief block is sure to
 * fit.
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
