#include "sim/fast/heap.h"

#include "sim/units/mixer.h"

#include <stdlib.h>

enum { MOST_RESULTS = 16 };

/* A pointer gets level 0 from a literal or from `constant`, and keeps it as it passes to children
 * that cannot be replaced. So its object lasts, unless the program stores in such a global. */
static bool constants_last(const Machine *machine) {
    enum { READ = 1, STORED = 2 };
    const Image *image = machine->image;
    uint8_t *uses = calloc(image->global_count + 1, 1);
    bool last = uses != NULL && machine->config.rc != RC_DEFERRED;
    for (uint32_t address = 0; last && address < image->code_count; address++) {
        Opcode opcode = code_opcode(image->code[address]);
        uint32_t global = code_operand(image->code[address]);
        if ((opcode == OP_CONSTANT || opcode == OP_SET_GLOBAL || opcode == OP_SWAP_GLOBAL) &&
            global < image->global_count) {
            uses[global] |= opcode == OP_CONSTANT ? READ : STORED;
            last = uses[global] != (READ | STORED);
        }
    }
    free(uses);
    return last;
}

void heap_open(FastEngine *engine) {
    const Config *config = &engine->machine->config;
    engine->heap.cells = engine->machine->cells;
    engine->heap.tags = engine->machine->dcache_tags;
    engine->heap.set_bits = engine->machine->dcache_mask << 1U;
    engine->heap.hit_clocks = 1 + (int64_t)config->dcache_latency;
    engine->heap.worst_access = 1 + config->dcache_latency +
                                2 * memory_port_clocks(config, LINE_BYTES) +
                                MIXER_HOME * config->alu_mix;
    engine->heap.constants_last = constants_last(engine->machine);
}

void heap_begin_run(FastEngine *engine) {
    uint32_t dirty_tag = (dcache_clean_tag(1) | DCACHE_DIRTY) - 1;
    engine->heap.dirty_tag = engine->machine->watched_count == 0 ? dirty_tag : 2U * CELL_LIMIT;
}

void heap_close(FastEngine *engine) {
    free(engine->heap.unvisited.numbers);
    free(engine->heap.decremented.numbers);
}

bool heap_may_copy(FastEngine *engine, Word list) {
    Plan plan;
    plan_begin(&plan, 0, 0);
    plan_share(engine, &plan, list, 1);
    plan.accesses = 2 * plan.accesses + plan.takes * TAKE_ACCESSES;
    return plan_fits(engine, &plan);
}

static bool may_free_after(FastEngine *engine, uint64_t accesses, Word one, Word other) {
    Plan plan;
    plan_begin(&plan, 0, accesses);
    plan_release(engine, &plan, one, other);
    return !plan.fails && engine_affords(engine, 2 * plan.accesses * engine->heap.worst_access);
}

bool heap_may_free(FastEngine *engine, Word one, Word other) {
    return may_free_after(engine, 0, one, other);
}

/* Whether the next take is one that every block has allowed for. */
HOT bool take_is_plain(const Machine *machine) {
    const Allocator *allocator = &machine->state.allocator;
    uint32_t listed = allocator->free_list != 0 ? allocator->free_list : allocator->garbage_stack;
    if (listed == 0) {
        return allocator->frontier < machine->cell_limit &&
               (heap_is_clear_to(allocator, allocator->frontier + 1) ||
                far_cells_find(machine, allocator->frontier) == NULL);
    }
    return listed < allocator->frontier && cell_kind(&machine->cells[listed]) != CELL_LOCATOR;
}

HOT bool is_plain(const FastEngine *engine, Word word) {
    return !word_is_anchored(word) || (!heap_copies(engine, word) && heap_may_follow(engine, word));
}

static bool plan_construction(FastEngine *engine, Word first, Word second, Word third) {
    Plan plan;
    plan_begin(&plan, 1, 0);
    plan_normalize(engine, &plan, first);
    plan_normalize(engine, &plan, second);
    plan_normalize(engine, &plan, third);
    return plan_fits(engine, &plan);
}

HOT bool is_plain_to_construct(const FastEngine *engine, Word first, Word second, Word third) {
    return take_is_plain(engine->machine) && is_plain(engine, first) && is_plain(engine, second) &&
           is_plain(engine, third);
}

HOT uint32_t construct_too(FastEngine *engine, CellKind kind, Word first, Word second, Word third) {
    Machine *machine = engine->machine;
    first = heap_normalize_too(engine, first);
    second = heap_normalize_too(engine, second);
    third = heap_normalize_too(engine, third);
    uint32_t number = heap_take_too(engine, kind);
    Cell *cell = &machine->cells[number];
    machine->state.counters.heap_allocations++;
    cell->words[0] = first;
    cell->words[1] = second;
    cell->words[2] = kind == CELL_CONS ? allocator_identity(machine) : third;
    return number;
}

