#include "sim/fast/heap.h"

#include "sim/alu.h"
#include "sim/list_unit.h"
#include "sim/tag_unit.h"
#include "sim/vector_unit.h"

enum { MOST_RESULTS = 16 };

uint32_t heap_miss(FastEngine *engine, uint32_t cell) {
    Machine *machine = engine->machine;
    Counters *counters = &machine->state.counters;
    uint32_t *entry = dcache_entry(machine, cell);
    uint32_t dirty = *entry & DCACHE_DIRTY;
    uint32_t clocks = (1 + dirty) * engine->line_clocks;
    *entry = dcache_clean_tag(cell);
    machine->visited[cell / HEAP_PAGE_CELLS] = 1;
    counters->dcache_misses++;
    counters->dcache_writebacks += dirty;
    counters->memory_transactions += 1 + dirty;
    counters->memory_bytes += (uint64_t)(1 + dirty) * LINE_BYTES;
    charge(engine, STALL_DCACHE, clocks);
    return clocks;
}

/* Releases the children of a dead cell, the last first, and returns the clocks. */
static uint32_t release_children(FastEngine *engine, const Cell *cell) {
    Word children[CELL_PARTS];
    unsigned count = 0;
    if (cell_kind(cell) == CELL_CONS) {
        children[0] = cell->words[0];
        count = word_is_pointer(children[0]);
        children[count] = cell->words[1];
        count += word_is_pointer(cell->words[1]);
    } else {
        count = cell_children(cell, children);
    }
    charge(engine, STALL_HEAP, count);
    uint32_t clocks = 0;
    while (count != 0) {
        clocks += heap_release(engine, children[--count]);
    }
    return clocks;
}

uint32_t heap_construct(FastEngine *engine, CellKind kind, Word words[CELL_WORDS]) {
    Machine *machine = engine->machine;
    Allocator *allocator = &machine->state.allocator;
    uint32_t *list = allocator->free_list != 0 ? &allocator->free_list : &allocator->garbage_stack;
    uint32_t number = *list != 0 ? *list : allocator->frontier;
    Cell *cell = &machine->cells[number];
    bool usable = *list != 0 ? cell_kind(cell) != CELL_LOCATOR && cell_kind(cell) != CELL_TABLE
                             : number < machine->cell_limit && cell_state(cell) == CELL_UNUSED;
    if (!usable || !heap_may_normalize(engine, words[0]) || !heap_may_normalize(engine, words[1]) ||
        !heap_may_normalize(engine, words[2])) {
        return 0;
    }
    for (unsigned i = 0; i < CELL_WORDS; i++) {
        words[i] = heap_normalize_too(engine, words[i]);
    }
    uint32_t clocks = 1 + heap_write(engine, number);
    if (*list == 0) {
        allocator->frontier++;
        machine->state.counters.heap_new_cells++;
    } else {
        *list = cell->count;
        clocks += release_children(engine, cell);
    }
    heap_record_time(engine, clocks);
    machine->state.counters.heap_allocations++;
    cell->count = 1;
    cell_set_state(cell, kind);
    cell->words[0] = words[0];
    cell->words[1] = words[1];
    cell->words[2] = kind == CELL_CONS ? allocator_identity(machine) : words[2];
    return number;
}

bool heap_anchor(FastEngine *engine, const Operation *operation, const Word *top,
                 int64_t istack_depth, Word pointer) {
    int64_t floor = top - engine->machine->dstack + operation->floor;
    Anchor anchor = {.escrow = pointer,
                     .mark = (uint32_t)(istack_depth + operation->mark),
                     .floor = floor < 0 ? 0 : (uint32_t)floor};
    if (!tag_unit_push(engine->machine, anchor)) {
        return false;
    }
    engine->mark = anchor.mark;
    return true;
}

static void split_shared(FastEngine *engine, const Operation *operation, Word *top,
                         int64_t istack_depth, Word halves[2]) {
    Word pointer = top[operation->a];
    if ((operation->mode & SPLIT_ANCHOR) &&
        (word_is_pointer(halves[0]) || word_is_pointer(halves[1])) &&
        heap_anchor(engine, operation, top, istack_depth, pointer)) {
        heap_read(engine, word_payload(pointer));
        halves[0] = word_anchored(halves[0], tag_unit_level(engine->machine));
        halves[1] = word_anchored(halves[1], tag_unit_level(engine->machine));
        return;
    }
    heap_release(engine, pointer);
    heap_share_too(engine, operation->mode & SPLIT_CAR ? halves[0] : 0);
    heap_share_too(engine, operation->mode & SPLIT_CDR ? halves[1] : 0);
}

