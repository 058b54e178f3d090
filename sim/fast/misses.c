/* A miss in the data cache, whole. */
#include "sim/fast/edges.h"
#include "sim/fast/replay.h"
#include "sim/units/instruction_stack.h"

/* Whether the stacks have needed nothing, up to the start of the instruction in hand. */
static bool is_clear_so_far(const FastEngine *engine, Exit *side) {
    if (side->epoch < engine->machine->icache_epoch) { /* a side exit is seldom taken */
        edges_renew_epoch(engine->machine, side);
    }
    const Word *top = (const Word *)(const void *)((const char *)engine->top + side->change);
    return exit_is_clear(engine, side, engine->top) &&
           (intptr_t)(top - side->next_need) >= engine->floor &&
           (intptr_t)(top + side->next_growth) <= engine->ceiling &&
           engine->istack_depth + side->istack_change - ISTACK_WINDOW >= engine->istack_floor;
}

/* The clock in which the miss is found. Unless `exactly`, an earlier one will do if the write
 * buffer is empty by then. */
static uint64_t clock_of_miss(FastEngine *engine, bool exactly) {
    if (engine->doing == NULL) {
        return engine_clock(engine) + 1;
    }
    Exit *side = engine->doing->exit;
    uint64_t fixed = (uint64_t)(side->cycles - side->fetch_stalls) + 1;
    if (exactly || engine_clock(engine) + fixed < engine->machine->state.port.free_at) {
        if (is_clear_so_far(engine, side)) {
            fixed += side->fetch_stalls;
        } else {
            replay_so_far(engine);
        }
    }
    return engine_clock(engine) + fixed;
}

uint32_t heap_miss(FastEngine *engine, uint32_t cell, bool fresh) {
    Machine *machine = engine->machine;
    Counters *counters = &machine->state.counters;
    uint32_t *entry = dcache_entry(machine, cell);
    uint32_t victim = *entry;
    if (LIKELY(machine->dcache_ways == 1)) {
        *entry = dcache_clean_tag(cell);
        dcache_note_visit(machine, cell);
    } else if (dcache_promote(machine, cell)) {
        return 0;
    } else {
        victim = dcache_replace(machine, cell);
    }
    uint32_t dirty = victim & DCACHE_DIRTY;
    uint32_t clocks = fresh ? 1 : engine->line_clocks;
    if (machine->config.dcache_write_buffer == 0) {
        clocks += dirty * engine->line_clocks;
    } else if (dirty || !fresh) {
        uint64_t *free_at = &machine->state.port.free_at;
        uint64_t clock = clock_of_miss(engine, dirty);
        clocks += *free_at > clock ? (uint32_t)(*free_at - clock) : 0;
        *free_at = dirty ? clock + clocks + engine->line_clocks : *free_at;
    }
    uint64_t lines = dirty + !fresh;
    *(fresh ? &counters->dcache_fresh_lines : &counters->dcache_misses) += 1;
    counters->dcache_writebacks += dirty;
    counters->memory_transactions += lines;
    counters->memory_bytes += lines * LINE_BYTES;
    charge(engine, STALL_DCACHE, clocks);
    return clocks;
}
