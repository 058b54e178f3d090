#include "tools/load/load.h"

#include "asm/assembler.h"
#include "asm/base/text.h"
#include "asm/disassembler.h"
#include "asm/link/linker.h"
#include "asm/syntax/report.h"
#include "asm/syntax/source.h"
#include "isa/elf_image.h"
#include "tools/compiler/c/c.h"
#include "tools/compiler/common-lisp/translate.h"
#include "tools/compiler/linear/compiler.h"
#include "tools/compiler/postscript/postscript.h"
#include "tools/load/definitions.h"

#include <ctype.h>
#include <strings.h>
#include <sys/stat.h>

enum { WHY_SIZE = 512, ELF_START_SIZE = 16 };

typedef enum { KIND_UNKNOWN, KIND_LISP, KIND_ASSEMBLY, KIND_IMAGE } FileKind;

typedef struct {
    const Source *source;
    FileKind kind;
} Unit;

typedef struct {
    Workspace workspace;
    const LoadRequest *request;
    LIST(Unit) units; /* the inputs, then the expressions */
    Image image;      /* filled at once if the input is one */
    Buffer bytes;     /* of the file in hand */
    Translation translation;
    const char *pass;
    Compiler *compiler;
    Buffer *out; /* NULL if only an image is wanted */
} Loading;

static FileKind kind_by_name(const char *path) {
    static const struct {
        const char *extension;
        FileKind kind;
    } extensions[] = {{".lisp", KIND_LISP},  {".lsp", KIND_LISP},     {".cl", KIND_LISP},
                      {".s", KIND_ASSEMBLY}, {".asm", KIND_ASSEMBLY}, {".elf", KIND_IMAGE}};
    const char *dot = strrchr(path, '.');
    for (size_t i = 0; dot && i < sizeof extensions / sizeof *extensions; i++) {
        if (strcasecmp(dot, extensions[i].extension) == 0) {
            return extensions[i].kind;
        }
    }
    return KIND_UNKNOWN;
}

bool load_names_source(const char *path) {
    return kind_by_name(path) == KIND_LISP || kind_by_name(path) == KIND_ASSEMBLY;
}

bool load_input_is_stream(const LoadInput *input) {
    struct stat status;
    return !input->text && (strcmp(input->path, "-") == 0 ||
                            (stat(input->path, &status) == 0 && !S_ISREG(status.st_mode)));
}

bool load_input_is_image(const LoadInput *input) {
    char start[ELF_START_SIZE];
    FILE *file = input->text || load_input_is_stream(input) ? NULL : fopen(input->path, "rb");
    size_t size = file ? fread(start, 1, sizeof start, file) : 0;
    if (file) {
        fclose(file);
    }
    return kind_by_name(input->path) == KIND_IMAGE || image_is_elf(start, size) ||
           (input->text && image_is_elf(input->text, input->size));
}

bool load_can_repeat(const LoadRequest *request) {
    bool can = true;
    for (size_t i = 0; i < request->input_count; i++) {
        can = can && !load_input_is_stream(&request->inputs[i]);
    }
    return can;
}

/* After its comments, assembly begins with a directive or with "name:". */
static FileKind kind_by_text(Arena *arena, const Source *source) {
    Buffer plain = {.arena = arena};
    buffer_add(&plain, source->text, source->length);
    text_make_plain(&plain);
    const char *text = buffer_text(&plain);
    for (;;) {
        text += strspn(text, " \t\n\f");
        const char *close = strncmp(text, "#|", 2) == 0 ? strstr(text, "|#") : NULL;
        if (*text != ';' && !close) {
            break;
        }
        text = close ? close + 2 : text + strcspn(text, "\n");
    }
    size_t length = strcspn(text, " \t\n\f()[;\"");
    bool directive = text[0] == '.' && isalpha((unsigned char)text[1]);
    return directive || (length > 1 && text[length - 1] == ':') ? KIND_ASSEMBLY : KIND_LISP;
}

static bool take_image(Loading *loading, const char *path, const void *bytes, size_t size) {
    char why[WHY_SIZE];
    const LoadRequest *request = loading->request;
    if (request->input_count + request->expression_count + request->definition_count > 1) {
        report_error(&loading->workspace, (Position){0},
                     "%s is an image, and nothing can be added to one", path);
        report_help(&loading->workspace, "name its source files instead");
        return false;
    }
    return image_from_elf(bytes, size, &loading->image, why, sizeof why) ||
           report_error(&loading->workspace, (Position){0}, "cannot load %s: %s", path, why);
}

static bool take_input(Loading *loading, const LoadInput *input) {
    Workspace *workspace = &loading->workspace;
    FileKind kind = kind_by_name(input->path);
    const char *path = strcmp(input->path, "-") == 0 ? "<stdin>" : input->path;
    const char *bytes = input->text;
    size_t size = bytes && input->size == 0 ? strlen(bytes) : input->size;
    if (!bytes) {
        buffer_free(&loading->bytes);
        const char *cause =
            file_read(input->path, kind == KIND_IMAGE ? IMAGE_FILE_BYTES_MAX : TEXT_BYTES_MAX,
                      &loading->bytes);
        if (cause) {
            return report_error(workspace, (Position){0}, "cannot read %s: %s", path, cause);
        }
        bytes = buffer_text(&loading->bytes);
        size = loading->bytes.length;
    }
    if (kind == KIND_IMAGE || image_is_elf(bytes, size)) {
        return take_image(loading, path, bytes, size);
    }
    const Source *source = source_from_bytes(workspace, path, bytes, size);
    if (source) {
        LIST_PUSH(
            &workspace->arena, &loading->units,
            (Unit){source, kind == KIND_UNKNOWN ? kind_by_text(&workspace->arena, source) : kind});
    }
    return source != NULL;
}

