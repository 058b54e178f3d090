/* The heap instructions, whole, with the clocks and counters that the units would give them.
 *
 * Each access waits for the cache's latency, and for a miss. The last is in the instruction's own
 * clock, and each of the others ends a clock of stall, which must be charged before the next
 * begins. A function that returns false has changed nothing: the clock engine must do it. A normal
 * pointer always names a live cell of its type, so only anchored ones are checked. */
#ifndef RONDO_SIM_FAST_HEAP_H
#define RONDO_SIM_FAST_HEAP_H

#include "sim/fast/blocks.h"
#include "sim/units/allocator.h"
#include "sim/units/tag_unit.h"

/* The `heap` stalls are worked out afterwards: see profile_finish_counters. */
HOT void charge(FastEngine *engine, Stall cause, int64_t clocks) {
    if (cause != STALL_HEAP) {
        engine->machine->state.counters.stalls[cause] += (uint64_t)clocks;
    }
    engine->budget -= clocks;
}

/* Serves a cell that is not in the cache's first way, and returns the clocks that it has waited. */
uint32_t heap_miss(FastEngine *engine, uint32_t cell, bool fresh);

/* These return the clocks that the access has waited. */
HOT uint32_t heap_read(FastEngine *engine, uint32_t cell) {
    charge(engine, STALL_HEAP, engine->latency);
    return engine->latency +
           (LIKELY(dcache_holds(engine->machine, cell)) ? 0 : heap_miss(engine, cell, false));
}

/* `is_new` if the cell is the one at the frontier, being taken. */
HOT uint32_t heap_write_any(FastEngine *engine, uint32_t cell, bool is_new) {
    uint32_t *entry = dcache_entry(engine->machine, cell);
    uint32_t clocks = engine->latency;
    charge(engine, STALL_HEAP, clocks);
    if (!LIKELY(dcache_entry_holds(*entry, cell))) {
        clocks += heap_miss(engine, cell, is_new && allocator_line_is_fresh(engine->machine));
    }
    *entry |= DCACHE_DIRTY;
    return clocks;
}

HOT uint32_t heap_write(FastEngine *engine, uint32_t cell) {
    return heap_write_any(engine, cell, false);
}

HOT Cell *heap_cell(const FastEngine *engine, Word pointer) {
    return &engine->machine->cells[word_payload(pointer)];
}

/* Asks the host for a cell that is likely to be wanted soon. Any number will do. */
HOT void heap_prefetch(const FastEngine *engine, uint32_t cell) {
#if defined(__GNUC__)
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the address need not be inside the heap */
    __builtin_prefetch((const void *)((uintptr_t)engine->machine->cells + cell * sizeof(Cell)));
#else
    (void)engine;
    (void)cell;
#endif
}

HOT bool heap_level_stands(const FastEngine *engine, Word pointer) {
    return word_level(pointer) <= engine->machine->state.tags.level;
}

HOT bool heap_may_follow(const FastEngine *engine, Word pointer) {
    return word_is_normal(pointer) || (heap_level_stands(engine, pointer) &&
                                       cell_matches(heap_cell(engine, pointer), pointer));
}

/* Whether one more reference to `word` is only an increment, and not a copy. */
HOT bool heap_may_share(const FastEngine *engine, Word word) {
    return !engine->copies || !word_is(word, TYPE_CONS);
}

HOT bool heap_may_normalize(const FastEngine *engine, Word word) {
    return !word_is_anchored(word) ||
           (heap_may_share(engine, word) && heap_may_follow(engine, word));
}

/* Whether killing `word`, one of `killed` words, frees nothing eagerly. */
HOT bool heap_may_kill(const FastEngine *engine, Word word, uint32_t killed) {
    return !engine->eager || !word_is_normal(word) || heap_cell(engine, word)->count > killed;
}

HOT void heap_increment(FastEngine *engine, Word pointer) {
    heap_write(engine, word_payload(pointer));
    heap_cell(engine, pointer)->count++;
    engine->machine->state.counters.heap_count_updates++;
}

HOT void heap_record_time(FastEngine *engine, uint32_t clocks) {
    if (LIKELY(clocks == 1 + engine->latency)) {
        engine->heap.quick_takes++;
    } else {
        allocator_record_times(&engine->machine->state.counters, clocks, 1);
    }
}

