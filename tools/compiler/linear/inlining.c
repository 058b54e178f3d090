/* What to inline. Sizes are in steps.
 *
 * A call costs a clock and, as a rule, a permutation, and it ends a loop's recirculation. Code in
 * line costs a sixteenth of a clock a word each time it is fetched, and the layout pass can move it
 * out again. So inlining mostly pays, and the limits are there to keep programs small. */

#include "tools/compiler/linear/passes.h"
#include "tools/compiler/linear/simplify.h"

enum {
    TINY = 6,       /* inlined anywhere */
    SMALL = 16,     /* anywhere in the program */
    IN_A_LOOP = 40, /* in a function of the program that lies on a cycle */
    ONLY_CALL = 120,
    SPECIALISED = 60, /* a loop that is copied for a closure */
    GROWTH_MAX = 4000 /* what one function may gain in those ways */
};

/* A function of the library must compile the same whichever of a cycle was asked for first. */
bool function_loops(const Function *function) {
    for (size_t i = 0; i < function->references.count; i++) {
        const Function *callee = function->references.items[i];
        if (callee == function ||
            (function->space == SPACE_PROGRAM && callee->stage < STAGE_PREPARED)) {
            return true;
        }
    }
    return false;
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

/* The library is compiled at every start, so it is kept small; and the same for every program. */
static uint32_t size_limit_in_library(const Function *caller, const Function *callee) {
    if (callee->references.count > 0) {
        return 0;
    }
    return caller->loops || callee->anonymous ? SMALL : TINY;
}

static uint32_t size_limit(const Function *caller, const Function *callee) {
    if (caller->space == SPACE_LIBRARY) {
        return size_limit_in_library(caller, callee);
    }
    if (callee->space == SPACE_LIBRARY && refers_to_nameless(callee)) {
        return 0;
    }
    if (callee->space == SPACE_PROGRAM && callee->call_sites <= 1 &&
        (callee->anonymous || !callee->escapes)) {
        return ONLY_CALL;
    }
    if (caller->loops) {
        return IN_A_LOOP;
    }
    /* A call in place of a `funcall` has saved all that is worth saving here. */
    return callee->escapes ? 2 : SMALL;
}

bool should_inline(const Function *caller, const Step *call) {
    const Function *callee = call->function;
    if (callee->assembly || callee->stage < STAGE_PREPARED || callee->expanding ||
        callee->body.self_calls > 0 || callee->results == COUNT_NEVER_RETURNS ||
        step_is_checked(call) || (caller->runs_once && !callee->anonymous) ||
        caller->growth > GROWTH_MAX) {
        return false;
    }
    uint32_t limit = size_limit(caller, callee);
    return limit > 0 && callee->body.size <= limit;
}

const Step *known_closure(const Simplifier *simplifier, const Value *value) {
    const Step *maker = value->maker;
    bool closure = maker != NULL && maker->kind == STEP_CLOSURE;
    return closure && (maker->inputs.count == 0 || value->mentions == 1 ||
                       value == simplifier->closure)
               ? maker
               : NULL;
}

/* Whether all that the body does with that parameter is to call it, and to pass it on to the same
 * function in the same place. */
static bool only_calls(const Function *function, const Body *body, uint32_t index, bool *called) {
    const Value *parameter = function->parameters.items[index];
    for (size_t i = 0; i < body->steps.count; i++) {
        const Step *step = body->steps.items[i];
        bool own = step->kind == STEP_CALL && step->function == function;
        uint32_t place = own                          ? index
                         : step->kind == STEP_FUNCALL ? step->inputs.count - 1
                                                      : UINT32_MAX;
        for (uint32_t j = 0; j < step->inputs.count; j++) {
            bool here = step->inputs.items[j] == parameter;
            if (here ? j != place : own && j == place) {
                return false;
            }
            *called |= here && !own;
        }
        for (int side = 0; step->kind == STEP_CHOICE && side < 2; side++) {
            if (!only_calls(function, &step->arms[side], index, called)) {
                return false;
            }
        }
    }
    return !values_contain(body->results, parameter);
}

/* All the values but the one at `index`, and then `further`. */
static Values replace_one(Core *core, Values values, uint32_t index, Values further) {
    Values before = {values.items, index};
    Values after = {values.items + index + 1, values.count - index - 1};
    return values_join(core, values_join(core, before, after), further);
}

static Function *specialise(const Simplifier *outer, Function *general, uint32_t index,
                            const Step *made) {
    Core *core = outer->core;
    Step *closure = step_copy(core, made);
    closure->inputs = values_new(core, made->inputs.count);
    for (uint32_t i = 0; i < made->inputs.count; i++) {
        closure->inputs.items[i] = value_new(core, made->inputs.items[i]->name, 0);
    }
    step_give(core, closure, 1, 0);
    Values arguments = values_new(core, general->parameters.count);
    for (uint32_t i = 0; i < arguments.count; i++) {
        arguments.items[i] = i == index ? closure->outputs.items[0] : value_new(core, NULL, 0);
    }
    Function *copy = ARENA_NEW(core->arena, Function);
    *copy = (Function){.name = general->name,
                       .shown = general->shown,
                       .position = general->position,
                       .anonymous = true,
                       .results = general->results,
                       .parameters = replace_one(core, arguments, index, closure->inputs),
                       .general = general,
                       .loops = true};
    copy->required = copy->parameters.count;
    Body body = {0};
    Simplifier simplifier = {.core = core,
                             .function = copy,
                             .body = &body,
                             .depth = outer->depth,
                             .closure = closure->outputs.items[0],
                             .closure_index = index};
    simplifier_add(&simplifier, closure);
    simplify_into(&simplifier, general, arguments);
    find_liveness(core, copy);
    copy->stage = STAGE_PREPARED;
    outer->function->growth += copy->body.size;
    return copy;
}

static bool may_specialise(const Simplifier *simplifier, const Function *callee) {
    return simplifier->function->space == SPACE_PROGRAM && simplifier->depth < INLINE_DEPTH_MAX &&
           simplifier->function->growth <= GROWTH_MAX && !callee->assembly &&
           callee->stage >= STAGE_PREPARED && !callee->expanding && callee->body.self_calls > 0 &&
           callee->body.size <= SPECIALISED &&
           (callee->space == SPACE_PROGRAM || !refers_to_nameless(callee));
}

void specialise_call(Simplifier *simplifier, Step *call) {
    Function *callee = call->function;
    uint32_t index = simplifier->closure_index;
    if (callee == simplifier->function->general &&
        call->inputs.items[index] == simplifier->closure) {
        call->function = simplifier->function;
        call->inputs =
            replace_one(simplifier->core, call->inputs, index, simplifier->closure->maker->inputs);
        return;
    }
    for (index = 0; may_specialise(simplifier, callee) && index < call->inputs.count; index++) {
        const Step *closure = known_closure(simplifier, call->inputs.items[index]);
        bool called = false;
        if (closure != NULL && closure->inputs.count <= TINY &&
            only_calls(callee, &callee->body, index, &called) && called) {
            call->function = specialise(simplifier, callee, index, closure);
            call->inputs = replace_one(simplifier->core, call->inputs, index, closure->inputs);
            return;
        }
    }
}
