#include "sim/fast/heap_plan.h"

#include "sim/units/locator_chain.h"

#include <stdlib.h>

/* No budget covers more takes than this; and a constant that shares its parts could have a copy
 * too large even to count. */
enum { MOST_TAKES = 1 << 22, FIRST_CAPACITY = 256 };

static bool grow(CellStack *stack) {
    size_t capacity = stack->capacity == 0 ? FIRST_CAPACITY : 2 * stack->capacity;
    uint32_t *numbers = realloc(stack->numbers, capacity * sizeof *numbers);
    if (numbers != NULL) {
        stack->numbers = numbers;
        stack->capacity = capacity;
    }
    return numbers != NULL;
}

/* False if the host is out of memory. */
HOT bool push(CellStack *stack, uint32_t number) {
    if (!LIKELY(stack->count != stack->capacity) && !grow(stack)) {
        return false;
    }
    stack->numbers[stack->count++] = number;
    return true;
}

/* ---- Copies ---- */

/* The cells of a list or vector under rc=copy, with those of the lists that it holds. */
static uint64_t count_copied(FastEngine *engine, uint32_t number) {
    CellStack *unvisited = &engine->heap.unvisited;
    const Cell *cells = engine->heap.cells;
    uint64_t count = 0;
    bool pushed = true;
    while (number != 0 && count++ < MOST_TAKES) {
        const Cell *cell = &cells[number];
        number = 0;
        if (LIKELY(cell_kind(cell) == CELL_CONS)) {
            Word car = cell->words[0];
            pushed &= !word_is(car, TYPE_CONS) || push(unvisited, word_payload(car));
            number = word_is(cell->words[1], TYPE_CONS) ? word_payload(cell->words[1]) : 0;
        } else {
            Word children[CELL_PARTS];
            for (unsigned left = cell_children(cell, children); left != 0; left--) {
                Word child = children[left - 1];
                pushed &= !(word_is(child, TYPE_CONS) || word_is(child, TYPE_PART)) ||
                          push(unvisited, word_payload(child));
            }
        }
        if (number == 0 && unvisited->count != 0) {
            number = unvisited->numbers[--unvisited->count];
        }
    }
    unvisited->count = 0;
    return pushed ? count : UINT32_MAX;
}

void plan_copies(FastEngine *engine, Plan *plan, Word pointer, uint64_t times) {
    uint64_t cells =
        times * (engine->copies ? count_copied(engine, word_payload(pointer))
                                : heap_vector_cells(vector_length(heap_cell(engine, pointer))));
    if (cells > MOST_TAKES) {
        plan->fails = true;
        return;
    }
    plan->takes += cells;
    plan->accesses += cells * COPY_ACCESSES;
}

/* ---- Rehearsals ----
 *
 * A cell that would die goes on `unvisited`, unchanged. A count that would fall is really lowered,
 * and raised again at the end. */

HOT void rehearse_release(FastEngine *engine, Plan *plan, Word word) {
    if (!word_is_pointer(word)) {
        return;
    }
    HeapState *heap = &engine->heap;
    Cell *cell = heap_cell(engine, word);
    if (word_is(word, TYPE_PART) || cell->count == 1) {
        plan->fails |= !push(&heap->unvisited, word_payload(word));
    } else if (LIKELY(push(&heap->decremented, word_payload(word)))) {
        cell->count--;
    } else {
        plan->fails = true;
    }
}

HOT void rehearse_children(FastEngine *engine, Plan *plan, const Cell *cell) {
    if (heap_holds_words(cell_kind(cell))) {
        rehearse_release(engine, plan, cell->words[2]);
        rehearse_release(engine, plan, cell->words[1]);
        rehearse_release(engine, plan, cell->words[0]);
        return;
    }
    for (unsigned left = heap_part_count(cell_kind(cell)); left != 0; left--) {
        uint32_t part = cell->parts[left - 1];
        plan->fails |= part != 0 && !push(&engine->heap.unvisited, part);
    }
    Word children[CELL_PARTS];
    bool other = heap_part_count(cell_kind(cell)) == 0;
    for (unsigned left = other ? cell_children(cell, children) : 0; left != 0; left--) {
        rehearse_release(engine, plan, children[left - 1]);
    }
}

/* The most accesses that a dead locator can cost, its children's included. */
static uint64_t locator_accesses(const Machine *machine, uint32_t number, const Cell *cell) {
    uint64_t accesses = 4;
    if (locator_chain_is_attached(cell)) {
        uint32_t at =
            locator_chain_home(machine, cell->parts[LOCATOR_OWNER], cell->parts[LOCATOR_HASH]);
        for (bool at_home = true; at != number; at_home = false) {
            const Cell *link = machine_cell(machine, at);
            at = at_home ? cell_chain(link) : link->parts[LOCATOR_CHAIN];
            accesses++;
        }
    }
    return accesses;
}

