#include "sim/audit.h"

#include "sim/far_cells.h"
#include "sim/units/data_stack.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { MESSAGE_SIZE = 256, SHORTEST_INTERVAL = 1024, CLOCKS_PER_ITEM = 4 };

enum { HELD_AS_VALUE = 1, HELD_AS_ARRAY = 2 };

struct Audit {
    uint32_t *references; /* for each cell; all zero between audits */
    uint8_t *views;       /* for each cell, how it is held; likewise */
    uint8_t *roots;       /* for each of the image's cells, 1 if the image itself owns it */
    uint32_t *lowest;     /* for each level, the lowest stack index reached while it stood */
    uint32_t level;
    uint64_t next_audit;
    bool allows_views;
    char message[MESSAGE_SIZE];
};

/* The cells in use are counted off densely: those below the frontier, and then the far ones. */
static uint32_t cells_in_use(const Machine *machine) {
    return machine->state.allocator.frontier + machine->state.allocator.far_count;
}

static const Cell *cell_at(const Machine *machine, uint32_t position) {
    uint32_t frontier = machine->state.allocator.frontier;
    return position < frontier ? &machine->cells[position]
                               : &machine->far_cells[position - frontier].cell;
}

/* A far cell that is all zero counts as cell 0, which nothing may point to. */
static uint32_t position_of(const Machine *machine, Word pointer) {
    uint32_t frontier = machine->state.allocator.frontier;
    if (word_payload(pointer) < frontier) {
        return word_payload(pointer);
    }
    const FarCell *far = (const void *)far_cells_find(machine, word_payload(pointer));
    return far == NULL ? 0 : frontier + (uint32_t)(far - machine->far_cells);
}

static bool is_alive(const Cell *cell) {
    CellKind kind = cell_kind(cell);
    return !(cell->info & CELL_DEAD) && kind != CELL_UNUSED && kind != CELL_FREE &&
           kind != CELL_GLOBALS;
}

static bool is_part(const Cell *cell) {
    return cell_matches(cell, word_pointer(TYPE_PART, 0));
}

/* A listed locator uses its count for a link. */
static uint32_t count_of(const Cell *cell) {
    if (!is_alive(cell)) {
        return 0;
    }
    return cell->info & CELL_LISTED ? 1 : cell->count;
}

static uint8_t *find_roots(const Image *image) {
    uint8_t *roots = malloc(image->cell_count);
    for (uint32_t cell = 0; roots != NULL && cell < image->cell_count; cell++) {
        roots[cell] = is_alive(&image->cells[cell]);
    }
    for (uint32_t cell = 0; roots != NULL && cell < image->cell_count; cell++) {
        Word children[CELL_PARTS];
        for (unsigned i = cell_children(&image->cells[cell], children); i-- > 0;) {
            roots[word_payload(children[i])] = 0;
        }
    }
    return roots;
}

Audit *audit_create(const Machine *machine) {
    Audit *audit = calloc(1, sizeof *audit);
    if (audit == NULL) {
        return NULL;
    }
    audit->references = calloc(machine->cell_limit, sizeof *audit->references);
    audit->views = calloc(machine->cell_limit, sizeof *audit->views);
    audit->roots = find_roots(machine->image);
    audit->lowest = calloc((size_t)machine->config.anchor_levels + 1, sizeof *audit->lowest);
    audit->level = machine->state.tags.level;
    if (audit->references == NULL || audit->views == NULL || audit->roots == NULL ||
        audit->lowest == NULL) {
        audit_destroy(audit);
        return NULL;
    }
    return audit;
}

void audit_allow_views(Audit *audit) {
    audit->allows_views = true;
}

void audit_destroy(Audit *audit) {
    if (audit != NULL) {
        free(audit->references);
        free(audit->views);
        free(audit->roots);
        free(audit->lowest);
        free(audit);
    }
}

static void note_pointer(Audit *audit, const Machine *machine, Word pointer) {
    uint32_t position = position_of(machine, pointer);
    audit->references[position] += word_is_normal(pointer);
    audit->views[position] |= word_is(pointer, TYPE_ARRAY) ? HELD_AS_ARRAY : HELD_AS_VALUE;
}

