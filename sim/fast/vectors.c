#include "sim/fast/vectors.h"

#include "sim/fast/heap.h"
#include "sim/vector_unit.h"

enum { TREE_LEVELS_MAX = 12, INVERSE_SHIFT = 58 };

/* The leaves under a part at each height, and the factor that divides by that. */
#define SPAN(leaves)                                                                               \
    { leaves, ((uint64_t)1 << INVERSE_SHIFT) / (leaves) + 1 }
typedef struct {
    uint64_t leaves;
    uint64_t inverse;
} Span;

static const Span spans[TREE_LEVELS_MAX - 1] = {
    SPAN(1),     SPAN(6),      SPAN(36),      SPAN(216),      SPAN(1296),    SPAN(7776),
    SPAN(46656), SPAN(279936), SPAN(1679616), SPAN(10077696), SPAN(60466176)};

HOT bool may_index(const FastEngine *engine, Word vector, Word index) {
    return LIKELY(vector_unit_takes(vector) && word_is_integer(index) &&
                  heap_may_follow(engine, vector) &&
                  (uint64_t)word_integer(index) < vector_length(heap_cell(engine, vector)));
}

/* Reads the cells above an element's leaf, and returns the leaf. */
HOT uint32_t descend(FastEngine *engine, Word vector, uint32_t index) {
    const Cell *cells = engine->machine->cells;
    uint32_t node = word_payload(vector);
    if (cell_kind(&cells[node]) != CELL_ROOT) {
        return node;
    }
    uint32_t last_leaf = (cells[node].parts[ROOT_LENGTH] - 1) / CELL_WORDS;
    const Span *span = spans;
    while (last_leaf >= span->leaves * ROOT_PARTS) {
        span++;
    }
    charge(engine, STALL_HEAP, span - spans + 1);
    /* The way down is the leaf's number in base 6. */
    uint64_t leaf = index / CELL_WORDS;
    for (; span != spans; span--) {
        uint64_t part = leaf * span->inverse >> INVERSE_SHIFT;
        leaf -= part * span->leaves;
        heap_read(engine, node);
        node = cells[node].parts[part];
    }
    heap_read(engine, node);
    return cells[node].parts[leaf];
}

/* Only for the machines on which an element's type or count can stop an instruction. */
static Word peek(const FastEngine *engine, Word vector, uint32_t index) {
    return vector_element(engine->machine->cells, word_payload(vector), index);
}

bool vectors_read(FastEngine *engine, const Operation *operation, Word *top) {
    Word vector = top[operation->a];
    uint32_t index = (uint32_t)word_integer(top[operation->b]);
    if (!may_index(engine, vector, top[operation->b]) ||
        (engine->copies && !heap_may_hand_out(engine, peek(engine, vector, index), vector))) {
        return false;
    }
    uint32_t leaf = descend(engine, vector, index);
    Word element = engine->machine->cells[leaf].words[index % CELL_WORDS];
    heap_read(engine, leaf);
    top[operation->d] = word_is_pointer(element) ? heap_hand_out(engine, element, vector) : element;
    return true;
}

bool vectors_write(FastEngine *engine, const Operation *operation, Word *top) {
    Word vector = top[operation->a];
    Word value = top[operation->c];
    uint32_t index = (uint32_t)word_integer(top[operation->b]);
    bool kills = operation->mode == OP_VSET;
    if (!may_index(engine, vector, top[operation->b]) || !heap_may_normalize(engine, value) ||
        (word_is(vector, TYPE_STRING) && !word_is(value, TYPE_CHARACTER)) ||
        (engine->eager && kills && !heap_may_kill(engine, peek(engine, vector, index), 1))) {
        return false;
    }
    bool holds_itself = word_is_pointer(value) && word_payload(value) == word_payload(vector);
    bool unshared =
        word_is_normal(vector) && heap_cell(engine, vector)->count == 1 && !holds_itself;
    if (!unshared && !word_is(vector, TYPE_ARRAY)) {
        return false;
    }
    value = heap_normalize_too(engine, value);
    uint32_t leaf = descend(engine, vector, index);
    Word *element = &engine->machine->cells[leaf].words[index % CELL_WORDS];
    Word old = *element;
    *element = value;
    heap_write(engine, leaf);
    if (kills) {
        heap_kill_too(engine, old);
    } else {
        top[operation->d] = old;
    }
    return true;
}

/* Makes a vector of at most two levels, last leaf first, of words that are normal already. */
static uint32_t build(FastEngine *engine, const Word *elements, uint32_t length) {
    Cell *cells = engine->machine->cells;
    engine->machine->state.counters.heap_allocations++;
    if (length <= CELL_WORDS) {
        uint32_t number = heap_take(engine, (CellKind)(CELL_SHORT_0 + length));
        memcpy(cells[number].words, elements, length * sizeof(Word));
        return number;
    }
    uint32_t root = heap_take(engine, CELL_ROOT);
    cells[root].parts[ROOT_LENGTH] = length;
    for (uint32_t end = length; end != 0;) {
        uint32_t part = (end - 1) / CELL_WORDS;
        if (end != length) {
            charge(engine, STALL_HEAP, 1);
            heap_read(engine, root);
        }
        uint32_t leaf = heap_take(engine, CELL_LEAF);
        charge(engine, STALL_HEAP, 3); /* for that, for the root again, and for the leaf again */
        heap_write(engine, root);
        heap_write(engine, leaf);
        cells[root].parts[part] = leaf;
        for (; end > part * CELL_WORDS; end--) {
            cells[leaf].words[(end - 1) % CELL_WORDS] = elements[end - 1];
        }
    }
    return root;
}

