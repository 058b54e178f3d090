#include "tools/compiler/c/primitives.h"

Local *frame_local(Frame *frame, const Value *value) {
    void **place = map_place(frame->arena, &frame->locals, (const void *)&value, sizeof(void *));
    if (*place == NULL) {
        *place = ARENA_NEW(frame->arena, Local);
    }
    return *place;
}

static void note_uses(Frame *frame, Values values) {
    frame->position++;
    for (uint32_t i = 0; i < values.count; i++) {
        Local *local = frame_local(frame, values.items[i]);
        LIST_PUSH(frame->arena, &local->uses, frame->position);
    }
}

static void survey(Frame *frame, const Body *body) {
    for (size_t i = 0; i < body->steps.count; i++) {
        const Step *step = body->steps.items[i];
        note_uses(frame, step_only_renames(step) ? (Values){0} : step->inputs);
        for (uint32_t j = 0; j < step->outputs.count; j++) {
            int given = step_gives_back(step, j);
            if (given >= 0) {
                Local *same = frame_local(frame, step->inputs.items[given]);
                map_set_at(frame->arena, &frame->locals, step->outputs.items[j], same);
            }
        }
        if (step->kind == STEP_CHOICE) {
            size_t span = frame->spans.count;
            LIST_PUSH(frame->arena, &frame->spans, (Span){0});
            survey(frame, &step->arms[first_arm(step)]);
            frame->spans.items[span].second = frame->position + 1;
            survey(frame, &step->arms[!first_arm(step)]);
            frame->spans.items[span].end = frame->position + 1;
        }
    }
    note_uses(frame, body->results);
}

void frame_open(Frame *frame, const Procedure *procedure) {
    frame->procedure = procedure;
    frame->held.count = 0;
    uint32_t start = frame->position;
    survey(frame, &procedure->function->body);
    frame->position = start;
}

/* The first use from `position` on, or 0. */
static uint32_t next_use(const Local *local, uint32_t position) {
    size_t low = 0;
    for (size_t high = local->uses.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (local->uses.items[middle] < position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < local->uses.count ? local->uses.items[low] : 0;
}

bool frame_is_live(const Frame *frame, const Local *local) {
    uint32_t use = next_use(local, frame->position + 1);
    for (size_t i = frame->passed.count; i-- > 0 && use >= frame->passed.items[i].second;) {
        if (use < frame->passed.items[i].end) {
            use = next_use(local, frame->passed.items[i].end);
        }
    }
    return use != 0;
}

void frame_line(Frame *frame, const char *format, ...) {
    Buffer *out = &frame->translator->code;
    va_list arguments;
    va_start(arguments, format);
    buffer_add_repeated(out, ' ', 4 * (size_t)frame->depth);
    buffer_vformat(out, format, arguments);
    buffer_add_byte(out, '\n');
    va_end(arguments);
}

const char *frame_name(Frame *frame, const Value *value, LocalKind kind) {
    Local *local = frame_local(frame, value);
    const char *names = value->name != NULL ? value->name->name : "";
    local->kind = kind;
    local->text = c_name(frame->arena, &frame->names, "",
                         arena_copy(frame->arena, names, strcspn(names, " ")));
    if (kind == LOCAL_WORD) {
        LIST_PUSH(frame->arena, &frame->held, local);
    }
    return local->text;
}

void frame_retire(Frame *frame, Local *local) {
    if (local->kind == LOCAL_WORD && !frame_is_live(frame, local)) {
        frame_line(frame, "drop(%s);", local->text);
    }
}

void frame_define(Frame *frame, const Value *value, LocalKind kind, const char *expression) {
    if (frame_is_live(frame, frame_local(frame, value))) {
        frame_line(frame, "%s %s = %s;", kind == LOCAL_TRUTH ? "bool" : "Word",
                   frame_name(frame, value, kind), expression);
    } else {
        frame_line(frame, kind == LOCAL_WORD ? "drop(%s);" : "(void)(%s);", expression);
    }
}

const char *frame_borrow(Frame *frame, const Local *local) {
    return local->kind == LOCAL_TRUTH ? arena_format(frame->arena, "truth(%s)", local->text)
                                      : local->text;
}

void frame_expect(Local *local) {
    local->pending++;
}

bool frame_keeps(const Frame *frame, Local *local) {
    bool again = --local->pending != 0;
    return local->kind == LOCAL_CONSTANT ||
           (local->kind == LOCAL_WORD && (again || frame_is_live(frame, local)));
}

const char *frame_take(Frame *frame, Local *local) {
    return frame_keeps(frame, local) ? arena_format(frame->arena, "share(%s)", local->text)
                                     : frame_borrow(frame, local);
}

const char **frame_take_all(Frame *frame, Values values) {
    const char **texts = ARENA_ARRAY(frame->arena, const char *, values.count + 1);
    for (uint32_t i = 0; i < values.count; i++) {
        frame_expect(frame_local(frame, values.items[i]));
    }
    for (uint32_t i = 0; i < values.count; i++) {
        texts[i] = frame_take(frame, frame_local(frame, values.items[i]));
    }
    return texts;
}

const char *comma_list(Arena *arena, const char *const *texts, size_t count) {
    Buffer list = {.arena = arena};
    for (size_t i = 0; i < count; i++) {
        buffer_format(&list, "%s%s", i > 0 ? ", " : "", texts[i]);
    }
    return buffer_text(&list);
}
