/* A miss in the data cache, whole. */
#include "sim/fast/edges.h"

/* Makes the cell's line the first of its set. Gives the entry that leaves, or its own on a hit. */
HOT uint32_t bring_to_first_way(const Machine *machine, uint32_t *entry, uint32_t cell) {
    size_t sets = (size_t)machine->dcache_mask + 1;
    uint32_t moving = *entry;
    for (uint32_t way = 1; way < machine->dcache_ways; way++) {
        uint32_t next = entry[way * sets];
        entry[way * sets] = moving;
        moving = next;
        if (dcache_entry_holds(moving, cell)) {
            break;
        }
    }
    return moving;
}

uint32_t heap_miss(FastEngine *engine, uint32_t cell, bool fresh) {
    Machine *machine = engine->machine;
    MachineState *state = &machine->state;
    uint32_t *entry = dcache_entry(machine, cell);
    uint32_t victim = *entry;
    if (machine->dcache_ways != 1) {
        victim = bring_to_first_way(machine, entry, cell);
        if (dcache_entry_holds(victim, cell)) {
            *entry = victim;
            return 0;
        }
    }
    *entry = dcache_clean_tag(cell);
    dcache_note_visit(machine, cell);
    uint64_t dirty = victim & DCACHE_DIRTY;
    uint64_t clocks = fresh ? 1 : engine->line_clocks;
    if (!LIKELY(machine->config.dcache_write_buffer != 0)) {
        clocks += dirty * engine->line_clocks;
    } else if (LIKELY(!fresh) || dirty) {
        uint64_t clock = engine_clock(engine) + 1 +
                         (engine->doing == NULL ? 0 : (uint64_t)engine->doing->exit->cycles);
        uint64_t free_at = state->port.free_at;
        clocks += free_at > clock ? free_at - clock : 0;
        state->port.free_at = dirty ? clock + clocks + engine->line_clocks : free_at;
    }
    *(fresh ? &state->counters.dcache_fresh_lines : &state->counters.dcache_misses) += 1;
    state->counters.dcache_writebacks += dirty;
    charge(engine, STALL_DCACHE, (int64_t)clocks);
    return (uint32_t)clocks;
}
