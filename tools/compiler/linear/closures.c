/* Closure conversion. A lambda takes what it captures as further parameters, which its closure
 * spreads. The functions of a `labels` all take the same further parameters, so they call each
 * other directly and no cycle ever exists: either one environment, a vector made once, or, where
 * that would only be overhead, the captured values themselves. */
#include "tools/compiler/linear/passes.h"

#include <stdlib.h>

/* The most values that ride on the stack in place of an environment. */
enum { CARRIED_MAX = 8 };

typedef struct {
    Core *core;
    uint32_t level; /* values below this level are free */
    uint64_t stamp;
    ValueList found;
} Search;

static void note_free(Search *search, Values values) {
    for (uint32_t i = 0; i < values.count; i++) {
        Value *value = values.items[i];
        if (value->level < search->level && value->mark != search->stamp) {
            value->mark = search->stamp;
            LIST_PUSH(search->core->arena, &search->found, value);
        }
    }
}

static void find_free(Search *search, const Body *body) {
    for (size_t i = 0; i < body->steps.count; i++) {
        const Step *step = body->steps.items[i];
        note_free(search, step->inputs);
        if (step->kind == STEP_CHOICE) {
            find_free(search, &step->arms[0]);
            find_free(search, &step->arms[1]);
        } else if (step->kind == STEP_LABELS) {
            for (size_t j = 0; j < step->family->members.count; j++) {
                find_free(search, &step->family->members.items[j]->body);
            }
        } else if (step_refers(step) && step->function->family != NULL) {
            note_free(search, step->function->family->carried);
        } else if (step_refers(step) && step->function->anonymous) {
            find_free(search, &step->function->body);
        }
    }
    note_free(search, body->results);
}

typedef struct {
    Core *core;
    Function *function;
    Functions *lifted;
    uint32_t rank; /* of the next value to be made */
} Lifter;

static int compare_ranks(const void *left, const void *right) {
    uint32_t one = (*(Value *const *)left)->number;
    uint32_t other = (*(Value *const *)right)->number;
    return (one > other) - (one < other);
}

/* What `functions` use of the values outside them, oldest first: as they tend to lie on the stack.
 */
static Values free_values(Lifter *lifter, Function *const *functions, size_t count) {
    Search search = {lifter->core, lifter->function->level + 1, core_stamp(lifter->core), {0}};
    for (size_t i = 0; i < count; i++) {
        find_free(&search, &functions[i]->body);
        LIST_PUSH(lifter->core->arena, lifter->lifted, functions[i]);
    }
    if (search.found.count > 1) {
        qsort(search.found.items, search.found.count, sizeof(Value *), compare_ranks);
    }
    return (Values){search.found.items, (uint32_t)search.found.count};
}

/* What stands for `value` in the function in hand. It may have to be read from the environment. */
static Value *reach(Lifter *lifter, Steps *steps, const Step *user, Value *value) {
    Core *core = lifter->core;
    if (value->level >= lifter->function->level) {
        return value;
    }
    if (value->element == 0) {
        return value->image;
    }
    Step *index = step_constant(core, user,
                                datum_integer(core->workspace, user->position, value->element - 1));
    Step *read =
        step_instruction(core, user, OP_VREF, VALUES(core, value->image, index->outputs.items[0]));
    read->outputs.items[0]->name = value->name;
    read->outputs.items[1] = value->image;
    LIST_PUSH(core->arena, steps, index);
    LIST_PUSH(core->arena, steps, read);
    return read->outputs.items[0];
}

static Values reach_all(Lifter *lifter, Steps *steps, const Step *user, Values values) {
    if (lifter->function->level == 0) {
        return values;
    }
    Values reached = values_new(lifter->core, values.count);
    for (uint32_t i = 0; i < values.count; i++) {
        reached.items[i] = reach(lifter, steps, user, values.items[i]);
    }
    return reached;
}

