/* Checkpoints of a run. Any cycle is reached by restoring the one before it and running on. */
#ifndef RONDO_TOOLS_SNAPSHOT_HISTORY_H
#define RONDO_TOOLS_SNAPSHOT_HISTORY_H

#include "tools/snapshot/console.h"
#include "tools/snapshot/pages.h"

enum { CHECKPOINTS_MAX = 4096 };

typedef struct {
    MachineState state;
    ConsolePosition console;
    PagedCopy memories[MEMORY_COUNT];
} Checkpoint;

/* Zeroed but for its limit, it is ready. */
typedef struct {
    Checkpoint *checkpoints[CHECKPOINTS_MAX + 1]; /* by rising cycle */
    size_t count;
    const Checkpoint *base; /* the one last saved or restored: the machine has run on from it */
    PageStore store;
    size_t limit; /* on the bytes held beyond the weight of the heaviest checkpoint */
    size_t heaviest;
} History;

/* A gigabyte, or a quarter of the host's memory if that is less. */
size_t history_usual_limit(void);

/* Adds a checkpoint, where there is none yet, and thins the others to fit. The first one ever saved
 * is kept. Returns false if the host is out of memory, which loses nothing. */
bool history_save(History *history, Machine *machine, ConsolePosition console);

/* The latest checkpoint at or before `cycle`, or else the first. */
const Checkpoint *history_before(const History *history, uint64_t cycle);

void history_restore(History *history, const Checkpoint *checkpoint, Machine *machine);

/* Restores the first checkpoint, which it returns, and drops the others. */
const Checkpoint *history_rewind(History *history, Machine *machine);

/* Restores outside any history. `base` is as in a History, or NULL for a machine in any state. */
void checkpoint_restore(const Checkpoint *checkpoint, const Checkpoint *base, Machine *machine);

/* Drops checkpoints until they fit the limit. */
void history_thin(History *history);

void history_free(History *history);

#endif
