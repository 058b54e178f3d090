#include "sim/far_cells.h"

enum { SMALLEST_INDEX = 1024 };

size_t far_cells_index_size(size_t cells) {
    size_t size = SMALLEST_INDEX;
    while (size < 2 * cells) {
        size *= 2;
    }
    return size;
}

static uint32_t first_place(const Machine *machine, uint32_t number) {
    return (uint32_t)(number * 0x9e3779b97f4a7c15U >> 32U) & machine->far_mask;
}

/* The cell's entry in the index, or else the empty one where it would go. */
static FarEntry *entry_for(const Machine *machine, uint32_t number) {
    uint32_t place = first_place(machine, number);
    while (machine->far_index[place].number != 0 && machine->far_index[place].number != number) {
        place = (place + 1) & machine->far_mask;
    }
    return &machine->far_index[place];
}

void far_cells_reindex(Machine *machine) {
    uint32_t count = machine->state.allocator.far_count;
    size_t size = far_cells_index_size(count);
    machine->far_mask = (uint32_t)(size - 1);
    memset(machine->far_index, 0, size * sizeof *machine->far_index);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t number = machine->far_cells[i].number;
        *entry_for(machine, number) = (FarEntry){number, i};
    }
}

Cell *far_cells_find(const Machine *machine, uint32_t number) {
    const FarEntry *entry = entry_for(machine, number);
    return entry->number == 0 ? NULL : &machine->far_cells[entry->place].cell;
}

Cell *far_cells_claim(Machine *machine, uint32_t number) {
    Allocator *allocator = &machine->state.allocator;
    if (number < allocator->frontier) {
        return &machine->cells[number];
    }
    FarEntry *entry = entry_for(machine, number);
    if (entry->number != 0) {
        return &machine->far_cells[entry->place].cell;
    }
    FarCell *added = &machine->far_cells[allocator->far_count];
    *added = (FarCell){.number = number};
    *entry = (FarEntry){number, allocator->far_count++};
    if (allocator->far_count > (machine->far_mask + 1) / 2) {
        far_cells_reindex(machine);
    }
    return &added->cell;
}

/* Later entries that could have been in the gap move up, so that no search ends too soon. */
static void close_gap(Machine *machine, uint32_t gap) {
    FarEntry *index = machine->far_index;
    uint32_t mask = machine->far_mask;
    for (uint32_t place = (gap + 1) & mask; index[place].number != 0; place = (place + 1) & mask) {
        uint32_t first = first_place(machine, index[place].number);
        if (((place - first) & mask) >= ((place - gap) & mask)) {
            index[gap] = index[place];
            gap = place;
        }
    }
    index[gap] = (FarEntry){0};
}

static void forget(Machine *machine, uint32_t number) {
    FarEntry *entry = entry_for(machine, number);
    const FarCell *last = &machine->far_cells[--machine->state.allocator.far_count];
    entry_for(machine, last->number)->place = entry->place;
    machine->far_cells[entry->place] = *last;
    close_gap(machine, (uint32_t)(entry - machine->far_index));
}

void far_cells_tidy(Machine *machine, uint32_t number) {
    const Cell *cell = far_cells_find(machine, number);
    if (cell != NULL && cell->info == 0) {
        forget(machine, number);
    }
}

Cell *far_cells_advance_frontier(Machine *machine) {
    uint32_t number = machine->state.allocator.frontier++;
    const Cell *far = far_cells_find(machine, number);
    if (far != NULL) {
        machine->cells[number] = *far;
        forget(machine, number);
    }
    machine->visited[number / HEAP_PAGE_CELLS] = true;
    return &machine->cells[number];
}

const Cell *machine_cell(const Machine *machine, uint32_t number) {
    static const Cell unused;
    if (number < machine->state.allocator.frontier) {
        return &machine->cells[number];
    }
    const Cell *cell = far_cells_find(machine, number);
    return cell != NULL ? cell : &unused;
}
