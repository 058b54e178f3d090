#include "tools/compiler/simplify.h"

#include "tools/compiler/passes.h"

/* Sizes are in steps. A call costs a clock and, as a rule, a permutation, and it ends a loop's
 * recirculation; code in line costs a sixteenth of a clock a word, each time it is fetched. */
enum {
    INLINE_ALWAYS_MAX = 16,
    INLINE_IN_LOOP_MAX = 40,
    INLINE_ONCE_MAX = 120,
    INLINE_DEPTH_MAX = 4
};

static void mention_all(Values values, int32_t change) {
    for (uint32_t i = 0; i < values.count; i++) {
        values.items[i]->mentions += change;
    }
}

/* A kill is no mention: it will be erased. */
static void count_mentions(const Body *body) {
    for (size_t i = 0; i < body->steps.count; i++) {
        const Step *step = body->steps.items[i];
        for (uint32_t j = 0; j < step->outputs.count; j++) {
            if (!step_looks_at_output(step, j)) {
                step->outputs.items[j]->mentions = 0;
            }
        }
        mention_all(step->inputs, !step_is(step, OP_DROP));
        if (step->kind == STEP_CHOICE) {
            count_mentions(&step->arms[0]);
            count_mentions(&step->arms[1]);
        }
    }
    mention_all(body->results, 1);
}

static void define(Value *old, Value *image) {
    old->image = image;
    image->mentions += old->mentions;
    image->name = image->name != NULL ? image->name : old->name;
}

static Values images_of(Simplifier *simplifier, Values values) {
    Values images = values_new(simplifier->core, values.count);
    for (uint32_t i = 0; i < values.count; i++) {
        images.items[i] = values.items[i]->image;
    }
    return images;
}

static bool is_cheap(const Step *maker) {
    return maker != NULL && (maker->kind == STEP_CONSTANT ||
                             (maker->kind == STEP_CLOSURE && maker->inputs.count == 0));
}

static void claim_constants(Simplifier *simplifier, Values values, const Step *user) {
    for (uint32_t i = 0; i < values.count; i++) {
        Step *maker = values.items[i]->maker;
        if (!is_cheap(maker)) {
            continue;
        }
        if (maker->home != simplifier->body) {
            const Symbol *name = values.items[i]->name;
            maker = step_copy(simplifier->core, maker);
            maker->position = user->position;
            maker->owner = user->owner;
            step_give(simplifier->core, maker, 1, 0);
            values.items[i] = maker->outputs.items[0];
            values.items[i]->name = name;
            LIST_PUSH(simplifier->core->arena, &simplifier->body->steps, maker);
        }
        maker->home = NULL;
    }
}

void simplifier_add(Simplifier *simplifier, Step *step) {
    claim_constants(simplifier, step->inputs, step);
    step->home = simplifier->body;
    LIST_PUSH(simplifier->core->arena, &simplifier->body->steps, step);
}

static Values copy_body(Simplifier *simplifier, const Body *body, Want want);

static Values add_wanting(Simplifier *simplifier, Step *step) {
    step_give(simplifier->core, step, step->want.count, 0);
    simplifier_add(simplifier, step);
    if (step->want.kind == WANT_ALL) {
        simplifier->body->ending = ENDS_IN_TAIL;
    }
    return step->outputs;
}

/* The program's assembly has no way to name a lambda of the library's. */
static bool refers_to_nameless(const Function *function) {
    for (size_t i = 0; i < function->references.count; i++) {
        if (function->references.items[i]->anonymous) {
            return true;
        }
    }
    return false;
}

static bool should_inline(const Simplifier *simplifier, const Step *call) {
    const Function *caller = simplifier->function;
    const Function *callee = call->function;
    if (callee->assembly || callee->stage < STAGE_PREPARED || callee->expanding ||
        callee->body.self_calls > 0 || simplifier->depth >= INLINE_DEPTH_MAX ||
        step_is_checked(call) || (caller->runs_once && !callee->anonymous)) {
        return false;
    }
    bool only_call = callee->call_sites <= 1 && (callee->anonymous || !callee->escapes) &&
                     callee->space == caller->space;
    uint32_t limit = caller->loops ? INLINE_IN_LOOP_MAX : INLINE_ALWAYS_MAX;
    if (callee->escapes && !caller->loops) {
        limit = INLINE_ALWAYS_MAX / 4;
    }
    return callee->body.size <= (only_call ? INLINE_ONCE_MAX : limit) &&
           callee->results != COUNT_NEVER_RETURNS &&
           (callee->space == caller->space || !refers_to_nameless(callee));
}

