#include "tests/firmware/common.h"

#include <stdio.h>
#include <string.h>

uint32_t random_below(uint64_t *state, uint32_t limit) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((*state >> 32U) * limit >> 32U);
}

const char *firmware_text(const char *path) {
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        if (strcmp(file->path, path) == 0) {
            return file->text;
        }
    }
    fail_msg("firmware/%s is not embedded", path);
    return "";
}

char *read_driver(const char *name) {
    char path[sizeof RONDO_SOURCE_DIR + 100];
    (void)snprintf(path, sizeof path, "%s/tests/firmware/%s", RONDO_SOURCE_DIR, name);
    return read_file(path, NULL);
}

void assert_same_lines(const char *actual, const char *expected) {
    for (unsigned line = 1; *actual != '\0' || *expected != '\0'; line++) {
        size_t length = strcspn(expected, "\n");
        if (strncmp(actual, expected, length + 1) != 0) {
            fail_msg("line %u is\n%.*s\nand should be\n%.*s", line, (int)strcspn(actual, "\n"),
                     actual, (int)length, expected);
        }
        length += expected[length] == '\n';
        actual += length;
        expected += length;
    }
}

static Counters run_to_halt(TestProgram program, const char *out) {
    TestRun run = test_run(program);
    if (run.status != 0) {
        fail_msg("status %d with settings \"%s\":\n%s", run.status,
                 program.settings ? program.settings : "", run.err);
    }
    if (out != NULL) {
        assert_same_lines(run.out, out);
    }
    assert_int_equal(run.leaked, 0);
    Counters counters = *machine_counters(run.machine);
    test_run_free(&run);
    return counters;
}

Counters counters_of(TestProgram program) {
    return run_to_halt(program, NULL);
}

void assert_prints_everywhere(TestProgram program, const char *out) {
    static const char *const modes[] = {"anchored", "classic", "deferred", "copy"};
    const char *others = program.settings ? program.settings : "";
    for (size_t i = 0; i < sizeof modes / sizeof *modes; i++) {
        char settings[200];
        (void)snprintf(settings, sizeof settings, "rc=%s %s", modes[i], others);
        TestProgram variant = program;
        variant.settings = settings;
        Counters fast = run_to_halt(variant, out);
        variant.engine = ENGINE_CLOCK;
        variant.check = true;
        Counters clocked = run_to_halt(variant, out);
        assert_int_equal(counters_cycles(&fast), counters_cycles(&clocked));
    }
}

void assert_traps(TestProgram program, const char *cause) {
    TestRun run = test_run(program);
    if (run.status != 3) {
        fail_msg("%s\nended with status %d, not a trap:\n%s%s", program.text, run.status, run.out,
                 run.err);
    }
    assert_contains(run.err, cause);
    test_run_free(&run);
}
