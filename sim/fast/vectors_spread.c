/* Taking vectors and closures apart. */
#include "sim/fast/vectors.h"

#include "sim/units/data_stack.h"

/* Whether a list among its elements would be copied on the way out. */
HOT bool may_have_to_copy(const FastEngine *engine, Word vector) {
    return engine->copies && !tag_unit_inherits(vector) && !vectors_is_unshared(engine, vector);
}

static bool plan_spread(FastEngine *engine, Word vector, uint32_t length) {
    Plan plan;
    plan_begin(&plan, 0, heap_vector_cells(length) * (3 + walk_shape(length)->height) + length);
    if (may_have_to_copy(engine, vector)) {
        plan_normalize(engine, &plan, vector); /* an anchored array must outlive the takes */
        for (uint32_t i = 0; i < length; i++) {
            plan_share(engine, &plan, *walk_too(engine, vector, i, WALK_UNSEEN).word, 1);
        }
    }
    return plan_fits(engine, &plan);
}

/* Every block allows for two levels, if nothing is copied. */
HOT bool may_spread(FastEngine *engine, Word vector, uint32_t length) {
    if (!LIKELY(engine->latency != 0 || !word_is(vector, TYPE_ARRAY))) {
        return false; /* one that holds itself could leave its own root on the bus */
    }
    return LIKELY(length <= TWO_LEVELS_MAX && !may_have_to_copy(engine, vector)) ||
           plan_spread(engine, vector, length);
}

/* Puts the first `count` elements, of a vector of several cells, at `place` and up. */
static void spread_long_too(FastEngine *engine, Word *place, uint32_t count) {
    Word vector = *place;
    uint32_t root = word_payload(vector);
    uint32_t length = heap_cell(engine, vector)->parts[ROOT_LENGTH];
    bool owned = vectors_is_unshared(engine, vector);
    vectors_open_too(engine, vector);
    for (uint32_t first = 0; first < length; first += CELL_WORDS) {
        Element element =
            walk_tree_too(engine, root, first, first == 0 ? WALK_BELOW_ROOT : WALK_FROM_ROOT);
        uint32_t wanted = smaller(CELL_WORDS, count - first);
        if (owned) {
            heap_write_too(engine, element.leaf);
            for (uint32_t i = 0; i < wanted; i++) {
                place[first + i] = element.word[i];
            }
            memset(element.word, 0, CELL_WORDS * sizeof(Word));
        } else {
            heap_read_too(engine, element.leaf);
            for (uint32_t i = 0; i < wanted; i++) {
                place[first + i] = heap_hand_out(engine, element.word[i], vector);
            }
        }
    }
    heap_kill_too(engine, owned || engine->copies ? vector : 0);
}

bool vectors_spread(FastEngine *engine, const Operation *operation, Word *top) {
    Word *place = &top[operation->a];
    uint32_t length = (uint32_t)operation->constant;
    /* Room has been made for a few elements; more would have to make their own, one by one. */
    bool has_room = length <= SPREAD_AT_ONCE || (intptr_t)(place + length) <= engine->ceiling;
    if (!has_room || !vector_unit_takes(*place) || !heap_may_follow(engine, *place) ||
        vector_length(heap_cell(engine, *place)) != length || !may_spread(engine, *place, length)) {
        return false;
    }
    heap_begin(engine);
    if (length <= CELL_WORDS) {
        vectors_spread_short_too(engine, place, length);
    } else {
        spread_long_too(engine, place, length);
    }
    return true;
}

Callee vectors_any_callee(FastEngine *engine, Word function) {
    if (!word_is(function, TYPE_CLOSURE) || !heap_may_follow(engine, function)) {
        return (Callee){0};
    }
    uint32_t length = vector_length(heap_cell(engine, function));
    Word routine = length == 0 ? 0 : *walk_too(engine, function, length - 1, WALK_UNSEEN).word;
    bool may_call = word_is(routine, TYPE_ROUTINE) && may_spread(engine, function, length);
    return may_call ? (Callee){word_payload(routine), length - 1} : (Callee){0};
}

void vectors_spread_long_closure_too(FastEngine *engine, Word *place) {
    spread_long_too(engine, place, heap_cell(engine, *place)->parts[ROOT_LENGTH] - 1);
}
