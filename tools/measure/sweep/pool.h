/* Does a sweep's runs, on a pool of threads. */
#ifndef RONDO_TOOLS_MEASURE_SWEEP_POOL_H
#define RONDO_TOOLS_MEASURE_SWEEP_POOL_H

#include "tools/measure/sweep/sweep.h"

/* Both are called by one thread at a time. `finished` returns false to stop the sweep. */
typedef struct {
    bool (*finished)(void *context, size_t run, const char *row);
    void (*waiting)(void *context); /* several times a second */
    void *context;
} SweepWatcher;

/* Does the runs that have no row, `jobs` at a time. Returns whether every run now has one. */
bool sweep_run(Sweep *sweep, size_t jobs, SweepWatcher watcher);

#endif
