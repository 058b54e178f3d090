/* The common table instructions, whole, on the terms of sim/fast/heap.h. */
#ifndef RONDO_SIM_FAST_TABLES_H
#define RONDO_SIM_FAST_TABLES_H

#include "sim/fast/blocks.h"

/* `table-info` and `table-size`. */
bool tables_describe(FastEngine *engine, const Operation *operation, Word *top);

/* The searches, and all that looks at a locator. */
bool tables_read(FastEngine *engine, const Operation *operation, Word *top);

/* `locator-swap`; `locator-add`, when the home is a cell that has never been used; and
 * `locator-remove`, of a locator that is at home. */
bool tables_change(FastEngine *engine, const Operation *operation, Word *top);

/* The top of the garbage stack is a dead locator beyond the frontier. If it is in no chain, it can
 * be given up here, which leaves its entry on top. */
bool tables_may_reclaim(const FastEngine *engine);
void tables_reclaim(FastEngine *engine);

#endif
