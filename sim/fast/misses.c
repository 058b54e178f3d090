/* The accesses that are not a plain hit: above all, a miss in the data cache, whole. */
#include "sim/fast/heap_access.h"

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

/* On any machine. `dirties` is DCACHE_DIRTY for a write, else 0. */
static uint32_t serve_any(FastEngine *engine, uint32_t cell, uint32_t dirties, bool fresh) {
    Machine *machine = engine->machine;
    uint32_t *entry = heap_cache_entry(engine, cell);
    uint32_t victim =
        dcache_entry_holds(*entry, cell) ? *entry : bring_to_first_way(machine, entry, cell);
    if (dcache_entry_holds(victim, cell)) {
        *entry = victim | dirties;
        return 0;
    }
    *entry = dcache_clean_tag(cell) | dirties;
    return replace_line(engine, cell, victim, fresh, machine->config.dcache_write_buffer != 0);
}

HOT uint32_t serve(FastEngine *engine, uint32_t cell, uint32_t dirties) {
    uint32_t *entry = heap_cache_entry(engine, cell);
    uint32_t victim = *entry;
    if (dirties != 0 && dcache_entry_holds(victim, cell)) {
        *entry = victim | dirties;
        return 0;
    }
    if (!LIKELY(engine->plain_cache)) {
        return serve_any(engine, cell, dirties, false);
    }
    *entry = dcache_clean_tag(cell) | dirties;
    return replace_line(engine, cell, victim, false, true);
}

uint32_t heap_read_slowly(FastEngine *engine, uint32_t cell) {
    return serve(engine, cell, 0);
}

uint32_t heap_write_with_care(FastEngine *engine, uint32_t cell, bool is_new) {
    Machine *machine = engine->machine;
    if (cell - machine->watched_low < machine->watched_count) {
        machine->state.clock = engine_clock(engine); /* early, by the path's fixed clocks */
        machine->watch_cell(machine->cell_watcher, cell);
    }
    return serve_any(engine, cell, DCACHE_DIRTY, is_new && allocator_line_is_fresh(machine));
}

uint32_t heap_write_slowly(FastEngine *engine, uint32_t cell) {
    const Machine *machine = engine->machine;
    return LIKELY(cell - machine->watched_low >= machine->watched_count)
               ? serve(engine, cell, DCACHE_DIRTY)
               : heap_write_with_care(engine, cell, false);
}