static Values copy_function(Simplifier *simplifier, Function *function, Values arguments,
                            Want want) {
    for (uint32_t i = 0; i < arguments.count; i++) {
        function->parameters.items[i]->mentions = 0;
    }
    count_mentions(&function->body);
    for (uint32_t i = 0; i < arguments.count; i++) {
        define(function->parameters.items[i], arguments.items[i]);
    }
    function->expanding = true;
    simplifier->depth++;
    Values results = copy_body(simplifier, &function->body, want);
    simplifier->depth--;
    function->expanding = false;
    return results;
}

/* Turns a `funcall` of a function that is known, and whose counts fit, into a call. */
static void find_callee(Simplifier *simplifier, Step *call) {
    Values arguments = {call->inputs.items, call->inputs.count - 1};
    const Value *value = call->inputs.items[arguments.count];
    const Step *maker = value->maker;
    if (maker == NULL || maker->kind != STEP_CLOSURE || (!is_cheap(maker) && value->mentions > 1)) {
        return;
    }
    const Function *callee = maker->function;
    bool fits = call->want.kind == WANT_ALL ||
                (call->want.kind != WANT_LISTED && (int)call->want.count == callee->results);
    if (fits && callee->required == arguments.count && !callee->has_rest && !callee->assembly) {
        call->kind = STEP_CALL;
        call->function = maker->function;
        call->inputs = values_join(simplifier->core, arguments, maker->inputs);
        call->want.kind = call->want.kind == WANT_ALL ? WANT_ALL : WANT_EXACTLY;
    }
}

static Values copy_call(Simplifier *simplifier, Step *call) {
    if (call->kind == STEP_FUNCALL) {
        find_callee(simplifier, call);
    }
    if (call->kind == STEP_FUNCALL) {
        return add_wanting(simplifier, call);
    }
    Value *folded = fold_call(simplifier, call);
    if (folded != NULL) {
        return VALUES(simplifier->core, folded);
    }
    if (!should_inline(simplifier, call)) {
        return add_wanting(simplifier, call);
    }
    mention_all(call->inputs, -1);
    Values results = copy_function(simplifier, call->function, call->inputs, call->want);
    mention_all(results, -1);
    return results;
}

/* Looks through the negations that were the last things done. Any earlier one stays, since its
 * operand may have been given away meanwhile. Returns whether their number is odd. */
static bool strip_negations(Simplifier *simplifier, Value **test) {
    bool negated = false;
    Steps *steps = &simplifier->body->steps;
    for (size_t i = steps->count; i-- > 0 && step_is((*test)->maker, OP_NOT);) {
        if (steps->items[i] == (*test)->maker) {
            *test = (*test)->maker->inputs.items[0];
            negated = !negated;
        } else if (!is_cheap(steps->items[i])) {
            break;
        }
    }
    return negated;
}

/* 1 or 0 if the value is known to be nil or not, else -1. */
static int known_nil(const Value *value) {
    const Datum *constant = value_constant(value);
    if (constant != NULL) {
        return datum_is_nil(constant);
    }
    return step_is(value->maker, OP_CONS) ? 0 : -1;
}

