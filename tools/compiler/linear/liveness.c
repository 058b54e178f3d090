/* Liveness, found backwards. Afterwards a value's last use always consumes it, and a choice lists
 * the values that its arms use. */
#include "tools/compiler/linear/operations.h"
#include "tools/compiler/linear/passes.h"

typedef struct {
    Core *core;
    Function *function;
    uint64_t stamp;      /* of the values that are live */
    uint32_t depth;      /* of arms */
    uint32_t choices;    /* so far */
    ValueList mentioned; /* by the arms in hand */
} Liveness;

static bool is_live(const Liveness *liveness, const Value *value) {
    return value->mark == liveness->stamp;
}

static void make_live(Liveness *liveness, Values values, bool passed) {
    for (uint32_t i = 0; i < values.count; i++) {
        Value *value = values.items[i];
        if (!is_live(liveness, value)) {
            value->mark = liveness->stamp;
            value->depth = liveness->depth;
            value->choice = 0;
            value->passed = false;
        }
        value->passed |= passed;
        if (liveness->depth > 0) {
            LIST_PUSH(liveness->core->arena, &liveness->mentioned, value);
        }
    }
}

static bool is_dead(const Liveness *liveness, const Step *step) {
    if (liveness->core->plain || step_effect(step) != EFFECT_NONE) {
        return false;
    }
    for (uint32_t i = 0; i < step->outputs.count; i++) {
        if (is_live(liveness, step->outputs.items[i]) && !step_looks_at_output(step, i)) {
            return false;
        }
    }
    return true;
}

/* Turns `<` into `l<`, or `not` into `null2`, where an operand lives on. A number is as cheap to
 * copy as the constant beside it would be to drop. */
static void select_comparison(Liveness *liveness, Step *step) {
    Opcode opcode = step->instruction.opcode;
    Opcode keeping = opcode == OP_NOT ? OP_NULL2 : opcode_keeping(opcode);
    if (keeping == OP_ILLEGAL) {
        return;
    }
    Value *left = step->inputs.items[0];
    Value *right = step->inputs.items[step->inputs.count - 1];
    bool fits = opcode == OP_NOT || (left != right && (opcode == OP_EQ || !value_constant(right)));
    if (fits && (is_live(liveness, left) || is_live(liveness, right))) {
        step->instruction.opcode = keeping;
        step->outputs = values_join(liveness->core, step->inputs, step->outputs);
    }
}

/* Takes only the part of a cell that is used. A cdr that goes on to a call keeps its `dlet1`: that
 * is a walk down a list, which one anchor frees of all count updates. */
static void select_part(const Liveness *liveness, Step *step) {
    Opcode opcode = step->instruction.opcode;
    bool lenient = opcode == OP_LIST_DLET1 || opcode == OP_LIST_CARCDR;
    if (!lenient && opcode != OP_DLET1 && opcode != OP_CARCDR) {
        return;
    }
    const Value *cdr = step->outputs.items[1];
    if (!is_live(liveness, cdr)) {
        step->instruction.opcode = lenient ? OP_LIST_CAR : OP_CAR;
        step->outputs.count = 1;
    } else if (!is_live(liveness, step->outputs.items[0]) &&
               !(step->kind == STEP_OPEN && cdr->passed)) {
        step->instruction.opcode = lenient ? OP_LIST_CDR : OP_CDR;
        step->outputs = (Values){step->outputs.items + 1, 1};
    } else {
        return;
    }
    step->kind = STEP_INSTRUCTION;
}

static void end_outputs(Liveness *liveness, Step *step) {
    for (uint32_t i = 0; i < step->outputs.count; i++) {
        Value *output = step->outputs.items[i];
        if (!step_looks_at_output(step, i)) {
            output->mark = 0;
        } else if (!is_live(liveness, output)) {
            step->outputs.items[i] = value_new(liveness->core, output->name, 0);
            step->outputs.items[i]->maker = step;
        }
    }
}

static void visit_body(Liveness *liveness, Body *body);

/* Removes the outputs that nothing uses, so that each arm kills, or never makes, its own. */
static void trim_outputs(const Liveness *liveness, Step *choice) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < choice->outputs.count; i++) {
        if (is_live(liveness, choice->outputs.items[i])) {
            for (int side = 0; side < 2; side++) {
                Values results = choice->arms[side].results;
                if (results.count > 0) {
                    results.items[kept] = results.items[i];
                }
            }
            choice->outputs.items[kept++] = choice->outputs.items[i];
        }
    }
    for (int side = 0; side < 2 && kept < choice->outputs.count; side++) {
        choice->arms[side].results.count = choice->arms[side].results.count > 0 ? kept : 0;
    }
    choice->outputs.count = choice->want.count = kept;
}

