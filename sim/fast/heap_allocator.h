/* The allocator's operations, whole: sim/units/allocator.h describes them. None can fail, so the
 * caller has first made sure of the cells and the clocks: see heap_plan.h. */
#ifndef RONDO_SIM_FAST_HEAP_ALLOCATOR_H
#define RONDO_SIM_FAST_HEAP_ALLOCATOR_H

#include "sim/fast/heap_access.h"

/* Waits for the mixer to find a locator's home, and returns the clocks. */
uint32_t heap_find_home(FastEngine *engine);

/* heap_take_too, whatever lies in the allocator's way. */
uint32_t heap_take_any_too(FastEngine *engine, CellKind kind);

/* Releases a pointer, or a locator as TYPE_PART, and under eager freeing all that dies with it. */
void heap_free_too(FastEngine *engine, Word pointer);

/* Whether it is plain that no locator lies between the frontier and `end`. */
HOT bool heap_is_clear_to(const Allocator *allocator, uint64_t end) {
    return allocator->far_count == 0 || end <= allocator->far_lowest;
}

HOT void heap_record_time(FastEngine *engine, uint32_t clocks) {
    if (LIKELY(clocks == (uint32_t)engine->heap.hit_clocks)) {
        engine->heap.quick_takes++;
    } else {
        allocator_record_times(&engine->machine->state.counters, clocks, 1);
    }
}

HOT void heap_increment_too(FastEngine *engine, Word pointer) {
    heap_write_too(engine, word_payload(pointer));
    heap_cell(engine, pointer)->count++;
    engine->machine->state.counters.heap_count_updates++;
}

/* These two act on a cell that has just been written. */
HOT void heap_bury(FastEngine *engine, uint32_t number) {
    Machine *machine = engine->machine;
    Cell *cell = &engine->heap.cells[number];
    cell->count = machine->state.allocator.garbage_stack;
    cell->info |= CELL_DEAD;
    machine->state.allocator.garbage_stack = number;
}

HOT void heap_recycle(FastEngine *engine, uint32_t number, uint32_t state) {
    Machine *machine = engine->machine;
    Cell *cell = &engine->heap.cells[number];
    cell->info -= state - CELL_FREE;
    cell->count = machine->state.allocator.free_list;
    machine->state.allocator.free_list = number;
}

/* Decrements or buries, if the word is a pointer. Returns the clocks. */
HOT uint32_t heap_release_too(FastEngine *engine, Word word) {
    if (!word_is_pointer(word)) {
        return 0;
    }
    uint32_t clocks = heap_write_too(engine, word_payload(word));
    Cell *cell = heap_cell(engine, word);
    if (cell->count > 1) {
        cell->count--;
        engine->machine->state.counters.heap_count_updates++;
    } else {
        heap_bury(engine, word_payload(word));
    }
    return clocks;
}

HOT void heap_kill_too(FastEngine *engine, Word word) {
    if (!word_is_normal(word)) {
        return;
    }
    if (LIKELY(!engine->eager) || heap_cell(engine, word)->count > 1) {
        heap_record_time(engine, heap_release_too(engine, word));
    } else {
        heap_free_too(engine, word);
    }
}

/* Releases the children of a dead cell, last first, and returns the clocks. */
HOT uint32_t heap_release_words_too(FastEngine *engine, const Cell *cell) {
    uint32_t clocks = heap_release_too(engine, cell->words[2]);
    clocks += heap_release_too(engine, cell->words[1]);
    return clocks + heap_release_too(engine, cell->words[0]);
}

HOT uint32_t heap_release_parts_too(FastEngine *engine, const Cell *cell, size_t count) {
    uint32_t clocks = 0;
    do {
        uint32_t part = cell->parts[count - 1];
        if (part != 0) {
            clocks += heap_write_too(engine, part);
            heap_bury(engine, part);
        }
    } while (--count != 0);
    return clocks;
}

/* Takes the top cell off the garbage stack, and returns the clocks. */
HOT uint32_t heap_unbury_too(FastEngine *engine, const Cell *cell, uint32_t number) {
    engine->machine->state.allocator.garbage_stack = cell->count;
    heap_prefetch(engine, cell->count);
    return heap_write_too(engine, number);
}

/* Takes the allocator's next cell, and returns its number. Its words are left as they were. */
HOT uint32_t heap_take_too(FastEngine *engine, CellKind kind) {
    Allocator *allocator = &engine->machine->state.allocator;
    uint32_t number = allocator->free_list;
    Cell *cell = &engine->heap.cells[number]; /* if the list is empty, cell 0, which is unused */
    uint32_t clocks = 0;
    if (cell_state(cell) == CELL_FREE) {
        allocator->free_list = cell->count;
        clocks = heap_write_too(engine, number);
    } else {
        if (!LIKELY(number == 0 && allocator->garbage_stack < allocator->frontier)) {
            return heap_take_any_too(engine, kind);
        }
        number = allocator->garbage_stack;
        cell = &engine->heap.cells[number];
        CellKind old = cell_kind(cell);
        if (heap_holds_words(old)) {
            clocks = heap_unbury_too(engine, cell, number);
            clocks += heap_release_words_too(engine, cell);
        } else if (LIKELY(old == CELL_ROOT || old == CELL_BRANCH)) {
            clocks = heap_unbury_too(engine, cell, number);
            clocks +=
                heap_release_parts_too(engine, cell, old == CELL_ROOT ? ROOT_PARTS : CELL_PARTS);
        } else {
            return heap_take_any_too(engine, kind);
        }
    }
    heap_record_time(engine, clocks);
    cell->count = 1;
    cell_set_state(cell, kind);
    return number;
}

#endif
