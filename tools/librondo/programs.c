/* What reads text: the compiler, and config files. */
#include "tools/librondo/handles.h"
#include "tools/load/config_file.h"
#include "tools/load/load.h"

#include <stdlib.h>

struct RondoProgram {
    Arena arena;
    LIST(LoadInput) inputs;
    LIST(const char *) definitions;
    char *messages; /* from malloc */
};

RondoProgram *rondo_program_new(RondoError *error) {
    return handle_new(sizeof(RondoProgram), error);
}

void rondo_program_free(RondoProgram *program) {
    if (program) {
        arena_free(&program->arena);
        free(program->messages);
        free(program);
    }
}

typedef struct {
    RondoProgram *program;
    const char *name;
    const char *text;
} Addition;

static void add_input(void *context) {
    const Addition *addition = context;
    Arena *arena = &addition->program->arena;
    LoadInput input = {.path = arena_format(arena, "%s", addition->name),
                       .text = addition->text ? arena_format(arena, "%s", addition->text) : NULL};
    LIST_PUSH(arena, &addition->program->inputs, input);
}

static void add_definition(void *context) {
    const Addition *addition = context;
    RondoProgram *program = addition->program;
    const char *definition = arena_format(&program->arena, "%s=%s", addition->name, addition->text);
    for (size_t i = 0; i < program->definitions.count; i++) {
        if (strncmp(program->definitions.items[i], definition, strlen(addition->name) + 1) == 0) {
            program->definitions.items[i] = definition;
            return;
        }
    }
    LIST_PUSH(&program->arena, &program->definitions, definition);
}

static bool add(void (*job)(void *), Addition addition, RondoError *error) {
    return arena_guard(&addition.program->arena, job, &addition) ||
           because(why_of(error), "out of memory");
}

bool rondo_program_add_file(RondoProgram *program, const char *path, RondoError *error) {
    return add(add_input, (Addition){program, path, NULL}, error);
}

bool rondo_program_add_text(RondoProgram *program, const char *name, const char *text,
                            RondoError *error) {
    return add(add_input, (Addition){program, name, text}, error);
}

bool rondo_program_define(RondoProgram *program, const char *name, const char *value,
                          RondoError *error) {
    return add(add_definition, (Addition){program, name, value}, error);
}

const char *rondo_program_messages(const RondoProgram *program) {
    return program->messages ? program->messages : "";
}

/* Gives the line of the first error. What a message quotes, or adds as help, is indented. */
static bool blame(const char *messages, RondoError *error) {
    static const char placeless[] = "rondo: error: ";
    for (const char *line = messages ? messages : ""; *line;) {
        int length = (int)strcspn(line, "\n");
        const char *mark = strstr(line, ": error: ");
        if (*line != ' ' && mark && mark - line < length) {
            int skipped = strncmp(line, placeless, strlen(placeless)) ? 0 : (int)strlen(placeless);
            return because(why_of(error), "%.*s", length - skipped, line + skipped);
        }
        line += length + (line[length] == '\n');
    }
    return because(why_of(error), "out of memory");
}

RondoImage *rondo_compile(RondoProgram *program, unsigned flags, RondoError *error) {
    free(program->messages);
    program->messages = NULL;
    if (program->inputs.count == 0 || (flags & ~(unsigned)(RONDO_AUTO | RONDO_UNOPTIMIZED)) != 0) {
        because(why_of(error), "%s",
                program->inputs.count == 0 ? "the program has no source" : "a flag is unknown");
        return NULL;
    }
    LoadRequest request = {.inputs = program->inputs.items,
                           .input_count = program->inputs.count,
                           .definitions = program->definitions.items,
                           .definition_count = program->definitions.count,
                           .unoptimized = flags & RONDO_UNOPTIMIZED,
                           .automatic = flags & RONDO_AUTO};
    size_t size = 0;
    RondoImage *image = handle_new(sizeof *image, error);
    FILE *messages = image ? open_memstream(&program->messages, &size) : NULL;
    bool compiled = messages && load_program(&request, &image->image, messages, NULL);
    if (messages) {
        fclose(messages);
    }
    if (!compiled) {
        blame(program->messages, error);
        free(image);
        return NULL;
    }
    return image;
}

bool rondo_config_read(RondoConfig *config, const char *path, RondoError *error) {
    char *text = NULL;
    size_t size = 0;
    FILE *messages = open_memstream(&text, &size);
    bool read = messages && config_file_read(path, NULL, 0, &config->config, messages);
    if (messages) {
        fclose(messages);
    }
    read = read || blame(text, error);
    free(text);
    return read;
}
