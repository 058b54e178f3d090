#include "sim/units/locator_unit.h"

#include "sim/units/allocator.h"
#include "sim/units/data_stack.h"
#include "sim/units/locator_chain.h"
#include "sim/units/mixer.h"
#include "sim/units/tag_unit.h"

/* Every instruction begins at its table. Each step below reaches one cell. */
enum {
    STEP_TABLE,
    STEP_LOCATOR,
    STEP_ENTRY,
    STEP_HOME,
    STEP_CHAIN,
    STEP_ELSEWHERE,
    STEP_OLDER,
    STEP_NEWER,
    STEP_TABLE_AGAIN,
    STEP_ONWARD /* a locator's home has told which link leads on from it */
};

static bool next_step(Machine *machine, uint32_t step) {
    machine->state.sequencer.step = step;
    return stall(machine, STALL_HEAP);
}

static Word *table_word(const Machine *machine, Opcode opcode) {
    return dstack_at(machine, instruction_table[opcode].takes - 1U);
}

static bool changes_table(Opcode opcode) {
    return opcode == OP_LOCATOR_SWAP || opcode == OP_LOCATOR_ADD || opcode == OP_LOCATOR_REMOVE;
}

/* Latches the table's identity and the two ends of its list. */
static Cell *open_table(Machine *machine, Opcode opcode) {
    Word table = *table_word(machine, opcode);
    if (!word_is(table, TYPE_TABLE)) {
        trap(machine, TRAP_TYPE);
        return NULL;
    }
    Cell *cell = tag_unit_follow(machine, table);
    if (cell == NULL) {
        return NULL;
    }
    if (changes_table(opcode) && (word_is_anchored(table) || cell->count > 1)) {
        trap(machine, TRAP_SHARED);
        return NULL;
    }
    LocatorUnit *unit = &machine->state.locators;
    unit->owner = cell->parts[TABLE_IDENTITY];
    unit->newer = cell->parts[TABLE_OLDEST];
    unit->older = cell->parts[TABLE_NEWEST];
    return cell;
}

/* Latches the locator that lies on the stack above the table. */
static Cell *open_locator(Machine *machine, Opcode opcode) {
    LocatorUnit *unit = &machine->state.locators;
    Word word = table_word(machine, opcode)[1];
    if (!word_is_integer(word) || word_integer(word) < 1 ||
        word_integer(word) >= machine->cell_limit) {
        trap(machine, TRAP_TYPE);
        return NULL;
    }
    unit->locator = (uint32_t)word_integer(word);
    Cell *cell = dcache_access(machine, unit->locator);
    if (cell == NULL) {
        return NULL;
    }
    if (!locator_is_owned(cell, unit->owner)) {
        trap(machine, TRAP_DANGLING);
        return NULL;
    }
    unit->entry = cell->parts[LOCATOR_ENTRY];
    unit->older = cell->parts[LOCATOR_OLDER];
    unit->newer = cell->parts[LOCATOR_NEWER];
    unit->hash = cell->parts[LOCATOR_HASH];
    unit->home = locator_chain_home(machine, unit->owner, unit->hash);
    unit->chain = unit->home == unit->locator ? cell_chain(cell) : cell->parts[LOCATOR_CHAIN];
    return cell;
}

static bool latch_hash(Machine *machine, Word hash) {
    LocatorUnit *unit = &machine->state.locators;
    unit->hash = (uint32_t)word_integer(hash);
    unit->home = locator_chain_home(machine, unit->owner, unit->hash);
    if (!word_is_integer(hash)) {
        return trap(machine, TRAP_TYPE);
    }
    mixer_start(machine, MIXER_HOME);
    return true;
}

static bool make_table(Machine *machine) {
    Word *top = dstack_at(machine, 0);
    Cell *cell = tag_unit_normalize(machine, top) ? allocator_take(machine, CELL_TABLE) : NULL;
    if (cell == NULL) {
        return false;
    }
    cell->words[0] = *top;
    cell->parts[TABLE_IDENTITY] = (uint32_t)(machine->state.tables++ % UINT32_MAX) + 1;
    machine->state.counters.heap_allocations++;
    *top = word_pointer(TYPE_TABLE, dcache_reached(machine));
    return true;
}

