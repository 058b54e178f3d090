#include "sim/fast/tables.h"

#include "sim/fast/heap.h"
#include "sim/units/locator_chain.h"
#include "sim/units/mixer.h"

/* An instruction is first worked out with nothing changed, and its accesses are made afterwards. */
typedef struct {
    uint32_t cells[3 + PROBES_MAX];
    uint32_t count;
    uint32_t probes;
    uint32_t owner;
    Word result;
} Visit;

static const Cell *visit(const FastEngine *engine, Visit *plan, uint32_t number) {
    plan->cells[plan->count++] = number;
    return machine_cell(engine->machine, number);
}

static bool search(const FastEngine *engine, Visit *plan, uint32_t hash, uint32_t next,
                   bool at_home) {
    for (; next != 0; at_home = false) {
        if (plan->probes++ == PROBES_MAX) {
            return false;
        }
        const Cell *cell = visit(engine, plan, next);
        if (locator_is_owned(cell, plan->owner) && cell->parts[LOCATOR_HASH] == hash) {
            break;
        }
        next = at_home ? cell_chain(cell) : cell->parts[LOCATOR_CHAIN];
    }
    plan->result = locator_word(next);
    return true;
}

/* NULL unless `number` is a live locator of the table with that identity. */
static const Cell *owned_locator(const FastEngine *engine, uint32_t owner, int64_t number) {
    if (number < 1 || number >= engine->machine->cell_limit) {
        return NULL;
    }
    const Cell *cell = machine_cell(engine->machine, (uint32_t)number);
    return locator_is_owned(cell, owner) ? cell : NULL;
}

static bool plan_at_locator(const FastEngine *engine, Visit *plan, Opcode opcode, int64_t number) {
    const Cell *cell = owned_locator(engine, plan->owner, number);
    if (cell == NULL) {
        return false;
    }
    plan->cells[plan->count++] = (uint32_t)number;
    uint32_t hash = cell->parts[LOCATOR_HASH];
    if (opcode == OP_LOCATE_NEXT) {
        bool at_home = locator_chain_home(engine->machine, plan->owner, hash) == number;
        return search(engine, plan, hash, at_home ? cell_chain(cell) : cell->parts[LOCATOR_CHAIN],
                      false);
    }
    if (opcode == OP_LOCATOR_KEY || opcode == OP_LOCATOR_VALUE) {
        plan->result =
            visit(engine, plan, cell->parts[LOCATOR_ENTRY])->words[opcode == OP_LOCATOR_VALUE];
    } else if (opcode == OP_LOCATOR_HASH) {
        plan->result = word_from_integer(hash);
    } else {
        plan->result =
            locator_word(cell->parts[opcode == OP_LOCATOR_NEWER ? LOCATOR_NEWER : LOCATOR_OLDER]);
    }
    return true;
}

static bool plan_read(const FastEngine *engine, Visit *plan, Opcode opcode, Word table,
                      Word operand) {
    plan->cells[plan->count++] = word_payload(table);
    plan->owner = heap_cell(engine, table)->parts[TABLE_IDENTITY];
    if (!word_is_integer(operand)) {
        return false;
    }
    uint32_t hash = (uint32_t)word_integer(operand);
    return opcode == OP_LOCATE
               ? search(engine, plan, hash, locator_chain_home(engine->machine, plan->owner, hash),
                        true)
               : plan_at_locator(engine, plan, opcode, word_integer(operand));
}

/* Waits for the mixer, and returns whether that took any clock. */
static bool find_home(FastEngine *engine) {
    uint32_t clocks = MIXER_HOME * engine->machine->config.alu_mix;
    charge(engine, STALL_ALU, clocks);
    return clocks != 0;
}

bool tables_describe(FastEngine *engine, const Operation *operation, Word *top) {
    Word table = top[operation->a];
    if (!word_is(table, TYPE_TABLE) || !heap_may_follow(engine, table)) {
        return false;
    }
    const Cell *root = heap_cell(engine, table);
    Word result = operation->mode == OP_TABLE_INFO ? root->words[0]
                                                   : word_from_integer(root->parts[TABLE_COUNT]);
    if (!heap_may_hand_out(engine, result, table)) {
        return false;
    }
    heap_read(engine, word_payload(table));
    top[operation->d] = heap_hand_out(engine, result, table);
    return true;
}

