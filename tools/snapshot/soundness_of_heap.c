/* Each pass may rely on those before it: first that every link stays inside the heap, then that
 * every count is right, and only then are lists and trees walked. */
#include "sim/audit.h"
#include "sim/units/locator_chain.h"
#include "tools/snapshot/soundness.h"

#include <stdlib.h>

enum { MET_ON_LIST = 1, MET_IN_CHAIN = 2, MET_IN_TABLE = 4 };

typedef struct {
    const Machine *machine;
    uint8_t *met;         /* for each cell */
    uint32_t *identities; /* of the living tables */
    size_t table_count;
} Survey;

static bool holds_for_all(Survey *survey, bool (*holds)(Survey *, uint32_t number)) {
    const Machine *machine = survey->machine;
    const Allocator *allocator = &machine->state.allocator;
    for (uint32_t i = 0; i < allocator->frontier + allocator->far_count; i++) {
        if (!holds(survey, i < allocator->frontier
                               ? i
                               : machine->far_cells[i - allocator->frontier].number)) {
            return false;
        }
    }
    return true;
}

/* ---- One cell at a time ---- */

static bool is_living(const Survey *survey, uint32_t number, CellKind kind) {
    return number < survey->machine->cell_limit &&
           (cell_state(machine_cell(survey->machine, number)) & ~(uint32_t)CELL_LISTED) == kind;
}

/* Each is a locator, or only the home of a chain, and no two have the same number. */
static bool are_far_cells_sound(const Machine *machine) {
    for (uint32_t i = 0; i < machine->state.allocator.far_count; i++) {
        const FarCell *far = &machine->far_cells[i];
        uint32_t state = cell_state(&far->cell);
        if (far->number >= machine->cell_limit ||
            machine_cell(machine, far->number) != &far->cell || far->cell.info == 0 ||
            (machine->config.dcache_fresh == FRESH_CLEAR &&
             machine->state.allocator.far_lowest - 1 >= far->number) ||
            (state != CELL_UNUSED && (state & ~(uint32_t)CELL_DEAD) != CELL_LOCATOR)) {
            return false;
        }
    }
    return true;
}

static bool is_state_sound(const Survey *survey, uint32_t number) {
    const Machine *machine = survey->machine;
    const Cell *cell = machine_cell(survey->machine, number);
    CellKind kind = cell_kind(cell);
    bool image_has_globals = number < machine->image->cell_count &&
                             cell_kind(&machine->image->cells[number]) == CELL_GLOBALS;
    if (number == 0 || kind == CELL_UNUSED) {
        Cell blank = {0};
        cell_set_chain(&blank, number > 0 ? cell_chain(cell) : 0);
        return memcmp(cell, &blank, sizeof blank) == 0 &&
               (number == 0 || number >= machine->state.allocator.frontier);
    }
    if (image_has_globals || kind == CELL_GLOBALS) {
        return image_has_globals && cell_state(cell) == CELL_GLOBALS;
    }
    return cell_state(cell) == (CELL_LOCATOR | CELL_LISTED) || cell_state(cell) == CELL_FREE ||
           (kind > CELL_FREE && kind < CELL_KIND_COUNT && !(cell->info & CELL_LISTED));
}

/* No word but those that cell_children reports may be a pointer. */
static bool are_words_sound(const Survey *survey, const Cell *cell, unsigned count) {
    Word children[CELL_PARTS];
    unsigned pointers = 0;
    for (unsigned i = 0; i < count; i++) {
        if (word_is_anchored(cell->words[i]) || !word_is_sound(survey->machine, cell->words[i])) {
            return false;
        }
        pointers += word_is_pointer(cell->words[i]);
    }
    return cell_kind(cell) == CELL_TABLE || pointers == cell_children(cell, children);
}

static bool are_parts_sound(const Survey *survey, const Cell *cell, unsigned count) {
    for (unsigned i = 0; i < count; i++) {
        uint32_t part = cell->parts[i];
        if (part != 0 && !is_living(survey, part, CELL_BRANCH) &&
            !is_living(survey, part, CELL_LEAF)) {
            return false;
        }
    }
    return true;
}

static bool is_locator_or_none(const Survey *survey, uint32_t number) {
    return number == 0 || is_living(survey, number, CELL_LOCATOR);
}

static bool is_cell_sound(Survey *survey, uint32_t number) {
    const Cell *cell = machine_cell(survey->machine, number);
    if (!is_state_sound(survey, number) || cell_chain(cell) >= survey->machine->cell_limit) {
        return false;
    }
    switch (cell_kind(cell)) {
    case CELL_UNUSED:
    case CELL_FREE:
        return true;
    case CELL_ROOT:
    case CELL_BRANCH:
        return are_parts_sound(survey, cell,
                               cell_kind(cell) == CELL_ROOT ? ROOT_PARTS : CELL_PARTS);
    case CELL_TABLE:
        survey->table_count += cell_state(cell) == CELL_TABLE;
        return are_words_sound(survey, cell, 1) &&
               is_locator_or_none(survey, cell->parts[TABLE_OLDEST]);
    case CELL_LOCATOR:
        return is_living(survey, cell->parts[LOCATOR_ENTRY], CELL_ENTRY) &&
               is_locator_or_none(survey, cell->parts[LOCATOR_NEWER]) &&
               cell->parts[LOCATOR_CHAIN] < survey->machine->cell_limit &&
               cell->parts[LOCATOR_OWNER] <= survey->machine->state.tables;
    default:
        return are_words_sound(survey, cell, CELL_WORDS);
    }
}

/* ---- Lists and trees ---- */

/* Returns false if the cell has been met in that way before. */
static bool meet(Survey *survey, uint32_t number, uint8_t way) {
    bool first = !(survey->met[number] & way);
    survey->met[number] |= way;
    return first;
}

