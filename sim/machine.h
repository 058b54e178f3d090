/* A whole machine, and the ways to run it. It knows no files and no source. */
#ifndef RONDO_SIM_MACHINE_H
#define RONDO_SIM_MACHINE_H

#include "isa/image.h"
#include "sim/config.h"
#include "sim/state.h"

typedef enum { ENGINE_FAST, ENGINE_CLOCK, ENGINE_RTL /* see sim/rtl/harness/rtl.h */ } Engine;

const char *engine_name(Engine engine);

/* The console, and whatever is attached from PORT_FIRST_ATTACHED up. Each returns false if there
 * is no device at the address. Without them, output is discarded and input is at its end. */
typedef struct {
    void *context;
    bool (*read)(void *context, int64_t address, int64_t *value);
    bool (*write)(void *context, int64_t address, int64_t value);
    uint32_t core; /* for PORT_CORE_NUMBER and PORT_CORE_COUNT */
    uint32_t other_cores;
} Devices;

/* What the machine finds across the memory port. False if there is no device at the address. */
bool devices_read(const Devices *devices, int64_t address, int64_t *value);
bool devices_write(const Devices *devices, int64_t address, int64_t value);

/* One use of the memory port. sim/memory_map.h explains the address and finds the data. */
typedef struct {
    uint64_t clock; /* its first */
    uint64_t address;
    uint32_t bytes;
    bool writes;
} Transaction;

enum { HEAP_PAGE_CELLS = 128 };

typedef struct {
    Cell cell;
    uint32_t number;
    uint32_t unused;
} FarCell;

typedef struct {
    uint32_t number; /* 0 for an empty entry */
    uint32_t place;  /* in the list of far cells */
} FarEntry;

typedef struct FastEngine FastEngine;
typedef struct Observer Observer;

typedef struct {
    MachineState state;
    Config config;
    const Image *image;
    Devices devices;

    /* The memories. Each stack is one array, on chip and off; index 0 is the bottom. */
    Word *dstack;
    Code *istack;
    uint32_t *origins; /* beside each istack slot, its address; a waiting check has its funcall's */
    Anchor *anchors;
    Cell *cells;           /* below the frontier: all that a pointer can name */
    FarCell *far_cells;    /* beyond it, those that are not all zero, in no order */
    uint32_t *icache_tags; /* for each way of each set, 1 + the memory line that it holds, or 0 */
    uint32_t *dcache_tags; /* likewise, doubled, plus 1 if it is dirty */

    /* Fixed by the image and the configuration. */
    uint32_t cell_limit;
    uint32_t perm_reach;  /* words that move in one clock */
    uint32_t icache_mask; /* the sets, less one */
    uint32_t dcache_mask;
    uint32_t icache_ways; /* no more than the cache has lines */
    uint32_t dcache_ways;

    /* The host's own. */
    void (*watch_port)(void *watcher, const Transaction *); /* the clock engine calls it, if set */
    void *watcher;
    /* Called, if set, in the clock of a write to PORT_REGION, PORT_ENTER or PORT_LEAVE, before it
     * takes effect. On either engine the counters are then up to date, and their peaks may be
     * lowered. */
    void (*watch_marks)(void *watcher, int64_t port, int64_t value);
    void *mark_watcher;
    /* Called before one of the `watched_count` cells from `watched_low` may be changed. The
     * machine's clock is then no later than that of the change; its other state may be out of date.
     */
    void (*watch_cell)(void *watcher, uint32_t cell);
    void *cell_watcher;
    uint32_t watched_low;
    uint32_t watched_count;
    Observer *observer;  /* see sim/observer.h; only the fast engine calls it */
    uint16_t *remaining; /* for each code word, the words of its routine at or below it */
    bool *visited;       /* for each heap page, set when a line of it enters the data cache */
    uint32_t dstack_low; /* lowered to each index that is spilled, or changed while off chip */
    uint32_t istack_low;
    uint8_t *breakpoints;
    uint32_t breakpoint_count;
    uint32_t stop_below; /* as a breakpoint: a return that leaves fewer instruction words pending */
    uint64_t icache_epoch; /* changes whenever a line leaves the instruction cache's first way */
    FarEntry *far_index;
    uint32_t far_mask;
    Cell unused_cell; /* what a unit sees of a far cell that is all zero */
    FastEngine *fast;
} Machine;

/* `image` has passed image_verify and outlives the machine. Returns NULL, with the reason in
 * `why`, if the host has no memory for it, or if it has several cores: see sim/cluster.h. */
Machine *machine_create(const Image *image, const Config *config, char *why, size_t why_size);
void machine_destroy(Machine *machine);

/* The clock engine: advances one clock, unless the machine has stopped. Returns the cell that was
 * reached in that clock, or 0. */
uint32_t machine_tick(Machine *machine);

typedef enum { STOP_HALTED, STOP_TRAPPED, STOP_CLOCK, STOP_BREAKPOINT } Stop;

/* Runs until the machine stops, its clock reads exactly `until`, or it comes to a boundary with a
 * breakpoint's instruction next. A breakpoint where the run starts is passed. The state is the
 * same whichever engine ran, and however the run was divided. */
Stop machine_run(Machine *machine, Engine engine, uint64_t until);

static inline bool machine_is_running(const Machine *machine) {
    return machine->state.status == MACHINE_RUNNING;
}

/* Why a run that met no breakpoint has ended. */
Stop machine_stop(const Machine *machine);

void machine_set_breakpoint(Machine *machine, uint32_t address, bool set);
bool machine_at_breakpoint(const Machine *machine);

/* True between instructions, once any anchor that is due has been released. */
bool machine_at_boundary(const Machine *machine);

/* The address of the instruction in hand or, at a boundary, the next one. 0 before `main`. */
uint32_t machine_address(const Machine *machine);

/* The slots, from the one at `index` down, that are the pending rest of one routine. A waiting
 * check stands alone. */
uint32_t machine_run_length(const Machine *machine, uint32_t index);

/* The slots that hold state: those pending, and above them any that the ring may bring back. */
uint32_t machine_istack_extent(const Machine *machine);

/* Any cell, by its number: a locator may lie beyond the frontier. */
const Cell *machine_cell(const Machine *machine, uint32_t number);

/* The run's figures: those of the measured region, if the program has marked one. */
const Counters *machine_counters(const Machine *machine);

/* Begins a measured region, or ends it. */
void machine_switch_region(Machine *machine, bool begins);

/* The parts of the memories that hold state, for saving and comparing. */
typedef enum {
    MEMORY_DSTACK,
    MEMORY_ISTACK,
    MEMORY_ORIGINS,
    MEMORY_ANCHORS,
    MEMORY_ICACHE,
    MEMORY_DCACHE,
    MEMORY_FAR_CELLS,
    MEMORY_CELLS, /* up to the frontier */
    MEMORY_COUNT
} MemoryName;

typedef struct {
    void *bytes;
    size_t used; /* by the present state */
    size_t size; /* the most that can be */
} Memory;

void machine_memories(const Machine *machine, Memory memories[MEMORY_COUNT]);

/* Call after overwriting the state and the memories. Cells outside the part in use must be zero. */
void machine_state_replaced(Machine *machine);

/* NULL if two machines are in the same state, or else the name of a part that differs. */
const char *machine_difference(const Machine *one, const Machine *other);

#endif
