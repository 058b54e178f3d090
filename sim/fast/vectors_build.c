/* Making vectors. They are filled from the last element to the first. */
#include "sim/fast/vectors.h"

/* The words that are to go in one cell, spare ones being 0. */
typedef struct {
    Word *words;
    uint32_t count;
    uint32_t owed; /* bit I: word I must first be counted, or copied */
} Leaf;

static Word share_too(FastEngine *engine, Word word) {
    return heap_share_too(engine, word);
}

/* Stores words in a cell that is on the bus. After each that is owed, it must be reached again. */
HOT void fill_cell(FastEngine *engine, uint32_t number, Leaf leaf) {
    for (uint32_t i = CELL_WORDS; leaf.owed != 0;) {
        if (leaf.owed >> --i != 0) {
            leaf.owed ^= 1U << i;
            leaf.words[i] = share_too(engine, leaf.words[i]);
            heap_write_too(engine, number);
        }
    }
    Word *words = engine->heap.cells[number].words;
    words[0] = leaf.words[0];
    words[1] = leaf.words[1];
    words[2] = leaf.words[2];
}

static uint32_t take_empty_too(FastEngine *engine, CellKind kind) {
    uint32_t number = heap_take_too(engine, kind);
    memset(engine->heap.cells[number].words, 0, CELL_WORDS * sizeof(Word));
    return number;
}

HOT uint32_t take_root_too(FastEngine *engine, uint32_t length) {
    engine->machine->state.counters.heap_allocations++;
    if (length <= CELL_WORDS) {
        return take_empty_too(engine, CELL_SHORT_0 + length);
    }
    uint32_t root = take_empty_too(engine, CELL_ROOT);
    engine->heap.cells[root].parts[ROOT_LENGTH] = length;
    return root;
}

/* Adds the leaf whose first element is at `first`. The root `is_on_bus` only before the last. */
HOT void add_leaf_too(FastEngine *engine, uint32_t node, const Shape *shape, uint32_t first,
                      Leaf leaf, bool is_on_bus) {
    uint32_t last = leaf.count - 1;
    if (leaf.owed != 0 && leaf.owed >> last != 0) {
        leaf.owed ^= 1U << last;
        leaf.words[last] = share_too(engine, leaf.words[last]);
        is_on_bus = false;
    }
    if (!is_on_bus) {
        heap_read_too(engine, node);
    }
    uint64_t way = first * shape->inverse;
    for (uint64_t level = shape->height; level > 1; level--) {
        uint32_t *part = &engine->heap.cells[node].parts[walk_next_part(&way)];
        if (*part == 0) {
            *part = take_empty_too(engine, CELL_BRANCH);
            heap_write_too(engine, node);
        }
        node = *part;
        heap_read_too(engine, node);
    }
    uint32_t number = heap_take_too(engine, CELL_LEAF);
    heap_write_too(engine, node);
    engine->heap.cells[node].parts[walk_next_part(&way)] = number;
    heap_write_too(engine, number);
    fill_cell(engine, number, leaf);
}

HOT void plan_vector(Plan *plan, uint32_t length) {
    uint64_t cells = heap_vector_cells(length);
    plan_begin(plan, cells, cells * (2 + walk_shape(length)->height));
}

HOT uint32_t start_of_last_leaf(uint32_t length) {
    return (length - 1) / CELL_WORDS * CELL_WORDS;
}

/* Element 0, which is stored last, takes the filler itself. */
HOT Leaf filled_leaf(Word words[CELL_WORDS], Word filler, uint32_t first, uint32_t count) {
    words[0] = count > 0 ? filler : 0;
    words[1] = count > 1 ? filler : 0;
    words[2] = count > 2 ? filler : 0;
    uint32_t owed = word_is_pointer(filler) ? (1U << count) - 1 : 0;
    return (Leaf){words, count, first == 0 && word_is_normal(filler) ? owed & ~1U : owed};
}

