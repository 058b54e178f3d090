/* A function's steps as statements: its constants, calls, choices and results. */
#include "tools/compiler/c/primitives.h"

enum { REGISTER_ARGUMENTS = 3, NESTING_WANTED = 8 };

static void write_steps(Frame *frame, const Body *body, const Step *choice);

static void set_constant(Frame *frame, const Step *step, LocalKind kind, const char *text) {
    Local *local = frame_local(frame, step->outputs.items[0]);
    local->kind = kind;
    local->text = text;
}

static void write_closure(Frame *frame, const Step *step) {
    Procedure *target = reach_procedure(frame->translator, step->function, (Position){0});
    const char *routine = arena_format(frame->arena, "ROUTINE(%s)", target->entry);
    if (step->inputs.count == 0) {
        set_constant(frame, step, LOCAL_PLAIN, routine);
    } else {
        write_object(frame, step, routine);
    }
}

static void store_extra(Frame *frame, const char *const *texts, size_t first, size_t end) {
    for (size_t i = first; i < end; i++) {
        frame_line(frame, "extra[%zu] = %s;", i, texts[i]);
    }
}

static void write_return(Frame *frame, Values results) {
    const char **texts = frame_take_all(frame, results);
    const char *first = results.count > 0 ? texts[0] : "NIL";
    int count = frame->procedure->function->results;
    store_extra(frame, texts, count == COUNT_VARIES ? 1 : 2, results.count);
    if (count == COUNT_VARIES) {
        frame_line(frame, "return (Result){%s, %u};", first, results.count);
    } else if (results.count >= 2) {
        frame_line(frame, "return (Two){%s, %s};", first, texts[1]);
    } else {
        frame_line(frame, results.count == 1 ? "return %s;" : "return;", first);
    }
}

/* Gives each output from `first` on its value from `extra`, before any is dropped. */
static void load_extra(Frame *frame, Values outputs, uint32_t first) {
    for (uint32_t i = first; i < outputs.count; i++) {
        frame_define(frame, outputs.items[i], LOCAL_WORD,
                     arena_format(frame->arena, "extra[%u]", i));
    }
}

/* `result` is an expression of the type Result. */
static void receive_any(Frame *frame, const Step *call, const char *result) {
    int count = frame->procedure->function->results;
    Want want = call->want;
    if (want.kind == WANT_ALL && count == COUNT_VARIES) {
        frame_line(frame, "return %s;", result);
        return;
    }
    want.count = want.kind != WANT_ALL ? want.count : count > 0 ? (uint32_t)count : 0;
    const char *first =
        want.kind == WANT_LISTED
            ? arena_format(frame->arena, "listed(%s)", result)
            : arena_format(frame->arena, "%s(%s, %u)", want.kind == WANT_KEPT ? "kept" : "exactly",
                           result, want.count);
    if (want.kind == WANT_ALL) {
        frame_line(frame, "extra[0] = %s;", first);
        frame_line(frame, "return%s;",
                   count <= 0   ? ""
                   : count == 1 ? " extra[0]"
                                : " (Two){extra[0], extra[1]}");
    } else if (call->outputs.count == 0) {
        frame_line(frame, "%s;", first);
    } else {
        frame_define(frame, call->outputs.items[0], LOCAL_WORD, first);
        load_extra(frame, call->outputs, 1);
    }
}

/* `text` is a call that gives just as many values as are wanted. */
static void receive(Frame *frame, Values outputs, const char *text) {
    if (outputs.count == 0) {
        frame_line(frame, "%s;", text);
    } else if (outputs.count == 1) {
        frame_define(frame, outputs.items[0], LOCAL_WORD, text);
    } else {
        const char *two = c_name(frame->arena, &frame->names, "", "two");
        frame_line(frame, "Two %s = %s;", two, text);
        frame_define(frame, outputs.items[0], LOCAL_WORD,
                     arena_format(frame->arena, "%s.first", two));
        frame_define(frame, outputs.items[1], LOCAL_WORD,
                     arena_format(frame->arena, "%s.second", two));
        load_extra(frame, outputs, 2);
    }
}

static void write_call(Frame *frame, const Step *call) {
    const Procedure *callee = reach_procedure(frame->translator, call->function, (Position){0});
    const char **texts = frame_take_all(frame, call->inputs);
    bool tail = call->want.kind == WANT_ALL;
    if (tail && callee->loop != NULL && callee->loop == frame->procedure->loop) {
        for (uint32_t i = 0; i < call->inputs.count; i++) {
            frame_line(frame, "a%u = %s;", i, texts[i]);
        }
        frame_line(frame, "goto %s;", callee->name);
        return;
    }
    const char *arguments = comma_list(frame->arena, texts, call->inputs.count);
    const char *text = arena_format(frame->arena, "%s(%s)", callee->name, arguments);
    int count = call->function->results;
    if (count == COUNT_NEVER_RETURNS) {
        frame_line(frame, "%s;", text);
        frame_line(frame, "__builtin_unreachable();");
        for (uint32_t i = 0; i < call->outputs.count; i++) {
            frame_define(frame, call->outputs.items[i], LOCAL_PLAIN, "NIL");
        }
    } else if (tail && count == frame->procedure->function->results) {
        frame_line(frame, count == 0 ? "%s;" : "return %s;", text);
        if (count == 0) {
            frame_line(frame, "return;");
        }
    } else if (!tail && call->want.kind != WANT_LISTED && count == (int)call->want.count) {
        receive(frame, call->outputs, text);
    } else {
        receive_any(frame, call, call_as_result(frame->arena, callee, arguments));
    }
}

