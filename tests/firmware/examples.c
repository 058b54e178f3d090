/* What each example prints, and what its comments claim. */
#include "tests/firmware/common.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FOLDER "examples/"

/* An @ stands for a number of cycles, which depends on the compiler and the machine. */
static const char *const outputs[][2] = {
    {"append.lisp", "(a b c d e)\n"},
    {"big-integers.lisp", "2432902008176640000\n265252859812191058636308480000000\n870\n"
                          "2.6525285e32\n170141183460469231731687303715884105727\n"
                          "1414213562373095048801688724209\n(2568 digits in 1000!)\n"},
    {"factorial.lisp", "3628800\n3628800\n3628800\n"},
    {"fft.lisp", "(direct agrees in @ cycles)\n(scalar agrees in @ cycles)\n"
                 "(radix-4 agrees in @ cycles)\n(radix-8 agrees in @ cycles)\n"
                 "(radix-4 saves @ and radix-8 saves @)\n"},
    {"forever.lisp", "(10 5 . #1=(1 . #1#))\n482\n"},
    {"gcd.s", "21\n1\n"},
    {"labels.lisp", "(red (white spots) red)\n(red (white spots))\n"},
    {"length.lisp", "(length 200 first blank)\n(length 200 first blank)\n(counted @ anchored @)\n"},
    {"pairs.lisp", "70\n5.0\n"},
    {"partition.lisp", "(yes after 18 subproblems)\n(no after 181 subproblems)\n"},
    {"postscript.lisp", "((left . right) (left . middle) (right . middle) (left . right) "
                        "(middle . left) (middle . right) (left . right))\n(1 3 15 255)\n"},
    {"quadratic.lisp", "(5.0 2.0)\n(1.618034 -0.618034)\n"},
    {"redefinition.lisp", "(before 111 after 70)\n"},
    {"rolls.s", "e\nd\nc\nb\na\n"},
    {"sort.lisp", "(4 5 8 9 15 26 31 35 93 97)\n"},
    {"sum-input.lisp", "100000000000000000002\n"},
    {"tables.lisp", "2\n(to be or)\n(\"one\" \"three\" \"four\")\n(1 2 3 4 5)\n(1 2 4)\n(0 42)\n"},
    {"ucons.lisp", "(same t cells 12)\n"},
    {"vectors.lisp", "#(#(o - -) #(- x -) #(x - -))\n#(#(o x o) #(- x -) #(x - -))\n"
                     "#(1 2 3 4)\n(b c)\n\"naïve café\"\n"},
};

enum { EXAMPLE_COUNT = sizeof outputs / sizeof *outputs, FIGURES_MAX = 6 };

static TestProgram example(const char *name) {
    char path[100];
    (void)snprintf(path, sizeof path, FOLDER "%s", name);
    return (TestProgram){
        .text = firmware_text(path), .path = name, .input = "1 2 99999999999999999999\n"};
}

/* Checks the output, and stores the number that stands for each @. */
static void run_timed(const char *name, long figures[FIGURES_MAX]) {
    size_t row = 0;
    while (strcmp(outputs[row][0], name) != 0) {
        row++;
    }
    TestRun run = test_run(example(name));
    char *next = run.out;
    for (const char *wanted = outputs[row][1]; *wanted != '\0'; wanted++) {
        if (*wanted == '@') {
            *figures++ = strtol(next, &next, 10);
        } else if (*next++ != *wanted) {
            fail_msg("%s printed\n%s%s", name, run.out, run.err);
        }
    }
    assert_string_equal(next, "");
    assert_int_equal(run.leaked, 0);
    test_run_free(&run);
}

static void each_example_prints_what_it_should(void **state) {
    (void)state;
    for (size_t i = 0; i < EXAMPLE_COUNT; i++) {
        if (strcmp(outputs[i][0], "big-integers.lisp") == 0) { /* too long for the clock engine */
            run_timed(outputs[i][0], (long[FIGURES_MAX]){0});
        } else if (strchr(outputs[i][1], '@') == NULL) {
            assert_prints_everywhere(example(outputs[i][0]), outputs[i][1]);
        }
    }
}

static void each_example_is_tested_and_opens_with_a_description(void **state) {
    (void)state;
    size_t count = 0;
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        if (strstr(file->path, FOLDER) == file->path) {
            assert_in_range(count, 0, EXAMPLE_COUNT - 1);
            assert_string_equal(file->path + strlen(FOLDER), outputs[count++][0]);
            assert_int_equal(file->text[0], ';');
            assert_int_equal(strchr(file->text, '\n')[-1], '.');
        }
    }
    assert_int_equal(count, EXAMPLE_COUNT);
}

static void each_butterfly_saves_cycles(void **state) {
    (void)state;
    long cycles[FIGURES_MAX] = {0};
    run_timed("fft.lisp", cycles);
    assert_true(cycles[0] > cycles[1] && cycles[1] > cycles[2] && cycles[2] > cycles[3]);
    assert_int_equal(cycles[4], cycles[1] - cycles[2]);
    assert_int_equal(cycles[5], cycles[1] - cycles[3]);
}

static void the_anchored_walk_is_quicker(void **state) {
    (void)state;
    long cycles[FIGURES_MAX] = {0};
    run_timed("length.lisp", cycles);
    assert_in_range(cycles[1], 200, cycles[0] - 200);
}

static void the_counters_are_as_the_comments_say(void **state) {
    (void)state;
    assert_int_equal(counters_of(example("append.lisp")).heap_new_cells, 5);
    assert_int_equal(counters_of(example("sort.lisp")).heap_count_updates, 0);
    assert_int_equal(counters_of(example("vectors.lisp")).heap_copies_on_write, 2);
    assert_int_equal(counters_of(example("tables.lisp")).heap_copies_on_write, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_example_prints_what_it_should),
        cmocka_unit_test(each_example_is_tested_and_opens_with_a_description),
        cmocka_unit_test(each_butterfly_saves_cycles),
        cmocka_unit_test(the_anchored_walk_is_quicker),
        cmocka_unit_test(the_counters_are_as_the_comments_say),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
