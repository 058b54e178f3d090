/* The simplifier's rules for choices. */
#include "tools/compiler/linear/simplify.h"

/* The most steps that are copied so that one choice can be made inside the arms of another. */
enum { THREADING_MAX = 10, CALL_SIZE = 3 };

/* Looks through the negations that were the last things done. Any earlier one stays, since its
 * operand may have been given away meanwhile. Returns whether their number is odd. */
static bool strip_negations(Simplifier *simplifier, Value **test) {
    bool negated = false;
    Steps *steps = &simplifier->body->steps;
    for (size_t i = steps->count; i-- > 0 && step_is((*test)->maker, OP_NOT);) {
        if (steps->items[i] == (*test)->maker) {
            steps->count -= i + 1 == steps->count && (*test)->mentions == 1;
            *test = (*test)->maker->inputs.items[0];
            negated = !negated;
        } else if (!step_is_constant(steps->items[i])) {
            break;
        }
    }
    return negated;
}

int known_truth(const Value *value) {
    const Datum *constant = value_constant(value);
    if (constant != NULL) {
        return datum_is_nil(constant) ? -1 : 1;
    }
    return step_is(value->maker, OP_CONS) ? 1 : value->truth;
}

/* Whether the value can only be t or nil. */
static bool is_truth(const Value *value) {
    const Step *maker = value->maker;
    return maker != NULL && maker->kind == STEP_INSTRUCTION &&
           maker->instruction.opcode != OP_TYPE2 &&
           instruction_table[maker->instruction.opcode].group == GROUP_TEST &&
           maker->outputs.items[maker->outputs.count - 1] == value;
}

/* Goes on building in one arm, where the test's value is known. Returns the body that was in hand.
 */
static Body *enter_arm(Simplifier *simplifier, Step *choice, int side) {
    Body *outer = simplifier->body;
    simplifier->body = &choice->arms[side];
    Value *test = choice->inputs.items[0];
    test->truth = side == 0 ? 1 : -1;
    if (is_truth(test)) {
        test->forward = fold_truth(simplifier, choice, side == 0);
    }
    return outer;
}

static void leave_arm(Simplifier *simplifier, Step *choice, Body *outer) {
    choice->inputs.items[0]->truth = 0;
    choice->inputs.items[0]->forward = NULL;
    simplifier->body = outer;
}

static void copy_arm(Simplifier *simplifier, Step *choice, int side, const Body *old) {
    Body *outer = enter_arm(simplifier, choice, side);
    choice->arms[side].results = copy_body(simplifier, old, choice->want);
    leave_arm(simplifier, choice, outer);
}

static void claim_results(Simplifier *simplifier, Step *choice) {
    Body *outer = simplifier->body;
    for (int side = 0; side < 2; side++) {
        simplifier->body = &choice->arms[side];
        claim_constants(simplifier, choice->arms[side].results, choice);
    }
    simplifier->body = outer;
}

/* A value that both arms give back is the same after the choice as before it, and no output. */
static Values join_arms(Simplifier *simplifier, Step *choice) {
    Body *arms = choice->arms;
    Values joined = values_copy(simplifier->core, choice->outputs.items, choice->outputs.count);
    if (arms[0].ending == ENDS_NEVER && arms[1].ending == ENDS_NEVER) {
        simplifier->body->ending = ENDS_NEVER;
    } else if (arms[0].ending != ENDS_NEVER && arms[1].ending != ENDS_NEVER && joined.count > 0) {
        uint32_t kept = 0;
        for (uint32_t i = 0; i < joined.count; i++) {
            if (arms[0].results.items[i] == arms[1].results.items[i]) {
                joined.items[i] = arms[0].results.items[i];
                joined.items[i]->mentions -= 2;
            } else {
                arms[0].results.items[kept] = arms[0].results.items[i];
                arms[1].results.items[kept] = arms[1].results.items[i];
                choice->outputs.items[kept++] = joined.items[i];
            }
        }
        arms[0].results.count = arms[1].results.count = choice->outputs.count = kept;
        choice->want.count = kept;
    }
    claim_results(simplifier, choice);
    return joined;
}

static Values splice_arm(Simplifier *simplifier, const Body *arm, Want want) {
    Values results = copy_body(simplifier, arm, want);
    mention_all(results, -1);
    return results;
}

/* Stops counting soon after `limit`. */
static uint32_t size_of(const Body *body, uint32_t limit) {
    uint32_t size = 0;
    for (size_t i = 0; i < body->steps.count && size <= limit; i++) {
        const Step *step = body->steps.items[i];
        size += step->kind == STEP_CALL ? CALL_SIZE : !step_is(step, OP_DROP);
        for (int side = 0; step->kind == STEP_CHOICE && side < 2 && size <= limit; side++) {
            size += size_of(&step->arms[side], limit - size);
        }
    }
    return size;
}

/* Whether the value is an output of the body's last step but for constants, a choice; and if so,
 * which. */
static bool ends_in_making(const Body *body, const Value *value, uint32_t *index) {
    const Step *maker = value->maker;
    size_t count = body->steps.count;
    while (count > 0 && step_is_constant(body->steps.items[count - 1])) {
        count--;
    }
    if (maker == NULL || maker->kind != STEP_CHOICE || count == 0 ||
        body->steps.items[count - 1] != maker) {
        return false;
    }
    for (*index = 0; maker->outputs.items[*index] != value; ++*index) {
    }
    return true;
}

