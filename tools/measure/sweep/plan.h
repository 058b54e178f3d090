/* A sweep as a folder, to be done in parts on any computers that have the same Rondo:
 *
 *   plan.json      Rondo's version, the axes, the machines, and how each program was compiled
 *   images/N.elf   the programs
 *   run            `run I` does part I
 *   slurm.sh       hands the parts to Slurm...
 *   parallel.sh    ...or to GNU parallel
 *   parts/I.rows   part I, once it is done (part.h)
 *
 * A plan's id is a digest of plan.json, which holds a digest of each image. So the same sweep
 * always makes the same plan, and nothing in the folder names the place where it is.
 *
 * These work under the arena's guard, and return false after a complaint to `messages`. */
#ifndef RONDO_TOOLS_MEASURE_SWEEP_PLAN_H
#define RONDO_TOOLS_MEASURE_SWEEP_PLAN_H

#include "tools/measure/sweep/sweep.h"

enum { PLAN_FORMAT_VERSION = 1 };

typedef struct {
    Arena *arena;
    FILE *messages;
    const char *folder;
    Sweep *sweep;
    size_t parts;
    size_t jobs; /* for each part; 0 leaves that to the computer that does it */
    uint64_t id;
    struct json_t *manifest;
} Plan;

#define PARTS_FOLDER "parts"

static inline const char *plan_path(const Plan *plan, const char *name) {
    size_t length = strlen(plan->folder);
    bool slashed = length > 0 && plan->folder[length - 1] == '/';
    return arena_format(plan->arena, "%s%s%s", plan->folder, slashed ? "" : "/", name);
}

/* Makes the folder, of a sweep whose every program is loaded. One that exists must be empty, or
 * hold this very plan, whose finished parts are then kept. */
bool plan_write(Plan *plan);

/* Fills a zeroed Sweep with what it takes to collect and chart the rows. Any Rondo can do that. */
bool plan_read(Plan *plan);

/* Adds what it takes to do the runs that are in hand, if this Rondo is the one that planned them.
 */
bool plan_read_work(Plan *plan);

/* Frees what is not in the arena or the sweep. */
void plan_free(Plan *plan);

#endif