static void count_references(Audit *audit, const Machine *machine) {
    const MachineState *state = &machine->state;
    for (uint32_t i = 0; i < state->dstack.depth; i++) {
        if (word_is_pointer(machine->dstack[i])) {
            note_pointer(audit, machine, machine->dstack[i]);
        }
    }
    for (uint32_t i = 0; i < state->tags.level; i++) {
        note_pointer(audit, machine, machine->anchors[i].escrow);
    }
    for (uint32_t cell = 0; cell < cells_in_use(machine); cell++) {
        Word children[CELL_PARTS];
        for (unsigned i = cell_children(cell_at(machine, cell), children); i-- > 0;) {
            note_pointer(audit, machine, children[i]);
        }
        if (cell < machine->image->cell_count) {
            audit->references[cell] += audit->roots[cell];
        }
    }
}

/* Every free or dead cell must be on one of the allocator's lists, or it is lost. */
static const char *audit_lists(Audit *audit, const Machine *machine, uint64_t spare) {
    const Allocator *allocator = &machine->state.allocator;
    const uint32_t heads[] = {allocator->free_list, allocator->garbage_stack};
    uint64_t listed = 0;
    for (size_t i = 0; i < 2; i++) {
        for (uint32_t cell = heads[i]; cell != 0 && cell < machine->cell_limit && listed <= spare;
             cell = machine_cell(machine, cell)->count) {
            listed++;
        }
    }
    if (listed == spare) {
        return NULL;
    }
    (void)snprintf(audit->message, sizeof audit->message,
                   "lost cells: %" PRIu64 " are free or dead, but the allocator lists %" PRIu64,
                   spare, listed);
    return audit->message;
}

static const char *audit_heap(Audit *audit, const Machine *machine) {
    const char *fault = NULL;
    uint64_t items = machine->state.dstack.depth;
    uint64_t spare = 0;
    count_references(audit, machine);
    for (uint32_t number = 0; number < cells_in_use(machine); number++) {
        const Cell *cell = cell_at(machine, number);
        if (fault == NULL && count_of(cell) != audit->references[number]) {
            (void)snprintf(audit->message, sizeof audit->message,
                           "wrong count: cell %u has a count of %u, but %u pointers", number,
                           count_of(cell), audit->references[number]);
            fault = audit->message;
        }
        if (fault == NULL && is_part(cell) && audit->references[number] > 1) {
            (void)snprintf(audit->message, sizeof audit->message,
                           "shared part: cell %u is inside more than one object", number);
            fault = audit->message;
        }
        if (fault == NULL && !audit->allows_views &&
            audit->views[number] == (HELD_AS_VALUE | HELD_AS_ARRAY)) {
            (void)snprintf(audit->message, sizeof audit->message,
                           "changeable value: cell %u is held both as a value and as an array",
                           number);
            fault = audit->message;
        }
        if (audit->references[number] != 0 || audit->views[number] != 0) {
            audit->references[number] = audit->views[number] = 0;
        }
        spare += cell_kind(cell) == CELL_FREE || (cell->info & (CELL_DEAD | CELL_LISTED));
        items++;
    }
    audit->next_audit = machine->state.clock + SHORTEST_INTERVAL + CLOCKS_PER_ITEM * items;
    return fault != NULL ? fault : audit_lists(audit, machine, spare);
}

/* Only a word that some instruction of the scope has reached can hold one of its pointers. */
static const char *audit_release(Audit *audit, const Machine *machine) {
    uint32_t level = audit->level--;
    uint32_t lowest = audit->lowest[level];
    audit->lowest[level - 1] = smaller(audit->lowest[level - 1], lowest);
    for (uint32_t i = lowest; i < machine->state.dstack.depth; i++) {
        if (word_is_anchored(machine->dstack[i]) && word_level(machine->dstack[i]) >= level) {
            (void)snprintf(audit->message, sizeof audit->message,
                           "stale anchor: the pointer %u below the top of the stack has outlived "
                           "its anchor at level %u; the scope's reach does not cover it",
                           machine->state.dstack.depth - 1 - i, level);
            return audit->message;
        }
    }
    return NULL;
}

