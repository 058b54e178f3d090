/* The C functions of a procedure: its own, that of its loop of tail calls, and its Entry. */
#include "tools/compiler/c/primitives.h"

static const char *result_type(const Function *function) {
    return function->results == COUNT_VARIES ? "Result"
           : function->results <= 0          ? "void"
           : function->results == 1          ? "Word"
                                             : "Two";
}

const char *call_as_result(Arena *arena, const Procedure *callee, const char *arguments) {
    const char *call = arena_format(arena, "%s(%s)", callee->name, arguments);
    int count = callee->function->results;
    return count == COUNT_VARIES ? call
           : count <= 0          ? arena_format(arena, "(%s, (Result){NIL, 0})", call)
           : count == 1          ? arena_format(arena, "(Result){%s, 1}", call)
                                 : arena_format(arena, "from_two(%s, %d)", call, count);
}

/* "Word a0, Word a1" or "a0, a1"; from `given` on, each is 0. */
static const char *numbered(Arena *arena, const char *type, uint32_t given, uint32_t count) {
    const char **texts = ARENA_ARRAY(arena, const char *, count + 1);
    for (uint32_t i = 0; i < count; i++) {
        texts[i] = i < given ? arena_format(arena, "%sa%u", type, i) : "0";
    }
    return count == 0 && *type != '\0' ? "void" : comma_list(arena, texts, count);
}

static const char *signature(Arena *arena, const Procedure *procedure, const char *parameters) {
    uint32_t count = procedure->function->parameters.count;
    return arena_format(arena, "static %s %s(%s)", result_type(procedure->function),
                        procedure->name,
                        parameters != NULL ? parameters : numbered(arena, "Word ", count, count));
}

void write_prototypes(Translator *translator, Buffer *out) {
    for (size_t i = 0; i < translator->procedures.count; i++) {
        const Procedure *procedure = translator->procedures.items[i];
        if (!procedure->function->assembly) {
            buffer_format(out, "%s MAYBE_UNUSED;\n", signature(translator->arena, procedure, NULL));
        }
        if (procedure->entry != NULL) {
            buffer_format(out, "ENTRY(%s);\n", procedure->entry);
        }
    }
}

static void write_plain(Frame *frame, const Procedure *procedure) {
    const Function *function = procedure->function;
    const char **names = ARENA_ARRAY(frame->arena, const char *, function->parameters.count + 1);
    frame_open(frame, procedure);
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        names[i] = arena_format(frame->arena, "Word %s",
                                frame_name(frame, function->parameters.items[i], LOCAL_WORD));
    }
    frame_line(frame, "\n%s {",
               signature(frame->arena, procedure,
                         function->parameters.count == 0
                             ? NULL
                             : comma_list(frame->arena, names, function->parameters.count)));
    frame->depth++;
    write_body(frame, &function->body);
    frame->depth--;
    frame_line(frame, "}");
}

static void write_members(Frame *frame, const Procedures *loop) {
    for (size_t i = 0; i < loop->count; i++) {
        const Function *function = loop->items[i]->function;
        frame_open(frame, loop->items[i]);
        frame_line(frame, "%s:;", loop->items[i]->name);
        frame->depth++;
        for (uint32_t j = 0; j < function->parameters.count; j++) {
            frame_line(frame, "Word %s = a%u;",
                       frame_name(frame, function->parameters.items[j], LOCAL_WORD), j);
        }
        write_body(frame, &function->body);
        frame->depth--;
    }
    frame_line(frame, "}");
}

/* Functions that call each other in last place become one, which is told where to begin. */
static void write_loop(Frame *frame, const Procedures *loop) {
    Arena *arena = frame->arena;
    const Procedure *first = loop->items[0];
    if (loop->count == 1) {
        frame_line(frame, "\n%s {", signature(arena, first, NULL));
        write_members(frame, loop);
        return;
    }
    uint32_t most = 1;
    for (size_t i = 0; i < loop->count; i++) {
        uint32_t count = loop->items[i]->function->parameters.count;
        most = count > most ? count : most;
    }
    const char *type = result_type(first->function);
    frame_line(frame, "\nstatic %s loop_%s(%s MAYBE_UNUSED, int start) {", type, first->name,
               numbered(arena, "Word ", most, most));
    frame_line(frame, "    switch (start) {");
    for (size_t i = 1; i < loop->count; i++) {
        frame_line(frame, "    case %zu: goto %s;", i, loop->items[i]->name);
    }
    frame_line(frame, "    }");
    write_members(frame, loop);
    for (size_t i = 0; i < loop->count; i++) {
        frame_line(frame, "\n%s {\n    %sloop_%s(%s, %zu);\n}",
                   signature(arena, loop->items[i], NULL),
                   strcmp(type, "void") == 0 ? "" : "return ", first->name,
                   numbered(arena, "", loop->items[i]->function->parameters.count, most), i);
    }
}

static void write_entry(Frame *frame, const Procedure *procedure) {
    static const char *const registers[] = {"a", "b", "c"};
    Arena *arena = frame->arena;
    const Function *function = procedure->function;
    uint32_t arity = function_arity(function);
    uint32_t count = function->assembly ? arity : function->parameters.count;
    const char **arguments = ARENA_ARRAY(arena, const char *, count + 1);
    frame_line(frame, "\nENTRY(%s) {", procedure->entry);
    frame->depth++;
    const char *shortcut = shortcut_text(arena, function->shortcut);
    if (shortcut != NULL) {
        frame_line(frame, "if (count == 2) {\n        return (Result){%s, 1};\n    }", shortcut);
    }
    frame_line(frame, "expect(count %s %u, TRAP_ARGUMENT_COUNT);",
               function->has_rest ? ">=" : "==", function->required);
    for (uint32_t i = 0; i < function->required; i++) {
        arguments[i] =
            i < 3 && !function->has_rest ? registers[i] : arena_format(arena, "extra[%u]", i);
    }
    if (function->has_rest) {
        frame_line(frame, "Word rest = rest_list(%u, count, a, b, c);", function->required);
        arguments[function->required] = "rest";
    }
    for (uint32_t i = arity; i < count; i++) {
        arguments[i] = arena_format(arena, "captured%u", i - arity);
        frame_line(frame, "Word %s = SLOTS(self)[%u];", arguments[i], 1 + i - arity);
    }
    if (count > arity) {
        frame_line(frame, "dissolve(self, %u);", 1 + count - arity);
    }
    frame_line(frame, "return %s;",
               call_as_result(arena, procedure, comma_list(arena, arguments, count)));
    frame->depth--;
    frame_line(frame, "}");
}

void write_functions(Translator *translator) {
    for (size_t i = 0; i < translator->procedures.count; i++) {
        const Procedure *procedure = translator->procedures.items[i];
        Frame frame = {.translator = translator, .arena = translator->arena};
        if (procedure->loop != NULL && procedure->loop->items[0] == procedure) {
            write_loop(&frame, procedure->loop);
        } else if (procedure->loop == NULL && !procedure->function->assembly) {
            write_plain(&frame, procedure);
        }
        if (procedure->entry != NULL) {
            write_entry(&frame, procedure);
        }
    }
}
