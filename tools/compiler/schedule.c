/* Orders each body's steps and places its `dup`s, `drop`s and permutations; and searches for the
 * order of arguments in which that comes cheapest. */
#include "tools/compiler/schedule.h"

#include "tools/compiler/passes.h"

enum {
    SEARCH_BUDGET = 200, /* positions for each run */
    HASTY_BUDGET = 24,   /* the same, in the library, at top level, and in a large program */
    LARGE_PROGRAM = 20000,
    ORDER_EFFORT = 60000, /* steps to be scheduled, over the whole program, in trying orders */
    ORDER_TRIALS_MAX = 120,
    REORDERED_MAX = 12 /* parameters */
};

typedef struct {
    Core *core;
    const Function *function;
    unsigned budget;
    Stack stack;
    double cost; /* permutations for each entry, as far as one can guess */
} Scheduler;

static void count_uses(Values values, const Step *step) {
    for (uint32_t i = 0; i < values.count; i++) {
        if (step != NULL && step_looks_at(step, values.items[i])) {
            values.items[i]->looks++;
        } else {
            values.items[i]->uses++;
        }
    }
}

static void admit(const Region *region, Value *value, uint32_t copies, uint32_t uses) {
    value->mark = region->stamp;
    value->copies = copies;
    value->uses = uses;
    value->looks = 0;
}

static Values in_order(Core *core, Values values, const uint32_t *order) {
    if (order == NULL) {
        return values;
    }
    Values ordered = values_new(core, values.count);
    for (uint32_t i = 0; i < values.count; i++) {
        ordered.items[i] = values.items[order[i]];
    }
    return ordered;
}

static Task make_task(Scheduler *scheduler, Step *step) {
    Task task = {step, step->inputs, step_effect(step), false};
    if (step->kind == STEP_CALL) {
        task.inputs = in_order(scheduler->core, step->inputs, step->function->order);
        step->function->order_fixed |= step->function != scheduler->function;
    } else if (step->kind == STEP_OPEN || step->kind == STEP_CLOSE) {
        task.effect = EFFECT_TRAPS;
    }
    return task;
}

static void list_tasks(Scheduler *scheduler, Region *region, const Body *body) {
    region->tasks = ARENA_ARRAY(region->core->arena, Task, body->steps.count + 1);
    for (size_t i = 0; i < body->steps.count; i++) {
        Step *step = body->steps.items[i];
        region->tasks[region->task_count++] = make_task(scheduler, step);
        count_uses(step->inputs, step);
        for (uint32_t j = 0; j < step->outputs.count; j++) {
            if (!step_looks_at_output(step, j)) {
                admit(region, step->outputs.items[j], 0, 0);
            }
        }
        if (step->kind == STEP_CHOICE) {
            count_uses(step->taken, NULL);
            for (uint32_t j = 0; j < step->shared.count; j++) {
                step->shared.items[j]->looks++;
            }
        }
    }
    if (body->ending == ENDS_WITH_RESULTS) {
        region->tasks[region->task_count++] = (Task){.inputs = body->results};
        count_uses(body->results, NULL);
    }
}

static void note_if_dead(Region *region, Values values) {
    for (uint32_t i = 0; i < values.count; i++) {
        if (value_is_dead(values.items[i])) {
            LIST_PUSH(region->core->arena, &region->dead, values.items[i]);
            region->undropped++;
        }
    }
}

/* A body being scheduled, and what has come of it so far. */
typedef struct {
    Region region;
    Body *out;
    const Step *latest; /* where a step that is added now seems to come from */
    double weight;      /* how often it runs, for each entry of the function */
} Progress;

static void add_step(Progress *progress, Step *step) {
    LIST_PUSH(progress->region.core->arena, &progress->out->steps, step);
}

/* A `dup` or a `drop` belongs with the step that is waiting. */
static const Step *current_place(const Progress *progress) {
    const Region *region = &progress->region;
    const Step *next =
        region->first < region->task_count ? region->tasks[region->first].step : NULL;
    bool waiting = next != NULL && next->kind != STEP_CLOSE;
    return waiting ? next : progress->latest;
}

static void add_shuffle(Progress *progress, Move move, const Step *place) {
    Core *core = progress->region.core;
    Step *step = step_beside(core, place, STEP_INSTRUCTION);
    step->inputs = VALUES(core, move.value);
    step->instruction.opcode = move.kind == MOVE_DUP ? OP_DUP : OP_DROP;
    step->outputs = move.kind == MOVE_DUP ? VALUES(core, move.value, move.value) : (Values){0};
    add_step(progress, step);
}

static Step *placed_step(Core *core, Move move) {
    Step *step = move.task->step;
    if (move.kind == MOVE_COMMUTED_TASK) {
        Value **inputs = step->inputs.items;
        Value **outputs = step->outputs.items;
        step = step_copy(core, step);
        step->instruction.opcode = opcode_commuted(step->instruction.opcode);
        step->inputs = VALUES(core, inputs[1], inputs[0]);
        if (step->outputs.count == 3) {
            step->outputs = VALUES(core, outputs[1], outputs[0], outputs[2]);
        }
    } else if (step->inputs.items != move.task->inputs.items || step->kind == STEP_CHOICE) {
        step = step_copy(core, step);
        step->inputs = move.task->inputs;
    }
    return step;
}