/* In last place it is left to the caller, so that it takes no stack. */
static void write_funcall(Frame *frame, const Step *call) {
    const char **texts = frame_take_all(frame, call->inputs);
    uint32_t count = call->inputs.count - 1;
    const char *function = texts[count];
    if (call->want.kind == WANT_ALL) {
        store_extra(frame, texts, 0, count);
        receive_any(frame, call, arena_format(frame->arena, "(Result){%s, ~%u}", function, count));
        return;
    }
    store_extra(frame, texts, REGISTER_ARGUMENTS, count);
    receive_any(frame, call,
                arena_format(frame->arena, "funcall(%s, %u, %s, %s, %s)", function, count,
                             count > 0 ? texts[0] : "0", count > 1 ? texts[1] : "0",
                             count > 2 ? texts[2] : "0"));
}

static bool ends_in_trap(const Body *body) {
    return body->ending == ENDS_NEVER && step_is(body_last(body), OP_TRAP);
}

/* `held` are the variables that hold a reference when the choice is made. */
static void write_arm(Frame *frame, const Step *choice, size_t side, Locals held) {
    const Body *arm = &choice->arms[side];
    frame->held = (Locals){0};
    for (size_t i = 0; i < held.count; i++) {
        if (frame_is_live(frame, held.items[i])) {
            LIST_PUSH(frame->arena, &frame->held, held.items[i]);
        } else if (!ends_in_trap(arm)) {
            frame_retire(frame, held.items[i]);
        }
    }
    write_steps(frame, arm, choice->want.kind == WANT_ALL ? NULL : choice);
}

/* Those that are alive after the step in hand. */
static Locals still_held(Frame *frame, Locals held) {
    Locals alive = {0};
    for (size_t i = 0; i < held.count; i++) {
        if (frame_is_live(frame, held.items[i])) {
            LIST_PUSH(frame->arena, &alive, held.items[i]);
        }
    }
    return alive;
}

/* The second arm needs no `else` if the first does not come to its end, or jumps over it. */
static void write_choice(Frame *frame, const Step *choice) {
    frame->position--;
    Locals held = still_held(frame, frame->held);
    frame->position++;
    for (uint32_t i = 0; i < choice->outputs.count; i++) {
        frame_line(frame, "Word %s;", frame_name(frame, choice->outputs.items[i], LOCAL_WORD));
    }
    size_t first = first_arm(choice);
    const Local *test = frame_local(frame, choice->inputs.items[0]);
    frame_line(frame, test->kind == LOCAL_TRUTH ? "if (%s%s) {" : "if (%seq(%s, NIL)) {",
               (test->kind == LOCAL_TRUTH) == (first == 0) ? "" : "!", test->text);
    frame->depth++;
    LIST_PUSH(frame->arena, &frame->passed, frame->spans.items[frame->next_span++]);
    write_arm(frame, choice, first, held);
    frame->passed.count--;
    bool joins = choice->want.kind != WANT_ALL && choice->arms[first].ending == ENDS_WITH_RESULTS;
    bool nests = joins && frame->depth <= NESTING_WANTED;
    const char *label = joins && !nests ? c_name(frame->arena, &frame->names, "", "join") : NULL;
    if (label != NULL) {
        frame_line(frame, "goto %s;", label);
    }
    frame->depth--;
    frame_line(frame, nests ? "} else {" : "}");
    frame->depth += nests;
    write_arm(frame, choice, !first, held);
    frame->depth -= nests;
    if (joins) {
        frame_line(frame, nests ? "}%s" : "%s:;", nests ? "" : label);
    }
    frame->held = still_held(frame, held);
    for (uint32_t i = 0; i < choice->outputs.count; i++) {
        Local *output = frame_local(frame, choice->outputs.items[i]);
        LIST_PUSH(frame->arena, &frame->held, output);
        frame_retire(frame, output);
    }
}

static void write_step(Frame *frame, const Step *step) {
    switch (step->kind) {
    case STEP_CONSTANT:
        set_constant(frame, step, datum_is_object(step->datum) ? LOCAL_CONSTANT : LOCAL_PLAIN,
                     constant_text(frame->translator, step->datum));
        break;
    case STEP_CALL:
        write_call(frame, step);
        break;
    case STEP_FUNCALL:
        write_funcall(frame, step);
        break;
    case STEP_CLOSURE:
        write_closure(frame, step);
        break;
    case STEP_CHOICE:
        write_choice(frame, step);
        break;
    default:
        write_instruction(frame, step);
    }
}

/* The results go to the outputs of `choice`, or if that is NULL to the caller. */
static void write_steps(Frame *frame, const Body *body, const Step *choice) {
    for (size_t i = 0; i < body->steps.count; i++) {
        frame->position++;
        if (!step_only_renames(body->steps.items[i])) {
            write_step(frame, body->steps.items[i]);
        }
    }
    frame->position++;
    if (body->ending == ENDS_NEVER && !ends_in_trap(body)) {
        frame_line(frame, "trap(TRAP_ILLEGAL);");
    } else if (body->ending == ENDS_WITH_RESULTS && choice == NULL) {
        write_return(frame, body->results);
    } else if (body->ending == ENDS_WITH_RESULTS) {
        const char **texts = frame_take_all(frame, body->results);
        for (uint32_t i = 0; i < body->results.count; i++) {
            frame_line(frame, "%s = %s;", frame_local(frame, choice->outputs.items[i])->text,
                       texts[i]);
        }
    }
}

void write_body(Frame *frame, const Body *body) {
    for (size_t i = 0; i < frame->held.count; i++) {
        frame_retire(frame, frame->held.items[i]);
    }
    write_steps(frame, body, NULL);
}