static bool make_vector(FastEngine *engine, Word *place) {
    uint64_t length = (uint64_t)word_integer(place[0]);
    if (!word_is_integer(place[0]) || length > BUILT_MAX || word_is_pointer(place[1])) {
        return false;
    }
    Word elements[BUILT_MAX];
    for (uint32_t i = 0; i < BUILT_MAX; i++) {
        elements[i] = place[1];
    }
    *place = word_pointer(TYPE_VECTOR, build(engine, elements, (uint32_t)length));
    return true;
}

/* Only the last three words are made normal before any cell is taken. One of the others, if it is
 * stale, might lose its cell halfway. */
static bool gather(FastEngine *engine, Word *place, uint32_t length, Type type) {
    for (uint32_t i = 0; i < length; i++) {
        if (word_is_anchored(place[i]) &&
            (i + CELL_WORDS < length || !heap_may_normalize(engine, place[i]))) {
            return false;
        }
    }
    for (uint32_t i = length - CELL_WORDS; i < length; i++) {
        place[i] = heap_normalize_too(engine, place[i]);
    }
    *place = word_pointer(type, build(engine, place, length));
    return true;
}

bool vectors_build(FastEngine *engine, const Operation *operation, Word *top) {
    Word *place = &top[operation->a];
    if (!heap_may_take_many(engine, 1 + ROOT_PARTS)) {
        return false;
    }
    if (operation->mode == OP_MAKE_VECTOR) {
        return make_vector(engine, place);
    }
    uint32_t count = (uint32_t)operation->constant;
    bool closure = operation->mode == OP_VEC && place[count - 1] == WORD_FUNARG &&
                   word_is(place[count - 2], TYPE_ROUTINE);
    return gather(engine, place, count - closure, closure ? TYPE_CLOSURE : TYPE_VECTOR);
}

/* Under rc=copy, what is not moved out may have to be copied. */
HOT bool may_spread(const FastEngine *engine, Word vector) {
    return heap_may_follow(engine, vector) &&
           (cell_kind(heap_cell(engine, vector)) != CELL_ROOT ||
            heap_may_kill(engine, vector, 1)) &&
           (!engine->copies || tag_unit_inherits(vector) ||
            (word_is_normal(vector) && heap_cell(engine, vector)->count == 1));
}

/* Puts the first `count` elements, of a vector of at most two levels, at `place` and up. */
static void spread(FastEngine *engine, Word *place, uint32_t count) {
    Word vector = *place;
    Cell *root = heap_cell(engine, vector);
    bool tree = cell_kind(root) == CELL_ROOT;
    bool owned = word_is_normal(vector) && root->count == 1;
    uint32_t length = vector_length(root);
    if (word_is_anchored(vector) || (owned && tree)) {
        heap_read(engine, word_payload(vector));
    } else if (!owned) {
        heap_release(engine, vector);
    } else {
        heap_write(engine, word_payload(vector));
        heap_recycle(engine, vector, cell_kind(root));
    }
    for (uint32_t first = 0; first < length; first += CELL_WORDS) {
        uint32_t number = tree ? root->parts[first / CELL_WORDS] : word_payload(vector);
        Cell *leaf = &engine->machine->cells[number];
        if (first != 0) {
            charge(engine, STALL_HEAP, 1);
            heap_read(engine, word_payload(vector));
        }
        if (tree) {
            charge(engine, STALL_HEAP, 1);
            (void)(owned ? heap_write(engine, number) : heap_read(engine, number));
        }
        for (uint32_t i = first; i < smaller(first + CELL_WORDS, count); i++) {
            Word element = leaf->words[i - first];
            place[i] = owned ? element : heap_hand_out(engine, element, vector);
        }
        if (owned && tree) {
            memset(leaf->words, 0, sizeof leaf->words);
        }
    }
    heap_kill_too(engine, owned && tree ? vector : 0);
}

bool vectors_spread(FastEngine *engine, const Operation *operation, Word *top) {
    Word vector = top[operation->a];
    if (!vector_unit_takes(vector) || !may_spread(engine, vector) ||
        vector_length(heap_cell(engine, vector)) != operation->constant) {
        return false;
    }
    spread(engine, &top[operation->a], (uint32_t)operation->constant);
    return true;
}

Callee vectors_callee(const FastEngine *engine, Word function) {
    if (!word_is(function, TYPE_CLOSURE) || !may_spread(engine, function)) {
        return (Callee){0};
    }
    const Cell *cell = heap_cell(engine, function);
    uint32_t captured = vector_length(cell) - 1;
    if (captured > CAPTURED_MAX) {
        return (Callee){0};
    }
    if (captured >= CELL_WORDS) {
        cell = &engine->machine->cells[cell->parts[captured / CELL_WORDS]];
    }
    Word routine = cell->words[captured % CELL_WORDS];
    return (Callee){word_is(routine, TYPE_ROUTINE) ? word_payload(routine) : 0, captured};
}

void vectors_spread_closure(FastEngine *engine, Word *place) {
    charge(engine, STALL_HEAP, 1); /* the routine is entered in the clock after the last access */
    spread(engine, place, vector_length(heap_cell(engine, *place)) - 1);
}
