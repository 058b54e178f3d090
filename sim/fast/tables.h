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

#endif