HOT uint32_t construct(FastEngine *engine, CellKind kind, Word first, Word second, Word third) {
    if (!LIKELY(is_plain_to_construct(engine, first, second, third)) &&
        !plan_construction(engine, first, second, third)) {
        return 0;
    }
    heap_begin(engine);
    return construct_too(engine, kind, first, second, third);
}

bool heap_is_plain_to_construct(const FastEngine *engine, Word first, Word second) {
    return is_plain_to_construct(engine, first, second, 0);
}

uint32_t heap_cons(FastEngine *engine, Word car, Word cdr) {
    return construct(engine, CELL_CONS, car, cdr, 0);
}

uint32_t heap_gather(FastEngine *engine, unsigned count, Word first, Word second, Word third) {
    return construct(engine, (CellKind)(CELL_SHORT_0 + count), first, second, third);
}

uint32_t heap_entry_too(FastEngine *engine, Word key, Word value) {
    return construct_too(engine, CELL_ENTRY, key, value, 0);
}

bool heap_anchor(FastEngine *engine, const Operation *operation, const Word *top, Word pointer) {
    int64_t floor = top - engine->machine->dstack + operation->floor;
    Anchor anchor = {.escrow = pointer,
                     .mark = (uint32_t)(engine->istack_depth + operation->mark),
                     .floor = floor < 0 ? 0 : (uint32_t)floor};
    if (!tag_unit_push(engine->machine, anchor)) {
        return false;
    }
    engine_note_mark(engine);
    return true;
}

static bool is_escaping(const Machine *machine, Word word) {
    return word_is_anchored(word) && word_level(word) >= tag_unit_level(machine);
}

static bool may_unanchor(FastEngine *engine, const Anchor *anchor, const Word *first,
                         const Word *top) {
    const Machine *machine = engine->machine;
    if (top - first > MOST_RESULTS ||
        (first < top && anchor->floor < machine->state.dstack.spilled) ||
        engine->budget <
            (top - first + 1) * (1 + engine->latency + 2 * (int64_t)engine->line_clocks)) {
        return false;
    }
    for (const Word *result = first; result < top; result++) {
        if (is_escaping(machine, *result) && !heap_may_follow(engine, *result)) {
            return false;
        }
    }
    return !engine->eager || may_free_after(engine, MOST_RESULTS + 1, anchor->escrow, 0);
}

bool heap_unanchor(FastEngine *engine, const Word *top) {
    Machine *machine = engine->machine;
    TagUnit *tags = &machine->state.tags;
    engine->doing = NULL;
    while (engine->istack_depth <= engine->mark) {
        if (engine->istack_depth < machine->stop_below) {
            return false;
        }
        const Anchor *anchor = &machine->anchors[tags->level - 1];
        Word *first = machine->dstack + smaller(anchor->floor, (uint32_t)(top - machine->dstack));
        if (!may_unanchor(engine, anchor, first, top)) {
            return false;
        }
        for (Word *result = first; result < top; result++) {
            if (is_escaping(machine, *result)) {
                heap_begin(engine);
                heap_increment_too(engine, *result);
                *result = word_unanchored(*result);
            }
            charge(engine, STALL_ANCHOR, 1);
        }
        heap_begin(engine);
        heap_kill_too(engine, anchor->escrow);
        charge(engine, STALL_ANCHOR, 1);
        tags->level--;
        engine_note_mark(engine);
        engine->released = engine->budget;
    }
    return true;
}

Verdict heap_compare_any(FastEngine *engine, Opcode opcode, Word a, Word b) {
    bool same = alu_identity(a) == alu_identity(b);
    bool reads = heap_copies(engine, a) && word_is(b, TYPE_CONS);
    bool kills = opcode != OP_KEEP_EQ && (word_is_normal(a) || word_is_normal(b));
    if ((opcode == OP_EQL && word_is(a, TYPE_BIGNUM) && word_is(b, TYPE_BIGNUM) && !same) ||
        (reads && !(heap_may_follow(engine, a) && heap_may_follow(engine, b))) ||
        (kills && engine->eager && !heap_may_free(engine, a, b))) {
        return VERDICT_NONE;
    }
    if (reads || kills) {
        heap_begin(engine);
    }
    if (reads) {
        heap_read_too(engine, word_payload(b));
        heap_read_too(engine, word_payload(a));
        same = heap_cell(engine, a)->words[CONS_IDENTITY] ==
               heap_cell(engine, b)->words[CONS_IDENTITY];
    }
    if (kills) {
        heap_kill_too(engine, a);
        heap_kill_too(engine, b);
    }
    return (Verdict)same;
}

Verdict heap_test_header(FastEngine *engine, Opcode opcode, Word word) {
    if (opcode == OP_UNSHARED2 ? !word_is_normal(word) : !word_is(word, TYPE_CONS)) {
        return VERDICT_FAILS;
    }
    if (!heap_may_follow(engine, word)) {
        return VERDICT_NONE;
    }
    const Cell *cell = heap_cell(engine, word);
    heap_read(engine, word_payload(word));
    return (Verdict)(opcode == OP_UNSHARED2 ? cell->count == 1 : cell_kind(cell) == CELL_FOREVER);
}
