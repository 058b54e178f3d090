/* Where the host keeps a machine's memories. None of this is hardware, and it takes no clock.
 *
 * storage.c reserves each memory whole, and leaves the operating system to supply the pages that
 * are touched. A browser cannot reserve so much, and has an implementation of its own that grows
 * the heap as the run goes on. */
#ifndef RONDO_SIM_STORAGE_H
#define RONDO_SIM_STORAGE_H

#include "sim/machine.h"

/* Sets the machine's pointers to its memories and its index of far cells. Returns false if the
 * host has no room for them; storage_destroy is still due. */
bool storage_create(Machine *machine);
void storage_destroy(Machine *machine);

/* Returns the clock up to which the machine may now run: `until`, or an earlier one that is still
 * ahead. The heap may move. machine_run calls this itself, and a caller of machine_tick must. */
uint64_t storage_make_room(Machine *machine, uint64_t until);

#endif
