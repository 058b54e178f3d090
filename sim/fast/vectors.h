/* The vector instructions, whole, on the terms of sim/fast/heap.h. What is here is inlined in the
 * run loop; vectors.c changes shared vectors, and the other two files build and spread. */
#ifndef RONDO_SIM_FAST_VECTORS_H
#define RONDO_SIM_FAST_VECTORS_H

#include "sim/fast/vectors_walk.h"

/* `vecN` and `gatherN`, of the words from slot a up; `make-vector`; `spreadN`. */
bool vectors_gather(FastEngine *engine, const Operation *operation, Word *top);
bool vectors_make(FastEngine *engine, const Operation *operation, Word *top);
bool vectors_spread(FastEngine *engine, const Operation *operation, Word *top);

/* `vref`, on any machine. */
bool vectors_read_at(FastEngine *engine, Word vector, Word index, Word *result);

/* `vset` or `vswap`, of any vector that has the element. */
bool vectors_write_any(FastEngine *engine, const Operation *operation, Word *top);

/* `as-array` or its reverse, of a vector that must be copied. */
bool vectors_convert_shared(FastEngine *engine, const Operation *operation, Word *top);

typedef struct {
    uint32_t routine; /* 0 if the clock engine must make the call */
    uint32_t captured;
} Callee;

Callee vectors_any_callee(FastEngine *engine, Word function);
void vectors_spread_long_closure_too(FastEngine *engine, Word *place);

HOT bool vectors_is_unshared(const FastEngine *engine, Word vector) {
    return word_is_normal(vector) && heap_cell(engine, vector)->count == 1;
}

/* Whether the cell is alive, and is a vector that has such an element. */
HOT bool vectors_may_index(const FastEngine *engine, Word vector, Word index) {
    if (!LIKELY(vector_unit_takes(vector) && heap_level_stands(engine, vector))) {
        return false;
    }
    const Cell *root = heap_cell(engine, vector);
    uint64_t place = index >> 1U | index << 63U; /* enormous if it is negative, or no integer */
    return cell_state(root) == CELL_ROOT
               ? LIKELY(place < root->parts[ROOT_LENGTH])
               : cell_state(root) - CELL_SHORT_0 <= CELL_WORDS && place < vector_length(root);
}

/* Reads an element from its leaf, and hands it out. Unless `copies`, the machine is known not to
 * have rc=copy. */
HOT Word vectors_finish_read(FastEngine *engine, Word vector, Element element, bool copies) {
    Word word = *element.word;
    heap_read_too(engine, element.leaf);
    if (!word_is_pointer(word)) {
        return word;
    }
    if (tag_unit_inherits(vector)) {
        return heap_inherit(word, vector);
    }
    if (copies) {
        return heap_share_too(engine, word);
    }
    heap_increment_too(engine, word);
    return word;
}

/* These two are not for rc=copy. */
HOT bool vectors_read(FastEngine *engine, const Operation *operation, Word *top) {
    Word vector = top[operation->a];
    Word index = top[operation->b];
    if (!vectors_may_index(engine, vector, index)) {
        return false;
    }
    heap_begin(engine);
    Element element = walk_too(engine, vector, (uint32_t)word_integer(index), WALK_FROM_ROOT);
    top[operation->d] = vectors_finish_read(engine, vector, element, false);
    return true;
}

/* The index is `constant`. In a tree of two levels it is word c of part b. */
HOT bool vectors_read_field(FastEngine *engine, const Operation *operation, Word *top) {
    Word vector = top[operation->a];
    if (!LIKELY(vector_unit_takes(vector) && heap_level_stands(engine, vector))) {
        return false;
    }
    const Cell *root = heap_cell(engine, vector);
    uint32_t length = root->parts[ROOT_LENGTH];
    uint32_t leaf = word_payload(vector);
    if (cell_state(root) == CELL_ROOT && length <= TWO_LEVELS_MAX && operation->constant < length) {
        heap_read(engine, leaf);
        leaf = root->parts[operation->b];
    } else if (LIKELY(cell_state(root) - CELL_SHORT_0 <= CELL_WORDS &&
                      operation->constant < cell_state(root) - CELL_SHORT_0)) {
        heap_begin(engine);
    } else {
        return vectors_read_at(engine, vector, word_from_integer((int64_t)operation->constant),
                               &top[operation->d]);
    }
    Element element = {leaf, &engine->heap.cells[leaf].words[operation->c]};
    top[operation->d] = vectors_finish_read(engine, vector, element, false);
    return true;
}

