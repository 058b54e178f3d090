/* Optimised code must do just what -O0 code does, in every mode of counting. */
#include "tests/compiler/generator.h"
#include "tests/compiler/harness.h"

#include <stdlib.h>

static void expect(bool holds, const char *what, unsigned long seed, const TestProgram *program,
                   const TestRun *run) {
    if (!holds) {
        fail_msg("seed %lu, %s%s: %s\n%s\n%s", seed, program->settings,
                 program->unoptimized ? ", -O0" : "", what, run->err, program->text);
    }
}

/* Returns whether the program halts. */
static bool compare_runs(unsigned long seed, const char *text) {
    static const char *const modes[] = {"rc=anchored", "rc=classic", "rc=deferred", "rc=copy"};
    TestProgram program = {
        .text = text, .settings = modes[seed % 4], .unoptimized = true, .check = true};
    TestRun plain = test_run(program);
    expect(plain.status == 0 || strstr(plain.err, "reached") != NULL, "it failed", seed, &program,
           &plain);
    expect(plain.leaked == 0, "it leaked", seed, &program, &plain);
    program.unoptimized = false;
    for (size_t i = 0; i < sizeof modes / sizeof *modes; i++) {
        program.settings = modes[i];
        TestRun run = test_run(program);
        expect(run.status == plain.status, "it ended differently", seed, &program, &run);
        expect(strcmp(run.out, plain.out) == 0, "it printed differently", seed, &program, &run);
        expect(run.leaked == 0, "it leaked", seed, &program, &run);
        test_run_free(&run);
    }
    bool halted = plain.status == 0;
    test_run_free(&plain);
    return halted;
}

static void optimised_code_agrees_with_plain_code(void **state) {
    (void)state;
    const char *first = getenv("RONDO_TEST_SEED");
    unsigned long start = first == NULL ? 0 : strtoul(first, NULL, 10);
    unsigned long count = test_cases(30);
    unsigned long halted = 0;
    for (unsigned long seed = start; seed < start + count; seed++) {
        Buffer text = {0};
        generate_program(seed, &text);
        halted += compare_runs(seed, buffer_text(&text));
        buffer_free(&text);
    }
    assert_true(halted >= count / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(optimised_code_agrees_with_plain_code)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
