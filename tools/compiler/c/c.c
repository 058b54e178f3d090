#include "tools/compiler/c/c.h"

#include "asm/syntax/report.h"
#include "tools/compiler/c/primitives.h"

extern const char c_runtime[];

typedef struct {
    Compiler *compiler;
    Program *program;
    Buffer *out;
} Job;

static void write_description(Translator *translator, const Procedure *start, Buffer *out) {
    buffer_format(out, "\nstatic const Program program = {\n    .start = %s,\n", start->entry);
    for (size_t opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        if (translator->assists[opcode] != NULL) {
            buffer_format(out, "    .assists[%s] = %s,\n", assisted_operation((Opcode)opcode),
                          translator->assists[opcode]->entry);
        }
    }
    for (size_t i = 0; i < translator->globals.count; i++) {
        if (strcmp(translator->globals.items[i]->name->name, "%made-symbols") == 0) {
            buffer_format(out, "    .made_symbols = &globals[%zu],\n", i);
        }
    }
    buffer_add_text(out, "    .symbol_names = symbol_names,\n"
                         "    .symbol_count = sizeof symbol_names / sizeof *symbol_names,\n"
                         "    .globals = globals,\n    .global_count = GLOBAL_COUNT};\n");
}

static void translate_program(void *context) {
    const Job *job = context;
    Program *program = job->program;
    Arena *arena = &program->workspace->arena;
    Translator translator = {.compiler = job->compiler,
                             .workspace = program->workspace,
                             .arena = arena,
                             .cells = {.arena = arena},
                             .objects = {.arena = arena},
                             .code = {.arena = arena}};
    const Function *entry = compiler_entry(job->compiler);
    if (entry == NULL) {
        report_error(program->workspace, program->first_assembly,
                     "assembly cannot be translated to C; only Lisp can");
        return;
    }
    for (size_t i = 0; i < program->linked_symbols.count; i++) {
        symbol_text(&translator, program->linked_symbols.items[i]);
    }
    Procedure *start = reach_procedure(&translator, entry, entry->position);
    procedure_entry(&translator, start);
    reach_procedures(&translator);
    if (program->workspace->messages.errors != 0) {
        return;
    }
    find_loops(&translator);
    write_functions(&translator);
    Buffer data = {.arena = arena};
    write_data(&translator, &data);
    write_prototypes(&translator, &data);
    write_description(&translator, start, &translator.code);
    buffer_format(job->out,
                  "/* Made by Rondo. To compile it: cc -O2 FILE.c -lm\n"
                  " * With -DRONDO_TRACING, a copying collector takes the place of the counts.\n"
                  " * The runtime comes first; search for \"The program\" to pass it. */\n"
                  "#define _DEFAULT_SOURCE\n#define _XOPEN_SOURCE 700\n#define RONDO_UPDATES %d\n"
                  "#define RONDO_FLOATS %d\n\n"
                  "%s/* The program. */\n\n%s%s",
                  translator.updates, translator.floats, c_runtime, data.bytes,
                  translator.code.bytes);
}

bool c_print(Compiler *compiler, Program *program, Buffer *out) {
    Job job = {compiler, program, out};
    return workspace_guard(program->workspace, translate_program, &job);
}
