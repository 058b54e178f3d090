/* The search for the longest run of moves that needs no permutation. Every move is work that must
 * be done sooner or later, so the longer the runs, the fewer the permutations. */
#include "tools/compiler/linear/schedule.h"

enum {
    WINDOW = 10,      /* tasks among which the next is chosen */
    WINDOW_SPAN = 32, /* the same, counting those that are done */
};

static void count_inputs(const Task *task, uint32_t change) {
    for (uint32_t i = 0; i < task->inputs.count; i++) {
        Value *input = task->inputs.items[i];
        if (task->step != NULL && step_looks_at(task->step, input)) {
            input->looks += change;
        } else {
            input->uses += change;
            input->copies += change;
        }
    }
}

static const uint32_t MINUS_ONE = UINT32_MAX;

/* The copies of an input that are missing, once the task's own uses have been counted off. */
static int32_t shortfall(const Task *task, const Value *input) {
    bool looked_at = task->step != NULL && step_looks_at(task->step, input);
    return (looked_at || !value_is_dead(input)) - (int32_t)input->copies;
}

Value *task_lacks(const Task *task) {
    Value *lacking = NULL;
    count_inputs(task, MINUS_ONE);
    for (uint32_t i = 0; lacking == NULL && i < task->inputs.count; i++) {
        if (shortfall(task, task->inputs.items[i]) > 0) {
            lacking = task->inputs.items[i];
        }
    }
    count_inputs(task, 1);
    return lacking;
}

Values task_lacks_all(Core *core, const Task *task) {
    ValueList lacking = {0};
    count_inputs(task, MINUS_ONE);
    for (uint32_t i = 0; i < task->inputs.count; i++) {
        for (Value *input = task->inputs.items[i]; shortfall(task, input) > 0; input->copies++) {
            LIST_PUSH(core->arena, &lacking, input);
        }
    }
    for (size_t i = 0; i < lacking.count; i++) {
        lacking.items[i]->copies--;
    }
    count_inputs(task, 1);
    return (Values){lacking.items, (uint32_t)lacking.count};
}

/* A choice's outputs come only after its arms. */
static Values task_outputs(const Task *task) {
    return task->step == NULL || task->step->kind == STEP_CHOICE ? (Values){0}
                                                                 : task->step->outputs;
}

void count_move(Region *region, Move move) {
    if (move.task == NULL) {
        move.value->copies += move.kind == MOVE_DUP ? 1 : MINUS_ONE;
        region->undropped -= move.kind == MOVE_DROP;
        return;
    }
    count_inputs(move.task, MINUS_ONE);
    Values outputs = task_outputs(move.task);
    for (uint32_t i = 0; i < outputs.count; i++) {
        if (!step_looks_at_output(move.task->step, i)) {
            outputs.items[i]->copies = 1;
            if (value_is_dead(outputs.items[i])) {
                LIST_PUSH(region->core->arena, &region->dead, outputs.items[i]);
                region->undropped++;
            }
        }
    }
    move.task->done = true;
    while (region->first < region->task_count && region->tasks[region->first].done) {
        region->first++;
    }
}

static void uncount_move(Move move) {
    if (move.task == NULL) {
        move.value->copies += move.kind == MOVE_DUP ? MINUS_ONE : 1;
        return;
    }
    count_inputs(move.task, 1);
    Values outputs = task_outputs(move.task);
    for (uint32_t i = 0; i < outputs.count; i++) {
        if (!step_looks_at_output(move.task->step, i)) {
            outputs.items[i]->copies = 0;
        }
    }
    move.task->done = false;
}

static uint32_t operand_count(Move move) {
    return move.task == NULL ? 1 : move.task->inputs.count;
}

/* Counting from the top. */
static Value *operand(Move move, uint32_t place) {
    if (move.task == NULL) {
        return move.value;
    }
    Values inputs = move.task->inputs;
    return inputs.items[move.kind == MOVE_COMMUTED_TASK ? place : inputs.count - 1 - place];
}

/* The value at that place, or NULL if it is still open. */
static Value *stack_peek(const Stack *stack, size_t place) {
    if (place < stack->fixed.count) {
        return stack->fixed.items[stack->fixed.count - 1 - place];
    }
    size_t index = stack->drawn + place - stack->fixed.count;
    return stack->opening != NULL && index < stack->opening->bound.count
               ? stack->opening->bound.items[index]
               : NULL;
}

static bool operands_in_place(const Stack *stack, Move move) {
    for (uint32_t place = 0; place < operand_count(move); place++) {
        const Value *found = stack_peek(stack, place);
        if (found == NULL) {
            return stack->opening != NULL;
        }
        if (found != operand(move, place)) {
            return false;
        }
    }
    return true;
}

