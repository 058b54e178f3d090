/* Every program on every machine. Runs are numbered in a fixed order, the machine changing
 * fastest, and each gives one row of CSV that depends on nothing but that run. */
#ifndef RONDO_TOOLS_MEASURE_SWEEP_SWEEP_H
#define RONDO_TOOLS_MEASURE_SWEEP_SWEEP_H

#include "tools/measure/run.h"

enum { SWEEP_RUNS_MAX = 1000000 };

typedef struct {
    const char *name;
    const char *error; /* why there is no image, or NULL */
    Image image;
} SweepProgram;

typedef struct {
    const char *preset; /* that it started from, or NULL */
    Config config;
} SweepMachine;

/* One --vary. The machines are every choice of values, the last axis changing fastest. */
typedef struct {
    const char *key;
    LIST(const char *) values;
} SweepAxis;

typedef struct {
    LIST(SweepProgram) programs;
    LIST(SweepMachine) machines;
    LIST(SweepAxis) axes;
    RunPlan plan; /* for every run; `proceed` is called from many threads */
    bool checks;  /* each run has an audit of its own */
    size_t first; /* the runs of this shard */
    size_t count;
    char **rows; /* theirs, from malloc; NULL for one that is not done */
} Sweep;

static inline const SweepProgram *sweep_program(const Sweep *sweep, size_t run) {
    return &sweep->programs.items[run / sweep->machines.count];
}

static inline const SweepMachine *sweep_machine(const Sweep *sweep, size_t run) {
    return &sweep->machines.items[run % sweep->machines.count];
}

/* Both are called by one thread at a time. `finished` returns false to stop the sweep. */
typedef struct {
    bool (*finished)(void *context, size_t run, const char *row);
    void (*waiting)(void *context); /* several times a second */
    void *context;
} SweepWatcher;

/* Does the runs that have no row, `jobs` at a time. Returns whether every run now has one. */
bool sweep_run(Sweep *sweep, size_t jobs, SweepWatcher watcher);

#endif
