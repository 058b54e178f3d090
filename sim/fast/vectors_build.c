/* Making vectors. They are filled from the last element to the first. */
#include "sim/fast/vectors.h"

/* Where the elements come from: the stack, or one filler. Element 0 takes the filler itself. */
typedef struct {
    const Word *words;
    bool fills;
} Source;

/* Whether the element is stored only after an increment or a copy. */
HOT bool is_owed(Source source, uint32_t index) {
    Word word = source.words[source.fills ? 0 : index];
    return source.fills && index != 0 ? word_is_pointer(word) : word_is_anchored(word);
}

HOT Word element_too(FastEngine *engine, Source source, uint32_t index) {
    Word word = source.words[source.fills ? 0 : index];
    return is_owed(source, index) ? heap_share_too(engine, word) : word;
}

HOT uint32_t take_empty_too(FastEngine *engine, CellKind kind) {
    uint32_t number = heap_take_too(engine, kind);
    memset(engine->machine->cells[number].words, 0, CELL_WORDS * sizeof(Word));
    return number;
}

/* Stores `count` elements, from the one at `first`, in a leaf that is on the bus. */
HOT void fill_leaf(FastEngine *engine, Source source, uint32_t leaf, uint32_t first,
                   uint32_t count) {
    Word *words = engine->machine->cells[leaf].words;
    while (count-- != 0) {
        words[count] = element_too(engine, source, first + count);
        if (is_owed(source, first + count)) {
            heap_write_too(engine, leaf);
        }
    }
}

static uint32_t add_branch_too(FastEngine *engine, uint32_t parent) {
    uint32_t branch = take_empty_too(engine, CELL_BRANCH);
    heap_write_too(engine, parent);
    return branch;
}

/* Goes from the root, which has been reached, to a new leaf for the element at `index`. */
HOT uint32_t add_leaf_too(FastEngine *engine, uint32_t node, const Shape *shape, uint32_t index) {
    Cell *cells = engine->machine->cells;
    uint64_t way = index * shape->inverse;
    for (uint64_t level = shape->height; level > 1; level--) {
        uint32_t *part = &cells[node].parts[walk_next_part(&way)];
        if (*part == 0) {
            *part = add_branch_too(engine, node);
        }
        node = *part;
        heap_read_too(engine, node);
    }
    uint32_t leaf = take_empty_too(engine, CELL_LEAF);
    heap_write_too(engine, node);
    cells[node].parts[walk_next_part(&way)] = leaf;
    heap_write_too(engine, leaf);
    return leaf;
}

HOT uint32_t build_too(FastEngine *engine, Source source, uint32_t length) {
    Cell *cells = engine->machine->cells;
    engine->machine->state.counters.heap_allocations++;
    uint32_t root =
        take_empty_too(engine, length <= CELL_WORDS ? CELL_SHORT_0 + length : CELL_ROOT);
    if (length <= CELL_WORDS) {
        fill_leaf(engine, source, root, 0, length);
        return root;
    }
    cells[root].parts[ROOT_LENGTH] = length;
    const Shape *shape = walk_shape(length);
    for (uint32_t end = length; end != 0;) {
        uint32_t last = end - 1;
        Word word = element_too(engine, source, last);
        if (end != length || is_owed(source, last)) {
            heap_read_too(engine, root);
        }
        uint32_t leaf = add_leaf_too(engine, root, shape, last);
        end = last - last % CELL_WORDS;
        cells[leaf].words[last - end] = word;
        fill_leaf(engine, source, leaf, end, last - end);
    }
    return root;
}

HOT void plan_vector(Plan *plan, uint32_t length) {
    uint64_t cells = heap_vector_cells(length);
    plan_begin(plan, cells, cells * (2 + walk_shape(length)->height));
}

bool vectors_make(FastEngine *engine, const Operation *operation, Word *top) {
    uint64_t length = (uint64_t)word_integer(top[operation->a]);
    Word filler = top[operation->b];
    if (!word_is_integer(top[operation->a]) || length / CELL_WORDS > engine->machine->cell_limit) {
        return false;
    }
    Plan plan;
    plan_vector(&plan, (uint32_t)length);
    plan_share(engine, &plan, filler, length);
    if (!plan_fits(engine, &plan) || (length == 0 && !heap_may_kill(engine, filler))) {
        return false;
    }
    heap_begin(engine);
    uint32_t root = build_too(engine, (Source){&filler, true}, (uint32_t)length);
    heap_kill_too(engine, length == 0 ? filler : 0);
    top[operation->d] = word_pointer(TYPE_VECTOR, root);
    return true;
}

/* The last three words are made normal before the root is taken. */
HOT bool may_gather(FastEngine *engine, const Word *words, uint32_t length) {
    Plan plan;
    plan_vector(&plan, length);
    for (uint32_t i = 0; i < length; i++) {
        if (!word_is_anchored(words[i])) {
            continue;
        }
        if (i + CELL_WORDS < length || engine->copies) {
            plan_normalize(engine, &plan, words[i]);
        } else {
            plan.accesses++;
            plan.fails |= !heap_may_follow(engine, words[i]);
        }
    }
    return plan_fits(engine, &plan);
}

bool vectors_gather(FastEngine *engine, const Operation *operation, Word *top) {
    Word *words = &top[operation->a];
    uint32_t count = (uint32_t)operation->constant;
    bool closure = operation->mode == OP_VEC && words[count - 1] == WORD_FUNARG &&
                   word_is(words[count - 2], TYPE_ROUTINE);
    uint32_t length = count - closure;
    if (!may_gather(engine, words, length)) {
        return false;
    }
    heap_begin(engine);
    for (uint32_t i = length - smaller(length, CELL_WORDS); i < length; i++) {
        words[i] = heap_normalize_too(engine, words[i]);
    }
    uint32_t root = build_too(engine, (Source){words, false}, length);
    *words = word_pointer(closure ? TYPE_CLOSURE : TYPE_VECTOR, root);
    return true;
}
