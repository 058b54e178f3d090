/* Random programs do in Rondo what they do in SBCL; and the means of finding out are sound. */
#include "tests/differential/campaign.h"
#include "tests/differential/shrink.h"
#include "tests/support/support.h"

#include <string.h>

static void programs_agree_in_one_setup_each(void **unused) {
    (void)unused;
    const unsigned long usual = 216;
    Campaign campaign = {.count = test_cases(usual), .shrunk_max = 1};
    Tally tally = campaign_run(campaign, stderr);
    assert_int_equal(tally.failed, 0);
    assert_true(tally.too_long <= 1 + campaign.count / 10);
    for (size_t i = 0; i < EXERCISE_COUNT && campaign.count >= usual; i++) {
        assert_int_not_equal(tally.exercised[i], 0);
    }
}

static void programs_agree_in_every_setup(void **unused) {
    (void)unused;
    Campaign campaign = {.first = 1000000, .count = 16, .thorough = true, .shrunk_max = 1};
    Tally tally = campaign_run(campaign, stderr);
    assert_int_equal(tally.failed, 0);
    assert_true(tally.compared > campaign.count / 2);
}

static void programs_agree_as_c(void **unused) {
    (void)unused;
    Campaign campaign = {.first = 2000000, .count = 8, .translated = true};
    Tally tally = campaign_run(campaign, stderr);
    assert_int_equal(tally.failed, 0);
    assert_true(tally.compared > campaign.count / 2);
}

static void reference_gives_what_was_worked_out_by_hand(void **unused) {
    (void)unused;
    static const struct {
        const char *program;
        Answer answer;
        const char *printed;
    } cases[] = {
        {"(princ 'a) (l< 1 2)", ANSWER_HALTED, "a\nt\n1\n2\n"},
        {"(let* ((a b (dup (vector 1 2)))) (values (vset a 0 (/ 1 2)) b))", ANSWER_HALTED,
         "#(0.5 2)\n#(1 2)\n"},
        {"(table-keys (table-set (table-set (list-to-set '(1 2 3)) 1 nil) 2 'x))", ANSWER_HALTED,
         "(2 3)\n#<table 2>\n"},
        /* 10316586.73 times 2^68, whose nearest float is 10316587 times that. */
        {"(fix (/ (/ 12179675846424550189247885458 -4) (expt 2 68)))", ANSWER_HALTED,
         "-10316587\n"},
        {"(print 1) (dlet* (((a) '(1 2))) a)", ANSWER_TRAPPED, "1\n"},
        {"(defun f (x) (let* ((a b (dup x))) (f (cons a b)))) (f 1)", ANSWER_TOO_LONG, ""},
        {"(let ((x (make-vector 9000 0))) (labels ((f (n) x (if-zerop n n (f (1- n))))) (f 99)))",
         ANSWER_TOO_LONG, ""},
        {"(sb-ext:exit :abort t)", ANSWER_NONE, NULL},
        {"(no-such-function)", ANSWER_NONE, NULL},
        {"'still-there", ANSWER_HALTED, "still-there\n"}};
    Reference reference;
    assert_true(reference_open(&reference));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Buffer printed = {0};
        assert_int_equal(reference_ask(&reference, cases[i].program, &printed), cases[i].answer);
        if (cases[i].printed != NULL) {
            assert_string_equal(buffer_text(&printed), cases[i].printed);
        }
        buffer_free(&printed);
    }
    reference_close(&reference);
}

/* The audit and the comparison of engines need a fault in the machine: see plant-faults. */
static void wrong_answers_fail_the_right_check(void **unused) {
    (void)unused;
    static const struct {
        const char *program;
        const char *printed;
        Answer answer;
        Check failed;
    } cases[] = {{"(+ 1 2)", "3\n", ANSWER_HALTED, CHECK_NONE},
                 {"(+ 1 2)", "", ANSWER_NONE, CHECK_REFERENCE},
                 {"(let ((x 1)) 2)", "2\n", ANSWER_HALTED, CHECK_COMPILER},
                 {"(+ 1 2)", "", ANSWER_TRAPPED, CHECK_ENDING},
                 {"(car 1)", "", ANSWER_HALTED, CHECK_ENDING},
                 {"(+ 1 2)", "3\n4\n", ANSWER_HALTED, CHECK_OUTPUT},
                 {"(let* ((a b (dup (%op as-array (vector 0))))) (kill (vset a 0 b)))", "",
                  ANSWER_HALTED, CHECK_LEAKS}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Trial trial = {.answer = cases[i].answer};
        buffer_add_text(&trial.text, cases[i].program);
        buffer_add_text(&trial.printed, cases[i].printed);
        run_trials(&trial, 1);
        assert_string_equal(check_name(trial.verdict.failed), check_name(cases[i].failed));
        trial_free(&trial);
    }
}

static bool has_nested_anchors(void *unused, const char *program) {
    (void)unused;
    const char *outer = strstr(program, "(with-anchored-pointer (x");
    return outer != NULL && strstr(outer + 1, "(with-anchored-pointer (x") != NULL;
}

static void shrinking_leaves_a_small_program_that_runs(void **unused) {
    (void)unused;
    Reference reference;
    assert_true(reference_open(&reference));
    for (uint64_t seed = 0, shrunk = 0; shrunk < 5; seed++) {
        Recipe recipe = {.seed = seed};
        Trial trial = {0};
        generate_program(&recipe, NULL, &trial.text);
        if (trial.text.length > 3000 && has_nested_anchors(NULL, trial.text.bytes)) {
            shrink(&recipe, has_nested_anchors, NULL);
            buffer_truncate(&trial.text, 0);
            generate_program(&recipe, NULL, &trial.text);
            assert_true(has_nested_anchors(NULL, trial.text.bytes));
            assert_in_range(trial.text.length, 1, 600);
            trial.answer = reference_ask(&reference, trial.text.bytes, &trial.printed);
            run_trials(&trial, 1);
            assert_int_equal(trial.verdict.failed, CHECK_NONE);
            shrunk++;
        }
        trial_free(&trial);
    }
    reference_close(&reference);
}

static void faults_can_still_be_planted(void **unused) {
    (void)unused;
    assert_outcome(RUN(RONDO_SOURCE_DIR "/tests/differential/plant-faults", "--verify"), 0, "",
                   NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reference_gives_what_was_worked_out_by_hand),
        cmocka_unit_test(wrong_answers_fail_the_right_check),
        cmocka_unit_test(shrinking_leaves_a_small_program_that_runs),
        cmocka_unit_test(programs_agree_in_one_setup_each),
        cmocka_unit_test(programs_agree_in_every_setup),
        cmocka_unit_test(programs_agree_as_c),
        cmocka_unit_test(faults_can_still_be_planted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