static void note_reach(Audit *audit, const Machine *machine) {
    const MachineState *state = &machine->state;
    const Sequencer *sequencer = &state->sequencer;
    Instruction instruction = {(Opcode)sequencer->opcode, sequencer->operand};
    uint32_t reach = instruction_table[instruction.opcode].gives + 1U;
    if (instruction.opcode == OP_ROLL_BY) {
        reach = sequencer->index > machine->perm_reach ? sequencer->index : machine->perm_reach;
    } else if (instruction_table[instruction.opcode].group == GROUP_PERMUTE) {
        reach = permutation_reach(instruction);
    } else if (instruction.opcode == OP_FUNCALL || instruction.opcode == OP_SPREAD) {
        reach = CELL_WORDS; /* the most that it pushes in a clock */
    }
    uint32_t *lowest = &audit->lowest[audit->level];
    *lowest = smaller(*lowest, state->dstack.depth - smaller(reach, state->dstack.depth));
}

const char *audit_clock(Audit *audit, const Machine *machine) {
    const MachineState *state = &machine->state;
    if (state->tags.level > audit->level) {
        audit->lowest[++audit->level] = state->dstack.depth;
    }
    if (audit->level != 0) {
        note_reach(audit, machine);
    }
    const char *fault = state->tags.level < audit->level ? audit_release(audit, machine) : NULL;
    bool due = state->clock >= audit->next_audit || state->status == MACHINE_HALTED;
    return fault == NULL && due && state->sequencer.phase == PHASE_BOUNDARY
               ? audit_heap(audit, machine)
               : fault;
}

/* A release of everything, played on tallies beside the heap. */
typedef struct {
    const Machine *machine;
    uint32_t *tallies; /* pointers released so far; once a cell has died, its link in `dying` */
    uint32_t dying;
    uint64_t died; /* objects, not their inner cells */
} Rehearsal;

static void rehearse_release(Rehearsal *rehearsal, uint32_t number) {
    const Cell *cell = cell_at(rehearsal->machine, number);
    if (++rehearsal->tallies[number] == count_of(cell)) {
        rehearsal->tallies[number] = rehearsal->dying;
        rehearsal->dying = number;
        rehearsal->died += !is_part(cell);
    }
}

static void rehearse_children(Rehearsal *rehearsal, uint32_t number) {
    Word children[CELL_PARTS];
    for (unsigned i = cell_children(cell_at(rehearsal->machine, number), children); i-- > 0;) {
        rehearse_release(rehearsal, position_of(rehearsal->machine, children[i]));
    }
}

static uint64_t rehearse(Rehearsal *rehearsal, const uint8_t *roots) {
    const Machine *machine = rehearsal->machine;
    uint64_t objects = 0;
    for (uint32_t i = 0; i < machine->state.dstack.depth; i++) {
        if (word_is_normal(machine->dstack[i])) {
            rehearse_release(rehearsal, word_payload(machine->dstack[i]));
        }
    }
    for (uint32_t number = 0; number < cells_in_use(machine); number++) {
        const Cell *cell = cell_at(machine, number);
        if (!is_alive(cell)) {
            rehearse_children(rehearsal, number);
        } else if (number < machine->image->cell_count && roots[number]) {
            rehearse_release(rehearsal, number);
        }
        objects += is_alive(cell) && !is_part(cell);
    }
    while (rehearsal->dying != 0) {
        uint32_t number = rehearsal->dying;
        rehearsal->dying = rehearsal->tallies[number];
        rehearse_children(rehearsal, number);
    }
    return objects - rehearsal->died;
}

bool audit_leaked(const Machine *machine, uint64_t *leaked) {
    Rehearsal rehearsal = {machine, calloc(cells_in_use(machine), sizeof(uint32_t)), 0, 0};
    uint8_t *roots = find_roots(machine->image);
    bool possible = rehearsal.tallies != NULL && roots != NULL;
    if (possible) {
        *leaked = rehearse(&rehearsal, roots);
    }
    free(rehearsal.tallies);
    free(roots);
    return possible;
}