typedef struct {
    uint32_t reaching[2]; /* each arm of the second choice */
    uint32_t decided;
} Paths;

/* Counts the paths through `first`, by what its output at `index` says to a choice that follows. */
static void count_paths(const Step *first, uint32_t index, Paths *paths) {
    for (int side = 0; side < 2 && paths->decided <= THREADING_MAX; side++) {
        const Body *arm = &first->arms[side];
        if (arm->ending == ENDS_NEVER) {
            continue;
        }
        const Value *result = arm->results.items[index];
        uint32_t inner = 0;
        if (ends_in_making(arm, result, &inner)) {
            count_paths(result->maker, inner, paths);
        } else {
            int truth = result == first->inputs.items[0] ? 1 - 2 * side : known_truth(result);
            paths->reaching[0] += truth >= 0;
            paths->reaching[1] += truth <= 0;
            paths->decided += truth != 0;
        }
    }
}

static bool threading_pays(const Step *first, uint32_t index, const Body *const arms[2]) {
    Paths paths = {0};
    count_paths(first, index, &paths);
    uint32_t extra = 0;
    for (int side = 0; side < 2; side++) {
        if (paths.reaching[side] > 1) {
            extra += (paths.reaching[side] - 1) * (1 + size_of(arms[side], THREADING_MAX));
        }
    }
    return paths.decided > 0 && paths.decided <= THREADING_MAX && extra <= THREADING_MAX;
}

static Values make_choice(Simplifier *simplifier, const Step *like, Value *test,
                          const Body *const given[2]);

/* (if (if a b nil) x y) becomes (if a (if b x y) y): `first` is opened again, and each of its arms
 * ends with the second choice, which most of them can decide at once. */
static Values thread(Simplifier *simplifier, Step *first, uint32_t index, const Step *second,
                     const Body *const old[2]) {
    Core *core = simplifier->core;
    Values earlier = first->outputs;
    bool tail = second->want.kind == WANT_ALL;
    /* Any constants after it will be pushed afresh where they are used. */
    Steps *steps = &simplifier->body->steps;
    while (steps->items[steps->count - 1] != first) {
        steps->items[--steps->count]->home = NULL;
    }
    for (int side = 0; side < 2; side++) {
        Body *arm = &first->arms[side];
        if (arm->ending == ENDS_NEVER) {
            continue;
        }
        for (uint32_t i = 0; i < earlier.count; i++) {
            earlier.items[i]->forward = arm->results.items[i];
            arm->results.items[i]->mentions += earlier.items[i]->mentions;
        }
        Body *outer = enter_arm(simplifier, first, side);
        Values later = make_choice(simplifier, second, arm->results.items[index], old);
        leave_arm(simplifier, first, outer);
        bool gives = arm->ending == ENDS_WITH_RESULTS;
        arm->results = values_join(core, gives && !tail ? arm->results : (Values){0},
                                   gives ? later : (Values){0});
    }
    for (uint32_t i = 0; i < earlier.count; i++) {
        earlier.items[i]->forward = NULL;
    }
    step_give(core, first, second->want.count, 0);
    Values later = first->outputs;
    first->outputs = tail ? later : values_join(core, earlier, later);
    first->want = tail ? WANT_TAIL : (Want){WANT_EXACTLY, first->outputs.count};
    claim_results(simplifier, first);
    if (first->arms[0].ending == ENDS_NEVER && first->arms[1].ending == ENDS_NEVER) {
        simplifier->body->ending = ENDS_NEVER;
    } else if (tail) {
        simplifier->body->ending = ENDS_IN_TAIL;
    }
    return later;
}

static Values make_choice(Simplifier *simplifier, const Step *like, Value *test,
                          const Body *const given[2]) {
    bool negated = strip_negations(simplifier, &test);
    const Body *const old[2] = {given[negated], given[!negated]};
    int truth = known_truth(test);
    if (truth != 0) {
        return splice_arm(simplifier, old[truth < 0], like->want);
    }
    uint32_t index = 0;
    if (ends_in_making(simplifier->body, test, &index) && threading_pays(test->maker, index, old)) {
        return thread(simplifier, test->maker, index, like, old);
    }
    Step *choice = step_beside(simplifier->core, like, STEP_CHOICE);
    choice->inputs = VALUES(simplifier->core, test);
    choice->arms = ARENA_ARRAY(simplifier->core->arena, Body, 2);
    /* Beside an arm that traps, the other might as well follow the choice. */
    int traps = old[1]->ending == ENDS_NEVER;
    bool guard = old[traps]->ending == ENDS_NEVER;
    choice->want = guard ? WANT_NOTHING : like->want;
    add_wanting(simplifier, choice);
    if (guard) {
        copy_arm(simplifier, choice, traps, old[traps]);
        return splice_arm(simplifier, old[!traps], like->want);
    }
    copy_arm(simplifier, choice, 0, old[0]);
    copy_arm(simplifier, choice, 1, old[1]);
    return join_arms(simplifier, choice);
}

Values copy_choice(Simplifier *simplifier, const Step *choice) {
    return make_choice(simplifier, choice, choice->inputs.items[0],
                       (const Body *const[]){&choice->arms[0], &choice->arms[1]});
}
