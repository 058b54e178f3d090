#include "sim/fast/vectors.h"

#include "sim/fast/heap.h"
#include "sim/units/vector_unit.h"

enum { POINT = 58 };

/* For each height of tree: the most elements that it holds, and the fixed-point factor that
 * divides by those under one part of its root. */
#define SHAPE(span)                                                                                \
    { ROOT_PARTS *(uint64_t)(span), ((uint64_t)1 << POINT) / (span) + 1 }
typedef struct {
    uint64_t most;
    uint64_t inverse;
} Shape;

static const Shape shapes[VECTOR_LEVELS - 1] = {
    SHAPE(3),      SHAPE(18),     SHAPE(108),     SHAPE(648),      SHAPE(3888),     SHAPE(23328),
    SHAPE(139968), SHAPE(839808), SHAPE(5038848), SHAPE(30233088), SHAPE(181398528)};

HOT bool may_index(const FastEngine *engine, Word vector, Word index) {
    return LIKELY(vector_unit_takes(vector) && word_is_integer(index) &&
                  heap_may_follow(engine, vector) &&
                  (uint64_t)word_integer(index) < vector_length(heap_cell(engine, vector)));
}

typedef struct {
    uint32_t leaf;
    Word *word;
} Element;

/* Reads the cells above an element's leaf. The way down is the digits of a fraction in base 6. */
HOT Element descend(FastEngine *engine, Word vector, uint32_t index) {
    const uint64_t fraction = ((uint64_t)1 << POINT) - 1;
    Cell *cells = engine->machine->cells;
    uint32_t node = word_payload(vector);
    if (cell_kind(&cells[node]) != CELL_ROOT) {
        return (Element){node, &cells[node].words[index]};
    }
    int64_t above = 1;
    while (cells[node].parts[ROOT_LENGTH] > shapes[above - 1].most) {
        above++;
    }
    uint64_t way = index * shapes[above - 1].inverse;
    do {
        heap_read(engine, node);
        charge(engine, STALL_HEAP, 1);
        node = cells[node].parts[way >> POINT];
        way = (way & fraction) * CELL_PARTS;
    } while (--above != 0);
    return (Element){node, &cells[node].words[(way >> POINT) / (CELL_PARTS / CELL_WORDS)]};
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
    Element element = descend(engine, vector, index);
    Word word = *element.word;
    heap_read(engine, element.leaf);
    top[operation->d] = word_is_pointer(word) ? heap_hand_out(engine, word, vector) : word;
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
    value = heap_normalize_first(engine, value);
    Element element = descend(engine, vector, index);
    Word old = *element.word;
    *element.word = value;
    heap_write(engine, element.leaf);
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
        charge(engine, STALL_HEAP, 1);
        uint32_t leaf = heap_take(engine, CELL_LEAF);
        charge(engine, STALL_HEAP, 1);
        heap_write(engine, root);
        charge(engine, STALL_HEAP, 1);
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
        place[i] = heap_normalize_first(engine, place[i]);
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
    /* The funcall's own clock has been charged, but comes after the clock of the last access. */
    engine->doing = NULL;
    charge(engine, STALL_HEAP, -1);
    spread(engine, place, vector_length(heap_cell(engine, *place)) - 1);
    charge(engine, STALL_HEAP, 2);
}