bool tables_read(FastEngine *engine, const Operation *operation, Word *top) {
    Word table = top[operation->a];
    Opcode opcode = (Opcode)operation->mode;
    Visit plan;
    plan.count = plan.probes = 0;
    if (!word_is(table, TYPE_TABLE) || !heap_may_follow(engine, table) ||
        !plan_read(engine, &plan, opcode, table, top[operation->b]) ||
        !heap_may_hand_out(engine, plan.result, table)) {
        return false;
    }
    uint32_t before_home = opcode == OP_LOCATE ? 1 : opcode == OP_LOCATE_NEXT ? 2 : 0;
    for (uint32_t done = 1; done <= plan.count; done++) {
        heap_read(engine, plan.cells[done - 1]);
        bool mixes = done == before_home && find_home(engine);
        charge(engine, STALL_HEAP, mixes || done < plan.count);
    }
    engine->machine->state.counters.table_accesses += opcode == OP_LOCATE;
    engine->machine->state.counters.table_probes += plan.probes;
    top[operation->d] = heap_hand_out(engine, plan.result, table);
    return true;
}

/* Reaches a locator, to change it, in an access that is not the instruction's first. */
static Cell *write_locator(FastEngine *engine, uint32_t number) {
    charge(engine, STALL_HEAP, 1);
    heap_write(engine, number);
    return far_cells_claim(engine->machine, number);
}

static bool add(FastEngine *engine, Cell *table, const Word *operands) {
    Machine *machine = engine->machine;
    if (word_is_anchored(operands[2]) || word_is_anchored(operands[3])) {
        return false;
    }
    uint32_t owner = table->parts[TABLE_IDENTITY];
    uint32_t hash = (uint32_t)word_integer(operands[1]);
    uint32_t home = locator_chain_home(machine, owner, hash);
    if (home <= machine->state.allocator.frontier || far_cells_find(machine, home) != NULL ||
        !heap_may_take(engine)) {
        return false;
    }
    heap_read(engine, word_payload(operands[0]));
    find_home(engine);
    charge(engine, STALL_HEAP, 1);
    uint32_t entry = heap_entry(engine, operands[2], operands[3]);
    uint32_t older = table->parts[TABLE_NEWEST];
    *write_locator(engine, home) = (Cell){.count = 1,
                                          .info = CELL_LOCATOR,
                                          .parts = {[LOCATOR_ENTRY] = entry,
                                                    [LOCATOR_OLDER] = older,
                                                    [LOCATOR_HASH] = hash,
                                                    [LOCATOR_OWNER] = owner}};
    allocator_note_far_cell(&machine->state, home);
    heap_record_time(engine, 1 + engine->latency);
    if (older != 0) {
        write_locator(engine, older)->parts[LOCATOR_NEWER] = home;
    } else {
        table->parts[TABLE_OLDEST] = home;
    }
    table->parts[TABLE_NEWEST] = home;
    table->parts[TABLE_COUNT]++;
    charge(engine, STALL_HEAP, 1);
    heap_write(engine, word_payload(operands[0]));
    return true;
}

static bool swap(FastEngine *engine, const Cell *locator, Word *operands) {
    if (!heap_may_normalize(engine, operands[2])) {
        return false;
    }
    heap_read(engine, word_payload(operands[0]));
    charge(engine, STALL_HEAP, 1);
    heap_read(engine, (uint32_t)word_integer(operands[1]));
    charge(engine, STALL_HEAP, 1);
    Word *value = &engine->machine->cells[locator->parts[LOCATOR_ENTRY]].words[1];
    operands[1] = *value;
    *value = heap_normalize_first(engine, operands[2]);
    heap_write(engine, locator->parts[LOCATOR_ENTRY]);
    return true;
}

