#include "asm/link/passes.h"

#include "asm/assembler.h"
#include "asm/syntax/report.h"
#include "asm/syntax/source.h"

#include <stdlib.h>

typedef struct {
    Program *program;
    Image *image;
} LinkJob;

/* The image takes the memory at once, so that a failure further on can free it. */
static void *host_copy(Linker *linker, const void *items, size_t count, size_t size) {
    void *copy = calloc(count + 1, size);
    if (copy == NULL) {
        arena_exhausted(linker->arena);
    }
    return items == NULL ? copy : memcpy(copy, items, count * size);
}

#define HOST_COPY(linker, list) host_copy(linker, (list).items, (list).count, sizeof *(list).items)

static void store_names(Linker *linker, Image *image) {
    image->routine_count = (uint32_t)linker->routines.count;
    image->routines = host_copy(linker, NULL, image->routine_count, sizeof *image->routines);
    for (uint32_t i = 0; i < image->routine_count; i++) {
        Routine *routine = linker->routines.items[i];
        image->routines[i] =
            (ImageRoutine){link_string(linker, routine->name->name), link_address(linker, routine)};
    }
    image->global_count = (uint32_t)linker->globals.count;
    image->globals = host_copy(linker, NULL, image->global_count, sizeof *image->globals);
    for (uint32_t i = 0; i < image->global_count; i++) {
        image->globals[i] = link_string(linker, linker->globals.items[i]->name->name);
    }
    image->symbol_count = (uint32_t)linker->symbols.count;
    image->symbols = host_copy(linker, NULL, image->symbol_count, sizeof *image->symbols);
    for (uint32_t i = 0; i < image->symbol_count; i++) {
        image->symbols[i] = link_string(linker, linker->symbols.items[i]->name);
    }
    image->strings_size = (uint32_t)linker->strings.length;
    image->strings = host_copy(linker, linker->strings.bytes, linker->strings.length, 1);
}

static void store_image(Linker *linker, Image *image) {
    store_names(linker, image);
    image->entry = image->routines[0].address;
    for (unsigned opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        if (linker->assists[opcode] != NULL) {
            image->assists[opcode] = link_address(linker, linker->assists[opcode]);
        }
    }
    image->code_count = (uint32_t)linker->code.count;
    image->code = HOST_COPY(linker, linker->code);
    image->places = HOST_COPY(linker, linker->places);
    image->cell_count = (uint32_t)linker->cells.count;
    image->cells = HOST_COPY(linker, linker->cells);
    image->file_count = (uint32_t)linker->files.count;
    image->files = HOST_COPY(linker, linker->files);
    image->slot_count = (uint32_t)linker->slots.count;
    image->slots = HOST_COPY(linker, linker->slots);
}

static void link_program(void *context) {
    static void (*const passes[])(Linker *) = {link_reach, link_addresses, link_globals, link_code,
                                               link_file_names};
    LinkJob *job = context;
    Workspace *workspace = job->program->workspace;
    Linker linker = {.program = job->program,
                     .workspace = workspace,
                     .arena = &workspace->arena,
                     .strings.arena = &workspace->arena};
    job->program->linked_sources.count = 0;
    link_string(&linker, "");
    LIST_PUSH(linker.arena, &linker.slots, (ImageSlot){0});
    for (size_t i = 0; i < sizeof passes / sizeof *passes; i++) {
        passes[i](&linker);
        if (workspace->messages.errors != 0) {
            return;
        }
    }
    store_image(&linker, job->image);
    job->program->linked_symbols.items = linker.symbols.items;
    job->program->linked_symbols.count = linker.symbols.count;
    char why[160];
    if (!image_verify(job->image, why, sizeof why)) {
        report_error(workspace, (Position){0}, "cannot make a sound image: %s", why);
    }
}

bool program_link(Program *program, Image *image) {
    *image = (Image){0};
    LinkJob job = {program, image};
    if (!workspace_guard(program->workspace, link_program, &job)) {
        image_free(image);
        return false;
    }
    return true;
}

typedef struct {
    Workspace workspace;
    const char *path;
    const char *text;
    Image *image;
} TextJob;

static void assemble(void *context) {
    TextJob *job = context;
    Program *program = program_new(&job->workspace);
    const Source *source = source_from_text(&job->workspace, job->path, job->text);
    if (source != NULL && assembly_read(program, source)) {
        program_link(program, job->image);
    }
}

bool assemble_text(const char *path, const char *text, Image *image, Buffer *messages) {
    *image = (Image){0};
    TextJob job = {.path = path, .text = text, .image = image};
    bool assembled = workspace_guard(&job.workspace, assemble, &job);
    if (messages != NULL) {
        buffer_add_text(messages, report_text(&job.workspace));
    }
    workspace_free(&job.workspace);
    return assembled;
}
