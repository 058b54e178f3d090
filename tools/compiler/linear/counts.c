/* How many values each function gives. A count starts as "never returns" and only ever rises, to a
 * number and then to "varies", so it crosses each tail call at most twice.
 *
 * Afterwards a call of a function with a known count wants exactly that count, or all values. Any
 * other call has its count checked, cut or gathered by the machine. */
#include "asm/syntax/report.h"
#include "tools/compiler/linear/passes.h"

static int join(int one, int other) {
    if (one == COUNT_NEVER_RETURNS || other == COUNT_NEVER_RETURNS) {
        return one == COUNT_NEVER_RETURNS ? other : one;
    }
    return one == other ? one : COUNT_VARIES;
}

static int count_of_body(Core *core, Function *function, const Body *body) {
    if (body->ending != ENDS_IN_TAIL) {
        return body->ending == ENDS_NEVER ? COUNT_NEVER_RETURNS : (int)body->results.count;
    }
    const Step *last = body_last(body);
    if (last->kind == STEP_CHOICE) {
        int first = count_of_body(core, function, &last->arms[0]);
        return join(first, count_of_body(core, function, &last->arms[1]));
    }
    if (last->kind == STEP_FUNCALL) {
        return COUNT_VARIES;
    }
    if (last->function->stage == STAGE_CONVERTED) {
        LIST_PUSH(core->arena, &last->function->dependents, function);
    }
    return last->function->results;
}

static void propagate(Core *core, const Functions *functions) {
    Functions changed = {0};
    for (size_t i = 0; i < functions->count; i++) {
        Function *function = functions->items[i];
        function->results = count_of_body(core, function, &function->body);
        LIST_PUSH(core->arena, &changed, function);
    }
    while (changed.count > 0) {
        const Function *callee = changed.items[--changed.count];
        for (size_t i = 0; i < callee->dependents.count; i++) {
            Function *caller = callee->dependents.items[i];
            int joined = join(caller->results, callee->results);
            if (joined != caller->results) {
                caller->results = joined;
                LIST_PUSH(core->arena, &changed, caller);
            }
        }
    }
}

static void report_mismatch(Core *core, const Step *call) {
    const Function *callee = call->function;
    report_error(core->workspace, call->position, "`%s` gives %d value%s, where %u %s wanted",
                 callee->shown->name, callee->results, callee->results == 1 ? "" : "s",
                 call->want.count, call->want.count == 1 ? "is" : "are");
    if (callee->space == SPACE_PROGRAM) {
        report_note(core->workspace, callee->position, "it is defined here");
    }
    report_help(core->workspace, COUNT_HELP);
}

/* Adds `step`, making `value` its only output. */
static void add_making(Core *core, Steps *steps, Step *step, Value *value) {
    step->outputs.items[0] = value;
    value->maker = step;
    LIST_PUSH(core->arena, steps, step);
}

/* Follows a call of known count with the steps that turn its values into those wanted. */
static void adapt_call(Core *core, Steps *steps, Step *call) {
    Values wanted = call->outputs;
    bool listed = call->want.kind == WANT_LISTED;
    const Datum *nil = datum_nil(core->workspace, call->position);
    call->want = (Want){WANT_EXACTLY, (uint32_t)call->function->results};
    step_give(core, call, call->want.count, 0);
    Values given = call->outputs;
    if (listed) {
        Step *last = step_constant(core, call, nil);
        for (uint32_t i = given.count; i-- > 0;) {
            LIST_PUSH(core->arena, steps, last);
            last = step_instruction(core, call, OP_CONS,
                                    VALUES(core, given.items[i], last->outputs.items[0]));
        }
        add_making(core, steps, last, wanted.items[0]);
        return;
    }
    for (uint32_t i = 0; i < wanted.count; i++) {
        if (i < given.count) {
            given.items[i] = wanted.items[i];
        } else {
            add_making(core, steps, step_constant(core, call, nil), wanted.items[i]);
        }
    }
}

static void check_call(Core *core, Steps *steps, Step *call) {
    if (step_is_checked(call)) {
        uint32_t arguments = call->inputs.count - (call->kind == STEP_FUNCALL);
        if (arguments > FUNCALL_COUNT_MAX || call->want.count > FUNCALL_COUNT_MAX) {
            report_error(core->workspace, call->position,
                         "a call whose counts are checked as it runs has at most %d arguments "
                         "and %d values",
                         FUNCALL_COUNT_MAX, FUNCALL_COUNT_MAX);
            report_help(core->workspace, "pass them in a list or a vector");
        }
    } else if (call->want.kind == WANT_ALL || call->function->results == COUNT_NEVER_RETURNS) {
        return;
    } else if (call->want.kind != WANT_EXACTLY) {
        adapt_call(core, steps, call);
    } else if ((int)call->want.count != call->function->results) {
        report_mismatch(core, call);
    }
}

static void check_calls(Core *core, Body *body) {
    Steps steps = {0};
    for (size_t i = 0; i < body->steps.count; i++) {
        Step *step = body->steps.items[i];
        LIST_PUSH(core->arena, &steps, step);
        if (step->kind == STEP_CHOICE) {
            check_calls(core, &step->arms[0]);
            check_calls(core, &step->arms[1]);
        } else if (step->kind == STEP_CALL || step->kind == STEP_FUNCALL) {
            check_call(core, &steps, step);
        }
    }
    body->steps = steps;
}

void infer_counts(Core *core, const Functions *functions) {
    propagate(core, functions);
    for (size_t i = 0; i < functions->count; i++) {
        check_calls(core, &functions->items[i]->body);
    }
}
