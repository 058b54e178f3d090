/* The allocator: reference counts with a garbage stack.
 *
 *   release --> count 1? --yes--> [ garbage stack ]   dead, children still counted
 *   recycle ------------------->  [ free list ]       no children
 *                                 [ frontier ]        never used
 *   take <-- the free list, else the garbage stack, else the frontier
 *       `--> [ queue ] the children of the cell taken, released one a clock
 *
 * A dead object is pushed whole, so a release reaches one cell whatever dies with it, and a take
 * reaches one cell and at most six children. With allocator.release=eager, a release instead goes
 * on until the garbage stack is empty. The heap is full only when all three sources are. */
#ifndef RONDO_SIM_UNITS_ALLOCATOR_H
#define RONDO_SIM_UNITS_ALLOCATOR_H

#include "sim/units/caches.h"

/* Reaches a cell, and adds the clocks to those of the operation in hand. */
Cell *allocator_access(Machine *machine, uint32_t number);

/* Gives a cell of `kind` with a count of 1 and its words zero, reached in this clock. */
Cell *allocator_take(Machine *machine, CellKind kind);

/* The same for a locator that wants this very cell, already reached. False if it is busy. */
bool allocator_take_in_place(Machine *machine, Cell *cell);

/* A locator has moved in beyond the frontier. Its cell is new if there were never so many there. */
static inline void allocator_note_far_cell(MachineState *state, uint32_t number) {
    if (state->allocator.far_lowest == 0 || number < state->allocator.far_lowest) {
        state->allocator.far_lowest = number;
    }
    if (state->allocator.far_count > state->allocator.far_peak) {
        state->allocator.far_peak = state->allocator.far_count;
        state->counters.heap_new_cells++;
    }
}

/* Whether the frontier is at the start of a line that nothing has ever used, on a machine that
 * does not read such a line. */
static inline bool allocator_line_is_fresh(const Machine *machine) {
    const Allocator *allocator = &machine->state.allocator;
    return machine->config.dcache_fresh == FRESH_CLEAR && allocator->frontier % 2 == 0 &&
           (allocator->far_lowest == 0 || allocator->frontier + 1 < allocator->far_lowest);
}

/* A new cons's identity: only under rc=copy does it need one. */
static inline Word allocator_identity(Machine *machine) {
    uint64_t *made = &machine->state.allocator.identities;
    return machine->config.rc == RC_COPY ? word_from_integer(CELL_LIMIT + (int64_t)++ * made) : 0;
}

/* These three act on the cell reached in this clock. */
static inline void allocator_increment(Machine *machine, Cell *cell) {
    cell->count++;
    machine->state.counters.heap_count_updates++;
    dcache_write(machine);
}

/* The count is above 1. */
static inline void allocator_decrement(Machine *machine, Cell *cell) {
    cell->count--;
    machine->state.counters.heap_count_updates++;
    dcache_write(machine);
}

/* The cell is unshared, and its children have moved out. */
static inline void allocator_recycle(Machine *machine, Cell *cell) {
    Allocator *allocator = &machine->state.allocator;
    cell_set_state(cell, CELL_FREE);
    cell->count = allocator->free_list;
    allocator->free_list = dcache_reached(machine);
    dcache_write(machine);
}

/* Kills a word: if it is a normal pointer, it is released before the next instruction. */
static inline void allocator_owe(Machine *machine, Word word) {
    Allocator *allocator = &machine->state.allocator;
    if (word_is_normal(word)) {
        allocator->owed[allocator->owed_count++] = word;
    }
}

/* Finishes the operation in hand. While `draining` is set, this has the first claim on a clock. */
bool allocator_drain(Machine *machine);

/* Releases what is owed, the latest first. */
bool allocator_settle(Machine *machine);

/* How often 1 must be doubled to reach `number`. */
static inline unsigned doublings(uint32_t number) {
#if defined(__GNUC__)
    return number <= 1 ? 0 : 32 - (unsigned)__builtin_clz(number - 1);
#else
    unsigned count = 0;
    while (number > 1U << count) {
        count++;
    }
    return count;
#endif
}

/* Counts allocations or releases that each took `clocks`. */
static inline void allocator_record_times(Counters *counters, uint64_t clocks, uint64_t count) {
    uint64_t most = 1U << (ALLOCATOR_TIME_BUCKETS - 2);
    unsigned bucket = clocks > most ? ALLOCATOR_TIME_BUCKETS - 1 : doublings((uint32_t)clocks);
    counters->allocator_times[bucket] += count;
    raise_peak(&counters->allocator_worst_cycles, clocks);
}

#endif