HOT const Cell *find_cell(const Machine *machine, uint32_t number) {
    return LIKELY(number < machine->state.allocator.frontier) ? &machine->cells[number]
                                                              : machine_cell(machine, number);
}

HOT void rehearse_reuse(FastEngine *engine, Plan *plan, uint32_t number, const Cell *cell) {
    if (!LIKELY(cell_kind(cell) != CELL_LOCATOR)) {
        plan->accesses += locator_accesses(engine->machine, number, cell);
    }
    rehearse_children(engine, plan, cell);
}

static void end_rehearsal(FastEngine *engine) {
    CellStack *decremented = &engine->heap.decremented;
    for (size_t i = 0; i < decremented->count; i++) {
        engine->heap.cells[decremented->numbers[i]].count++;
    }
    decremented->count = engine->heap.unvisited.count = 0;
}

void plan_release(FastEngine *engine, Plan *plan, Word one, Word other) {
    CellStack *unvisited = &engine->heap.unvisited;
    rehearse_release(engine, plan, word_is_normal(one) ? one : 0);
    rehearse_release(engine, plan, word_is_normal(other) ? other : 0);
    while (unvisited->count != 0) {
        uint32_t number = unvisited->numbers[--unvisited->count];
        plan->accesses += 2; /* it may have to wait on the garbage stack */
        rehearse_reuse(engine, plan, number, find_cell(engine->machine, number));
    }
    plan->accesses += engine->heap.decremented.count;
    end_rehearsal(engine);
}

/* Each of these three returns how many cells are still wanted after its own source. */
static uint64_t rehearse_free_list(const Machine *machine, Plan *plan, uint64_t wanted) {
    uint32_t number = machine->state.allocator.free_list;
    for (; number != 0 && wanted != 0; number = machine->cells[number].count) {
        const Cell *cell = &machine->cells[number];
        plan->fails |= (cell->info & CELL_DEAD) != 0; /* a locator moved in, and died there */
        plan->accesses += cell_state(cell) != CELL_FREE;
        wanted -= cell_state(cell) == CELL_FREE;
    }
    return wanted;
}

/* Whether a cell that has just died spoils the plan. A listed locator is buried where it lies, so
 * the rehearsal cannot tell when it is reused. */
HOT bool is_missed(const Machine *machine, const Plan *plan, uint32_t number) {
    bool missed = machine->state.tables != 0 && (find_cell(machine, number)->info & CELL_LISTED);
    for (uint32_t i = 0; i < plan->doubtful_count; i++) {
        missed |= plan->doubtful[i] == number;
    }
    return missed;
}

static uint64_t rehearse_garbage_stack(FastEngine *engine, Plan *plan, uint64_t wanted) {
    const Machine *machine = engine->machine;
    CellStack *dead = &engine->heap.unvisited;
    uint32_t older = machine->state.allocator.garbage_stack;
    while (wanted != 0 && (dead->count != 0 || older != 0)) {
        bool is_older = dead->count == 0;
        uint32_t number = is_older ? older : dead->numbers[--dead->count];
        const Cell *cell = find_cell(machine, number);
        older = is_older ? cell->count : older;
        if (!LIKELY(!(cell->info & CELL_LISTED))) {
            plan->accesses++;
            continue;
        }
        size_t known = dead->count;
        rehearse_reuse(engine, plan, number, cell);
        for (; known < dead->count; known++) {
            plan->fails |= is_missed(machine, plan, dead->numbers[known]);
        }
        wanted -= number < machine->state.allocator.frontier;
    }
    end_rehearsal(engine);
    return wanted;
}

static uint64_t rehearse_frontier(const Machine *machine, Plan *plan, uint64_t wanted) {
    const Allocator *allocator = &machine->state.allocator;
    for (uint32_t number = allocator->frontier; wanted != 0 && number < machine->cell_limit;
         number++) {
        bool passes = !heap_is_clear_to(allocator, number + 1) &&
                      cell_state(machine_cell(machine, number)) != CELL_UNUSED;
        plan->accesses += passes;
        wanted -= !passes;
    }
    return wanted;
}

void plan_rehearse_takes(FastEngine *engine, Plan *plan) {
    uint64_t wanted = rehearse_free_list(engine->machine, plan, plan->takes);
    wanted = wanted == 0 ? 0 : rehearse_garbage_stack(engine, plan, wanted);
    plan->fails |= rehearse_frontier(engine->machine, plan, wanted) != 0;
}
