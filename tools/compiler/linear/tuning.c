/* Schedules a function several ways, and keeps the cheapest: with its arguments in other orders,
 * its comparisons turned round, and the ties in its search broken otherwise. */
#include "tools/compiler/linear/passes.h"
#include "tools/compiler/linear/schedule.h"

enum {
    EFFORT = 40000,         /* steps to be scheduled in trials, over the whole program */
    FUNCTION_EFFORT = 1200, /* and for one function */
    TRIED_SIZE_MAX = 5000,  /* a function of more steps is scheduled once */
    WHIMS = 12,             /* for each body */
    WHIM_STEPS_MIN = 4,
    REORDERED_MAX = 12 /* parameters */
};

typedef struct {
    Core *core;
    Function *function;
    Plan best;
    size_t trials; /* that are left */
} Tuner;

/* The order in which the function would like its arguments, were its own calls to stay the same. */
static uint32_t *wished_order(Core *core, const Function *function) {
    Opening entry = {0};
    make_plan(core, function, &entry);
    Values bound = {entry.bound.items, (uint32_t)entry.bound.count};
    Values parameters = function->parameters;
    uint32_t *order = ARENA_ARRAY(core->arena, uint32_t, parameters.count);
    uint32_t unbound = 0;
    for (uint32_t i = 0; i < parameters.count; i++) {
        uint32_t place = 0;
        while (place < bound.count && bound.items[place] != parameters.items[i]) {
            place++;
        }
        order[place < bound.count ? parameters.count - 1 - place : unbound++] = i;
    }
    return order;
}

/* `order`, or the source's if that is NULL, with the argument at `from` moved to `to`. */
static uint32_t *moved_order(Core *core, const uint32_t *order, uint32_t count, uint32_t from,
                             uint32_t to) {
    uint32_t *moved = ARENA_ARRAY(core->arena, uint32_t, count);
    for (uint32_t place = 0, source = 0; place < count; place++) {
        source += place != to && source == from;
        uint32_t taken = place == to ? from : source++;
        moved[place] = order == NULL ? taken : order[taken];
    }
    return moved;
}

static bool try_order(Tuner *tuner, uint32_t *order) {
    const double margin = 1e-6;
    if (tuner->trials == 0 || tuner->best.cost < margin) {
        return false;
    }
    tuner->trials--;
    tuner->function->order = order;
    Plan plan = make_plan(tuner->core, tuner->function, NULL);
    bool better = plan.cost < tuner->best.cost - margin;
    if (better) {
        tuner->best = plan;
    }
    tuner->function->order = tuner->best.order;
    return better;
}

/* A function that calls itself pays for its order twice, on entry and at each call, so its wish may
 * not be its best. Moves one argument at a time for as long as that helps. */
static void move_arguments(Tuner *tuner) {
    uint32_t count = tuner->function->parameters.count;
    for (uint32_t next = 0, fruitless = 0;
         count > 0 && fruitless < count * count && tuner->trials > 0; next++, fruitless++) {
        uint32_t from = next / count % count;
        uint32_t to = next % count;
        if (to != from && to + 1 != from &&
            try_order(tuner, moved_order(tuner->core, tuner->best.order, count, from, to))) {
            fruitless = 0;
        }
    }
}

/* A comparison that keeps its operands decides which of them the arms find on top. */
static void flip_comparisons(Tuner *tuner, const Body *body) {
    for (size_t i = 0; i < body->steps.count && tuner->trials > 0; i++) {
        Step *step = body->steps.items[i];
        if (step->kind == STEP_CHOICE) {
            flip_comparisons(tuner, &step->arms[0]);
            flip_comparisons(tuner, &step->arms[1]);
        } else if (step->kind == STEP_INSTRUCTION &&
                   opcode_consuming(step->instruction.opcode) != OP_ILLEGAL &&
                   value_constant(step->inputs.items[1]) == NULL) {
            step->flipped = true;
            step->flipped = try_order(tuner, tuner->best.order);
        }
    }
}

static void try_whims(Tuner *tuner, Body *body, uint32_t whim) {
    if (body->steps.count >= WHIM_STEPS_MIN) {
        uint32_t kept = body->whim;
        body->whim = whim;
        body->whim = try_order(tuner, tuner->best.order) ? whim : kept;
    }
    for (size_t i = 0; i < body->steps.count && tuner->trials > 0; i++) {
        for (int side = 0; body->steps.items[i]->kind == STEP_CHOICE && side < 2; side++) {
            try_whims(tuner, &body->steps.items[i]->arms[side], whim);
        }
    }
}

static bool may_reorder(const Core *core, const Function *function) {
    bool internal = function->anonymous || (function->space == SPACE_PROGRAM && core->reorders);
    uint32_t count = function->parameters.count;
    return internal && !function->escapes && !function->has_rest && !function->order_fixed &&
           count > 1 && count <= REORDERED_MAX;
}

static size_t trials_for(const Core *core, const Function *function) {
    if (core->plain || function->runs_once || function->body.size > TRIED_SIZE_MAX) {
        return 0;
    }
    if (function->space == SPACE_LIBRARY) {
        return function->loops ? 2 : 0;
    }
    size_t share = EFFORT / (core->program_size + 1);
    size_t most = FUNCTION_EFFORT / (function->body.size + 1);
    return 1 + (share < most ? share : most);
}

Body schedule(Core *core, Function *function) {
    Tuner tuner = {core, function, make_plan(core, function, NULL), trials_for(core, function)};
    bool reorders = tuner.trials > 0 && tuner.best.cost > 0 && may_reorder(core, function);
    if (reorders) {
        try_order(&tuner, wished_order(core, function));
    }
    flip_comparisons(&tuner, &function->body);
    if (reorders && function->body.self_calls > 0) {
        move_arguments(&tuner);
    }
    for (uint32_t i = 0; i < WHIMS && tuner.trials > 0; i++) {
        try_whims(&tuner, &function->body, 2 * i + 1);
    }
    if (function->order != NULL) {
        size_t size = function->parameters.count * sizeof *function->order;
        function->order =
            memcpy(arena_allocate(&core->workspace->arena, 1, size), function->order, size);
    }
    function->order_fixed = true;
    return tuner.best.body;
}
