/* The programs in programs/ use every feature, and must print what SBCL prints. */
#include "tests/compiler/common-lisp/oracle.h"

#include <glob.h>
#include <stdlib.h>

enum { PATH_SIZE = 1024 };

static glob_t files_like(const char *pattern) {
    glob_t files;
    assert_int_equal(glob(pattern, 0, NULL, &files), 0);
    return files;
}

static void programs_print_what_sbcl_prints(void **state) {
    (void)state;
    static const char folder[] = RONDO_SOURCE_DIR "/tests/compiler/common-lisp/programs";
    assert_outcome(RUN("bash", "-c", "cp \"$0\"/*.lisp .", folder), 0, "", NULL);
    oracle_run("*.lisp");
    glob_t files = files_like("*.lisp");
    for (size_t i = 0; i < files.gl_pathc; i++) {
        for (size_t mode = 0; mode < 4; mode++) {
            assert_as_oracle(files.gl_pathv[i], counting_modes[mode], false);
        }
        assert_as_oracle(files.gl_pathv[i], counting_modes[0], true);
    }
    globfree(&files);
}

static TestRun run_file(const char *path, bool automatic) {
    char *text = read_file(path, NULL);
    TestRun run = test_run((TestProgram){.text = text, .automatic = automatic});
    free(text);
    assert_int_equal(run.status, 0);
    assert_int_equal(run.leaked, 0);
    return run;
}

static void benchmarks_keep_up_with_their_linear_twins(void **state) {
    (void)state;
    glob_t files = files_like(RONDO_SOURCE_DIR "/firmware/benchmarks/ordinary/*.lisp");
    size_t close = 0;
    for (size_t i = 0; i < files.gl_pathc; i++) {
        char twin[PATH_SIZE];
        snprintf(twin, sizeof twin, RONDO_SOURCE_DIR "/firmware/benchmarks%s",
                 strrchr(files.gl_pathv[i], '/'));
        TestRun ordinary = run_file(files.gl_pathv[i], true);
        TestRun linear = run_file(twin, false);
        assert_string_equal(ordinary.out, linear.out);
        close += 4 * counters_cycles(machine_counters(ordinary.machine)) <=
                 5 * counters_cycles(machine_counters(linear.machine));
        test_run_free(&ordinary);
        test_run_free(&linear);
    }
    assert_in_range(close, 5, files.gl_pathc);
    globfree(&files);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(programs_print_what_sbcl_prints),
        cmocka_unit_test(benchmarks_keep_up_with_their_linear_twins)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
