/* Random programs must print what SBCL prints. RONDO_TEST_CASES sets how many are tried. */
#include "tests/compiler/common-lisp/generator.h"
#include "tests/compiler/common-lisp/oracle.h"

enum { BATCH = 100, NAME_SIZE = 64 };

static void check_batch(unsigned long first, unsigned long end) {
    char path[NAME_SIZE];
    for (unsigned long seed = first; seed < end; seed++) {
        Buffer text = {0};
        random_program(seed + 1, &text);
        snprintf(path, sizeof path, "%lu-seed-%lu.lisp", first, seed + 1);
        write_file(path, buffer_text(&text));
        buffer_free(&text);
    }
    snprintf(path, sizeof path, "%lu-seed-*.lisp", first);
    oracle_run(path);
    for (unsigned long seed = first; seed < end; seed++) {
        snprintf(path, sizeof path, "%lu-seed-%lu.lisp", first, seed + 1);
        assert_as_oracle(path, counting_modes[seed % 4], seed % 3 == 0);
    }
}

static void random_programs_print_what_sbcl_prints(void **state) {
    (void)state;
    unsigned long cases = test_cases(24);
    for (unsigned long first = 0; first < cases; first += BATCH) {
        check_batch(first, first + BATCH < cases ? first + BATCH : cases);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_programs_print_what_sbcl_prints)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