/* Returns whether the family needs an environment, which `step` then becomes the making of. */
static bool open_family(Lifter *lifter, Step *step) {
    Family *family = step->family;
    family->captured = free_values(lifter, family->members.items, family->members.count);
    uint32_t limit = lifter->core->plain ? 0 : CARRIED_MAX;
    for (size_t i = 0; i < family->members.count; i++) {
        limit = family->members.items[i]->escapes && limit > 1 ? 1 : limit;
    }
    if (family->captured.count <= limit) {
        family->carried = family->captured;
        return false;
    }
    step->kind = STEP_INSTRUCTION;
    step->instruction = (Instruction){OP_GATHER, family->captured.count};
    step->global = NULL;
    step->inputs = family->captured;
    step_give(lifter->core, step, 1, lifter->function->level);
    step->outputs.items[0]->name = symbol_intern(lifter->core->workspace, "environment");
    family->carried = step->outputs;
    return true;
}

static void pass_captures(Lifter *lifter, Step *step) {
    Function *target = step->function;
    if (target->family != NULL) {
        step->inputs = values_join(lifter->core, step->inputs, target->family->carried);
    } else if (target->anonymous) {
        step->inputs = target->captured = free_values(lifter, &target, 1);
    }
    LIST_PUSH(lifter->core->arena, &lifter->function->references, target);
}

static void lift_body(Lifter *lifter, Body *body, const Step *around) {
    Steps steps = {0};
    for (size_t i = 0; i < body->steps.count; i++) {
        Step *step = body->steps.items[i];
        if (step->kind == STEP_LABELS && !open_family(lifter, step)) {
            continue;
        }
        if (step_refers(step)) {
            pass_captures(lifter, step);
        }
        Value *tested = step->inputs.count == 1 ? step->inputs.items[0] : NULL;
        step->inputs = reach_all(lifter, &steps, step, step->inputs);
        for (uint32_t j = 0; j < step->outputs.count; j++) {
            if (step->outputs.items[j] == tested) {
                step->outputs.items[j] = step->inputs.items[0];
            } else {
                step->outputs.items[j]->number = lifter->rank++;
            }
        }
        LIST_PUSH(lifter->core->arena, &steps, step);
        if (step->kind == STEP_CHOICE) {
            lift_body(lifter, &step->arms[0], step);
            lift_body(lifter, &step->arms[1], step);
        }
    }
    body->results = body->ending == ENDS_WITH_RESULTS
                        ? reach_all(lifter, &steps, around, body->results)
                        : (Values){0};
    body->steps = steps;
    lifter->core->program_size += steps.count;
}

static void lift_function(Core *core, Function *function, Functions *lifted) {
    Lifter lifter = {core, function, lifted, 0};
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        function->parameters.items[i]->number = lifter.rank++;
    }
    const Family *family = function->family;
    Values carried = family != NULL ? family->carried : function->captured;
    Values further = values_new(core, carried.count);
    for (uint32_t i = 0; i < carried.count; i++) {
        Value *outer = carried.items[i];
        further.items[i] = outer->image = value_new(core, outer->name, function->level);
        outer->element = 0;
        outer->number = lifter.rank++;
    }
    if (family != NULL && !values_equal(family->captured, carried)) {
        for (uint32_t i = 0; i < family->captured.count; i++) {
            Value *outer = family->captured.items[i];
            outer->image = further.items[0];
            outer->element = i + 1;
            outer->number = lifter.rank++;
        }
    }
    function->parameters = values_join(core, function->parameters, further);
    lift_body(&lifter, &function->body,
              &(Step){.position = function->position, .owner = function->shown});
}

void lift_closures(Core *core, Function *function, Functions *lifted) {
    size_t next = lifted->count;
    LIST_PUSH(core->arena, lifted, function);
    for (; next < lifted->count; next++) {
        lift_function(core, lifted->items[next], lifted);
    }
}
