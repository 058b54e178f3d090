/* Reads and writes of an element that may have to copy or free, and conversions that copy. */
#include "sim/fast/vectors.h"

static Word peek(FastEngine *engine, Word vector, uint32_t index) {
    return *walk_too(engine, vector, index, WALK_UNSEEN).word;
}

bool vectors_read_at(FastEngine *engine, Word vector, Word index, Word *result) {
    uint32_t place = (uint32_t)word_integer(index);
    if (!vectors_may_index(engine, vector, index) ||
        (engine->copies && !heap_may_hand_out(engine, peek(engine, vector, place), vector))) {
        return false;
    }
    heap_begin(engine);
    *result =
        vectors_finish_read(engine, vector, walk_too(engine, vector, place, WALK_FROM_ROOT), true);
    return true;
}

/* Under eager freeing the kills that follow a copy can free only what the copy has made. */
static bool may_copy(FastEngine *engine, Word vector, Word value) {
    Plan plan;
    plan_begin(&plan, 0, 4);
    plan_normalize(engine, &plan, value);
    if (heap_copies(engine, value)) { /* its takes come before the vector is counted */
        plan_normalize(engine, &plan, vector);
    }
    plan_copies(engine, &plan, vector, 1);
    plan.accesses *= engine->eager && engine->copies ? 2 : 1;
    return plan_fits(engine, &plan);
}

/* Opens a vector, counts it so that it cannot die meanwhile, and copies it. The caller then owes
 * the original a kill. */
static Copy copy_too(FastEngine *engine, Word vector) {
    heap_read_too(engine, word_payload(vector));
    heap_normalize_too(engine, vector);
    engine->machine->state.counters.heap_copies_on_write++;
    return heap_copy_vector_too(engine, vector);
}

static bool is_changed_in_place(const FastEngine *engine, Word vector) {
    return word_is(vector, TYPE_ARRAY) || vectors_is_unshared(engine, vector);
}

static bool may_write(FastEngine *engine, const Operation *operation, const Word *top) {
    Word vector = top[operation->a];
    Word value = top[operation->c];
    bool shares_itself = word_is_pointer(value) && word_payload(value) == word_payload(vector);
    if (word_is_anchored(value) && !heap_may_follow(engine, value)) {
        return false;
    }
    if (!is_changed_in_place(engine, vector) || (shares_itself && !word_is(vector, TYPE_ARRAY))) {
        return may_copy(engine, vector, value);
    }
    /* A copy of a stale list might count the vector, and a copy's takes might free a stale array.
     */
    if (heap_copies(engine, value) && word_is_anchored(value) && !engine->heap.constants_last) {
        return false;
    }
    return heap_may_normalize(engine, value) &&
           (!engine->eager || operation->mode != OP_VSET ||
            heap_may_kill(engine, peek(engine, vector, (uint32_t)word_integer(top[operation->b]))));
}

bool vectors_write_any(FastEngine *engine, const Operation *operation, Word *top) {
    if (!may_write(engine, operation, top)) {
        return false;
    }
    Word vector = top[operation->a];
    Word original = 0;
    uint32_t index = (uint32_t)word_integer(top[operation->b]);
    heap_begin(engine);
    Word value = heap_normalize_too(engine, top[operation->c]);
    bool on_bus = false;
    if (!is_changed_in_place(engine, vector)) {
        Copy copy = copy_too(engine, vector);
        original = word_unanchored(vector);
        vector = copy.pointer;
        on_bus = copy.ends_at_root && engine->latency == 0;
    }
    Element element = walk_too(engine, vector, index, on_bus ? WALK_BELOW_ROOT : WALK_FROM_ROOT);
    if (!on_bus || element.leaf != word_payload(vector)) {
        heap_write_too(engine, element.leaf);
    }
    vectors_exchange(engine, operation, top, element.word, value);
    heap_kill_too(engine, original);
    top[operation->e] = vector;
    return true;
}

bool vectors_convert_shared(FastEngine *engine, const Operation *operation, Word *top) {
    Word vector = top[operation->a];
    if (!heap_may_follow(engine, vector) || !may_copy(engine, vector, 0)) {
        return false;
    }
    heap_begin(engine);
    Copy copy = copy_too(engine, vector);
    heap_kill_too(engine, word_unanchored(vector));
    top[operation->d] = word_pointer((Type)operation->constant, word_payload(copy.pointer));
    return true;
}
