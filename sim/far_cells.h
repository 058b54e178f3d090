/* Where the host keeps the cells beyond the frontier. Only locators use those, scattered over the
 * whole heap, and in one flat array each would cost the host a page. So they are kept in a dense
 * list with an index. None of this is hardware, and it takes no clock. */
#ifndef RONDO_SIM_FAR_CELLS_H
#define RONDO_SIM_FAR_CELLS_H

#include "sim/machine.h"

/* NULL if the cell is all zero. The pointer lasts until the next call that adds or removes one. */
Cell *far_cells_find(const Machine *machine, uint32_t number);

/* Any cell of the heap, with a place made for it if need be, so that it can be changed. */
Cell *far_cells_claim(Machine *machine, uint32_t number);

/* Forgets the cell if it is beyond the frontier and all zero again. */
void far_cells_tidy(Machine *machine, uint32_t number);

/* Moves the cell at the frontier into the flat array, and the frontier past it. */
Cell *far_cells_advance_frontier(Machine *machine);

/* Builds the index anew from the list. */
void far_cells_reindex(Machine *machine);

/* The entries that the index needs for so many cells. */
size_t far_cells_index_size(size_t cells);

#endif
