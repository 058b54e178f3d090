/* The instruction cache and the data cache, with 64-byte lines.
 *
 *   cell --> latency --> [ tag | dirty ] --hit--> the cell, to read and change in this clock
 *                           `--miss--> a dirty old line goes to the write buffer, or to memory;
 *                                      the new one is read, or cleared if it was never used
 *
 * The data cache serves one access at a time. Only tags are kept: the data has a single home in the
 * host, which no unit touches in a clock when the cache has not granted it. The tags lie way after
 * way, and a set's ways are in order of use, so the first way alone is a direct-mapped cache. */
#ifndef RONDO_SIM_UNITS_CACHES_H
#define RONDO_SIM_UNITS_CACHES_H

#include "sim/far_cells.h"
#include "sim/units/memory_port.h"

enum { DCACHE_DIRTY = 1 };

/* Two cells share a line, so the line's set and tag follow from the cell number. */
static inline uint32_t *dcache_entry(const Machine *machine, uint32_t cell) {
    return &machine->dcache_tags[cell >> 1U & machine->dcache_mask];
}

static inline uint32_t dcache_clean_tag(uint32_t cell) {
    return (cell | 1U) + 1;
}

/* An entry less 2, clean or dirty, is the number of one of the two cells in its line. */
static inline bool dcache_entry_holds(uint32_t entry, uint32_t cell) {
    return ((entry - 2) ^ cell) <= 1;
}

static inline bool dcache_holds(const Machine *machine, uint32_t cell) {
    return dcache_entry_holds(*dcache_entry(machine, cell), cell);
}

static inline void dcache_note_visit(Machine *machine, uint32_t cell) {
    machine->visited[smaller(cell, machine->state.allocator.frontier) / HEAP_PAGE_CELLS] = true;
}

/* If the cell is in a later way, moves its line to the first. */
bool dcache_promote(Machine *machine, uint32_t cell);

/* The entry of the cell's line in any way, or NULL; and taking such a line out. */
uint32_t *dcache_find(const Machine *machine, uint32_t cell);
void dcache_remove(const Machine *machine, uint32_t *entry);

/* Gives the cell's line the place of the least recently used, and returns that one's entry. */
uint32_t dcache_replace(Machine *machine, uint32_t cell);

/* Starts the next wait that a miss needs. A `fresh` line need not be read. */
void dcache_miss(Machine *machine, uint32_t cell, bool fresh);

/* Stores in `waited` the clocks that this access took before the one that grants it. */
static inline Cell *dcache_access_timed(Machine *machine, uint32_t cell, bool fresh,
                                        uint32_t *waited) {
    DataCache *cache = &machine->state.dcache;
    if (cache->used != 0 || cache->waited < machine->config.dcache_latency) {
        cache->waited += cache->used == 0;
        stall(machine, STALL_HEAP);
        return NULL;
    }
    if (!dcache_holds(machine, cell) && !dcache_promote(machine, cell)) {
        dcache_miss(machine, cell, fresh);
        return NULL;
    }
    if (cell - machine->watched_low < machine->watched_count) {
        machine->watch_cell(machine->cell_watcher, cell);
    }
    *waited = cache->waited;
    *cache = (DataCache){.used = cell};
    if (cell < machine->state.allocator.frontier) {
        return &machine->cells[cell];
    }
    Cell *far = far_cells_find(machine, cell);
    return far != NULL ? far : &machine->unused_cell;
}

static inline Cell *dcache_access(Machine *machine, uint32_t cell) {
    uint32_t waited = 0;
    return dcache_access_timed(machine, cell, false, &waited);
}

/* The number of the cell reached in this clock. */
static inline uint32_t dcache_reached(const Machine *machine) {
    return machine->state.dcache.used;
}

/* Notes that the cell reached in this clock has been changed. */
static inline void dcache_write(Machine *machine) {
    *dcache_entry(machine, machine->state.dcache.used) |= DCACHE_DIRTY;
}

static inline bool icache_holds(const Machine *machine, uint32_t line) {
    return machine->icache_tags[line & machine->icache_mask] == line + 1;
}

/* Puts in the first way a line that is not there. True if it was in another; else it is to be read,
 * and the least recently used has left. */
static inline bool icache_bring(Machine *machine, uint32_t line) {
    uint32_t *entry = &machine->icache_tags[line & machine->icache_mask];
    uint32_t moving = line + 1;
    if (machine->config.icache_size == 0) {
        return false;
    }
    machine->icache_epoch += *entry != 0;
    if (machine->icache_ways == 1) {
        *entry = moving;
        return false;
    }
    for (uint32_t way = 0; way < machine->icache_ways; way++, entry += machine->icache_mask + 1) {
        uint32_t next = *entry;
        *entry = moving;
        if (next == line + 1) {
            return true;
        }
        moving = next;
    }
    return false;
}

/* A machine with no instruction cache has none to wait for. */
static inline uint32_t icache_latency(const Config *config) {
    return config->icache_size == 0 ? 0 : config->icache_latency;
}

/* Each brings a line of code into the line buffer `*buffer`, unless it is there already. A read is
 * of the next line in order, whose address the cache was given in good time; a seek is of any
 * other, and first waits for the cache's latency. */
bool icache_read(Machine *machine, uint32_t line, uint32_t *buffer);
bool icache_seek(Machine *machine, uint32_t line, uint32_t *buffer);

#endif