static void copy_arm(Simplifier *simplifier, Step *choice, Body *arm, const Body *old) {
    Body *outer = simplifier->body;
    simplifier->body = arm;
    arm->results = copy_body(simplifier, old, choice->want);
    simplifier->body = outer;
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

static Values copy_choice(Simplifier *simplifier, Step *choice) {
    bool negated = strip_negations(simplifier, &choice->inputs.items[0]);
    const Body *old[2] = {&choice->arms[negated], &choice->arms[!negated]};
    Want want = choice->want;
    int nil = known_nil(choice->inputs.items[0]);
    if (nil >= 0) {
        mention_all(choice->inputs, -1);
        return splice_arm(simplifier, old[nil], want);
    }
    choice->arms = ARENA_ARRAY(simplifier->core->arena, Body, 2);
    /* Beside an arm that traps, the other might as well follow the choice. */
    int traps = old[1]->ending == ENDS_NEVER;
    if (old[traps]->ending == ENDS_NEVER) {
        choice->want = WANT_NOTHING;
        add_wanting(simplifier, choice);
        copy_arm(simplifier, choice, &choice->arms[traps], old[traps]);
        return splice_arm(simplifier, old[!traps], want);
    }
    add_wanting(simplifier, choice);
    copy_arm(simplifier, choice, &choice->arms[0], old[0]);
    copy_arm(simplifier, choice, &choice->arms[1], old[1]);
    return join_arms(simplifier, choice);
}

/* `want` is what becomes of the values of a step that wanted them all. */
static Values copy_step(Simplifier *simplifier, Step *old, Want want) {
    Values inputs = images_of(simplifier, old->inputs);
    if (step_is(old, OP_DUP)) {
        mention_all(inputs, -1);
        return VALUES(simplifier->core, inputs.items[0], inputs.items[0]);
    }
    if (step_is(old, OP_DROP) || (old->kind == STEP_CLOSE && old->opener->image == NULL)) {
        return (Values){0};
    }
    Step *step = step_copy(simplifier->core, old);
    step->inputs = inputs;
    step->want = old->want.kind == WANT_ALL ? want : old->want;
    switch (step->kind) {
    case STEP_CALL:
    case STEP_FUNCALL:
        return copy_call(simplifier, step);
    case STEP_CHOICE:
        return copy_choice(simplifier, step);
    case STEP_INSTRUCTION:
    case STEP_OPEN: {
        step->home = NULL;
        Values outputs = fold_instruction(simplifier, step);
        old->image = step->home != NULL ? step : NULL;
        return outputs;
    }
    default:
        if (step->kind == STEP_CLOSE) {
            step->opener = old->opener->image;
        }
        step_give(simplifier->core, step, old->outputs.count, 0);
        simplifier_add(simplifier, step);
        return step->outputs;
    }
}

/* Adds a copy of `body` to the body being built, and returns its results. */
static Values copy_body(Simplifier *simplifier, const Body *body, Want want) {
    Values results = {0};
    for (size_t i = 0; i < body->steps.count; i++) {
        Step *old = body->steps.items[i];
        Values outputs = copy_step(simplifier, old, want);
        if (simplifier->body->ending == ENDS_NEVER) {
            return (Values){0};
        }
        for (uint32_t j = 0; j < old->outputs.count; j++) {
            if (!step_looks_at_output(old, j)) {
                define(old->outputs.items[j], outputs.items[j]);
            }
        }
        if (old->want.kind == WANT_ALL) {
            results = outputs;
            mention_all(results, 1);
        }
    }
    if (body->ending == ENDS_NEVER) {
        simplifier->body->ending = ENDS_NEVER;
    }
    return body->ending == ENDS_WITH_RESULTS
               ? images_of(simplifier, body->results)
               : values_copy(simplifier->core, results.items, results.count);
}

void simplify(Core *core, Function *function) {
    Body body = {0};
    Simplifier simplifier = {core, function, &body, 0};
    for (size_t i = 0; i < function->references.count; i++) {
        function->loops |= function->references.items[i]->stage < STAGE_PREPARED;
    }
    Values parameters = values_new(core, function->parameters.count);
    for (uint32_t i = 0; i < parameters.count; i++) {
        parameters.items[i] = value_new(core, NULL, 0);
    }
    body.results = copy_function(&simplifier, function, parameters, WANT_TAIL);
    claim_constants(&simplifier, body.results,
                    &(Step){.position = function->position, .owner = function->shown});
    function->parameters = parameters;
    function->body = body;
}
