/* Accesses to cells, with their clocks.
 *
 * Each access waits for the cache's latency, and for a miss. An instruction's last is in its own
 * clock, and each of the others ends a clock of stall, which must be charged before the next
 * begins. A function whose name ends in `_too` charges that clock first, so it follows some other
 * access of the same instruction, or else `heap_begin`. */
#ifndef RONDO_SIM_FAST_HEAP_ACCESS_H
#define RONDO_SIM_FAST_HEAP_ACCESS_H

#include "sim/fast/blocks.h"
#include "sim/units/allocator.h"

/* The `heap` stalls are worked out afterwards: see profile_finish_counters. */
HOT void charge(FastEngine *engine, Stall cause, int64_t clocks) {
    if (cause != STALL_HEAP) {
        engine->machine->state.counters.stalls[cause] += (uint64_t)clocks;
    }
    engine->budget -= clocks;
}

/* Serves a cell that is not in the cache's first way, and returns the clocks that it has waited. */
uint32_t heap_read_slowly(FastEngine *engine, uint32_t cell);

/* The same for a write to a line that is not yet dirty there, or while cells are watched. The
 * second also takes a cell that `is_new`: the one at the frontier, being taken. */
uint32_t heap_write_slowly(FastEngine *engine, uint32_t cell);
uint32_t heap_write_with_care(FastEngine *engine, uint32_t cell, bool is_new);

/* Lets the instruction's first access be made like the rest. It must make one. */
HOT void heap_begin(FastEngine *engine) {
    charge(engine, STALL_HEAP, -1);
}

/* As dcache_entry. */
HOT uint32_t *heap_cache_entry(const FastEngine *engine, uint32_t cell) {
    size_t offset = (size_t)(cell & engine->heap.set_bits) * (sizeof(uint32_t) / 2);
    return (uint32_t *)(void *)((char *)engine->heap.tags + offset);
}

/* These two look a cell up once a hit has been charged, and return the clocks of the access. */
HOT uint32_t heap_look_to_read(FastEngine *engine, uint32_t cell) {
    return LIKELY(dcache_entry_holds(*heap_cache_entry(engine, cell), cell))
               ? (uint32_t)engine->heap.hit_clocks
               : heap_read_slowly(engine, cell) + (uint32_t)engine->heap.hit_clocks;
}

HOT uint32_t heap_look_to_write(FastEngine *engine, uint32_t cell, bool is_new) {
    if (LIKELY(*heap_cache_entry(engine, cell) == (cell | 1U) + engine->heap.dirty_tag)) {
        return (uint32_t)engine->heap.hit_clocks;
    }
    return (is_new ? heap_write_with_care(engine, cell, true) : heap_write_slowly(engine, cell)) +
           (uint32_t)engine->heap.hit_clocks;
}

/* These make an access and return its clocks. Write a cell before changing it, not after. */
HOT uint32_t heap_read(FastEngine *engine, uint32_t cell) {
    charge(engine, STALL_HEAP, engine->latency);
    return heap_look_to_read(engine, cell);
}

HOT uint32_t heap_write(FastEngine *engine, uint32_t cell) {
    charge(engine, STALL_HEAP, engine->latency);
    return heap_look_to_write(engine, cell, false);
}

HOT uint32_t heap_read_too(FastEngine *engine, uint32_t cell) {
    charge(engine, STALL_HEAP, engine->heap.hit_clocks);
    return heap_look_to_read(engine, cell);
}

HOT uint32_t heap_write_too(FastEngine *engine, uint32_t cell) {
    charge(engine, STALL_HEAP, engine->heap.hit_clocks);
    return heap_look_to_write(engine, cell, false);
}

HOT uint32_t heap_write_new_too(FastEngine *engine, uint32_t cell) {
    charge(engine, STALL_HEAP, engine->heap.hit_clocks);
    return heap_look_to_write(engine, cell, true);
}

HOT Cell *heap_cell(const FastEngine *engine, Word pointer) {
    return &engine->heap.cells[word_payload(pointer)];
}

/* Asks the host for a cell that is likely to be wanted soon. Any number will do. */
HOT void heap_prefetch(const FastEngine *engine, uint32_t cell) {
#if defined(__GNUC__)
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the address need not be inside the heap */
    __builtin_prefetch((const void *)((uintptr_t)engine->heap.cells + cell * sizeof(Cell)));
#else
    (void)engine;
    (void)cell;
#endif
}

/* Whether a cell of this kind holds three words, any spare ones being no pointers. */
HOT bool heap_holds_words(uint32_t kind) {
    const uint64_t kinds = 1U << CELL_CONS | 1U << CELL_FOREVER | 15U << CELL_SHORT_0 |
                           1U << CELL_LEAF | 1U << CELL_ENTRY;
    return kinds >> kind & 1U;
}

/* For such a cell. */
HOT bool heap_holds_pointer(const Cell *cell) {
    const Word *words = cell->words;
    return word_is_pointer(words[0]) || word_is_pointer(words[1]) || word_is_pointer(words[2]);
}

/* How many parts a cell has that is a vector's root or branch; 0 for any other. */
HOT unsigned heap_part_count(uint32_t kind) {
    return kind == CELL_ROOT ? ROOT_PARTS : kind == CELL_BRANCH ? CELL_PARTS : 0;
}

#endif
