/* Every program on every machine. A sweep has a run for each file and each choice of one value from
 * every axis. Runs are numbered in that order, the last axis changing fastest, and each gives one
 * row of CSV that depends on nothing but that run. */
#ifndef RONDO_TOOLS_MEASURE_SWEEP_SWEEP_H
#define RONDO_TOOLS_MEASURE_SWEEP_SWEEP_H

#include "tools/measure/sweep/csv.h"

enum { SWEEP_RUNS_MAX = 1000000 };

/* What an axis varies. The last three change what is compiled. */
typedef enum { AXIS_KEY, AXIS_PRESET, AXIS_REGION, AXIS_OPTIMIZE, AXIS_EVAL, AXIS_DEFINE } AxisKind;

#define DEFINE_PREFIX "define."

AxisKind axis_kind(const char *key);

/* One --vary. */
typedef struct {
    const char *key;
    AxisKind kind;
    TextList values;
    size_t stride; /* the runs from one value to the next */
} SweepAxis;

/* One file, compiled in one way. */
typedef struct {
    const char *name;
    Compilation compilation;
    const char *error; /* why there is no image, or NULL */
    Image image;
} SweepProgram;

typedef struct {
    const char *preset; /* that it started from, or NULL */
    Config config;
} SweepMachine;

/* The lists are in an arena. */
typedef struct {
    LIST(SweepAxis) axes;
    size_t file_count;
    size_t points;   /* runs of each file */
    size_t variants; /* programs made of each file */

    LIST(SweepProgram) programs; /* in the order of their first runs */
    LIST(SweepMachine) machines; /* before keys are varied: one for each preset that is, or one */
    TextList constants;          /* the columns define.NAME */
    const char *region;          /* whose figures the rows hold, unless that is varied; or NULL */
    const char *header;

    RunPlan plan; /* for every run; `proceed` is called from many threads */
    bool checks;  /* each run has an audit of its own */
    size_t first; /* the runs that are in hand */
    size_t count;
    char **rows; /* theirs, from malloc; NULL for one that is not done */
} Sweep;

/* Works out the strides, `points` and `variants` from the axes. False if there are too many runs.
 */
bool sweep_count_runs(Sweep *sweep);

/* Takes in hand the runs of one of `parts` consecutive parts, counting from 1, with no rows. */
void sweep_take_part(Sweep *sweep, Arena *arena, size_t part, size_t parts);

/* The runs up to the end of a part; 0 for part 0. */
size_t sweep_part_end(const Sweep *sweep, size_t part, size_t parts);

/* The first of that kind, or NULL. */
const SweepAxis *sweep_axis(const Sweep *sweep, AxisKind kind);

/* What one run is made of. */
const char *sweep_value(const SweepAxis *axis, size_t run);
size_t sweep_program_index(const Sweep *sweep, size_t run);
SweepMachine sweep_machine(const Sweep *sweep, size_t run);
const char *sweep_region(const Sweep *sweep, size_t run);

/* Frees what is not in the arena. */
void sweep_free(Sweep *sweep);

#endif
