#include "sim/units/copier.h"

#include "sim/units/allocator.h"
#include "sim/units/tag_unit.h"

enum { STEP_IDLE, STEP_READ, STEP_TAKE, STEP_CHILDREN, STEP_VISIT };

static bool has_parts(const Cell *cell) {
    return cell_kind(cell) == CELL_ROOT || cell_kind(cell) == CELL_BRANCH;
}

static bool read_source(Machine *machine) {
    Copier *copier = &machine->state.copier;
    const Cell *cell = tag_unit_follow(machine, copier->wanted);
    if (cell == NULL) {
        return false;
    }
    copier->source = *cell;
    copier->step = STEP_TAKE;
    return true;
}

static bool take_copy(Machine *machine) {
    Copier *copier = &machine->state.copier;
    CellKind kind = cell_kind(&copier->source);
    Cell *cell = allocator_take(machine, kind);
    if (cell == NULL) {
        return false;
    }
    uint32_t number = dcache_reached(machine);
    Word children[CELL_PARTS];
    memcpy(cell->words, copier->source.words, sizeof cell->words);
    if (cell_children(cell, children) != 0) {
        /* It looks dead until it is finished, so that no stale pointer can change the link. */
        cell_set_state(cell, kind | CELL_DEAD);
        cell->count = copier->pending;
        copier->pending = number;
    }
    Type type = word_type(copier->wanted);
    machine->state.counters.heap_allocations += type != TYPE_PART;
    if (copier->current == 0) {
        copier->result = word_pointer(type, number);
    } else if (type == TYPE_PART) {
        copier->latch.parts[copier->child++] = number;
    } else {
        copier->latch.words[copier->child++] = word_pointer(type, number);
    }
    copier->step = copier->current == 0 ? STEP_VISIT : STEP_CHILDREN;
    return true;
}

static bool store_latch(Machine *machine) {
    Copier *copier = &machine->state.copier;
    Cell *cell = dcache_access(machine, copier->current);
    if (cell == NULL) {
        return false;
    }
    memcpy(cell->words, copier->latch.words, sizeof cell->words);
    cell_set_state(cell, cell_kind(cell));
    cell->count = 1;
    dcache_write(machine);
    copier->step = STEP_VISIT;
    return true;
}

static bool next_child(Machine *machine) {
    Copier *copier = &machine->state.copier;
    const Cell *latch = &copier->latch;
    uint32_t parts = cell_kind(latch) == CELL_ROOT ? ROOT_PARTS : CELL_PARTS;
    if (copier->child == (has_parts(latch) ? parts : CELL_WORDS)) {
        return store_latch(machine);
    }
    Word child = has_parts(latch) ? word_pointer(TYPE_PART, latch->parts[copier->child])
                                  : latch->words[copier->child];
    if (word_is_pointer(child) && word_payload(child) != 0) {
        if (has_parts(latch) || (machine->config.rc == RC_COPY && word_is(child, TYPE_CONS))) {
            copier->wanted = child;
            copier->step = STEP_READ;
            return true;
        }
        Cell *cell = tag_unit_follow(machine, child);
        if (cell == NULL) {
            return false;
        }
        allocator_increment(machine, cell);
    }
    copier->child++;
    return true;
}

static bool visit_pending(Machine *machine) {
    Copier *copier = &machine->state.copier;
    const Cell *cell = dcache_access(machine, copier->pending);
    if (cell == NULL) {
        return false;
    }
    copier->latch = *cell;
    copier->current = copier->pending;
    copier->pending = cell->count;
    copier->child = 0;
    copier->step = STEP_CHILDREN;
    return true;
}

bool copier_copy(Machine *machine, Word original, Word *copy) {
    static bool (*const steps[])(Machine *) = {[STEP_READ] = read_source,
                                               [STEP_TAKE] = take_copy,
                                               [STEP_CHILDREN] = next_child,
                                               [STEP_VISIT] = visit_pending};
    Copier *copier = &machine->state.copier;
    if (copier->step == STEP_IDLE) {
        copier->wanted = original;
        copier->step = STEP_READ;
    }
    while (copier->step != STEP_VISIT || copier->pending != 0) {
        if (!steps[copier->step](machine)) {
            return false;
        }
    }
    *copy = copier->result;
    *copier = (Copier){0};
    return true;
}
