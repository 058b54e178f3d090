/* The instructions that read a table, whole, on the terms of sim/fast/heap.h. */
#ifndef RONDO_SIM_FAST_TABLES_H
#define RONDO_SIM_FAST_TABLES_H

#include "sim/fast/blocks.h"

bool tables_read(FastEngine *engine, const Operation *operation, Word *top);

#endif
