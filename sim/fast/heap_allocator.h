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
    if (LIKELY(clocks == 1 + engine->latency)) {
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
HOT void heap_bury(Machine *machine, uint32_t number) {
    Cell *cell = &machine->cells[number];
    cell->count = machine->state.allocator.garbage_stack;
    cell->info |= CELL_DEAD;
    machine->state.allocator.garbage_stack = number;
}

HOT void heap_recycle(Machine *machine, uint32_t number, uint32_t state) {
    Cell *cell = &machine->cells[number];
    cell->info -= state - CELL_FREE;
    cell->count = machine->state.allocator.free_list;
    machine->state.allocator.free_list = number;
}

/* Decrements or buries, if the word is a pointer. Returns the clocks. */
HOT uint32_t heap_release_too(FastEngine *engine, Word word) {
    if (!word_is_pointer(word)) {
        return 0;
    }
    Machine *machine = engine->machine;
    Cell *cell = heap_cell(engine, word);
    uint32_t clocks = heap_write_too(engine, word_payload(word));
    if (cell->count > 1) {
        cell->count--;
        machine->state.counters.heap_count_updates++;
    } else {
        heap_bury(machine, word_payload(word));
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

HOT uint32_t heap_release_parts_too(FastEngine *engine, const Cell *cell, unsigned count) {
    uint32_t clocks = 0;
    while (count != 0) {
        uint32_t part = cell->parts[--count];
        if (part != 0) {
            clocks += heap_write_too(engine, part);
            heap_bury(engine->machine, part);
        }
    }
    return clocks;
}

/* Takes the allocator's next cell, and returns its number. Its words are left as they were. */
HOT uint32_t heap_take_too(FastEngine *engine, CellKind kind) {
    Machine *machine = engine->machine;
    Allocator *allocator = &machine->state.allocator;
    uint32_t *list = allocator->free_list != 0 ? &allocator->free_list : &allocator->garbage_stack;
    uint32_t number = *list;
    if (!LIKELY(number - 1 < allocator->frontier - 1)) { /* none, or a far one */
        return heap_take_any_too(engine, kind);
    }
    Cell *cell = &machine->cells[number];
    CellKind old = cell_kind(cell);
    if (!LIKELY(old != CELL_TABLE && old != CELL_LOCATOR)) {
        return heap_take_any_too(engine, kind);
    }
    *list = cell->count;
    heap_prefetch(engine, cell->count);
    uint32_t clocks = heap_write_too(engine, number);
    if (heap_holds_words(old)) {
        clocks += heap_release_words_too(engine, cell);
    } else if (old != CELL_FREE) {
        clocks += heap_release_parts_too(engine, cell, old == CELL_ROOT ? ROOT_PARTS : CELL_PARTS);
    }
    heap_record_time(engine, clocks);
    cell->count = 1;
    cell_set_state(cell, kind);
    return number;
}

#endif
