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
        bool mixes = done == before_home && heap_find_home(engine) != 0;
        charge(engine, STALL_HEAP, mixes || done < plan.count);
    }
    engine->machine->state.counters.table_accesses += opcode == OP_LOCATE;
    engine->machine->state.counters.table_probes += plan.probes;
    top[operation->d] = heap_hand_out(engine, plan.result, table);
    return true;
}

/* Reaches a locator, to change it, in an access that is not the instruction's first. */
static Cell *write_locator(FastEngine *engine, uint32_t number) {
    heap_write_too(engine, number);
    return far_cells_claim(engine->machine, number);
}

/* The entry is made first, so the home must lie beyond any cell that is taken for it. */
static bool may_add(FastEngine *engine, uint32_t home, Word key, Word value) {
    const Allocator *allocator = &engine->machine->state.allocator;
    if (home <= allocator->frontier || far_cells_find(engine->machine, home) != NULL) {
        return false;
    }
    if (LIKELY(heap_is_plain_to_construct(engine, key, value))) {
        return true;
    }
    Plan plan;
    plan_begin(&plan, 1, 0);
    plan_normalize(engine, &plan, key);
    plan_normalize(engine, &plan, value);
    return plan_fits(engine, &plan) && home >= allocator->frontier + plan.takes + plan.accesses;
}

static bool add(FastEngine *engine, Cell *table, const Word *operands) {
    Machine *machine = engine->machine;
    uint32_t owner = table->parts[TABLE_IDENTITY];
    uint32_t hash = (uint32_t)word_integer(operands[1]);
    uint32_t home = locator_chain_home(machine, owner, hash);
    if (!may_add(engine, home, operands[2], operands[3])) {
        return false;
    }
    heap_read(engine, word_payload(operands[0]));
    heap_find_home(engine);
    uint32_t entry = heap_entry_too(engine, operands[2], operands[3]);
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
    heap_write_too(engine, word_payload(operands[0]));
    return true;
}

static bool swap(FastEngine *engine, uint32_t entry, Word *operands) {
    if (!heap_may_normalize(engine, operands[2])) {
        return false;
    }
    heap_read(engine, word_payload(operands[0]));
    heap_read_too(engine, (uint32_t)word_integer(operands[1]));
    Word *value = &engine->heap.cells[entry].words[1];
    operands[1] = *value;
    *value = heap_normalize_too(engine, operands[2]);
    heap_write_too(engine, entry);
    return true;
}

static bool remove_at_home(FastEngine *engine, Cell *table, Cell old, const Word *operands) {
    uint32_t number = (uint32_t)word_integer(operands[1]);
    if (number != locator_chain_home(engine->machine, old.parts[LOCATOR_OWNER],
                                     old.parts[LOCATOR_HASH]) ||
        (engine->eager &&
         !heap_may_free(engine, word_pointer(TYPE_PART, old.parts[LOCATOR_ENTRY]), 0))) {
        return false;
    }
    uint32_t older = old.parts[LOCATOR_OLDER];
    uint32_t newer = old.parts[LOCATOR_NEWER];
    heap_read(engine, word_payload(operands[0]));
    Cell *locator = write_locator(engine, number);
    locator->parts[LOCATOR_NEWER] = locator->parts[LOCATOR_OWNER] = 0;
    heap_find_home(engine);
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
    heap_write_too(engine, word_payload(operands[0]));
    heap_free_too(engine, word_pointer(TYPE_PART, number));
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
    return operation->mode == OP_LOCATOR_SWAP
               ? swap(engine, locator->parts[LOCATOR_ENTRY], operands)
               : remove_at_home(engine, table, *locator, operands);
}