/* Puts `value` in an element whose leaf has been written, and disposes of the old one. */
HOT void vectors_exchange(FastEngine *engine, const Operation *operation, Word *top, Word *element,
                          Word value) {
    Word old = *element;
    *element = value;
    if (operation->mode == OP_VSET) {
        heap_kill_too(engine, old);
    } else {
        top[operation->d] = old;
    }
}

/* The vector, or its copy, goes to slot e. */
HOT bool vectors_write(FastEngine *engine, const Operation *operation, Word *top) {
    Word vector = top[operation->a];
    Word value = top[operation->c];
    Word index = top[operation->b];
    if (!vectors_may_index(engine, vector, index) ||
        (word_is(vector, TYPE_STRING) && !word_is(value, TYPE_CHARACTER))) {
        return false;
    }
    if (!LIKELY((word_is(vector, TYPE_ARRAY) || vectors_is_unshared(engine, vector)) &&
                !word_is_anchored(value) && !(engine->eager && operation->mode == OP_VSET))) {
        return vectors_write_any(engine, operation, top);
    }
    heap_begin(engine);
    Element element = walk_too(engine, vector, (uint32_t)word_integer(index), WALK_FROM_ROOT);
    heap_write_too(engine, element.leaf);
    vectors_exchange(engine, operation, top, element.word, value);
    top[operation->e] = vector;
    return true;
}

/* What a funcall of a closure would enter. It changes nothing in the machine, but may look at the
 * budget: ask once, before the exit is charged. */
HOT Callee vectors_callee(FastEngine *engine, Word function) {
    if (LIKELY(word_is(function, TYPE_CLOSURE) && !engine->copies &&
               heap_may_follow(engine, function))) {
        const Cell *cell = heap_cell(engine, function);
        uint32_t captured = cell_kind(cell) - CELL_SHORT_1;
        if (captured < CELL_WORDS && word_is(cell->words[captured], TYPE_ROUTINE)) {
            return (Callee){word_payload(cell->words[captured]), captured};
        }
    }
    return vectors_any_callee(engine, function);
}

/* Opens a vector that is to be spread, and gives up the reference to it if that is a decrement. */
HOT void vectors_open_too(FastEngine *engine, Word vector) {
    if (word_is_normal(vector) && heap_cell(engine, vector)->count > 1 && !engine->copies) {
        heap_release_too(engine, vector);
    } else {
        heap_read_too(engine, word_payload(vector));
    }
}

/* Puts the first `count` elements, of a vector of one cell, at `place` and up. */
HOT void vectors_spread_short_too(FastEngine *engine, Word *place, uint32_t count) {
    Word vector = *place;
    const Cell *cell = heap_cell(engine, vector);
    if (vectors_is_unshared(engine, vector)) {
        heap_write_too(engine, word_payload(vector));
        heap_recycle(engine, word_payload(vector), cell_kind(cell));
        for (uint32_t i = 0; i < count; i++) {
            place[i] = cell->words[i];
        }
        return;
    }
    vectors_open_too(engine, vector);
    for (uint32_t i = 0; i < count; i++) {
        place[i] = heap_hand_out(engine, cell->words[i], vector);
    }
    if (!LIKELY(!engine->copies)) {
        heap_kill_too(engine, vector);
    }
}

/* Replaces the closure at `place` by what it captured. */
HOT void vectors_spread_closure(FastEngine *engine, Word *place) {
    /* The funcall's own clock has been charged, but comes after the clock of the last access. */
    engine->doing = NULL;
    charge(engine, STALL_HEAP, -1);
    heap_begin(engine);
    CellKind kind = cell_kind(heap_cell(engine, *place));
    if (kind != CELL_ROOT) {
        vectors_spread_short_too(engine, place, kind - CELL_SHORT_1);
    } else {
        vectors_spread_long_closure_too(engine, place);
    }
    charge(engine, STALL_HEAP, 2);
}

#endif