static bool remove_at_home(FastEngine *engine, Cell *table, Cell old, const Word *operands) {
    Allocator *allocator = &engine->machine->state.allocator;
    uint32_t number = (uint32_t)word_integer(operands[1]);
    if (engine->eager || (old.info & CELL_LISTED) ||
        number != locator_chain_home(engine->machine, old.parts[LOCATOR_OWNER],
                                     old.parts[LOCATOR_HASH])) {
        return false;
    }
    uint32_t older = old.parts[LOCATOR_OLDER];
    uint32_t newer = old.parts[LOCATOR_NEWER];
    heap_read(engine, word_payload(operands[0]));
    Cell *locator = write_locator(engine, number);
    locator->parts[LOCATOR_NEWER] = locator->parts[LOCATOR_OWNER] = 0;
    find_home(engine);
    if (older != 0) {
        write_locator(engine, older)->parts[LOCATOR_NEWER] = newer;
    } else {
        table->parts[TABLE_OLDEST] = newer;
    }
    if (newer != 0) {
        write_locator(engine, newer)->parts[LOCATOR_OLDER] = older;
    } else {
        table->parts[TABLE_NEWEST] = older;
    }
    table->parts[TABLE_COUNT]--;
    charge(engine, STALL_HEAP, 1);
    heap_write(engine, word_payload(operands[0]));
    charge(engine, STALL_HEAP, 1);
    uint32_t clocks = 1 + heap_write(engine, number);
    locator = far_cells_claim(engine->machine, number);
    locator->count = allocator->garbage_stack;
    locator->info |= CELL_DEAD;
    allocator->garbage_stack = number;
    heap_record_time(engine, clocks);
    return true;
}

bool tables_change(FastEngine *engine, const Operation *operation, Word *top) {
    Word *operands = &top[operation->a];
    if (!word_is(operands[0], TYPE_TABLE) || !word_is_normal(operands[0]) ||
        heap_cell(engine, operands[0])->count != 1 || !word_is_integer(operands[1])) {
        return false;
    }
    Cell *table = heap_cell(engine, operands[0]);
    if (operation->mode == OP_LOCATOR_ADD) {
        return add(engine, table, operands);
    }
    const Cell *locator =
        owned_locator(engine, table->parts[TABLE_IDENTITY], word_integer(operands[1]));
    if (locator == NULL) {
        return false;
    }
    return operation->mode == OP_LOCATOR_SWAP ? swap(engine, locator, operands)
                                              : remove_at_home(engine, table, *locator, operands);
}

bool tables_may_reclaim(const FastEngine *engine) {
    const Machine *machine = engine->machine;
    uint32_t number = machine->state.allocator.garbage_stack;
    const Cell *cell = machine_cell(machine, number);
    /* A listed cell may hold a live locator, which has moved in since the last one died. */
    return cell_state(cell) == (CELL_LOCATOR | CELL_DEAD) &&
           (!locator_chain_is_attached(cell) ||
            locator_chain_home(machine, cell->parts[LOCATOR_OWNER], cell->parts[LOCATOR_HASH]) ==
                number);
}

void tables_reclaim(FastEngine *engine) {
    Allocator *allocator = &engine->machine->state.allocator;
    uint32_t number = allocator->garbage_stack;
    uint32_t clocks = 1 + heap_write(engine, number);
    Cell *cell = far_cells_claim(engine->machine, number);
    if (locator_chain_is_attached(cell) && find_home(engine)) {
        charge(engine, STALL_HEAP, 1);
        clocks += MIXER_HOME * engine->machine->config.alu_mix + 1 + heap_write(engine, number);
    }
    Cell dead = *cell;
    *cell = (Cell){.info = dead.info & ~(uint32_t)CELL_STATE_MASK};
    far_cells_tidy(engine->machine, number);
    allocator->garbage_stack = dead.count;
    uint32_t newer = dead.parts[LOCATOR_NEWER];
    if (newer != 0) {
        charge(engine, STALL_HEAP, 1);
        clocks += 1 + heap_write(engine, newer);
        cell = far_cells_claim(engine->machine, newer);
        if (!(cell->info & CELL_LISTED)) {
            cell->count = allocator->garbage_stack;
            allocator->garbage_stack = newer;
        }
        cell_set_state(cell, CELL_LOCATOR | CELL_DEAD);
        heap_prefetch(engine, cell->parts[LOCATOR_ENTRY]);
    }
    charge(engine, STALL_HEAP, 1);
    clocks += heap_release(engine, word_pointer(TYPE_PART, dead.parts[LOCATOR_ENTRY]));
    charge(engine, STALL_HEAP, 1);
    heap_record_time(engine, clocks);
}
