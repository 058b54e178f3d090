#include "tools/compiler/linear/simplify.h"

#include "tools/compiler/linear/passes.h"

void mention_all(Values values, int32_t change) {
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

static void define(const Simplifier *simplifier, Value *old, Value *image) {
    old->image = image;
    image->mentions += old->mentions;
    if (image->name == NULL || simplifier->source == SPACE_PROGRAM) {
        value_add_names(simplifier->core, image, old->name);
    }
}

static Values images_of(Simplifier *simplifier, Values values) {
    Values images = values_new(simplifier->core, values.count);
    for (uint32_t i = 0; i < values.count; i++) {
        images.items[i] = values.items[i]->image;
        while (images.items[i]->forward != NULL) {
            images.items[i] = images.items[i]->forward;
        }
    }
    return images;
}

void claim_constants(Simplifier *simplifier, Values values, const Step *user) {
    for (uint32_t i = 0; i < values.count; i++) {
        Step *maker = values.items[i]->maker;
        if (!step_is_constant(maker)) {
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

Values add_wanting(Simplifier *simplifier, Step *step) {
    step_give(simplifier->core, step, step->want.count, 0);
    simplifier_add(simplifier, step);
    if (step->want.kind == WANT_ALL) {
        simplifier->body->ending = ENDS_IN_TAIL;
    }
    return step->outputs;
}

static Values copy_function(Simplifier *simplifier, Function *function, Values arguments,
                            Want want) {
    for (uint32_t i = 0; i < arguments.count; i++) {
        function->parameters.items[i]->mentions = 0;
    }
    Space outer = simplifier->source;
    simplifier->source = function->space;
    count_mentions(&function->body);
    for (uint32_t i = 0; i < arguments.count; i++) {
        define(simplifier, function->parameters.items[i], arguments.items[i]);
    }
    function->expanding = true;
    simplifier->depth++;
    Values results = copy_body(simplifier, &function->body, want);
    simplifier->depth--;
    function->expanding = false;
    simplifier->source = outer;
    return results;
}

/* Turns a `funcall` of a function that is known, and whose counts fit, into a call. */
static void find_callee(Simplifier *simplifier, Step *call) {
    Values arguments = {call->inputs.items, call->inputs.count - 1};
    const Step *closure = known_closure(simplifier, call->inputs.items[arguments.count]);
    if (closure == NULL) {
        return;
    }
    Function *callee = closure->function;
    bool fits = call->want.kind == WANT_ALL ||
                (call->want.kind != WANT_LISTED && (int)call->want.count == callee->results);
    bool shortcut = callee->shortcut != OP_ILLEGAL && arguments.count == 2;
    if (fits && (shortcut ||
                 (callee->required == arguments.count && !callee->has_rest && !callee->assembly))) {
        call->kind = shortcut ? STEP_INSTRUCTION : STEP_CALL;
        call->instruction.opcode = callee->shortcut;
        call->function = shortcut ? NULL : callee;
        call->inputs = values_join(simplifier->core, arguments, closure->inputs);
        call->want.kind = call->want.kind == WANT_ALL && !shortcut ? WANT_ALL : WANT_EXACTLY;
    }
}

static bool is_the_programs(const Step *step) {
    return step->position.source != NULL && !step->position.source->library;
}

static Values copy_call(Simplifier *simplifier, Step *call) {
    if (call->kind == STEP_FUNCALL) {
        find_callee(simplifier, call);
    }
    if (call->kind == STEP_FUNCALL) {
        return add_wanting(simplifier, call);
    }
    if (call->kind == STEP_INSTRUCTION) {
        return fold_instruction(simplifier, call);
    }
    specialise_call(simplifier, call);
    Value *folded = fold_call(simplifier, call);
    if (folded != NULL) {
        return VALUES(simplifier->core, folded);
    }
    if (simplifier->depth >= INLINE_DEPTH_MAX || !should_inline(simplifier->function, call)) {
        Values outputs = add_wanting(simplifier, call);
        if (call->function->stage >= STAGE_PREPARED && call->function->body.ending == ENDS_NEVER) {
            simplifier->body->ending = ENDS_NEVER;
        }
        return outputs;
    }
    mention_all(call->inputs, -1);
    simplifier->function->growth += call->function->body.size;
    const Step *outer = simplifier->site;
    simplifier->site = is_the_programs(call) ? call : outer;
    Values results = copy_function(simplifier, call->function, call->inputs, call->want);
    simplifier->site = outer;
    mention_all(results, -1);
    return results;
}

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
    if (simplifier->site != NULL && !is_the_programs(step)) {
        step->position = simplifier->site->position;
        step->owner = simplifier->site->owner;
    }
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

Values copy_body(Simplifier *simplifier, const Body *body, Want want) {
    Values results = {0};
    for (size_t i = 0; i < body->steps.count; i++) {
        Step *old = body->steps.items[i];
        Values outputs = copy_step(simplifier, old, want);
        if (simplifier->body->ending == ENDS_NEVER) {
            return (Values){0};
        }
        for (uint32_t j = 0; j < old->outputs.count; j++) {
            if (!step_looks_at_output(old, j)) {
                define(simplifier, old->outputs.items[j], outputs.items[j]);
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

void simplify_into(Simplifier *simplifier, Function *source, Values arguments) {
    Function *function = simplifier->function;
    Body *body = simplifier->body;
    body->results = copy_function(simplifier, source, arguments, WANT_TAIL);
    claim_constants(simplifier, body->results,
                    &(Step){.position = function->position, .owner = function->shown});
    function->body = *body;
}

void simplify(Core *core, Function *function) {
    Body body = {0};
    Simplifier simplifier = {.core = core, .function = function, .body = &body};
    function->loops = function_loops(function);
    Values parameters = values_new(core, function->parameters.count);
    for (uint32_t i = 0; i < parameters.count; i++) {
        parameters.items[i] = value_new(core, NULL, 0);
    }
    simplify_into(&simplifier, function, parameters);
    function->parameters = parameters;
}
