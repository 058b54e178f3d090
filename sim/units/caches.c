#include "sim/units/caches.h"

/* Makes `tag` the most recent of its set, in the place of the one in way `way`. */
static void put_first(uint32_t *set, uint32_t mask, uint32_t way, uint32_t tag) {
    size_t sets = (size_t)mask + 1;
    for (; way > 0; way--) {
        set[way * sets] = set[(way - 1) * sets];
    }
    set[0] = tag;
}

uint32_t *dcache_find(const Machine *machine, uint32_t cell) {
    uint32_t *entry = dcache_entry(machine, cell);
    for (uint32_t way = 0; way < machine->dcache_ways; way++) {
        if (dcache_entry_holds(entry[way * ((size_t)machine->dcache_mask + 1)], cell)) {
            return &entry[way * ((size_t)machine->dcache_mask + 1)];
        }
    }
    return NULL;
}

void dcache_remove(const Machine *machine, uint32_t *entry) {
    size_t sets = (size_t)machine->dcache_mask + 1;
    for (; (size_t)(entry - machine->dcache_tags) + sets < sets * machine->dcache_ways;
         entry += sets) {
        *entry = entry[sets];
    }
    *entry = 0;
}

bool dcache_promote(Machine *machine, uint32_t cell) {
    uint32_t *set = dcache_entry(machine, cell);
    const uint32_t *entry = machine->dcache_ways > 1 ? dcache_find(machine, cell) : NULL;
    if (entry != NULL) {
        put_first(set, machine->dcache_mask, (uint32_t)(entry - set) / (machine->dcache_mask + 1),
                  *entry);
    }
    return entry != NULL;
}

static uint32_t *last_way(const Machine *machine, uint32_t cell) {
    return dcache_entry(machine, cell) +
           (machine->dcache_ways - 1) * ((size_t)machine->dcache_mask + 1);
}

uint32_t dcache_replace(Machine *machine, uint32_t cell) {
    uint32_t victim = *last_way(machine, cell);
    put_first(dcache_entry(machine, cell), machine->dcache_mask, machine->dcache_ways - 1,
              dcache_clean_tag(cell));
    dcache_note_visit(machine, cell);
    return victim;
}

void dcache_miss(Machine *machine, uint32_t cell, bool fresh) {
    MachineState *state = &machine->state;
    uint32_t *victim = last_way(machine, cell);
    bool dirty = *victim & DCACHE_DIRTY;
    uint64_t victim_address = map_cell_line(*victim - 2);
    state->counters.dcache_writebacks += dirty;
    if (dirty && machine->config.dcache_write_buffer == 0) {
        *victim &= ~(uint32_t)DCACHE_DIRTY;
        memory_port_write(machine, STALL_DCACHE, victim_address, LINE_BYTES);
    } else {
        dcache_replace(machine, cell);
        if (fresh) {
            state->counters.dcache_fresh_lines++;
            state->port.remaining = dirty ? memory_port_backlog(state) : 0;
            stall(machine, STALL_DCACHE);
        } else {
            state->counters.dcache_misses++;
            memory_port_read(machine, STALL_DCACHE, map_cell_line(cell), LINE_BYTES);
        }
        if (dirty) {
            memory_port_buffer(machine, victim_address);
        }
    }
    state->dcache.waited += state->port.remaining + 1;
}

bool icache_read(Machine *machine, uint32_t line, uint32_t *buffer) {
    if (*buffer == line + 1) {
        return true;
    }
    *buffer = line + 1;
    machine->state.counters.istack_lines_fetched++;
    if (icache_holds(machine, line) || icache_bring(machine, line)) {
        return true;
    }
    machine->state.counters.icache_misses++;
    return memory_port_read(machine, STALL_ICACHE, map_code_line(line), LINE_BYTES);
}

bool icache_seek(Machine *machine, uint32_t line, uint32_t *buffer) {
    uint32_t *waited = &machine->state.icache.waited;
    if (*buffer != line + 1 && *waited < icache_latency(&machine->config)) {
        ++*waited;
        return stall(machine, STALL_FETCH);
    }
    *waited = 0;
    return icache_read(machine, line, buffer);
}
