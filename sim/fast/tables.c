#include "sim/fast/tables.h"

#include "sim/fast/heap.h"
#include "sim/locator_chain.h"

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

static bool plan_at_locator(const FastEngine *engine, Visit *plan, Opcode opcode, int64_t number) {
    if (number < 1 || number >= engine->machine->cell_limit) {
        return false;
    }
    const Cell *cell = visit(engine, plan, (uint32_t)number);
    if (!locator_is_owned(cell, plan->owner)) {
        return false;
    }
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
    const Cell *root = visit(engine, plan, word_payload(table));
    plan->owner = root->parts[TABLE_IDENTITY];
    if (opcode == OP_TABLE_INFO || opcode == OP_TABLE_SIZE) {
        plan->result =
            opcode == OP_TABLE_INFO ? root->words[0] : word_from_integer(root->parts[TABLE_COUNT]);
        return true;
    }
    if (!word_is_integer(operand)) {
        return false;
    }
    uint32_t hash = (uint32_t)word_integer(operand);
    return opcode == OP_LOCATE
               ? search(engine, plan, hash, locator_chain_home(engine->machine, plan->owner, hash),
                        true)
               : plan_at_locator(engine, plan, opcode, word_integer(operand));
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
    charge(engine, STALL_HEAP, plan.count - 1);
    for (uint32_t i = 0; i < plan.count; i++) {
        heap_read(engine, plan.cells[i]);
    }
    engine->machine->state.counters.table_accesses += opcode == OP_LOCATE;
    engine->machine->state.counters.table_probes += plan.probes;
    top[operation->d] = heap_hand_out(engine, plan.result, table);
    return true;
}