bool heap_split(FastEngine *engine, const Operation *operation, Word *top, int64_t istack_depth) {
    Word pointer = top[operation->a];
    Word halves[2] = {WORD_NIL, WORD_NIL};
    if (pointer != WORD_NIL || !(operation->mode & SPLIT_NIL)) {
        if (!word_is(pointer, TYPE_CONS) || !word_is_normal(pointer)) {
            return false;
        }
        const Cell *cell = heap_cell(engine, pointer);
        if (cell_state(cell) != CELL_CONS || cell->count == 1) {
            return false;
        }
        memcpy(halves, cell->words, sizeof halves);
        split_shared(engine, operation, top, istack_depth, halves);
    }
    top[operation->d] = halves[!(operation->mode & SPLIT_CAR)];
    if (operation->kind == DO_SPLIT) {
        top[operation->e] = halves[1];
    }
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
        engine->budget < (top - first + 1) * (1 + 2 * (int64_t)engine->line_clocks)) {
        return false;
    }
    for (const Word *result = first; result < top; result++) {
        if (is_escaping(machine, *result) && !heap_may_follow(engine, *result)) {
            return false;
        }
    }
    return heap_may_kill(engine, anchor->escrow, 1);
}

bool heap_unanchor(FastEngine *engine, const Word *top, int64_t istack_depth) {
    Machine *machine = engine->machine;
    TagUnit *tags = &machine->state.tags;
    careful_note_last(engine);
    while (istack_depth <= engine->mark) {
        const Anchor *anchor = &machine->anchors[tags->level - 1];
        Word *first = machine->dstack + smaller(anchor->floor, (uint32_t)(top - machine->dstack));
        if (!may_unanchor(engine, anchor, first, top)) {
            return false;
        }
        charge(engine, STALL_ANCHOR, top - first + 1);
        for (Word *result = first; result < top; result++) {
            if (is_escaping(machine, *result)) {
                heap_increment(engine, *result);
                *result = word_unanchored(*result);
            }
        }
        heap_kill(engine, anchor->escrow);
        engine->mark = --tags->level == 0 ? -1 : (int64_t)anchor[-1].mark;
        machine->state.sequencer.stall = STALL_ANCHOR;
    }
    return true;
}

bool heap_compare(FastEngine *engine, Opcode opcode, Word a, Word b, bool *same) {
    *same = alu_identity(a) == alu_identity(b);
    if ((!heap_may_share(engine, a) && word_is(b, TYPE_CONS)) ||
        (opcode == OP_EQL && word_is(a, TYPE_BIGNUM) && word_is(b, TYPE_BIGNUM) && !*same)) {
        return false;
    }
    if (opcode == OP_KEEP_EQ) {
        return true;
    }
    if (!heap_may_kill(engine, a, 2) || !heap_may_kill(engine, b, 2)) {
        return false;
    }
    if (word_is_normal(a)) {
        heap_kill(engine, a);
        heap_kill_too(engine, b);
    } else if (word_is_normal(b)) {
        heap_kill(engine, b);
    }
    return true;
}

bool heap_test_header(FastEngine *engine, Opcode opcode, Word word, bool *truth) {
    *truth = opcode == OP_UNSHARED2 ? word_is_normal(word) : word_is(word, TYPE_CONS);
    if (!*truth) {
        return true;
    }
    if (!heap_may_follow(engine, word)) {
        return false;
    }
    const Cell *cell = heap_cell(engine, word);
    heap_read(engine, word_payload(word));
    *truth = opcode == OP_UNSHARED2 ? cell->count == 1 : cell_kind(cell) == CELL_FOREVER;
    return true;
}

bool heap_read_global(FastEngine *engine, const Operation *operation, Word *top) {
    uint32_t cell = global_cell((uint32_t)operation->constant);
    Word word = engine->machine->cells[cell].words[operation->constant % CELL_WORDS];
    bool anchored = operation->mode != 0;
    if (word == WORD_UNBOUND || !(anchored || heap_may_share(engine, word))) {
        return false;
    }
    heap_read(engine, cell);
    heap_share_too(engine, anchored ? 0 : word);
    top[operation->d] = anchored ? word_anchored(word, 0) : word;
    return true;
}

bool heap_write_global(FastEngine *engine, const Operation *operation, Word *top) {
    uint32_t cell = global_cell((uint32_t)operation->constant);
    Word *global = &engine->machine->cells[cell].words[operation->constant % CELL_WORDS];
    Word old = *global;
    Word killed = operation->mode == OP_SET_GLOBAL ? old : 0;
    if (!heap_may_normalize(engine, top[operation->a]) || !heap_may_kill(engine, killed, 1)) {
        return false;
    }
    *global = heap_normalize_too(engine, top[operation->a]);
    heap_write(engine, cell);
    heap_kill_too(engine, killed);
    top[operation->d] = old;
    return true;
}

enum { TREE_LEVELS_MAX = 13 };

/* The cells from a vector's root down to an element's leaf. */
typedef struct {
    uint32_t cells[TREE_LEVELS_MAX];
    uint32_t last;
} Descent;

