#include "sim/units/allocator.h"

#include "sim/units/locator_chain.h"

static Cell *access_timed(Machine *machine, uint32_t number, bool fresh) {
    uint32_t waited = 0;
    Cell *cell = dcache_access_timed(machine, number, fresh, &waited);
    if (cell != NULL) {
        machine->state.allocator.elapsed += 1 + waited;
    }
    return cell;
}

Cell *allocator_access(Machine *machine, uint32_t number) {
    return access_timed(machine, number, false);
}

static void queue_children(Allocator *allocator, const Cell *cell) {
    allocator->queue_count += cell_children(cell, &allocator->queue[allocator->queue_count]);
}

static bool is_eager(const Machine *machine) {
    return machine->config.allocator_release == RELEASE_EAGER;
}

static void bury(Machine *machine, Cell *cell) {
    Allocator *allocator = &machine->state.allocator;
    CellKind kind = cell_kind(cell);
    if (is_eager(machine) && kind != CELL_LOCATOR &&
        allocator->queue_count + CELL_PARTS <= RELEASE_QUEUE_SIZE) {
        queue_children(allocator, cell);
        allocator_recycle(machine, cell);
        return;
    }
    if (!(cell->info & CELL_LISTED)) {
        cell->count = allocator->garbage_stack;
        allocator->garbage_stack = dcache_reached(machine);
    }
    cell_set_state(cell, kind | CELL_DEAD);
    dcache_write(machine);
}

static bool release_queued(Machine *machine) {
    Allocator *allocator = &machine->state.allocator;
    Word pointer = allocator->queue[allocator->queue_count - 1];
    Cell *cell = allocator_access(machine, word_payload(pointer));
    if (cell == NULL) {
        return false;
    }
    if (!cell_matches(cell, pointer)) {
        return trap(machine, TRAP_DANGLING);
    }
    allocator->queue[--allocator->queue_count] = 0;
    if (!word_is(pointer, TYPE_PART) && cell->count > 1) {
        allocator_decrement(machine, cell);
    } else {
        bury(machine, cell);
    }
    return true;
}

/* Takes the first cell off a list and queues its children. Gives NULL too if that clock went on a
 * locator: one that has moved into the cell, a dead one that must first leave its chain, or one
 * beyond the frontier, whose cell becomes unused again. */
static Cell *pop(Machine *machine, uint32_t *list) {
    Cell *cell = locator_chain_unlink(machine, true) ? allocator_access(machine, *list) : NULL;
    if (cell == NULL) {
        return NULL;
    }
    dcache_write(machine);
    if (cell->info & CELL_LISTED) {
        *list = cell->count;
        cell->count = 1;
        cell_set_state(cell, CELL_LOCATOR);
        machine->state.counters.allocator_locators_passed++;
    } else if (!locator_chain_detach(machine, cell, true)) {
        *list = cell->count;
        queue_children(&machine->state.allocator, cell);
        if (dcache_reached(machine) < machine->state.allocator.frontier) {
            return cell;
        }
        *cell = (Cell){.info = cell->info & ~(uint32_t)CELL_STATE_MASK};
        far_cells_tidy(machine, dcache_reached(machine));
        machine->state.allocator.draining = 1;
    }
    stall(machine, STALL_HEAP);
    return NULL;
}

static Cell *advance_frontier(Machine *machine) {
    MachineState *state = &machine->state;
    if (state->allocator.frontier == machine->cell_limit) {
        trap(machine, TRAP_HEAP_FULL);
        return NULL;
    }
    if (access_timed(machine, state->allocator.frontier, allocator_line_is_fresh(machine)) ==
        NULL) {
        return NULL;
    }
    Cell *cell = far_cells_advance_frontier(machine);
    if (cell_state(cell) != CELL_UNUSED) {
        state->counters.allocator_locators_passed++;
        stall(machine, STALL_HEAP);
        return NULL;
    }
    state->counters.heap_new_cells++;
    return cell;
}

static void clear(Machine *machine, Cell *cell, uint32_t state) {
    cell_set_state(cell, state);
    memset(cell->words, 0, sizeof cell->words);
    dcache_write(machine);
    machine->state.allocator.draining = 1;
}

Cell *allocator_take(Machine *machine, CellKind kind) {
    Allocator *allocator = &machine->state.allocator;
    if (allocator->draining || !has_time(machine)) {
        stall(machine, STALL_HEAP); /* the last take's children may yet fill the garbage stack */
        return NULL;
    }
    uint32_t *list = allocator->free_list != 0 ? &allocator->free_list : &allocator->garbage_stack;
    Cell *cell = *list != 0 ? pop(machine, list) : advance_frontier(machine);
    if (cell != NULL) {
        cell->count = 1;
        clear(machine, cell, kind);
    }
    return cell;
}

bool allocator_take_in_place(Machine *machine, Cell *cell) {
    MachineState *state = &machine->state;
    if (cell_state(cell) == CELL_UNUSED) {
        allocator_note_far_cell(state, dcache_reached(machine));
        cell->count = 1;
        clear(machine, cell, CELL_LOCATOR);
    } else if (cell_state(cell) == CELL_FREE ||
               ((cell->info & CELL_DEAD) && !locator_chain_is_attached(cell))) {
        queue_children(&state->allocator, cell);
        clear(machine, cell, CELL_LOCATOR | CELL_LISTED);
    } else {
        return false;
    }
    state->allocator.elapsed = 1 + machine->config.dcache_latency;
    return true;
}

bool allocator_drain(Machine *machine) {
    Allocator *allocator = &machine->state.allocator;
    while (allocator->queue_count != 0 || (is_eager(machine) && allocator->garbage_stack != 0)) {
        if (allocator->queue_count != 0) {
            if (!release_queued(machine)) {
                return false;
            }
            continue;
        }
        Cell *cell = pop(machine, &allocator->garbage_stack);
        if (cell == NULL) {
            return false;
        }
        allocator_recycle(machine, cell);
    }
    allocator_record_times(&machine->state.counters, allocator->elapsed, 1);
    allocator->elapsed = allocator->draining = 0;
    return true;
}

bool allocator_settle(Machine *machine) {
    Allocator *allocator = &machine->state.allocator;
    while (!allocator->draining || allocator_drain(machine)) {
        if (allocator->owed_count == 0) {
            return true;
        }
        allocator->queue[allocator->queue_count++] = allocator->owed[--allocator->owed_count];
        allocator->owed[allocator->owed_count] = 0;
        allocator->draining = 1;
    }
    return false;
}