/* The step at the table: it finishes some instructions, and starts the rest. */
static bool begin(Machine *machine, Opcode opcode) {
    const LocatorUnit *unit = &machine->state.locators;
    Word table = *table_word(machine, opcode);
    Word *top = dstack_at(machine, 0);
    const Cell *cell = open_table(machine, opcode);
    if (cell == NULL) {
        return false;
    }
    switch (opcode) {
    case OP_TABLE_SIZE:
        dstack_push(machine, word_from_integer(cell->parts[TABLE_COUNT]));
        return true;
    case OP_TABLE_INFO:
        dstack_push(machine, 0);
        tag_unit_hand_out(machine, 0, cell->words[0], table);
        return true;
    case OP_CLONE_TABLE:
        dstack_push(machine, word_anchored(cell->words[0], 0));
        machine->state.counters.heap_copies_on_write++;
        return next_step(machine, STEP_ENTRY);
    case OP_LOCATE:
        machine->state.counters.table_accesses++;
        return latch_hash(machine, *top) && next_step(machine, STEP_HOME);
    case OP_LOCATOR_ADD:
        return latch_hash(machine, *dstack_at(machine, 2)) && next_step(machine, STEP_ENTRY);
    default:
        if (*top == WORD_NIL && (opcode == OP_LOCATOR_NEWER || opcode == OP_LOCATOR_OLDER)) {
            *top = locator_word(opcode == OP_LOCATOR_NEWER ? unit->newer : unit->older);
            return true;
        }
        return next_step(machine, STEP_LOCATOR);
    }
}

static bool probe(Machine *machine, bool at_home) {
    LocatorUnit *unit = &machine->state.locators;
    uint32_t number = at_home ? unit->home : unit->chain;
    const Cell *cell = dcache_access(machine, number);
    if (cell == NULL) {
        return false;
    }
    machine->state.counters.table_probes++;
    bool found = locator_is_owned(cell, unit->owner) && cell->parts[LOCATOR_HASH] == unit->hash;
    unit->chain = at_home ? cell_chain(cell) : cell->parts[LOCATOR_CHAIN];
    if (!found && unit->chain != 0) {
        return next_step(machine, STEP_CHAIN);
    }
    *dstack_at(machine, 0) = locator_word(found ? number : 0);
    return true;
}

static bool go_onward(Machine *machine) {
    if (machine->state.locators.chain != 0) {
        machine->state.sequencer.step = STEP_CHAIN;
        return probe(machine, false);
    }
    *dstack_at(machine, 0) = WORD_NIL;
    return true;
}

static bool at_locator(Machine *machine, Opcode opcode) {
    const LocatorUnit *unit = &machine->state.locators;
    Cell *cell = open_locator(machine, opcode);
    if (cell == NULL) {
        return false;
    }
    switch (opcode) {
    case OP_LOCATOR_NEWER:
    case OP_LOCATOR_OLDER:
        *dstack_at(machine, 0) =
            locator_word(opcode == OP_LOCATOR_NEWER ? unit->newer : unit->older);
        return true;
    case OP_LOCATOR_HASH:
        dstack_push(machine, word_from_integer(unit->hash));
        return true;
    case OP_LOCATE_NEXT:
        return mixer_start(machine, MIXER_HOME) ? next_step(machine, STEP_ONWARD)
                                                : go_onward(machine);
    case OP_LOCATOR_REMOVE:
        cell->parts[LOCATOR_NEWER] = 0;
        locator_chain_detach(machine, cell, false);
        return next_step(machine, STEP_OLDER);
    default:
        return next_step(machine, STEP_ENTRY);
    }
}

static bool at_entry(Machine *machine, Opcode opcode) {
    Word table = *table_word(machine, opcode);
    Word *top = dstack_at(machine, 0);
    if (opcode == OP_LOCATOR_SWAP && !tag_unit_normalize(machine, top)) {
        return false;
    }
    Cell *entry = dcache_access(machine, machine->state.locators.entry);
    if (entry == NULL) {
        return false;
    }
    if (opcode == OP_LOCATOR_SWAP) {
        top[-1] = entry->words[1];
        entry->words[1] = dstack_pop(machine);
        dcache_write(machine);
        return true;
    }
    dstack_push(machine, 0);
    tag_unit_hand_out(machine, 0, entry->words[opcode == OP_LOCATOR_VALUE], table);
    return true;
}

static bool make_entry(Machine *machine) {
    Word *value = dstack_at(machine, 0);
    bool normal = tag_unit_normalize(machine, value - 1) && tag_unit_normalize(machine, value);
    Cell *entry = normal ? allocator_take(machine, CELL_ENTRY) : NULL;
    if (entry == NULL) {
        return false;
    }
    entry->words[0] = value[-1];
    entry->words[1] = value[0];
    machine->state.locators.entry = dcache_reached(machine);
    machine->state.counters.heap_allocations++;
    return next_step(machine, STEP_HOME);
}

static void fill_locator(Machine *machine, Cell *cell) {
    LocatorUnit *unit = &machine->state.locators;
    unit->locator = dcache_reached(machine);
    cell->parts[LOCATOR_ENTRY] = unit->entry;
    cell->parts[LOCATOR_OLDER] = unit->older;
    cell->parts[LOCATOR_CHAIN] = unit->locator == unit->home ? 0 : unit->chain;
    cell->parts[LOCATOR_HASH] = unit->hash;
    cell->parts[LOCATOR_OWNER] = unit->owner;
}