static bool is_list_sound(Survey *survey, uint32_t number, uint32_t limit) {
    for (; number != 0; number = machine_cell(survey->machine, number)->count) {
        if (number >= limit || !meet(survey, number, MET_ON_LIST) ||
            (cell_kind(machine_cell(survey->machine, number)) != CELL_FREE &&
             !(machine_cell(survey->machine, number)->info & (CELL_DEAD | CELL_LISTED)))) {
            return false;
        }
    }
    return true;
}

/* `node` has `parts` parts, of `span` elements each, and `length` elements in all. */
static bool is_tree_sound(const Survey *survey, const Cell *node, uint32_t parts, uint32_t span,
                          uint32_t length) {
    for (uint32_t i = 0; i < parts; i++) {
        uint32_t part = node->parts[i];
        uint32_t share = smaller(span, length);
        bool sound = part == 0;
        if (share > 0 && span == CELL_WORDS) {
            sound = is_living(survey, part, CELL_LEAF);
        } else if (share > 0) {
            sound = is_living(survey, part, CELL_BRANCH) &&
                    is_tree_sound(survey, machine_cell(survey->machine, part), CELL_PARTS,
                                  span / CELL_PARTS, share);
        }
        if (!sound) {
            return false;
        }
        length -= share;
    }
    return true;
}

static bool is_table_sound(Survey *survey, const Cell *table) {
    uint32_t identity = table->parts[TABLE_IDENTITY];
    uint32_t older = 0;
    uint32_t count = 0;
    for (uint32_t at = table->parts[TABLE_OLDEST]; at != 0; count++) {
        const Cell *locator = machine_cell(survey->machine, at);
        if (!meet(survey, at, MET_IN_TABLE) || locator->parts[LOCATOR_OLDER] != older ||
            locator->parts[LOCATOR_OWNER] != identity) {
            return false;
        }
        older = at;
        at = locator->parts[LOCATOR_NEWER];
    }
    survey->identities[survey->table_count++] = identity;
    return identity != 0 && identity <= survey->machine->state.tables &&
           table->parts[TABLE_NEWEST] == older && table->parts[TABLE_COUNT] == count;
}

static uint32_t home_of(const Survey *survey, const Cell *locator) {
    return locator_chain_home(survey->machine, locator->parts[LOCATOR_OWNER],
                              locator->parts[LOCATOR_HASH]);
}

static bool is_structure_sound(Survey *survey, uint32_t number) {
    const Cell *cell = machine_cell(survey->machine, number);
    for (uint32_t at = cell_chain(cell); at != 0;
         at = machine_cell(survey->machine, at)->parts[LOCATOR_CHAIN]) {
        if (at == number || !locator_chain_is_attached(machine_cell(survey->machine, at)) ||
            home_of(survey, machine_cell(survey->machine, at)) != number ||
            !meet(survey, at, MET_IN_CHAIN)) {
            return false;
        }
    }
    if (cell_state(cell) == CELL_ROOT) {
        uint32_t length = vector_length(cell);
        return length > CELL_WORDS && length / CELL_WORDS < survey->machine->cell_limit &&
               is_tree_sound(survey, cell, ROOT_PARTS, vector_span(length), length);
    }
    return cell_state(cell) != CELL_TABLE || is_table_sound(survey, cell);
}

static int compare_identities(const void *one, const void *other) {
    uint32_t left = *(const uint32_t *)one;
    uint32_t right = *(const uint32_t *)other;
    return (left > right) - (left < right);
}

/* A search must find a locator, and must not find one that its table does not own. */
static bool is_locator_sound(Survey *survey, uint32_t number) {
    const Cell *cell = machine_cell(survey->machine, number);
    return !locator_chain_is_attached(cell) ||
           ((home_of(survey, cell) == number || (survey->met[number] & MET_IN_CHAIN)) &&
            ((survey->met[number] & MET_IN_TABLE) ||
             !bsearch(&cell->parts[LOCATOR_OWNER], survey->identities, survey->table_count,
                      sizeof(uint32_t), compare_identities)));
}

static bool are_structures_sound(Survey *survey) {
    survey->table_count = 0;
    if (!holds_for_all(survey, is_structure_sound)) {
        return false;
    }
    qsort(survey->identities, survey->table_count, sizeof(uint32_t), compare_identities);
    for (size_t i = 1; i < survey->table_count; i++) {
        if (survey->identities[i] == survey->identities[i - 1]) {
            return false;
        }
    }
    return holds_for_all(survey, is_locator_sound);
}

static const char *survey_heap(Survey *survey, Audit *audit) {
    const Allocator *allocator = &survey->machine->state.allocator;
    if (!is_list_sound(survey, allocator->free_list, allocator->frontier) ||
        !is_list_sound(survey, allocator->garbage_stack, survey->machine->cell_limit)) {
        return "the allocator lists a cell that is in use";
    }
    audit_allow_views(audit);
    if (audit_clock(audit, survey->machine)) {
        return "its counts do not agree with its pointers";
    }
    return are_structures_sound(survey) ? NULL : "a vector or a table is malformed";
}

const char *soundness_of_heap(const Machine *machine) {
    Survey survey = {.machine = machine};
    if (!are_far_cells_sound(machine) || !holds_for_all(&survey, is_cell_sound)) {
        return "a cell is malformed";
    }
    survey.met = calloc(machine->cell_limit, sizeof *survey.met);
    survey.identities = calloc(survey.table_count + 1, sizeof *survey.identities);
    Audit *audit = audit_create(machine);
    const char *fault = survey.met && survey.identities && audit
                            ? survey_heap(&survey, audit)
                            : "the host has no memory to check it";
    audit_destroy(audit);
    free(survey.identities);
    free(survey.met);
    return fault;
}
