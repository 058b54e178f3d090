#include "tests/compiler/common-lisp/oracle.h"

#include "tools/load/load.h"

#include <stdlib.h>

enum { PATH_SIZE = 1024 };

const char *const counting_modes[4] = {"rc=anchored", "rc=classic", "rc=deferred", "rc=copy"};

void oracle_run(const char *pattern) {
    static const char oracle[] = RONDO_SOURCE_DIR "/tests/compiler/common-lisp/oracle.lisp";
    assert_outcome(RUN("bash", "-c", "sbcl --script \"$0\" $1", oracle, pattern), 0, "", NULL);
}

char *linear_text(const char *text) {
    LoadInput input = {.path = "test.lisp", .text = text};
    LoadRequest request = {.inputs = &input, .input_count = 1, .automatic = true};
    Buffer out = {0};
    assert_true(load_translation(&request, TRANSLATE_LINEAR, NULL, &out, stderr));
    return out.bytes;
}

void assert_as_oracle(const char *path, const char *settings, bool through_text) {
    char expected_path[PATH_SIZE];
    snprintf(expected_path, sizeof expected_path, "%s.expected", path);
    char *expected = read_file(expected_path, NULL);
    char *text = read_file(path, NULL);
    char *linear = through_text ? linear_text(text) : NULL;
    TestProgram program = {.text = linear ? linear : text,
                           .path = path,
                           .settings = settings,
                           .automatic = !linear,
                           .unoptimized = through_text,
                           .check = true};
    TestRun run = test_run(program);
    if (run.status != 0 || run.leaked || strcmp(run.out, expected) != 0 || *run.err) {
        print_error("%s with %s%s:\n%s\n", path, settings, linear ? ", through its text" : "",
                    text);
        assert_string_equal(run.err, "");
        check_prints(program, expected, __FILE__, __LINE__);
    }
    test_run_free(&run);
    free(linear);
    free(text);
    free(expected);
}