static bool take_inputs(Loading *loading) {
    const LoadRequest *request = loading->request;
    Workspace *workspace = &loading->workspace;
    for (size_t i = 0; i < request->input_count; i++) {
        if (!take_input(loading, &request->inputs[i])) {
            return false;
        }
    }
    for (size_t i = 0; i < request->expression_count; i++) {
        const char *name = i == 0 ? "-e" : arena_format(&workspace->arena, "-e%zu", i + 1);
        const Source *source = source_from_text(workspace, name, request->expressions[i]);
        if (!source) {
            return false;
        }
        LIST_PUSH(&workspace->arena, &loading->units, (Unit){source, KIND_LISP});
    }
    return true;
}

static bool wants(const Loading *loading, Translation translation) {
    return loading->out && loading->translation == translation;
}

/* The forms of all the Lisp sources as Linear Lisp: as they stand, or translated by --auto. */
static void add_lisp(Loading *loading, Compiler *compiler) {
    Workspace *workspace = &loading->workspace;
    workspace->common_lisp = loading->request->automatic;
    DatumList forms = {0};
    bool read = true;
    for (size_t i = 0; i < loading->units.count; i++) {
        const Unit *unit = &loading->units.items[i];
        read &= unit->kind != KIND_LISP || read_all(workspace, unit->source, &forms);
    }
    for (size_t i = 0; read && i < loading->request->definition_count; i++) {
        read = definition_apply(workspace, loading->request->definitions[i], &forms);
    }
    if (!read) {
        return;
    }
    DatumList linear = loading->request->automatic ? (DatumList){0} : forms;
    if (loading->request->automatic && !common_lisp_translate(workspace, &forms, &linear)) {
        return;
    }
    if (wants(loading, TRANSLATE_LINEAR)) {
        common_lisp_print(&linear, loading->out);
    }
    for (size_t i = 0; i < linear.count; i++) {
        compiler_add_form(compiler, linear.items[i]);
    }
}

static Program *compile(Loading *loading) {
    Workspace *workspace = &loading->workspace;
    CompilerOptions options = {.plain = loading->request->unoptimized ||
                                        wants(loading, TRANSLATE_POSTSCRIPT)};
    options.only_reached = loading->out == NULL || wants(loading, TRANSLATE_C);
    if (wants(loading, TRANSLATE_PASS)) {
        options.shown = pass_named(loading->pass);
        options.listing = loading->out;
    }
    Program *program = program_new(workspace);
    Compiler *compiler = loading->compiler = compiler_new(program, options);
    bool together = loading->request->automatic || loading->request->definition_count > 0 ||
                    wants(loading, TRANSLATE_LINEAR);
    for (size_t i = 0; i < loading->units.count; i++) {
        const Unit *unit = &loading->units.items[i];
        if (!together || unit->kind == KIND_ASSEMBLY) {
            compiler_add_source(compiler, unit->source, unit->kind == KIND_ASSEMBLY);
        }
    }
    if (together) {
        add_lisp(loading, compiler);
    }
    return workspace->messages.errors == 0 && compiler_finish(compiler) ? program : NULL;
}

static void translate_image(Loading *loading) {
    Messages *messages = &loading->workspace.messages;
    if (!wants(loading, TRANSLATE_ASSEMBLY)) {
        report_error(&loading->workspace, (Position){0},
                     "an image can be shown only as assembly: name its source files instead");
    } else if (!disassemble_image(&loading->image, loading->out, &messages->text)) {
        messages->errors++;
    }
}

static void load(void *context) {
    Loading *loading = context;
    if (!take_inputs(loading)) {
        return;
    }
    if (loading->image.code) {
        if (loading->out) {
            translate_image(loading);
        }
        return;
    }
    Program *program = compile(loading);
    if (!program || !program_link(program, &loading->image)) {
        return;
    }
    if (wants(loading, TRANSLATE_ASSEMBLY)) {
        program_print(program, loading->out);
    } else if (wants(loading, TRANSLATE_POSTSCRIPT)) {
        postscript_print(program, loading->out);
    } else if (wants(loading, TRANSLATE_C)) {
        c_print(loading->compiler, program, loading->out);
    }
}

static bool run_loading(Loading *loading, FILE *messages, LoadFault *fault) {
    bool done = workspace_guard(&loading->workspace, load, loading);
    if (done && loading->out && loading->out->failed) {
        done = report_error(&loading->workspace, (Position){0}, "out of memory");
    }
    fputs(report_text(&loading->workspace), messages);
    if (fault) {
        Position first = loading->workspace.messages.first_position;
        *fault = (LoadFault){loading->request->input_count, first.line, first.column, ""};
        snprintf(fault->message, sizeof fault->message, "%s",
                 loading->workspace.messages.first_message);
        for (size_t i = 0; i < loading->units.count && i < fault->input; i++) {
            if (loading->units.items[i].source == first.source) {
                fault->input = i;
            }
        }
    }
    buffer_free(&loading->bytes);
    workspace_free(&loading->workspace);
    if (!done || loading->out) {
        image_free(&loading->image);
    }
    return done;
}

bool load_program(const LoadRequest *request, Image *image, FILE *messages, LoadFault *fault) {
    Loading loading = {.request = request};
    bool done = run_loading(&loading, messages, fault);
    *image = loading.image;
    return done;
}

bool load_translation(const LoadRequest *request, Translation translation, const char *pass,
                      Buffer *out, FILE *messages) {
    Loading loading = {.request = request, .translation = translation, .pass = pass, .out = out};
    return run_loading(&loading, messages, NULL);
}
