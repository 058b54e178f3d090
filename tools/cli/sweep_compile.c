#include "asm/base/map.h"
#include "asm/base/text.h"
#include "tools/cli/sweep_setup.h"

#include <stdlib.h>
#include <strings.h>

typedef struct {
    Sweep *sweep;
    Arena *arena;
    const Options *options;
    Map said;      /* the messages so far, since a file is compiled in many ways */
    char *message; /* of the program in hand, from malloc */
} Compiling;

static TextList copy_list(Arena *arena, const OptionList *list) {
    TextList copy = {0};
    for (size_t i = 0; i < list->count; i++) {
        LIST_PUSH(arena, &copy, list->items[i]);
    }
    return copy;
}

/* What is varied comes after the options, and so overrides them. */
static LoadRequest request_of_run(const Compiling *compiling, const LoadInput *input, size_t run) {
    Arena *arena = compiling->arena;
    LoadRequest request = options_program(compiling->options);
    TextList expressions = copy_list(arena, &compiling->options->expressions);
    TextList definitions = copy_list(arena, &compiling->options->definitions);
    for (size_t i = 0; i < compiling->sweep->axes.count; i++) {
        const SweepAxis *axis = &compiling->sweep->axes.items[i];
        const char *value = sweep_value(axis, run);
        if (axis->kind == AXIS_OPTIMIZE) {
            request.unoptimized = strcmp(value, "off") == 0;
        } else if (axis->kind == AXIS_EVAL) {
            LIST_PUSH(arena, &expressions, value);
        } else if (axis->kind == AXIS_DEFINE) {
            value = arena_format(arena, "%s=%s", axis->key + strlen(DEFINE_PREFIX), value);
            LIST_PUSH(arena, &definitions, value);
        }
    }
    request.inputs = input;
    request.input_count = input ? 1 : 0;
    request.expressions = expressions.items;
    request.expression_count = expressions.count;
    request.definitions = definitions.items;
    request.definition_count = definitions.count;
    return request;
}

static const char *value_of_constant(const LoadRequest *request, const char *name) {
    size_t length = strlen(name);
    for (size_t i = request->definition_count; i-- > 0;) {
        const char *definition = request->definitions[i];
        if (strncasecmp(definition, name, length) == 0 && definition[length] == '=') {
            return definition + length + 1;
        }
    }
    return "";
}

/* An image does not say how it was compiled. */
static Compilation describe_request(const Compiling *compiling, const LoadRequest *request) {
    Compilation compilation = {0};
    if (request->input_count == 0 || !load_input_is_image(request->inputs)) {
        compilation.optimize = request->unoptimized ? "off" : "on";
        compilation.automatic = request->automatic ? "on" : "off";
    }
    Buffer forms = {.arena = compiling->arena};
    for (size_t i = 0; i < request->expression_count; i++) {
        buffer_format(&forms, "%s%s", i > 0 ? " " : "", request->expressions[i]);
    }
    compilation.eval = forms.bytes;
    const TextList *columns = &compiling->sweep->constants;
    for (size_t i = 0; i < columns->count; i++) {
        LIST_PUSH(compiling->arena, &compilation.constants,
                  value_of_constant(request, columns->items[i] + strlen(DEFINE_PREFIX)));
    }
    return compilation;
}

static bool load_saying_once(Compiling *compiling, const LoadRequest *request, Image *image,
                             LoadFault *fault) {
    size_t size = 0;
    FILE *messages = open_memstream(&compiling->message, &size);
    if (!messages) {
        arena_exhausted(compiling->arena);
    }
    bool loaded = load_program(request, image, messages, fault);
    if (fclose(messages) != 0 || !compiling->message) {
        arena_exhausted(compiling->arena);
    }
    if (!map_get(&compiling->said, compiling->message)) {
        fputs(compiling->message, stderr);
        map_set(compiling->arena, &compiling->said, compiling->message, compiling);
    }
    free(compiling->message);
    compiling->message = NULL;
    return loaded;
}

/* A row has room for the first error's first line. */
static void compile_one(Compiling *compiling, SweepProgram *program, const LoadRequest *request) {
    Arena *arena = compiling->arena;
    LoadFault fault;
    program->compilation = describe_request(compiling, request);
    if (load_saying_once(compiling, request, &program->image, &fault)) {
        return;
    }
    if (!*fault.message || (fault.line == 0 && strstr(fault.message, "out of memory"))) {
        arena_exhausted(arena); /* the host's fault is no finding about the program */
    }
    program->error = fault.line > 0 && fault.input < request->input_count
                         ? arena_format(arena, "line %u: %s", (unsigned)fault.line, fault.message)
                         : arena_format(arena, "%s", fault.message);
}

/* A pipe can be read only once, however often it is compiled. */
static void keep_stream(const Compiling *compiling, LoadInput *input) {
    Buffer bytes = {.arena = compiling->arena};
    if (compiling->sweep->variants > 1 && load_input_is_stream(input) &&
        !file_read(input->path, TEXT_BYTES_MAX, &bytes)) {
        *input = (LoadInput){input->path, buffer_text(&bytes), bytes.length};
    }
}

static void compile_all(void *context) {
    Compiling *compiling = context;
    Sweep *sweep = compiling->sweep;
    const Options *options = compiling->options;
    LIST_RESERVE(compiling->arena, &sweep->programs, sweep->file_count * sweep->variants);
    for (size_t i = 0; i < sweep->file_count * sweep->variants; i++) {
        const char *name = options->file_count ? options->files[i / sweep->variants].path : "eval";
        LIST_PUSH(compiling->arena, &sweep->programs, (SweepProgram){.name = name});
    }
    LoadInput input = {0};
    for (size_t run = sweep->first; run < sweep->first + sweep->count; run++) {
        SweepProgram *program = &sweep->programs.items[sweep_program_index(sweep, run)];
        if (options->file_count > 0 && (run == sweep->first || run % sweep->points == 0)) {
            input = options->files[run / sweep->points];
            keep_stream(compiling, &input);
        }
        if (!program->image.code && !program->error) {
            LoadRequest request = request_of_run(compiling, input.path ? &input : NULL, run);
            compile_one(compiling, program, &request);
        }
    }
}

void sweep_compile(Sweep *sweep, Arena *arena, const Options *options) {
    Compiling compiling = {.sweep = sweep, .arena = arena, .options = options};
    if (!arena_guard(arena, compile_all, &compiling)) {
        free(compiling.message);
        arena_exhausted(arena);
    }
}
