#include "sim/fast/heap.h"

#include "sim/fast/tables.h"
#include "sim/units/alu.h"

enum { MOST_RESULTS = 16 };

void heap_open(FastEngine *engine) {
    engine->heap = (HeapState){0};
}

void heap_close(FastEngine *engine) {
    engine->heap = (HeapState){0};
}

static uint32_t release_children(FastEngine *engine, const Cell *cell) {
    Word children[CELL_PARTS];
    uint32_t clocks = 0;
    for (unsigned count = cell_children(cell, children); count != 0;) {
        clocks += heap_release_child(engine, children[--count]);
    }
    return clocks;
}

HOT bool may_take(const FastEngine *engine) {
    const Machine *machine = engine->machine;
    const Allocator *allocator = &machine->state.allocator;
    uint32_t listed = allocator->free_list != 0 ? allocator->free_list : allocator->garbage_stack;
    if (listed == 0) {
        return allocator->frontier < machine->cell_limit &&
               (allocator->far_count == 0 || far_cells_find(machine, allocator->frontier) == NULL);
    }
    if (listed >= allocator->frontier) {
        return tables_may_reclaim(engine);
    }
    CellKind kind = cell_kind(&machine->cells[listed]);
    return kind != CELL_LOCATOR && kind != CELL_TABLE;
}

bool heap_may_take(const FastEngine *engine) {
    return may_take(engine);
}

/* Takes the allocator's next cell, and leaves its words as they were. */
HOT uint32_t take(FastEngine *engine, CellKind kind) {
    Machine *machine = engine->machine;
    Allocator *allocator = &machine->state.allocator;
    uint32_t *list = allocator->free_list != 0 ? &allocator->free_list : &allocator->garbage_stack;
    if (*list >= allocator->frontier) {
        tables_reclaim(engine);
    }
    uint32_t number = *list != 0 ? *list : allocator->frontier;
    Cell *cell = &machine->cells[number];
    CellKind old = cell_kind(cell);
    uint32_t clocks = 1 + heap_write_any(engine, number, old == CELL_UNUSED);
    if (old == CELL_UNUSED) {
        dcache_note_visit(machine, allocator->frontier++);
        machine->state.counters.heap_new_cells++;
    } else {
        *list = cell->count;
        heap_prefetch(engine, cell->count);
    }
    if (old == CELL_CONS) {
        clocks += heap_release_child(engine, cell->words[1]);
        clocks += heap_release_child(engine, cell->words[0]);
    } else if (old > CELL_CONS) {
        clocks += release_children(engine, cell);
    }
    heap_record_time(engine, clocks);
    cell->count = 1;
    cell_set_state(cell, kind);
    return number;
}

bool heap_may_take_many(const FastEngine *engine, uint32_t count) {
    const MachineState *state = &engine->machine->state;
    return state->tables == 0 && state->allocator.frontier + count <= engine->machine->cell_limit;
}

uint32_t heap_take(FastEngine *engine, CellKind kind) {
    uint32_t number = take(engine, kind);
    memset(engine->machine->cells[number].words, 0, CELL_WORDS * sizeof(Word));
    return number;
}

HOT uint32_t construct(FastEngine *engine, CellKind kind, Word first, Word second, Word third) {
    Machine *machine = engine->machine;
    if (!may_take(engine) || !heap_may_normalize(engine, first) ||
        !heap_may_normalize(engine, second) || !heap_may_normalize(engine, third)) {
        return 0;
    }
    first = heap_normalize_first(engine, first);
    second = heap_normalize_first(engine, second);
    third = heap_normalize_first(engine, third);
    uint32_t number = take(engine, kind);
    Cell *cell = &machine->cells[number];
    machine->state.counters.heap_allocations++;
    cell->words[0] = first;
    cell->words[1] = second;
    cell->words[2] = kind == CELL_CONS ? allocator_identity(machine) : third;
    return number;
}

uint32_t heap_cons(FastEngine *engine, Word car, Word cdr) {
    return construct(engine, CELL_CONS, car, cdr, 0);
}

uint32_t heap_entry(FastEngine *engine, Word key, Word value) {
    return construct(engine, CELL_ENTRY, key, value, 0);
}

uint32_t heap_gather(FastEngine *engine, unsigned count, const Word words[CELL_WORDS]) {
    return construct(engine, (CellKind)(CELL_SHORT_0 + count), words[0], words[1], words[2]);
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

static bool may_unanchor(const FastEngine *engine, const Anchor *anchor, const Word *first,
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
    return heap_may_kill(engine, anchor->escrow, 1);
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
                heap_increment(engine, *result);
                *result = word_unanchored(*result);
            }
            charge(engine, STALL_ANCHOR, 1);
        }
        heap_kill(engine, anchor->escrow);
        charge(engine, STALL_ANCHOR, 1);
        tags->level--;
        engine_note_mark(engine);
        engine->released = engine->budget;
    }
    return true;
}

Verdict heap_compare(FastEngine *engine, Opcode opcode, Word a, Word b) {
    bool same = alu_identity(a) == alu_identity(b);
    if ((!heap_may_share(engine, a) && word_is(b, TYPE_CONS)) ||
        (opcode == OP_EQL && word_is(a, TYPE_BIGNUM) && word_is(b, TYPE_BIGNUM) && !same)) {
        return VERDICT_NONE;
    }
    if (opcode == OP_KEEP_EQ) {
        return (Verdict)same;
    }
    if (!heap_may_kill(engine, a, 2) || !heap_may_kill(engine, b, 2)) {
        return VERDICT_NONE;
    }
    if (word_is_normal(a)) {
        heap_kill(engine, a);
        heap_kill_too(engine, b);
    } else if (word_is_normal(b)) {
        heap_kill(engine, b);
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
