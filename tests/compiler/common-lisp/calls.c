/* Generated calls of every function of the library must give what they give in SBCL.
 * RONDO_TEST_CASES sets how many calls of each function are tried. */
#include "tests/compiler/common-lisp/oracle.h"

#include <glob.h>

enum { NUMBER_SIZE = 32 };

static void every_function_gives_what_sbcl_gives(void **state) {
    (void)state;
    static const char generator[] =
        RONDO_SOURCE_DIR "/tests/compiler/common-lisp/calls/generate.lisp";
    char count[NUMBER_SIZE];
    snprintf(count, sizeof count, "%lu", test_cases(6));
    assert_outcome(RUN("sbcl", "--script", generator, RONDO_SOURCE_DIR "/", count), 0, "", NULL);
    oracle_run("calls-*.lisp");
    glob_t files;
    assert_int_equal(glob("calls-*.lisp", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        /* Not under rc=copy, where a list is not `eq` to itself. */
        assert_as_oracle(files.gl_pathv[i], counting_modes[i % 3], false);
    }
    globfree(&files);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_function_gives_what_sbcl_gives)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
