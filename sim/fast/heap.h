/* The heap instructions, whole, with the clocks and counters that the units would give them.
 *
 *   heap_access.h      one access to a cell
 *   heap_allocator.h   takes, increments and kills
 *   heap_plan.h        whether a long operation can be done whole
 *   heap_copier.c      copies of vectors and lists
 *
 * An operation first asks the functions named `heap_may_...`, and only then changes anything. If
 * one of them says no, the clock engine must do the instruction. */
#ifndef RONDO_SIM_FAST_HEAP_H
#define RONDO_SIM_FAST_HEAP_H

#include "sim/fast/heap_plan.h"
#include "sim/units/alu.h"
#include "sim/units/tag_unit.h"

typedef struct {
    Word pointer;
    bool ends_at_root; /* the root is the last cell that the copier itself has reached */
} Copy;

Word heap_copy_list_too(FastEngine *engine, Word list);
Copy heap_copy_vector_too(FastEngine *engine, Word vector);

/* Each of these plans one long part of an operation. It asks the budget for twice its clocks, so
 * that an operation may have both. */
bool heap_may_copy(FastEngine *engine, Word list);
bool heap_may_free(FastEngine *engine, Word one, Word other);

/* `word` is not anchored, and what holds it is alive. */
HOT bool heap_may_share(FastEngine *engine, Word word) {
    return !heap_copies(engine, word) || heap_may_copy(engine, word);
}

HOT bool heap_may_normalize(FastEngine *engine, Word word) {
    return !word_is_anchored(word) || (heap_copies(engine, word) ? heap_may_copy(engine, word)
                                                                 : heap_may_follow(engine, word));
}

HOT bool heap_may_kill(FastEngine *engine, Word word) {
    return LIKELY(!engine->eager) || !word_is_normal(word) || heap_cell(engine, word)->count > 1 ||
           heap_may_free(engine, word, 0);
}

/* Gives one more reference to a word of any type. */
HOT Word heap_share_too(FastEngine *engine, Word word) {
    if (!word_is_pointer(word)) {
        return word;
    }
    if (heap_copies(engine, word)) {
        return heap_copy_list_too(engine, word);
    }
    heap_increment_too(engine, word);
    return word_unanchored(word);
}

HOT Word heap_normalize_too(FastEngine *engine, Word word) {
    return word_is_anchored(word) ? heap_share_too(engine, word) : word;
}

/* A child as it comes out of the anchored `parent`. */
HOT Word heap_inherit(Word child, Word parent) {
    Word level = parent & (0xffff0000U | WORD_ANCHORED_BIT);
    return child | (word_is_pointer(child) ? level : 0);
}

/* Whether a copy of `child` can be handed out of the object at `parent`. */
HOT bool heap_may_hand_out(FastEngine *engine, Word child, Word parent) {
    return !heap_copies(engine, child) || tag_unit_inherits(parent) ||
           heap_may_copy(engine, heap_inherit(child, parent));
}

HOT Word heap_hand_out(FastEngine *engine, Word child, Word parent) {
    return tag_unit_inherits(parent) ? heap_inherit(child, parent) : heap_share_too(engine, child);
}

/* Whether a cell can be made of these words with no need of a plan. */
bool heap_is_plain_to_construct(const FastEngine *engine, Word first, Word second);

/* These make one and return its cell, or else return 0. The last cannot fail. */
uint32_t heap_cons(FastEngine *engine, Word car, Word cdr);
uint32_t heap_gather(FastEngine *engine, unsigned count, Word first, Word second, Word third);
uint32_t heap_entry_too(FastEngine *engine, Word key, Word value);

/* Anchors `pointer`, if an anchor is left. */
bool heap_anchor(FastEngine *engine, const Operation *operation, const Word *top, Word pointer);

/* Releases the anchors that are due. */
bool heap_unanchor(FastEngine *engine, const Word *top);

/* `eq`, `eql` or `leq`, with their kills. */
Verdict heap_compare_any(FastEngine *engine, Opcode opcode, Word a, Word b);

HOT Verdict heap_compare(FastEngine *engine, Opcode opcode, Word a, Word b) {
    if (!LIKELY(!engine->copies && !engine->eager) ||
        (opcode == OP_EQL && word_is(a, TYPE_BIGNUM))) {
        return heap_compare_any(engine, opcode, a, b);
    }
    if (opcode != OP_KEEP_EQ && (word_is_normal(a) || word_is_normal(b))) {
        heap_begin(engine);
        heap_kill_too(engine, a);
        heap_kill_too(engine, b);
    }
    return (Verdict)(alu_identity(a) == alu_identity(b));
}

/* `unshared2` or `forever2`. */
Verdict heap_test_header(FastEngine *engine, Opcode opcode, Word word);

#endif
