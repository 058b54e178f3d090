#include "sim/units/locator_chain.h"

#include "sim/units/allocator.h"
#include "sim/units/mixer.h"

bool locator_chain_detach(Machine *machine, Cell *cell, bool allocating) {
    if (!locator_chain_is_attached(cell)) {
        return false;
    }
    uint32_t number = dcache_reached(machine);
    uint32_t home =
        locator_chain_home(machine, cell->parts[LOCATOR_OWNER], cell->parts[LOCATOR_HASH]);
    cell->parts[LOCATOR_OWNER] = 0;
    dcache_write(machine);
    if (home != number) {
        machine->state.unlinker = (Unlinker){number, cell->parts[LOCATOR_CHAIN], home, 1};
    }
    bool waits = mixer_start(machine, MIXER_HOME);
    machine->state.allocator.elapsed += allocating ? machine->state.mixer.remaining : 0;
    return waits || home != number;
}

bool locator_chain_unlink(Machine *machine, bool allocating) {
    Unlinker *unlinker = &machine->state.unlinker;
    while (unlinker->locator != 0) {
        Cell *cell = allocating ? allocator_access(machine, unlinker->at)
                                : dcache_access(machine, unlinker->at);
        if (cell == NULL) {
            return false;
        }
        uint32_t next = unlinker->at_home ? cell_chain(cell) : cell->parts[LOCATOR_CHAIN];
        if (next != unlinker->locator) {
            unlinker->at = next;
            unlinker->at_home = 0;
            continue;
        }
        if (unlinker->at_home) {
            cell_set_chain(cell, unlinker->successor);
            far_cells_tidy(machine, unlinker->at);
        } else {
            cell->parts[LOCATOR_CHAIN] = unlinker->successor;
        }
        dcache_write(machine);
        *unlinker = (Unlinker){0};
    }
    return true;
}