static void visit_arms(Liveness *liveness, Step *choice) {
    ValueList taken = {0};
    ValueList shared = {0};
    size_t before = liveness->mentioned.count;
    liveness->depth++;
    for (int side = 0; side < 2; side++) {
        visit_body(liveness, &choice->arms[side]);
        /* Both lists are rebuilt after each arm, under a number that no value has seen. */
        uint32_t number = ++liveness->choices;
        for (size_t i = 0; i < taken.count; i++) {
            taken.items[i]->choice = number;
            taken.items[i]->mark = 0;
        }
        for (size_t i = 0; i < shared.count; i++) {
            shared.items[i]->choice = number;
        }
        for (size_t i = before; i < liveness->mentioned.count; i++) {
            Value *value = liveness->mentioned.items[i];
            if (is_live(liveness, value) && value->choice != number) {
                value->choice = number;
                ValueList *list = value->depth >= liveness->depth ? &taken : &shared;
                LIST_PUSH(liveness->core->arena, list, value);
                value->mark = list == &taken ? 0 : value->mark;
            }
        }
        liveness->mentioned.count = before;
    }
    liveness->depth--;
    choice->taken = (Values){taken.items, (uint32_t)taken.count};
    choice->shared = (Values){shared.items, (uint32_t)shared.count};
    for (size_t i = 0; i < taken.count; i++) {
        make_live(liveness, (Values){&taken.items[i], 1}, taken.items[i]->passed);
    }
    make_live(liveness, choice->shared, false);
}

/* An arm that would drop the nil that it has just tested, and give another, gives that one. */
static void reuse_nil(const Step *choice, Value *tested) {
    Body *arm = &choice->arms[1];
    const Step *last = arm->steps.count == 1 ? arm->steps.items[0] : NULL;
    if (last != NULL && last->kind == STEP_CONSTANT && datum_is_nil(last->datum) &&
        arm->results.count == 1 && values_contain(choice->taken, tested)) {
        arm->results.items[0] = tested;
        arm->steps.count = 0;
    }
}

/* A choice consumes its test. If the value lives on, returns a `null2` to go before the choice. */
static Step *spare_test(Liveness *liveness, Step *choice) {
    if (!is_live(liveness, choice->inputs.items[0])) {
        return NULL;
    }
    if (!liveness->core->plain) {
        reuse_nil(choice, choice->inputs.items[0]);
    }
    Step *test = step_instruction(liveness->core, choice, OP_NULL2, choice->inputs);
    test->outputs.items[0] = choice->inputs.items[0];
    choice->inputs = VALUES(liveness->core, test->outputs.items[1]);
    Body first = choice->arms[0];
    choice->arms[0] = choice->arms[1];
    choice->arms[1] = first;
    return test;
}

/* Adds the step, and any that must go before it, to `reversed`. */
static void visit_step(Liveness *liveness, Body *body, Step *step, Steps *reversed) {
    Core *core = liveness->core;
    if (!core->plain && (step->kind == STEP_INSTRUCTION || step->kind == STEP_OPEN)) {
        select_comparison(liveness, step);
        select_part(liveness, step);
    } else if (!core->plain && step->kind == STEP_CHOICE) {
        trim_outputs(liveness, step);
    }
    end_outputs(liveness, step);
    LIST_PUSH(core->arena, reversed, step);
    body->size += step->kind != STEP_CLOSE;
    if (step_refers(step)) {
        LIST_PUSH(core->arena, &liveness->function->references, step->function);
        body->self_calls += step->kind == STEP_CALL && step->function == liveness->function;
    } else if (step->kind == STEP_CHOICE) {
        visit_arms(liveness, step);
        body->size += step->arms[0].size + step->arms[1].size;
        body->self_calls += step->arms[0].self_calls + step->arms[1].self_calls;
        Step *test = spare_test(liveness, step);
        if (test != NULL) {
            visit_step(liveness, body, test, reversed);
            return;
        }
    }
    make_live(liveness, step->inputs, step->kind == STEP_CALL || step->kind == STEP_FUNCALL);
}

static void visit_body(Liveness *liveness, Body *body) {
    Steps reversed = {0};
    body->size = body->self_calls = 0;
    make_live(liveness, body->results, false);
    for (size_t i = body->steps.count; i-- > 0;) {
        if (!is_dead(liveness, body->steps.items[i])) {
            visit_step(liveness, body, body->steps.items[i], &reversed);
        }
    }
    body->steps.count = 0;
    for (size_t i = reversed.count; i-- > 0;) {
        Step *step = reversed.items[i];
        if (step->kind != STEP_CLOSE || step->opener->kind == STEP_OPEN) {
            LIST_PUSH(liveness->core->arena, &body->steps, step);
        }
    }
}

void find_liveness(Core *core, Function *function) {
    Liveness liveness = {.core = core, .function = function, .stamp = core_stamp(core)};
    function->references = (Functions){0};
    visit_body(&liveness, &function->body);
}
