/* Where a locator lives. It hashes to a home cell anywhere in the heap, and moves in if that cell
 * is free or dead. If not, it takes any cell and joins a chain that starts in the home's header:
 *
 *   home [ chain ] --> locator [ chain ] --> locator [ 0 ]
 *
 * The link outlives whatever made the home busy, so freeing that never hides an element. */
#ifndef RONDO_SIM_UNITS_LOCATOR_CHAIN_H
#define RONDO_SIM_UNITS_LOCATOR_CHAIN_H

#include "sim/units/arithmetic.h"
#include "sim/units/unit.h"

static inline uint32_t locator_chain_home(const Machine *machine, uint32_t owner, uint32_t hash) {
    uint64_t mixed = arithmetic_mix(owner, hash);
    return machine->image->cell_count + (uint32_t)(mixed * machine->config.heap_cells >> 32U);
}

static inline Word locator_word(uint32_t locator) {
    return locator == 0 ? WORD_NIL : word_from_integer(locator);
}

/* Whether this is a live locator of the table with that identity. */
static inline bool locator_is_owned(const Cell *cell, uint32_t owner) {
    return (cell_state(cell) & ~(uint32_t)CELL_LISTED) == CELL_LOCATOR &&
           cell->parts[LOCATOR_OWNER] == owner;
}

/* Whether this is a locator that a search could still come to. */
static inline bool locator_chain_is_attached(const Cell *cell) {
    return cell_kind(cell) == CELL_LOCATOR && cell->parts[LOCATOR_OWNER] != 0;
}

/* Disowns the cell reached in this clock, if it is an attached locator. Returns true if that ends
 * the clock: its home is being worked out, or it is in a chain, which locator_chain_unlink must
 * then take it out of. */
bool locator_chain_detach(Machine *machine, Cell *cell, bool allocating);

/* Walks the chain, a cell a clock. `allocating` charges the clocks to the allocator's time. */
bool locator_chain_unlink(Machine *machine, bool allocating);

#endif
