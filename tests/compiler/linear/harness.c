#include "tests/compiler/linear/harness.h"

#include "asm/assembler.h"
#include "asm/syntax/source.h"
#include "tools/compiler/linear/compiler.h"

#include <ctype.h>
#include <stdlib.h>

void check_gives(const char *text, const char *out, const char *file, int line) {
    for (int plain = 0; plain < 2; plain++) {
        check_prints((TestProgram){.text = text, .unoptimized = plain, .check = true}, out, file,
                     line);
    }
}

void check_fails(int status, const char *text, const char *const *parts, const char *file,
                 int line) {
    for (int plain = 0; plain < 2; plain++) {
        TestRun run = test_run((TestProgram){.text = text, .unoptimized = plain});
        _assert_int_equal((unsigned)run.status, (unsigned)status, file, line);
        for (const char *const *part = parts; *part != NULL; part++) {
            check_contains(run.err, *part, file, line);
        }
        test_run_free(&run);
    }
}

typedef struct {
    Workspace workspace;
    const char *text;
    bool plain;
    Buffer out;
} Job;

static void compile(void *context) {
    Job *job = context;
    Program *program = program_new(&job->workspace);
    Compiler *compiler = compiler_new(program, (CompilerOptions){.plain = job->plain});
    if (compiler_add_source(compiler, source_from_text(&job->workspace, "test.lisp", job->text),
                            false) &&
        compiler_finish(compiler)) {
        program_print(program, &job->out);
    }
}

char *assembly_of(const char *text, bool unoptimized) {
    Job job = {.text = text, .plain = unoptimized};
    if (!workspace_guard(&job.workspace, compile, &job)) {
        fail_msg("%s", buffer_text(&job.workspace.messages.text));
    }
    workspace_free(&job.workspace);
    Buffer line = {0};
    for (const char *next = buffer_text(&job.out); *next != '\0'; next++) {
        if (*next == ';') {
            next += strcspn(next, "\n") - 1;
        } else if (!isspace((unsigned char)*next)) {
            buffer_add_byte(&line, *next);
        } else if (line.length > 0 && line.bytes[line.length - 1] != ' ') {
            buffer_add_byte(&line, ' ');
        }
    }
    buffer_free(&job.out);
    return line.bytes;
}

void check_emits(const char *text, bool unoptimized, const char *part, const char *file, int line) {
    char *assembly = assembly_of(text, unoptimized);
    check_contains(assembly, part, file, line);
    free(assembly);
}

Counters counters_of(const char *text) {
    TestRun run = test_run((TestProgram){.text = text});
    assert_int_equal(run.status, 0);
    Counters counters = *machine_counters(run.machine);
    test_run_free(&run);
    return counters;
}
