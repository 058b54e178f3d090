/* Copies a legacy's objects from one heap to another, breadth first, as a copying collector does.
 * Counts are made anew from the pointers that are copied. */
#include "sim/far_cells.h"
#include "sim/units/locator_chain.h"
#include "tools/inspect/objects.h"
#include "tools/repl/legacy.h"
#include "tools/repl/rehash.h"

#include <stdlib.h>

typedef struct {
    const Machine *old;
    Machine *machine;
    uint32_t *cells;    /* for each cell of the old heap, its copy or 0 */
    uint32_t *routines; /* for each address of the old code, the new one */
    bool full;
} Move;

/* A cell with a count of 1, or 0 if the heap is full. Its chain belongs to the place. */
static uint32_t take_cell(Move *move, CellKind kind) {
    Machine *machine = move->machine;
    while (machine->state.allocator.frontier < machine->cell_limit) {
        uint32_t number = machine->state.allocator.frontier;
        Cell *cell = far_cells_advance_frontier(machine);
        if (cell_state(cell) == CELL_UNUSED) {
            cell->count = 1;
            cell_set_state(cell, kind);
            return number;
        }
    }
    move->full = true;
    return 0;
}

static uint32_t move_cell(Move *move, uint32_t number) {
    uint32_t *copy = &move->cells[number];
    const Cell *old = &move->old->cells[number];
    if (*copy != 0) {
        move->machine->cells[*copy].count++;
    } else if ((*copy = take_cell(move, cell_kind(old))) != 0) {
        memcpy(move->machine->cells[*copy].words, old->words, sizeof old->words);
    }
    return *copy;
}

static Word move_word(Move *move, Word word) {
    if (word_is_pointer(word)) {
        return word_pointer(word_type(word), move_cell(move, word_payload(word)));
    }
    return word_is(word, TYPE_ROUTINE)
               ? WORD_IMMEDIATE(TYPE_ROUTINE, move->routines[word_payload(word)])
               : word;
}

/* A constant's identity is its cell, which in the new image is another constant's. */
static Word move_identity(const Move *move, Word identity) {
    int64_t made = (int64_t)move->old->state.allocator.identities;
    if (move->machine->config.rc != RC_COPY) {
        return 0;
    }
    return word_integer(identity) < CELL_LIMIT
               ? word_from_integer(CELL_LIMIT + made + word_integer(identity))
               : identity;
}

static void move_children(Move *move, Cell *cell) {
    CellKind kind = cell_kind(cell);
    unsigned parts = kind == CELL_ROOT ? ROOT_PARTS : (kind == CELL_BRANCH ? CELL_PARTS : 0);
    for (unsigned i = 0; i < parts && cell->parts[i] != 0; i++) {
        cell->parts[i] = move_cell(move, cell->parts[i]);
    }
    for (unsigned i = 0; i < object_word_count(cell); i++) {
        cell->words[i] = move_word(move, cell->words[i]);
    }
    if (kind == CELL_CONS || kind == CELL_FOREVER) {
        cell->words[CONS_IDENTITY] = move_identity(move, cell->words[CONS_IDENTITY]);
    }
    for (uint32_t next = kind == CELL_TABLE ? cell->parts[TABLE_OLDEST] : 0; next != 0;) {
        const Cell *locator = machine_cell(move->old, next);
        move_cell(move, locator->parts[LOCATOR_ENTRY]);
        next = locator->parts[LOCATOR_NEWER];
    }
}

/* As the locator unit does: in its home if that is unused, and else chained from there. */
static uint32_t place_locator(Move *move, uint32_t owner, uint32_t hash) {
    Machine *machine = move->machine;
    Allocator *allocator = &machine->state.allocator;
    uint32_t home = locator_chain_home(machine, owner, hash);
    if (cell_state(machine_cell(machine, home)) == CELL_UNUSED) {
        Cell *cell = far_cells_claim(machine, home);
        cell->count = 1;
        cell_set_state(cell, CELL_LOCATOR);
        if (allocator->far_lowest == 0 || home < allocator->far_lowest) {
            allocator->far_lowest = home;
        }
        if (allocator->far_count > allocator->far_peak) {
            allocator->far_peak = allocator->far_count;
        }
        return home;
    }
    uint32_t number = take_cell(move, CELL_LOCATOR);
    if (number != 0) {
        Cell *cell = far_cells_claim(machine, home);
        machine->cells[number].parts[LOCATOR_CHAIN] = cell_chain(cell);
        cell_set_chain(cell, number);
    }
    return number;
}

