/* Which values each stretch needs. What a procedure needs besides its parameters is what it
 * captures, so this also lifts local functions out of the functions around them. */
#include "tools/compiler/common-lisp/flow.h"

#include <stdlib.h>

static void add_all(Front *front, const ValueList *values, ValueList *uses) {
    for (size_t i = 0; i < values->count; i++) {
        LIST_PUSH(front->arena, uses, values->items[i]);
    }
}

void step_uses(Front *front, const Step *step, ValueList *uses) {
    add_all(front, &step->operands, uses);
    if (step->kind == STEP_CALL || step->kind == STEP_CLOSURE) {
        add_all(front, &step->callee->entry->live, uses);
    }
}

/* Adds those that do not yet carry the mark. */
static void add_unmarked(Front *front, const ValueList *values, unsigned mark, ValueList *uses) {
    for (size_t i = 0; i < values->count; i++) {
        Value *value = values->items[i];
        if (value->mark != mark && !value->constant) {
            value->mark = mark;
            LIST_PUSH(front->arena, uses, value);
        }
    }
}

void end_uses(Front *front, Flow *flow, const Stretch *stretch, ValueList *uses) {
    add_all(front, &stretch->values, uses);
    if (stretch->end == END_IF) {
        unsigned mark = ++flow->marks;
        add_unmarked(front, &stretch->first->live, mark, uses);
        add_unmarked(front, &stretch->second->live, mark, uses);
    } else if (stretch->end == END_SCOPE) {
        add_all(front, &stretch->first->live, uses);
        if (stretch->second && stretch->second->gathers) {
            add_all(front, &stretch->second->live, uses);
        }
    } else if (stretch->end == END_JUMP && !stretch->first->gathers) {
        add_all(front, &stretch->first->live, uses);
    }
}

static int by_number(const void *left, const void *right) {
    uint32_t a = (*(Value *const *)left)->number;
    uint32_t b = (*(Value *const *)right)->number;
    return (a > b) - (a < b);
}

static void unmark(const ValueList *values) {
    for (size_t i = 0; i < values->count; i++) {
        values->items[i]->mark = 0;
    }
}

typedef struct {
    ValueList uses, seen;
} Scratch;

/* Returns whether the stretch needs more than was known. */
static bool update(Front *front, Flow *flow, Stretch *stretch, bool whole, Scratch *scratch) {
    scratch->uses.count = scratch->seen.count = 0;
    end_uses(front, flow, stretch, &scratch->uses);
    unsigned mark = ++flow->marks;
    add_unmarked(front, &scratch->uses, mark, &scratch->seen);
    for (size_t i = stretch->steps.count; i-- > 0;) {
        Step *step = stretch->steps.items[i];
        unmark(&step->results);
        if (whole && step_is_accessor(step)) {
            step->last_whole_use = step->operands.items[0]->mark != mark;
            continue;
        }
        scratch->uses.count = 0;
        step_uses(front, step, &scratch->uses);
        add_unmarked(front, &scratch->uses, mark, &scratch->seen);
    }
    unmark(&stretch->parameters);
    size_t before = stretch->live.count;
    stretch->live.count = 0;
    for (size_t i = 0; i < scratch->seen.count; i++) {
        if (scratch->seen.items[i]->mark == mark) {
            LIST_PUSH(front->arena, &stretch->live, scratch->seen.items[i]);
        }
    }
    return stretch->live.count != before;
}

void flow_find_live(Front *front, Flow *flow, Family *family, bool whole) {
    const StretchList *all = &family->stretches;
    Scratch scratch = {0};
    for (size_t i = 0; i < all->count; i++) {
        all->items[i]->live.count = 0;
    }
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = all->count; i-- > 0;) {
            grew |= update(front, flow, all->items[i], whole, &scratch);
        }
    }
    for (size_t i = 0; i < all->count; i++) {
        ValueList *live = &all->items[i]->live;
        if (live->count > 1) {
            qsort((void *)live->items, live->count, sizeof(Value *), by_number);
        }
    }
}