bool vectors_make(FastEngine *engine, const Operation *operation, Word *top) {
    Word filler = top[operation->b];
    if (!word_is_integer(top[operation->a]) ||
        (uint64_t)word_integer(top[operation->a]) >
            CELL_WORDS * (uint64_t)engine->machine->cell_limit) {
        return false;
    }
    uint32_t length = (uint32_t)word_integer(top[operation->a]);
    Plan plan;
    plan_vector(&plan, length);
    plan_share(engine, &plan, filler, length);
    if (!plan_fits(engine, &plan) || (length == 0 && !heap_may_kill(engine, filler))) {
        return false;
    }
    heap_begin(engine);
    Word words[CELL_WORDS];
    uint32_t root = take_root_too(engine, length);
    top[operation->d] = word_pointer(TYPE_VECTOR, root);
    if (length <= CELL_WORDS) {
        fill_cell(engine, root, filled_leaf(words, filler, 0, length));
        heap_kill_too(engine, length == 0 ? filler : 0);
        return true;
    }
    const Shape *shape = walk_shape(length);
    uint32_t first = start_of_last_leaf(length);
    add_leaf_too(engine, root, shape, first, filled_leaf(words, filler, first, length - first),
                 true);
    while (first != 0) {
        first -= CELL_WORDS;
        add_leaf_too(engine, root, shape, first, filled_leaf(words, filler, first, CELL_WORDS),
                     false);
    }
    return true;
}

/* The last three words are made normal before the root is taken. */
static bool plan_gather(FastEngine *engine, const Word *words, uint32_t length) {
    Plan plan;
    plan_vector(&plan, length);
    for (uint32_t i = 0; i < length; i++) {
        if (i + CELL_WORDS < length || engine->copies) {
            plan_normalize(engine, &plan, words[i]);
        } else if (word_is_anchored(words[i])) {
            plan.accesses++;
            plan.fails |= !heap_may_follow(engine, words[i]);
        }
    }
    return plan_fits(engine, &plan);
}

/* Every block allows for two levels, if nothing is copied and nothing can go wrong. `anchored` has
 * the bits of all the words that are. */
HOT bool needs_no_plan(const FastEngine *engine, uint32_t length, Word anchored) {
    const Machine *machine = engine->machine;
    return length <= TWO_LEVELS_MAX && machine->state.tables == 0 &&
           machine->state.allocator.frontier + 1 + ROOT_PARTS <= machine->cell_limit &&
           (anchored == 0 ||
            (word_level(anchored) == 0 && engine->heap.constants_last && !engine->copies));
}

bool vectors_gather(FastEngine *engine, const Operation *operation, Word *top) {
    Word *words = &top[operation->a];
    uint32_t count = (uint32_t)operation->constant;
    bool closure = operation->mode == OP_VEC && words[count - 1] == WORD_FUNARG &&
                   word_is(words[count - 2], TYPE_ROUTINE);
    uint32_t length = count - closure;
    uint64_t owed = 0;
    Word anchored = 0;
    for (uint32_t i = 0; i < length; i++) {
        if (word_is_anchored(words[i])) {
            owed |= (uint64_t)1 << i;
            anchored |= words[i];
        }
    }
    if (!LIKELY(needs_no_plan(engine, length, anchored)) && !plan_gather(engine, words, length)) {
        return false;
    }
    heap_begin(engine);
    for (uint32_t i = length - smaller(length, CELL_WORDS); i < length && owed >> i != 0; i++) {
        words[i] = owed >> i & 1U ? share_too(engine, words[i]) : words[i];
        owed &= ~((uint64_t)1 << i);
    }
    words[length] = words[length + 1] = 0; /* above the top of the stack */
    uint32_t root = take_root_too(engine, length);
    if (length <= CELL_WORDS) {
        fill_cell(engine, root, (Leaf){words, length, 0});
    } else {
        const Shape *shape = walk_shape(length);
        for (uint32_t end = length, first = start_of_last_leaf(length); end != 0;
             end = first, first -= CELL_WORDS) {
            Leaf leaf = {&words[first], end - first, owed >> first & ((1U << CELL_WORDS) - 1)};
            add_leaf_too(engine, root, shape, first, leaf, end == length);
        }
    }
    *words = word_pointer(closure ? TYPE_CLOSURE : TYPE_VECTOR, root);
    return true;
}
