#include "sim/cluster.h"

#include "sim/units/caches.h"

#include <stdio.h>
#include <stdlib.h>

/* What a global holds at first is a core's own if the program can take it out and change it. */
static void find_private_cells(const Image *image, bool *private) {
    for (uint32_t cell = 0; cell < global_cell(image->global_count + CELL_WORDS - 1); cell++) {
        private[cell] = true;
    }
    for (uint32_t address = 0; address < image->code_count; address++) {
        Opcode opcode = code_opcode(image->code[address]);
        uint32_t global = code_operand(image->code[address]);
        if (opcode == OP_SET_GLOBAL || opcode == OP_SWAP_GLOBAL) {
            Word value = image->cells[global_cell(global)].words[global % CELL_WORDS];
            private[word_is_pointer(value) ? word_payload(value) : 0] = true;
        }
    }
    for (uint32_t cell = 1; cell < image->cell_count; cell++) {
        Word children[CELL_PARTS];
        bool inherits = private[cell] && cell_kind(&image->cells[cell]) != CELL_GLOBALS;
        for (unsigned i = inherits ? cell_children(&image->cells[cell], children) : 0; i-- > 0;) {
            private[word_payload(children[i])] = true;
        }
    }
}

/* A line that holds anything but constants is copied for each core. */
static bool *find_shared_lines(const Image *image) {
    bool *private = calloc(image->cell_count, sizeof *private);
    bool *shared = private != NULL ? calloc(image->cell_count / 2 + 1, sizeof *shared) : NULL;
    if (shared != NULL) {
        find_private_cells(image, private);
        for (uint32_t cell = 0; cell + 1 < image->cell_count; cell += 2) {
            shared[cell / 2] = !private[cell] && !private[cell + 1];
        }
    }
    free(private);
    return shared;
}

static void pass_turn(Cluster *cluster, const ClusterCore *core) {
    cluster->turn = (uint32_t)(core - cluster->cores + 1) % cluster->config.cores;
}

static void note_transaction(void *watcher, const Transaction *transaction) {
    ClusterCore *core = watcher;
    Cluster *cluster = core->cluster;
    cluster->port_free_at =
        transaction->clock + memory_port_clocks(&cluster->config, transaction->bytes);
    pass_turn(cluster, core);
    if (!transaction->writes && transaction->address >= MAP_CELLS &&
        transaction->address < MAP_DEVICE) {
        core->arriving = transaction->address;
    }
}

Cluster *cluster_create(const Image *image, const Config *config, char *why, size_t why_size) {
    Cluster *cluster = calloc(1, sizeof *cluster);
    bool several = config->cores > 1;
    if (cluster == NULL || (several && (cluster->shared = find_shared_lines(image)) == NULL)) {
        (void)snprintf(why, why_size, "the host has no memory for this machine");
        free(cluster);
        return NULL;
    }
    cluster->config = *config;
    Config each = *config;
    each.cores = 1;
    each.heap_cells = config->heap_cells > config->cores ? config->heap_cells / config->cores : 1;
    for (uint32_t i = 0; i < config->cores; i++) {
        Machine *machine = machine_create(image, &each, why, why_size);
        if (machine == NULL) {
            cluster_destroy(cluster);
            return NULL;
        }
        cluster->cores[i] = (ClusterCore){.machine = machine, .cluster = cluster};
        machine->watch_port = several ? note_transaction : NULL;
        machine->watcher = &cluster->cores[i];
        cluster_attach(cluster, i, (Devices){0});
    }
    return cluster;
}

void cluster_destroy(Cluster *cluster) {
    if (cluster != NULL) {
        for (uint32_t i = 0; i < CORES_MAX; i++) {
            machine_destroy(cluster_core(cluster, i));
        }
        free(cluster->shared);
        free(cluster);
    }
}

void cluster_attach(Cluster *cluster, uint32_t core, Devices devices) {
    devices.core = core;
    devices.other_cores = cluster->config.cores - 1;
    cluster_core(cluster, core)->devices = devices;
}

/* Keeps the machine waiting while it tells the other caches of a write. */
static void announce_write(Cluster *cluster, ClusterCore *core) {
    MachineState *state = &core->machine->state;
    uint64_t start =
        cluster->port_free_at > state->clock ? cluster->port_free_at : state->clock + 1;
    cluster->port_free_at = start + cluster->config.coherence_clocks;
    pass_turn(cluster, core);
    state->counters.memory_transactions++;
    if (state->port.remaining == 0) {
        stall(core->machine, STALL_DCACHE);
    }
    state->port.remaining = (uint32_t)(cluster->port_free_at - state->clock - 1);
}