/* Decrements or buries. Returns the clocks. */
HOT uint32_t heap_release(FastEngine *engine, Word pointer) {
    MachineState *state = &engine->machine->state;
    Cell *cell = heap_cell(engine, pointer);
    uint32_t clocks = 1 + heap_write(engine, word_payload(pointer));
    if (cell->count > 1) {
        cell->count--;
        state->counters.heap_count_updates++;
    } else {
        cell->count = state->allocator.garbage_stack;
        cell->info |= CELL_DEAD;
        state->allocator.garbage_stack = word_payload(pointer);
    }
    return clocks;
}

/* The children of a dead cell are released last first. This returns the clocks. */
HOT uint32_t heap_release_child(FastEngine *engine, Word child) {
    if (!word_is_pointer(child)) {
        return 0;
    }
    charge(engine, STALL_HEAP, 1);
    return heap_release(engine, child);
}

HOT void heap_kill(FastEngine *engine, Word pointer) {
    heap_record_time(engine, heap_release(engine, pointer));
}

/* A kill, or a share, that is not the instruction's first access. */
HOT void heap_kill_too(FastEngine *engine, Word word) {
    if (word_is_normal(word)) {
        charge(engine, STALL_HEAP, 1);
        heap_kill(engine, word);
    }
}

HOT void heap_share_too(FastEngine *engine, Word word) {
    if (word_is_pointer(word)) {
        charge(engine, STALL_HEAP, 1);
        heap_increment(engine, word);
    }
}

/* An increment that is not the instruction's last access. */
HOT Word heap_normalize_first(FastEngine *engine, Word word) {
    if (!word_is_anchored(word)) {
        return word;
    }
    heap_increment(engine, word);
    charge(engine, STALL_HEAP, 1);
    return word_unanchored(word);
}

HOT void heap_recycle(FastEngine *engine, Word pointer, CellKind kind) {
    Allocator *allocator = &engine->machine->state.allocator;
    Cell *cell = heap_cell(engine, pointer);
    cell->info -= (uint32_t)kind - CELL_FREE;
    cell->count = allocator->free_list;
    allocator->free_list = word_payload(pointer);
}

/* Whether a copy of `child` can be handed out of the object at `parent`. */
HOT bool heap_may_hand_out(const FastEngine *engine, Word child, Word parent) {
    return tag_unit_inherits(parent) || heap_may_share(engine, child);
}

/* A child as it comes out of the anchored `parent`. */
HOT Word heap_inherit(Word child, Word parent) {
    Word level = parent & (0xffff0000U | WORD_ANCHORED_BIT);
    return child | (word_is_pointer(child) ? level : 0);
}

HOT Word heap_hand_out(FastEngine *engine, Word child, Word parent) {
    if (tag_unit_inherits(parent)) {
        return heap_inherit(child, parent);
    }
    heap_share_too(engine, child);
    return child;
}

/* Whether the allocator's next cell is one that these can take. */
bool heap_may_take(const FastEngine *engine);

/* Whether its next `count` cells are. Once there has been a table, any might be a locator. */
bool heap_may_take_many(const FastEngine *engine, uint32_t count);

/* Gives the number of an empty cell. */
uint32_t heap_take(FastEngine *engine, CellKind kind);

/* These make a one-cell object, and return its cell; or return 0. */
uint32_t heap_cons(FastEngine *engine, Word car, Word cdr);
uint32_t heap_entry(FastEngine *engine, Word key, Word value);
uint32_t heap_gather(FastEngine *engine, unsigned count, const Word words[CELL_WORDS]);

/* Anchors `pointer`, if an anchor is left. */
bool heap_anchor(FastEngine *engine, const Operation *operation, const Word *top, Word pointer);

/* Releases the anchors that are due. */
bool heap_unanchor(FastEngine *engine, const Word *top);

/* `eq`, `eql` or `leq`, with their kills. */
Verdict heap_compare(FastEngine *engine, Opcode opcode, Word a, Word b);

/* `unshared2` or `forever2`. */
Verdict heap_test_header(FastEngine *engine, Opcode opcode, Word word);

#endif