static bool move_in(Machine *machine) {
    LocatorUnit *unit = &machine->state.locators;
    if (dcache_access(machine, unit->home) == NULL) {
        return false;
    }
    Cell *home = far_cells_claim(machine, unit->home);
    if (!allocator_take_in_place(machine, home)) {
        return next_step(machine, STEP_ELSEWHERE);
    }
    fill_locator(machine, home);
    return next_step(machine, STEP_OLDER);
}

/* Takes any cell; the chain is read only afterwards, since the take may shorten it. */
static bool move_elsewhere(Machine *machine) {
    LocatorUnit *unit = &machine->state.locators;
    bool taken = unit->locator != 0;
    Cell *cell =
        taken ? dcache_access(machine, unit->locator) : allocator_take(machine, CELL_LOCATOR);
    if (cell == NULL) {
        return false;
    }
    fill_locator(machine, cell);
    dcache_write(machine);
    return next_step(machine, taken || unit->locator == unit->home ? STEP_OLDER : STEP_CHAIN);
}

static bool join_chain(Machine *machine) {
    LocatorUnit *unit = &machine->state.locators;
    if (dcache_access(machine, unit->home) == NULL) {
        return false;
    }
    Cell *home = far_cells_claim(machine, unit->home);
    unit->chain = cell_chain(home);
    cell_set_chain(home, unit->locator);
    dcache_write(machine);
    return next_step(machine, unit->chain != 0 ? STEP_ELSEWHERE : STEP_OLDER);
}

static bool link(Machine *machine, uint32_t locator, unsigned part, uint32_t target) {
    if (locator == 0) {
        return true;
    }
    Cell *cell = dcache_access(machine, locator);
    if (cell != NULL) {
        cell->parts[part] = target;
        dcache_write(machine);
    }
    return cell != NULL;
}

/* Joins a new locator to the end of the list, or the neighbours of an old one to each other. */
static bool relink(Machine *machine, Opcode opcode) {
    const LocatorUnit *unit = &machine->state.locators;
    uint32_t *step = &machine->state.sequencer.step;
    bool adding = opcode == OP_LOCATOR_ADD;
    uint32_t newer = adding ? unit->locator : unit->newer;
    if (*step == STEP_OLDER) {
        if (!locator_chain_unlink(machine, false) ||
            !link(machine, unit->older, LOCATOR_NEWER, newer)) {
            return false;
        }
        *step = adding ? STEP_TABLE_AGAIN : STEP_NEWER;
    }
    if (*step == STEP_NEWER && !link(machine, newer, LOCATOR_OLDER, unit->older)) {
        return false;
    }
    *step = STEP_TABLE_AGAIN;
    Cell *table = dcache_access(machine, word_payload(*table_word(machine, opcode)));
    if (table == NULL) {
        return false;
    }
    if (unit->older == 0) {
        table->parts[TABLE_OLDEST] = newer;
    }
    if (adding || newer == 0) {
        table->parts[TABLE_NEWEST] = adding ? newer : unit->older;
    }
    table->parts[TABLE_COUNT] += adding ? 1 : UINT32_MAX;
    dcache_write(machine);
    if (!adding) {
        allocator_owe(machine, word_pointer(TYPE_PART, unit->locator));
    }
    machine->state.dstack.depth -= instruction_table[opcode].takes - 1U;
    return true;
}

static bool step(Machine *machine, Opcode opcode) {
    bool adding = opcode == OP_LOCATOR_ADD;
    switch (machine->state.sequencer.step) {
    case STEP_TABLE:
        return opcode == OP_MAKE_TABLE ? make_table(machine) : begin(machine, opcode);
    case STEP_LOCATOR:
        return at_locator(machine, opcode);
    case STEP_ENTRY:
        if (opcode == OP_CLONE_TABLE) {
            return make_table(machine);
        }
        return adding ? make_entry(machine) : at_entry(machine, opcode);
    case STEP_HOME:
        return adding ? move_in(machine) : probe(machine, true);
    case STEP_CHAIN:
        return adding ? join_chain(machine) : probe(machine, false);
    case STEP_ONWARD:
        return go_onward(machine);
    case STEP_ELSEWHERE:
        return move_elsewhere(machine);
    default:
        return relink(machine, opcode);
    }
}

bool locator_unit_execute(Machine *machine, Opcode opcode) {
    if (!step(machine, opcode)) {
        return false;
    }
    machine->state.locators = (LocatorUnit){0};
    return true;
}
