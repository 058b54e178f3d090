/* Puts a path's steps through the real stack units, with no data. Where a word lives changes only
 * the timing, so this can be done after the operations, and only for a path that meets an edge.
 *
 * The write buffer makes the order of transactions matter. So a miss that uses it first has the
 * steps before it replayed; and each operation that takes clocks leaves a stamp, from which the
 * replay tells in which clock each step began. */
#ifndef RONDO_SIM_FAST_REPLAY_H
#define RONDO_SIM_FAST_REPLAY_H

#include "sim/fast/blocks.h"

/* Replays what is left of the path to `exit`. A funcall at its end is left to replay_call. */
void replay_path(FastEngine *engine, const Exit *exit);

/* The same for the path so far, and then brings on chip what the instruction in hand needs. */
void replay_so_far(FastEngine *engine);

/* Shifts out an instruction's `slots`, and calls `routine` unless it is 0. The machine's clock
 * reads the instruction's last. */
void replay_call(FastEngine *engine, uint32_t slots, uint32_t routine, Code waiting);

#endif
