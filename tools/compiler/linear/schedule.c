/* Orders each body's steps, and places its `dup`s, `drop`s and permutations. */
#include "tools/compiler/linear/schedule.h"

#include <assert.h>

enum {
    SEARCH_BUDGET = 64,   /* runs tried for each that is taken */
    HASTY_BUDGET = 6,     /* the same, in the library, at top level, and in a large program */
    LARGE_PROGRAM = 20000 /* steps */
};

typedef struct {
    Core *core;
    const Function *function;
    unsigned budget;
    Stack stack;
    Run run;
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
    Task task = {.step = step, .inputs = step->inputs, .effect = step_effect(step)};
    if (step->kind == STEP_CALL) {
        task.inputs = in_order(scheduler->core, step->inputs, step->function->order);
        step->function->order_fixed |= step->function != scheduler->function;
    } else if (step->kind == STEP_OPEN || step->kind == STEP_CLOSE) {
        task.effect = EFFECT_TRAPS;
    }
    return task;
}

/* Joins to each task the constants that are its last operands. Each has one user, in its own body.
 */
static void fuse_constants(Region *region) {
    for (size_t i = region->task_count; i-- > 0;) {
        Task *task = &region->tasks[i];
        while (task->inputs.count > 0 &&
               step_is_constant(task->inputs.items[task->inputs.count - 1]->maker) &&
               task->inputs.items[task->inputs.count - 1]->uses == 1) {
            task->inputs.items[--task->inputs.count]->uses = 0;
            task->pushes++;
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < region->task_count; i++) {
        const Step *step = region->tasks[i].step;
        if (!step_is_constant(step) || !value_is_dead(step->outputs.items[0])) {
            region->tasks[kept++] = region->tasks[i];
        }
    }
    region->task_count = kept;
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
    if (!region->core->plain) {
        fuse_constants(region);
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
        step->inputs.items = move.task->inputs.items;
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
    for (uint32_t i = 0; move.task != NULL && i < move.task->pushes; i++) {
        add_step(progress, move.task->inputs.items[move.task->inputs.count + i]->maker);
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
    /* With the whole stack to choose from, some move can always be made. */
    assert(progress->out->steps.count == 0 ||
           progress->out->steps.items[progress->out->steps.count - 1]->kind != STEP_ARRANGE);
    Opening *opening = ARENA_NEW(scheduler->core->arena, Opening);
    opening->arrange = step_beside(scheduler->core, current_place(progress), STEP_ARRANGE);
    add_step(progress, opening->arrange);
    scheduler->stack.fixed.count = 0;
    scheduler->stack.opening = opening;
    scheduler->stack.drawn = 0;
    scheduler->cost += progress->weight;
}

/* Gives up following the stack. The emitter will bring each step its operands. */
static void forget_stack(Scheduler *scheduler) {
    scheduler->stack.fixed.count = 0;
    scheduler->stack.opening = ARENA_NEW(scheduler->core->arena, Opening);
    scheduler->stack.drawn = 0;
}

/* With no search: every drop that is due, the copies that the task needs, and then the task. */
static void place_wide_task(Scheduler *scheduler, Progress *progress) {
    Region *region = &progress->region;
    Task *task = &region->tasks[region->first];
    while (region->undropped > 0) {
        forget_stack(scheduler);
        commit(scheduler, progress, plain_move(region));
    }
    Values lacking = task_lacks_all(scheduler->core, task);
    for (uint32_t i = 0; i < lacking.count; i++) {
        forget_stack(scheduler);
        commit(scheduler, progress, (Move){MOVE_DUP, lacking.items[i], NULL});
    }
    forget_stack(scheduler);
    commit(scheduler, progress, (Move){MOVE_TASK, NULL, task});
}

/* Keeps short the lists that each search or choice goes over. */
static void tidy(Scheduler *scheduler, Region *region) {
    while (region->dead.count > 0 && region->dead.items[region->dead.count - 1]->copies == 0) {
        region->dead.count--;
    }
    if (scheduler->stack.fixed.count > WORDS_FOLLOWED_MAX) {
        forget_stack(scheduler);
    }
}

/* `given` are the values that the body must use up, and `kept` those that it may use but leaves. */
static void schedule_body(Scheduler *scheduler, Progress *progress, const Body *body, Values given,
                          Values kept) {
    Region *region = &progress->region;
    *region = (Region){.core = scheduler->core,
                       .stack = &scheduler->stack,
                       .stamp = core_stamp(scheduler->core),
                       .whim = body->whim,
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
        tidy(scheduler, region);
        if (task_is_wide(&region->tasks[region->first])) {
            place_wide_task(scheduler, progress);
            continue;
        }
        if (scheduler->core->plain) {
            commit(scheduler, progress, plain_move(region));
            continue;
        }
        Run *run = &scheduler->run;
        find_run(region, scheduler->budget, run);
        if (run->count == 0) {
            open_permutation(scheduler, progress);
        }
        /* Only the last move can be a choice, whose arms will overwrite the run. */
        for (unsigned i = 0, count = run->count; i < count; i++) {
            commit(scheduler, progress, run->moves[i]);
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
    choice->taken = given;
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
        if (!core->plain) {
            LIST_PUSH(core->arena, &scheduler->stack.fixed, choice->outputs.items[i]);
        }
    }
    note_if_dead(&progress->region, choice->outputs);
}

Plan make_plan(Core *core, const Function *function, Opening *entry) {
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