static void schedule_arms(Scheduler *scheduler, Progress *progress, Step *choice);

static void commit(Scheduler *scheduler, Progress *progress, Move move) {
    Region *region = &progress->region;
    if (scheduler->core->plain) {
        count_move(region, move);
    } else {
        make_move(region, move);
    }
    Opening *opening = scheduler->stack.opening;
    if (opening != NULL && opening->arrange != NULL) {
        opening->arrange->inputs = (Values){opening->bound.items, (uint32_t)opening->bound.count};
    }
    if (move.task == NULL) {
        bool prompt = move.kind == MOVE_DROP && scheduler->core->plain;
        add_shuffle(progress, move, prompt ? progress->latest : current_place(progress));
    } else if (move.task->step != NULL) {
        Step *step = placed_step(scheduler->core, move);
        add_step(progress, step);
        progress->latest = step->kind == STEP_CLOSE ? progress->latest : step;
        if (step->kind == STEP_CHOICE) {
            schedule_arms(scheduler, progress, step);
        }
    }
}

/* -O0: the next step as it stands, after the drops and copies that it needs. */
static Move plain_move(Region *region) {
    while (region->dead.count > 0) {
        Value *dead = region->dead.items[--region->dead.count];
        if (dead->copies > 0) {
            return (Move){MOVE_DROP, dead, NULL};
        }
    }
    Task *task = &region->tasks[region->first];
    Value *lacking = task_lacks(task);
    return lacking != NULL ? (Move){MOVE_DUP, lacking, NULL} : (Move){MOVE_TASK, NULL, task};
}

static void open_permutation(Scheduler *scheduler, Progress *progress) {
    Opening *opening = ARENA_NEW(scheduler->core->arena, Opening);
    opening->arrange = step_beside(scheduler->core, current_place(progress), STEP_ARRANGE);
    add_step(progress, opening->arrange);
    scheduler->stack.fixed.count = 0;
    scheduler->stack.opening = opening;
    scheduler->stack.drawn = 0;
    scheduler->cost += progress->weight;
}

/* Returns the run's last move, which is not yet made, or false if there is no move. */
static bool commit_run(Scheduler *scheduler, Progress *progress, Move *last) {
    Run run;
    find_run(&progress->region, scheduler->budget, &run);
    for (unsigned i = 0; i + 1 < run.count; i++) {
        commit(scheduler, progress, run.moves[i]);
    }
    if (run.count > 0) {
        *last = run.moves[run.count - 1];
    }
    return run.count > 0;
}

/* `given` are the values that the body must use up, and `kept` those that it may use but leaves. */
static void schedule_body(Scheduler *scheduler, Progress *progress, const Body *body, Values given,
                          Values kept) {
    Region *region = &progress->region;
    *region = (Region){.core = scheduler->core,
                       .stack = &scheduler->stack,
                       .stamp = core_stamp(scheduler->core),
                       .traps = body->ending == ENDS_NEVER};
    for (uint32_t i = 0; i < given.count; i++) {
        admit(region, given.items[i], 1, 0);
    }
    for (uint32_t i = 0; i < kept.count; i++) {
        admit(region, kept.items[i], 1, 1);
    }
    list_tasks(scheduler, region, body);
    note_if_dead(region, given);
    *progress->out = *body;
    progress->out->steps = (Steps){0};
    while (region->first < region->task_count) {
        Move move;
        if (scheduler->core->plain) {
            commit(scheduler, progress, plain_move(region));
        } else if (commit_run(scheduler, progress, &move)) {
            commit(scheduler, progress, move);
        } else {
            open_permutation(scheduler, progress);
        }
    }
}

/* A guess at the share of the runs of a choice that take its first arm. */
static double first_arm_share(const Body arms[2]) {
    if (arms[0].ending == ENDS_NEVER || arms[1].ending == ENDS_NEVER) {
        return arms[0].ending == ENDS_NEVER ? 0 : 1;
    }
    if ((arms[0].self_calls == 0) == (arms[1].self_calls == 0)) {
        return 0.5;
    }
    /* A loop mostly goes round, but half of a tree's nodes are leaves. */
    const Body *recursing = &arms[arms[0].self_calls == 0];
    const Step *last = body_last(recursing);
    double share = recursing->self_calls == 1 || last->kind == STEP_CHOICE ? 0.85 : 0.51;
    return recursing == &arms[0] ? share : 1 - share;
}

static Stack stack_copy(Core *core, const Stack *stack) {
    Stack copy = *stack;
    copy.fixed.items = values_copy(core, stack->fixed.items, stack->fixed.count).items;
    copy.fixed.capacity = copy.fixed.count;
    return copy;
}