void make_move(Region *region, Move move) {
    Arena *arena = region->core->arena;
    Stack *stack = region->stack;
    for (uint32_t place = 0; place < operand_count(move); place++) {
        if (stack->fixed.count > 0) {
            stack->fixed.count--;
        } else if (stack->drawn++ == stack->opening->bound.count) {
            LIST_PUSH(arena, &stack->opening->bound, operand(move, place));
        }
    }
    if (move.kind == MOVE_DUP) {
        LIST_PUSH(arena, &stack->fixed, move.value);
        LIST_PUSH(arena, &stack->fixed, move.value);
    } else if (move.task != NULL) {
        Values outputs = task_outputs(move.task);
        bool exchanged = move.kind == MOVE_COMMUTED_TASK && outputs.count == 3;
        for (uint32_t i = 0; i < outputs.count; i++) {
            LIST_PUSH(arena, &stack->fixed, outputs.items[exchanged && i < 2 ? 1 - i : i]);
        }
    }
    count_move(region, move);
}

/* What a move changes, besides the counts. */
typedef struct {
    size_t fixed;
    size_t drawn;
    size_t bound;
    size_t first;
    size_t dead;
    size_t undropped;
} Checkpoint;

static Checkpoint checkpoint(const Region *region) {
    const Stack *stack = region->stack;
    return (Checkpoint){stack->fixed.count,
                        stack->drawn,
                        stack->opening == NULL ? 0 : stack->opening->bound.count,
                        region->first,
                        region->dead.count,
                        region->undropped};
}

static void unmake_move(Region *region, Move move, const Checkpoint *before) {
    Stack *stack = region->stack;
    uncount_move(move);
    stack->fixed.count = before->fixed;
    for (uint32_t place = 0; place < operand_count(move) && place < before->fixed; place++) {
        stack->fixed.items[before->fixed - 1 - place] = operand(move, place);
    }
    stack->drawn = before->drawn;
    if (stack->opening != NULL) {
        stack->opening->bound.count = before->bound;
    }
    region->first = before->first;
    region->dead.count = before->dead;
    region->undropped = before->undropped;
}

static Value *latest_dead(const Region *region) {
    for (size_t i = region->dead.count; region->undropped > 0 && i-- > 0;) {
        if (region->dead.items[i]->copies > 0) {
            return region->dead.items[i];
        }
    }
    return NULL;
}

/* A dead value that an instruction has just made, such as a part that a pattern ignores, is
 * unlikely to be what keeps the next cell shared. */
static bool kills_are_due(const Region *region, const Task *task) {
    if (region->undropped == 0) {
        return false;
    }
    if (task->step == NULL || task->step->kind != STEP_OPEN) {
        return task->step == NULL || step_needs_kills(task->step);
    }
    if (region->undropped > WINDOW) {
        return true;
    }
    size_t left = region->undropped;
    for (size_t i = region->dead.count; left > 0 && i-- > 0;) {
        const Value *value = region->dead.items[i];
        left -= value->copies > 0;
        if (value->copies > 0 &&
            (value->maker == NULL ||
             (value->maker->kind != STEP_OPEN && value->maker->kind != STEP_INSTRUCTION))) {
            return true;
        }
    }
    return false;
}

/* What the tasks not yet done before a certain one include. */
typedef struct {
    bool any;
    bool traps;
    bool ordered;
    bool scope;
    bool call;
    bool allocation;
} Earlier;

static bool ends_runs(const Task *task) {
    return task->step == NULL || task->step->kind == STEP_CHOICE;
}

static bool is_scope(const Task *task) {
    return task->step != NULL && (task->step->kind == STEP_OPEN || task->step->kind == STEP_CLOSE);
}

static bool is_call(const Task *task) {
    return task->step->kind == STEP_CALL || task->step->kind == STEP_FUNCALL;
}

static bool may_overtake(const Task *task, Earlier earlier) {
    if (ends_runs(task) || task->step->kind == STEP_CLOSE) {
        return !earlier.any;
    }
    if (task->effect == EFFECT_NONE) {
        /* What is made before a call lies on the stack for as long as the call lasts. */
        return !earlier.call || task->inputs.count > 0;
    }
    /* A cell takes less room on the stack than its parts, so it too is made before a call. */
    if (is_call(task) && earlier.allocation) {
        return false;
    }
    return !earlier.ordered && !(earlier.scope && is_scope(task)) &&
           !(earlier.traps && task->effect == EFFECT_ORDERED);
}

/* Copies are counted for the steps that consume a value, the last of which follows every look. So
 * none of them may pass a look, or it could leave that nothing to look at. */
static bool passes_a_look(const Task *task, const Task *const *earlier, size_t count) {
    for (uint32_t i = 0; count > 0 && i < task->inputs.count; i++) {
        const Value *input = task->inputs.items[i];
        for (size_t j = 0; input->looks > 0 && j < count; j++) {
            if (step_looks_at(earlier[j]->step, input) && !step_looks_at(task->step, input)) {
                return true;
            }
        }
    }
    return false;
}

