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

/* `victim` is the entry that has left. */
HOT uint32_t replace_line(FastEngine *engine, uint32_t cell, uint32_t victim, bool fresh,
                          bool buffered) {
    MachineState *state = &engine->machine->state;
    uint64_t dirty = victim & DCACHE_DIRTY;
    uint64_t clocks = fresh ? 1 : engine->line_clocks;
    if (!buffered) {
        clocks += dirty * engine->line_clocks;
    } else if (!fresh || dirty) {
        uint64_t clock = engine_clock(engine) + 1 +
                         (engine->doing == NULL ? 0 : (uint64_t)engine->doing->exit->cycles);
        uint64_t start = state->port.free_at > clock ? state->port.free_at : clock;
        state->port.free_at = dirty ? start + clocks + engine->line_clocks : state->port.free_at;
        clocks += start - clock;
    }
    *(fresh ? &state->counters.dcache_fresh_lines : &state->counters.dcache_misses) += 1;
    state->counters.dcache_writebacks += dirty;
    charge(engine, STALL_DCACHE, (int64_t)clocks);
    dcache_note_visit(engine->machine, cell);
    return (uint32_t)clocks;
}

uint32_t heap_miss(FastEngine *engine, uint32_t cell, bool fresh) {
    Machine *machine = engine->machine;
    uint32_t *entry = dcache_entry(machine, cell);
    uint32_t victim = *entry;
    if (LIKELY(engine->plain_cache && !fresh)) {
        *entry = dcache_clean_tag(cell);
        return replace_line(engine, cell, victim, false, true);
    }
    victim = bring_to_first_way(machine, entry, cell);
    if (dcache_entry_holds(victim, cell)) {
        *entry = victim;
        return 0;
    }
    *entry = dcache_clean_tag(cell);
    return replace_line(engine, cell, victim, fresh, machine->config.dcache_write_buffer != 0);
}