/* `core` has just reached a shared cell. A line comes dirty only from a write, since any other
 * cache that held it dirty has been made to supply it, and to write it back as it does. */
static void snoop(Cluster *cluster, ClusterCore *core, uint32_t cell) {
    bool wrote = *dcache_entry(core->machine, cell) & DCACHE_DIRTY;
    bool arrived = core->arriving == map_cell_line(cell);
    uint64_t taken = 0;
    for (uint32_t i = 0; (wrote || arrived) && i < cluster->config.cores; i++) {
        ClusterCore *other = &cluster->cores[i];
        uint32_t *entry = other == core || other->arriving == map_cell_line(cell)
                              ? NULL
                              : dcache_find(other->machine, cell);
        if (entry != NULL) {
            other->machine->state.counters.dcache_writebacks += *entry & DCACHE_DIRTY;
            *entry &= ~(uint32_t)DCACHE_DIRTY;
        }
        if (entry != NULL && wrote) {
            dcache_remove(other->machine, entry);
            taken++;
        }
    }
    core->machine->state.counters.coherence_invalidations += taken;
    if (taken != 0 && !arrived && cluster->config.coherence_clocks != 0) {
        announce_write(cluster, core);
    }
}

static void tick(Cluster *cluster, ClusterCore *core) {
    Machine *machine = core->machine;
    machine->state.port.free_at = cluster->port_free_at;
    uint32_t cell = machine_tick(machine);
    if (cell != 0 && cell < machine->image->cell_count && cluster->shared[cell / 2]) {
        snoop(cluster, core, cell);
    }
    if (cell != 0 && core->arriving == map_cell_line(cell)) {
        core->arriving = 0;
    }
}

/* Passes at one stroke the clocks in which every core only waits for the port. */
static void wait_together(Cluster *cluster, uint64_t most) {
    for (uint32_t i = 0; i < cluster->config.cores; i++) {
        const Machine *machine = cluster_core(cluster, i);
        if (machine_is_running(machine) && machine->state.port.remaining < most) {
            most = machine->state.port.remaining;
        }
    }
    for (uint32_t i = 0; most != 0 && i < cluster->config.cores; i++) {
        if (machine_is_running(cluster_core(cluster, i))) {
            memory_port_pass(&cluster_core(cluster, i)->state, (uint32_t)most);
        }
    }
    cluster->clock += most;
}

void cluster_run(Cluster *cluster, uint64_t until) {
    uint32_t count = cluster->config.cores;
    bool goes_on = machine_is_running(cluster_core(cluster, cluster_deciding_core(cluster)));
    while (goes_on && cluster->clock < until) {
        wait_together(cluster, until - cluster->clock - 1);
        cluster->clock++;
        bool trapped = false;
        bool running = false;
        for (uint32_t i = 0, next = cluster->turn; i < count; i++) {
            ClusterCore *core = &cluster->cores[next];
            tick(cluster, core);
            trapped |= core->machine->state.status == MACHINE_TRAPPED;
            running |= machine_is_running(core->machine);
            next = next + 1 == count ? 0 : next + 1;
        }
        goes_on = running && !trapped;
    }
}

static uint32_t slowest_core(const Cluster *cluster) {
    uint32_t slowest = 0;
    for (uint32_t i = 1; i < cluster->config.cores; i++) {
        if (counters_cycles(machine_counters(cluster_core(cluster, i))) >
            counters_cycles(machine_counters(cluster_core(cluster, slowest)))) {
            slowest = i;
        }
    }
    return slowest;
}

uint32_t cluster_deciding_core(const Cluster *cluster) {
    static const uint32_t statuses[] = {MACHINE_TRAPPED, MACHINE_RUNNING};
    for (size_t rank = 0; rank < sizeof statuses / sizeof *statuses; rank++) {
        for (uint32_t i = 0; i < cluster->config.cores; i++) {
            if (cluster_core(cluster, i)->state.status == statuses[rank]) {
                return i;
            }
        }
    }
    return slowest_core(cluster);
}

const Counters *cluster_counters(Cluster *cluster) {
    uint32_t slowest = slowest_core(cluster);
    cluster->counters = *machine_counters(cluster_core(cluster, slowest));
    for (uint32_t i = 0; i < cluster->config.cores; i++) {
        if (i != slowest) {
            counters_add_events(&cluster->counters, machine_counters(cluster_core(cluster, i)));
        }
    }
    return &cluster->counters;
}