HOT Word *find_element(const FastEngine *engine, Word vector, Word index, Descent *descent) {
    if (!vector_unit_takes(vector) || !word_is_integer(index) || !heap_may_follow(engine, vector)) {
        return NULL;
    }
    Cell *cells = engine->machine->cells;
    uint32_t node = word_payload(vector);
    uint32_t length = vector_length(&cells[node]);
    if ((uint64_t)word_integer(index) >= length) {
        return NULL;
    }
    /* The way down is the leaf's number in base 6; its digits come out lowest first. */
    uint32_t rest = (uint32_t)word_integer(index) / CELL_WORDS;
    uint64_t digits = 0;
    uint32_t levels = length > CELL_WORDS;
    for (uint64_t reach = (uint64_t)ROOT_PARTS * CELL_WORDS; reach < length; reach *= CELL_PARTS) {
        digits = digits << 3U | rest % CELL_PARTS;
        rest /= CELL_PARTS;
        levels++;
    }
    digits = digits << 3U | rest;
    descent->last = levels;
    for (uint32_t level = 0; level < levels; level++, digits >>= 3U) {
        descent->cells[level] = node;
        node = cells[node].parts[digits & 7U];
    }
    descent->cells[levels] = node;
    return &cells[node].words[(uint32_t)word_integer(index) % CELL_WORDS];
}

HOT void descend(FastEngine *engine, const Descent *descent) {
    charge(engine, STALL_HEAP, descent->last);
    for (uint32_t level = 0; level < descent->last; level++) {
        heap_read(engine, descent->cells[level]);
    }
}

bool heap_read_element(FastEngine *engine, const Operation *operation, Word *top) {
    Descent descent;
    Word vector = top[operation->a];
    const Word *element = find_element(engine, vector, top[operation->b], &descent);
    bool inherits = tag_unit_inherits(vector);
    if (element == NULL || !(inherits || heap_may_share(engine, *element))) {
        return false;
    }
    descend(engine, &descent);
    heap_read(engine, descent.cells[descent.last]);
    heap_share_too(engine, inherits ? 0 : *element);
    top[operation->d] = inherits ? heap_inherit(*element, vector) : *element;
    return true;
}

bool heap_write_element(FastEngine *engine, const Operation *operation, Word *top) {
    Descent descent;
    Word vector = top[operation->a];
    Word value = top[operation->c];
    Word *element = find_element(engine, vector, top[operation->b], &descent);
    if (element == NULL || !heap_may_normalize(engine, value) ||
        (word_is(vector, TYPE_STRING) && !word_is(value, TYPE_CHARACTER))) {
        return false;
    }
    bool holds_itself = word_is_pointer(value) && word_payload(value) == word_payload(vector);
    bool unshared =
        word_is_normal(vector) && heap_cell(engine, vector)->count == 1 && !holds_itself;
    Word old = *element;
    Word killed = operation->mode == OP_VSET ? old : 0;
    if (!(unshared || word_is(vector, TYPE_ARRAY)) || !heap_may_kill(engine, killed, 1)) {
        return false;
    }
    *element = heap_normalize_too(engine, value);
    descend(engine, &descent);
    heap_write(engine, descent.cells[descent.last]);
    heap_kill_too(engine, killed);
    if (operation->mode == OP_VSWAP) {
        top[operation->d] = old;
    }
    return true;
}

uint32_t heap_callee(const FastEngine *engine, Word function, uint32_t *captured) {
    if (!word_is(function, TYPE_CLOSURE) || !heap_may_follow(engine, function)) {
        return 0;
    }
    const Cell *cell = heap_cell(engine, function);
    if (cell_kind(cell) == CELL_ROOT || cell_kind(cell) == CELL_SHORT_0 ||
        (engine->copies && word_is_normal(function) && cell->count > 1)) {
        return 0;
    }
    *captured = vector_length(cell) - 1;
    return word_is(cell->words[*captured], TYPE_ROUTINE) ? word_payload(cell->words[*captured]) : 0;
}

void heap_spread_closure(FastEngine *engine, Word *place) {
    Word closure = *place;
    const Cell *cell = heap_cell(engine, closure);
    uint32_t captured = vector_length(cell) - 1;
    charge(engine, STALL_HEAP, 1); /* the routine is entered in the clock after the last access */
    if (word_is_anchored(closure)) {
        heap_read(engine, word_payload(closure));
        for (uint32_t i = 0; i < captured; i++) {
            place[i] = heap_inherit(cell->words[i], closure);
        }
        return;
    }
    bool shared = cell->count > 1;
    if (shared) {
        heap_release(engine, closure);
    } else {
        heap_write(engine, word_payload(closure));
        heap_recycle(engine, closure);
    }
    for (uint32_t i = 0; i < captured; i++) {
        place[i] = cell->words[i];
        heap_share_too(engine, shared ? place[i] : 0);
    }
}