static Values take_dead(Region *region) {
    ValueList dead = {0};
    for (size_t i = 0; i < region->dead.count; i++) {
        if (region->dead.items[i]->copies > 0) {
            LIST_PUSH(region->core->arena, &dead, region->dead.items[i]);
        }
    }
    region->dead.count = region->undropped = 0;
    return (Values){dead.items, (uint32_t)dead.count};
}

/* The likelier arm goes first, and so has the first say in the open permutation. */
static void schedule_arms(Scheduler *scheduler, Progress *progress, Step *choice) {
    Core *core = scheduler->core;
    const Body *arms = choice->arms;
    choice->arms = ARENA_ARRAY(core->arena, Body, 2);
    Values given = values_join(core, choice->taken, take_dead(&progress->region));
    Value *saved = ARENA_ARRAY(core->arena, Value, choice->shared.count);
    for (uint32_t i = 0; i < choice->shared.count; i++) {
        saved[i] = *choice->shared.items[i];
    }
    double share = first_arm_share(arms);
    choice->likelier = share < 0.5 || arms[0].ending == ENDS_NEVER;
    Stack stacks[2] = {scheduler->stack, stack_copy(core, &scheduler->stack)};
    for (int turn = 0; turn < 2; turn++) {
        int side = turn ^ choice->likelier;
        Progress *arm = ARENA_NEW(core->arena, Progress);
        *arm = (Progress){.out = &choice->arms[side],
                          .latest = choice,
                          .weight = progress->weight * (side == 0 ? share : 1 - share)};
        scheduler->stack = stacks[turn];
        schedule_body(scheduler, arm, &arms[side], given, choice->shared);
        stacks[turn] = scheduler->stack;
    }
    scheduler->stack = stacks[0];
    for (uint32_t i = 0; i < choice->shared.count; i++) {
        *choice->shared.items[i] = saved[i];
        choice->shared.items[i]->looks--;
    }
    for (uint32_t i = 0; i < choice->outputs.count; i++) {
        choice->outputs.items[i]->copies = 1;
        LIST_PUSH(core->arena, &scheduler->stack.fixed, choice->outputs.items[i]);
    }
    note_if_dead(&progress->region, choice->outputs);
}

typedef struct {
    Body body;
    double cost;
    uint32_t *order;
} Plan;

/* Schedules the function for the order that it has, or, with `entry`, for whichever suits it. */
static Plan make_plan(Core *core, const Function *function, Opening *entry) {
    bool hasty = function->runs_once || function->space == SPACE_LIBRARY ||
                 core->program_size > LARGE_PROGRAM;
    Scheduler scheduler = {.core = core,
                           .function = function,
                           .budget = hasty ? HASTY_BUDGET : SEARCH_BUDGET,
                           .stack.opening = entry};
    Values arguments = in_order(core, function->parameters, function->order);
    for (uint32_t i = 0; entry == NULL && i < arguments.count; i++) {
        LIST_PUSH(core->arena, &scheduler.stack.fixed, arguments.items[i]);
    }
    Plan plan = {.order = function->order};
    Step start = {.position = function->position, .owner = function->shown};
    Progress progress = {.out = &plan.body, .latest = &start, .weight = 1};
    schedule_body(&scheduler, &progress, &function->body, arguments, (Values){0});
    plan.cost = scheduler.cost;
    return plan;
}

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

static bool try_order(Core *core, Function *function, uint32_t *order, Plan *best) {
    const double margin = 1e-6;
    function->order = order;
    Plan plan = make_plan(core, function, NULL);
    bool better = plan.cost < best->cost - margin;
    if (better) {
        *best = plan;
    }
    function->order = best->order;
    return better;
}

/* A function that calls itself pays for its order twice, on entry and at each call, so its wish may
 * not be its best. Moves one argument at a time for as long as that helps. */
static void climb(Core *core, Function *function, Plan *best) {
    size_t trials = function->space == SPACE_LIBRARY ? 0 : ORDER_EFFORT / (core->program_size + 1);
    trials = trials < ORDER_TRIALS_MAX ? trials : ORDER_TRIALS_MAX;
    uint32_t count = function->parameters.count;
    for (uint32_t next = 0, fruitless = 0;
         fruitless < count * count && trials > 0 && best->cost > 0; next++, fruitless++) {
        uint32_t from = next / count % count;
        uint32_t to = next % count;
        if (to != from && to + 1 != from) {
            trials--;
            if (try_order(core, function, moved_order(core, best->order, count, from, to), best)) {
                fruitless = 0;
            }
        }
    }
}

Body schedule(Core *core, Function *function) {
    Plan best = make_plan(core, function, NULL);
    bool internal = function->anonymous || (function->space == SPACE_PROGRAM && core->reorders);
    uint32_t count = function->parameters.count;
    if (!core->plain && internal && !function->escapes && !function->has_rest &&
        !function->order_fixed && count > 1 && count <= REORDERED_MAX && best.cost > 0) {
        try_order(core, function, wished_order(core, function), &best);
        if (function->body.self_calls > 0) {
            climb(core, function, &best);
        }
    }
    function->order_fixed = true;
    return best.body;
}