static void note_earlier(Earlier *earlier, const Task *task) {
    earlier->any = true;
    earlier->traps |= task->effect == EFFECT_TRAPS;
    earlier->ordered |= task->effect == EFFECT_ORDERED;
    earlier->scope |= is_scope(task);
    earlier->call |= is_call(task);
    earlier->allocation |= task->effect == EFFECT_NONE && task->inputs.count > 0;
}

typedef struct {
    Region *region;
    Run path;
    Run *best;
    unsigned best_score;

    unsigned budget;
} Search;

static void explore(Search *search);

/* The longest run is not always the best start for the next, so a whim may prefer one that is as
 * long, or a move or two shorter. */
static void record(Search *search) {
    enum { MOVE_SCORE = 4, WHIM_SCORE = 10 };
    uint32_t *whim = &search->region->whim;
    *whim *= 0x9e3779b1U;
    unsigned score = search->path.count * MOVE_SCORE + (*whim >> 20U) % WHIM_SCORE;
    if (search->path.count > 0 && score > search->best_score) {
        *search->best = search->path;
        search->best_score = score;
    }
}

static void try_move(Search *search, Move move) {
    Region *region = search->region;
    if (search->budget == 0 || !operands_in_place(region->stack, move)) {
        return;
    }
    search->path.moves[search->path.count++] = move;
    if (search->path.count == RUN_MAX || (move.task != NULL && ends_runs(move.task))) {
        *search->best = search->path;
        search->budget = 0;
    } else {
        Checkpoint before = checkpoint(region);
        make_move(region, move);
        explore(search);
        unmake_move(region, move, &before);
    }
    search->path.count--;
}

static bool wants_copy(const Region *region, const Value *value) {
    return value->mark == region->stamp && value->copies > 0 && value->copies < value->uses;
}

static void try_task(Search *search, Task *task) {
    if (kills_are_due(search->region, task) || task_lacks(task) != NULL) {
        return;
    }
    bool commutes = task->step != NULL && task->step->kind == STEP_INSTRUCTION &&
                    task->pushes == 0 &&
                    opcode_commuted(task->step->instruction.opcode) != OP_ILLEGAL &&
                    task->inputs.items[0] != task->inputs.items[1];
    bool flipped = commutes && task->step->flipped;
    try_move(search, (Move){flipped ? MOVE_COMMUTED_TASK : MOVE_TASK, NULL, task});
    if (commutes) {
        try_move(search, (Move){flipped ? MOVE_TASK : MOVE_COMMUTED_TASK, NULL, task});
    }
}

/* With the top of the stack open, any value may be the one to copy: those of the nearest tasks. */
static void try_copies(Search *search, const Task *const *window, size_t count) {
    Value *tried[WINDOW];
    uint32_t tries = 0;
    for (size_t i = 0; i < count; i++) {
        for (uint32_t j = 0; j < window[i]->inputs.count && tries < WINDOW; j++) {
            Value *input = window[i]->inputs.items[j];
            if (wants_copy(search->region, input) &&
                !values_contain((Values){tried, tries}, input)) {
                tried[tries++] = input;
                try_move(search, (Move){MOVE_DUP, input, NULL});
            }
        }
    }
}

static void try_all(Search *search, Value *top) {
    Region *region = search->region;
    const Task *window[WINDOW];
    size_t count = 0;
    Earlier earlier = {0};
    for (size_t i = region->first; i < region->task_count && i < region->first + WINDOW_SPAN &&
                                   count < WINDOW && search->budget > 0;
         i++) {
        Task *task = &region->tasks[i];
        if (task->done) {
            continue;
        }
        if (task_is_wide(task)) {
            break;
        }
        if (may_overtake(task, earlier) && !passes_a_look(task, window, count)) {
            try_task(search, task);
        }
        window[count++] = task;
        if (ends_runs(task)) {
            break;
        }
        note_earlier(&earlier, task);
    }
    if (top == NULL) {
        try_copies(search, window, count);
    } else if (wants_copy(region, top)) {
        try_move(search, (Move){MOVE_DUP, top, NULL});
    }
}

static void explore(Search *search) {
    Region *region = search->region;
    if (region->first == region->task_count) {
        *search->best = search->path;
        search->budget = 0;
        return;
    }
    unsigned budget = search->budget;
    Value *top = stack_peek(region->stack, 0);
    Value *dead = top == NULL ? latest_dead(region) : top;
    /* Dropping what can be dropped is never a mistake. */
    if (dead != NULL && value_is_dead(dead) &&
        (!region->traps || kills_are_due(region, &region->tasks[region->first]))) {
        try_move(search, (Move){MOVE_DROP, dead, NULL});
    } else {
        try_all(search, top);
    }
    /* The budget is the same only if no move fitted: the run ends here. */
    if (search->budget == budget) {
        record(search);
        search->budget--;
    }
}

void find_run(Region *region, unsigned budget, Run *run) {
    Search search;
    search.region = region;
    search.path.count = 0;
    search.best = run;
    search.best_score = 0;
    search.budget = budget;
    run->count = 0;
    explore(&search);
}
