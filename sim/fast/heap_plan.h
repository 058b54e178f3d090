/* Whether an operation of no fixed length can be done whole.
 *
 * An operation cannot stop halfway, so it first adds up in a plan what it will need. The plan fits
 * if the heap has the cells, the budget has the clocks even if every access misses, and nothing
 * can trap. Making a plan changes nothing in the machine.
 *
 * Usually the sums decide. But once there has been a table, a locator may lie in the allocator's
 * way; a stale pointer's object may be held only by garbage, and die when that is reused; and an
 * eager release is as long as what dies. In those cases the allocator's work is rehearsed. */
#ifndef RONDO_SIM_FAST_HEAP_PLAN_H
#define RONDO_SIM_FAST_HEAP_PLAN_H

#include "sim/fast/heap_allocator.h"

enum {
    TAKE_ACCESSES = 1 + CELL_PARTS,
    COPY_ACCESSES = 3 + CELL_WORDS /* for each cell, besides its take */
};

typedef struct {
    uint64_t takes;
    uint64_t accesses; /* besides those of the takes */
    bool fails;
    uint32_t doubtful_count;
    uint32_t doubtful[GATHERED_MAX]; /* cells that must outlive the takes, and might not */
} Plan;

HOT void plan_begin(Plan *plan, uint64_t takes, uint64_t accesses) {
    plan->takes = takes;
    plan->accesses = accesses;
    plan->fails = false;
    plan->doubtful_count = 0;
}

HOT bool heap_level_stands(const FastEngine *engine, Word pointer) {
    return word_level(pointer) <= engine->machine->state.tags.level;
}

/* A normal pointer always names a live cell of its type, so only anchored ones are checked. */
HOT bool heap_may_follow(const FastEngine *engine, Word pointer) {
    return word_is_normal(pointer) || (heap_level_stands(engine, pointer) &&
                                       cell_matches(heap_cell(engine, pointer), pointer));
}

/* Whether one more reference to `word` is a copy, and not an increment. */
HOT bool heap_copies(const FastEngine *engine, Word word) {
    return !LIKELY(!engine->copies) && word_is(word, TYPE_CONS);
}

/* The cells of a vector's tree. */
HOT uint64_t heap_vector_cells(uint64_t length) {
    uint64_t level = (length + CELL_WORDS - 1) / CELL_WORDS;
    uint64_t cells = length <= CELL_WORDS ? 1 : 1 + level;
    while (level > ROOT_PARTS) {
        level = (level + CELL_PARTS - 1) / CELL_PARTS;
        cells += level;
    }
    return cells;
}

/* Adds so many copies of a live list or vector. */
void plan_copies(FastEngine *engine, Plan *plan, Word pointer, uint64_t times);

/* Adds the eager release of two words, either of which may be no normal pointer. */
void plan_release(FastEngine *engine, Plan *plan, Word one, Word other);

void plan_rehearse_takes(FastEngine *engine, Plan *plan);

/* Adds the use of an anchored pointer after some of the takes. */
HOT void plan_follow(const FastEngine *engine, Plan *plan, Word pointer) {
    if (word_level(pointer) != 0 || !engine->heap.constants_last) {
        plan->fails = plan->fails || !heap_may_follow(engine, pointer);
        plan->doubtful[plan->doubtful_count++] = word_payload(pointer);
    }
}

/* Adds so many new references to a word of any type. */
HOT void plan_share(FastEngine *engine, Plan *plan, Word word, uint64_t times) {
    if (word_is_anchored(word)) {
        plan_follow(engine, plan, word);
    }
    if (word_is_pointer(word)) {
        plan->accesses += 2 * times; /* the cell that is to hold it may be reached again */
        if (heap_copies(engine, word) && !plan->fails) {
            plan_copies(engine, plan, word, times);
        }
    }
}

HOT void plan_normalize(FastEngine *engine, Plan *plan, Word word) {
    if (word_is_anchored(word)) {
        plan_share(engine, plan, word, 1);
    }
}

HOT bool plan_fits(FastEngine *engine, Plan *plan) {
    const Machine *machine = engine->machine;
    const Allocator *allocator = &machine->state.allocator;
    if (!LIKELY(machine->state.tables == 0 &&
                (plan->doubtful_count == 0 || allocator->garbage_stack == 0) &&
                allocator->frontier + plan->takes <= machine->cell_limit) &&
        !plan->fails) {
        plan_rehearse_takes(engine, plan);
    }
    uint64_t accesses = plan->accesses + plan->takes * TAKE_ACCESSES;
    return LIKELY(!plan->fails) && engine_affords(engine, accesses * engine->heap.worst_access);
}

#endif
