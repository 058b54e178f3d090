/* Several cores that run one image. Each is a whole Machine, with its own stacks, caches, globals
 * and part of the heap. They share the image's constants and the memory port.
 *
 *   [ core 0 ]   [ core 1 ]  ...
 *       |            |
 *       +------------+------ the port --> memory
 *
 * A transaction waits for those that were asked for before it. Every cache watches the port: it
 * supplies a line that it holds dirty, and gives up a line that another core writes.
 *
 * Only a constant's count is ever written, and nothing that a core does depends on the references
 * that the others hold. So each keeps a copy of the constants, and sharing shows only in time. */
#ifndef RONDO_SIM_CLUSTER_H
#define RONDO_SIM_CLUSTER_H

#include "sim/machine.h"

typedef struct Cluster Cluster;

typedef struct {
    Machine *machine;
    Cluster *cluster;
    uint64_t arriving; /* the address of the line that it has asked for and not yet used, or 0 */
} ClusterCore;

struct Cluster {
    Config config;
    ClusterCore cores[CORES_MAX];
    uint64_t clock;
    uint64_t port_free_at;
    uint32_t turn;     /* the core that goes first, of those that want the port in one clock */
    bool *shared;      /* for each line of the image's cells */
    Counters counters; /* see cluster_counters() */
};

/* As machine_create(), for any number of cores. A single one is a plain machine, for any engine. */
Cluster *cluster_create(const Image *image, const Config *config, char *why, size_t why_size);
void cluster_destroy(Cluster *cluster);

/* A cluster that only stands for a machine, and is not to be destroyed. */
static inline Cluster cluster_of(Machine *machine) {
    return (Cluster){.config = machine->config, .cores[0].machine = machine};
}

static inline Machine *cluster_core(const Cluster *cluster, uint32_t core) {
    return cluster->cores[core].machine;
}

void cluster_attach(Cluster *cluster, uint32_t core, Devices devices);

/* The clock engine: runs until all cores have halted, one traps, or the clock reads `until`. */
void cluster_run(Cluster *cluster, uint64_t until);

/* The core whose status is the cluster's: the first that has trapped, else the first that is still
 * running, else the one that took longest. */
uint32_t cluster_deciding_core(const Cluster *cluster);

/* The clocks and instructions of the core that took longest, the highest of each peak, and the sum
 * of each other count. It lasts until the next call. */
const Counters *cluster_counters(Cluster *cluster);

#endif