/* Homes depend on the image, so the locators are not copied but placed again. */
static void place_locators(Move *move, Cell *table) {
    Machine *machine = move->machine;
    uint32_t older = 0;
    for (uint32_t next = table->parts[TABLE_OLDEST]; next != 0;) {
        const Cell *old = machine_cell(move->old, next);
        uint32_t entry = move->cells[old->parts[LOCATOR_ENTRY]];
        uint32_t hash = rehash(move->old, move->old->cells[old->parts[LOCATOR_ENTRY]].words[0],
                               old->parts[LOCATOR_HASH], machine, machine->cells[entry].words[0]);
        uint32_t number = place_locator(move, table->parts[TABLE_IDENTITY], hash);
        if (number == 0) {
            return;
        }
        uint32_t *parts = far_cells_claim(machine, number)->parts;
        parts[LOCATOR_ENTRY] = entry;
        parts[LOCATOR_OLDER] = older;
        parts[LOCATOR_HASH] = hash;
        parts[LOCATOR_OWNER] = table->parts[TABLE_IDENTITY];
        if (older == 0) {
            table->parts[TABLE_OLDEST] = number;
        } else {
            far_cells_claim(machine, older)->parts[LOCATOR_NEWER] = number;
        }
        older = table->parts[TABLE_NEWEST] = number;
        next = old->parts[LOCATOR_NEWER];
    }
}

static Word *global_place(Machine *machine, size_t global) {
    return &machine->cells[global_cell((uint32_t)global)].words[global % CELL_WORDS];
}

static void move_all(Move *move, const Legacy *legacy, const bool *renewed) {
    Machine *machine = move->machine;
    const uint32_t *frontier = &machine->state.allocator.frontier;
    Word routines = *global_place(machine, LEGACY_ROUTINES_GLOBAL);
    for (uint32_t i = 0; i < legacy->routines.count; i++) {
        move->routines[legacy->routines.items[i]] =
            word_payload(object_element(machine, routines, i));
    }
    for (size_t i = 0; i < legacy->heirlooms.count; i++) {
        if (!renewed[i]) {
            *global_place(machine, LEGACY_FIRST_GLOBAL + i) =
                move_word(move, legacy->heirlooms.items[i].value);
        }
    }
    for (uint32_t i = machine->image->cell_count; i < *frontier && !move->full; i++) {
        move_children(move, &machine->cells[i]);
    }
    for (uint32_t i = machine->image->cell_count; i < *frontier && !move->full; i++) {
        if (cell_kind(&machine->cells[i]) == CELL_TABLE) {
            place_locators(move, &machine->cells[i]);
        }
    }
    machine->state.tables = move->old->state.tables;
    if (machine->config.rc == RC_COPY) {
        machine->state.allocator.identities =
            move->old->state.allocator.identities + move->old->image->cell_count;
    }
    machine_state_replaced(machine);
}

const char *legacy_move(const Legacy *legacy, Machine *machine, const bool *renewed) {
    const Machine *old = legacy->machine;
    Move move = {.old = old,
                 .machine = machine,
                 .cells = calloc(old->state.allocator.frontier, sizeof(uint32_t)),
                 .routines = calloc(old->image->code_count, sizeof(uint32_t))};
    bool has_memory = move.cells && move.routines;
    if (has_memory) {
        move_all(&move, legacy, renewed);
    }
    free(move.cells);
    free(move.routines);
    return !has_memory ? "out of memory"
           : move.full ? "the variables' values do not fit in the heap: raise heap.cells with "
                         "`:set`, or forget them with `:reset`"
                       : NULL;
}
