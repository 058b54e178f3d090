/* What the front end makes of a program: where it copies, kills and anchors, and what that costs.
 */
#include "asm/base/buffer.h"
#include "tests/compiler/common-lisp/oracle.h"

#include <stdlib.h>

/* Checks that the translation has `part`, with every run of white space taken as one space. */
static void assert_translation(const char *text, const char *part) {
    char *linear = linear_text(text);
    char *to = linear;
    for (const char *at = linear; *at; at++) {
        bool white = *at == ' ' || *at == '\n';
        if (!white || (to > linear && to[-1] != ' ')) {
            *to++ = (char)(white ? ' ' : *at);
        }
    }
    *to = '\0';
    assert_contains(linear, part);
    free(linear);
}

static Counters counters_of(const char *text, const char *out) {
    TestRun run = test_run((TestProgram){.text = text, .automatic = true, .check = true});
    assert_string_equal(run.err, "");
    assert_string_equal(run.out, out);
    assert_int_equal(run.leaked, 0);
    Counters counters = *machine_counters(run.machine);
    test_run_free(&run);
    return counters;
}

static void the_last_use_moves_and_earlier_ones_copy(void **state) {
    (void)state;
    assert_translation("(defun f (x) (cons x x))", "(let* ((x x%1 (dup x))) (cons x%1 x))");
}

static void a_dead_variable_is_killed_at_once_on_each_path(void **state) {
    (void)state;
    assert_translation("(defun g (x) x) (defun f (a b unused) (if (g 1) (g a) (g b)))",
                       "(kill unused) (if (g 1) (progn (kill b) (g a)) (progn (kill a) (g b)))");
}

static void car_and_cdr_of_one_cell_become_one_step(void **state) {
    (void)state;
    assert_translation("(defun f (x) (if (car x) (cdr x) 0))",
                       "(%dlet* (((%1 . %2) x)) (if %1 %2 (progn (kill %2) 0)))");
    Counters swapped = counters_of("(defun swap (x) (cons (cdr x) (car x)))"
                                   "(let ((x (cons (list 1) (list 2)))) (dotimes (i 101 x)"
                                   "  (setq x (swap x))))",
                                   "((2) 1)\n");
    assert_int_equal(swapped.heap_count_updates, 0);
}

static void a_structure_that_was_just_made_is_not_checked(void **state) {
    (void)state;
    assert_translation("(defstruct s a) (defun f (x) (s-a (make-s :a x)))",
                       "(vref (%op as-array (vector (%op constant s%layout) x)) 1)");
}

static void a_parameter_that_is_only_read_is_borrowed(void **state) {
    (void)state;
    static const char program[] = "(defun size (list) (if list (1+ (size (cdr list))) 0))"
                                  "(let ((list (loop for i below 1000 collect (list i))))"
                                  "  (list (size list) (car list)))";
    assert_translation(program, "(with-anchored-pointer (list%1) (list%1) (size list%1))");
    assert_in_range(counters_of(program, "(1000 (0))\n").heap_count_updates, 0, 10);
}

static void loops_circulate_and_take_no_heap(void **state) {
    (void)state;
    static const char *const loops[] = {
        "(let ((n 0)) (dotimes (i 10000 n) (when (oddp i) (incf n))))",
        "(loop for i below 10000 count (and (> i 0) (oddp i)))",
        ("(prog ((i 0) (n 0)) top (if (= i 10000) (return n)) (incf i) (if (oddp i) (go top))"
         "  (incf n) (go top))"),
        "(do ((i 0 (1+ i)) (n 0)) (nil) (cond ((= i 10000) (return n)) ((oddp i) (incf n))))"};
    for (size_t i = 0; i < sizeof loops / sizeof loops[0]; i++) {
        Counters counters = counters_of(loops[i], "5000\n");
        assert_in_range(counters.istack_ring_turns, 9990, 10000);
        assert_int_equal(counters.heap_allocations, 0);
        assert_int_equal(counters.executed[OP_UNWIND], 0);
    }
}

static void tail_calls_take_no_space(void **state) {
    (void)state;
    Counters counters =
        counters_of("(defun run (n k) (if (zerop n) (values k 2) (funcall k (1- n) k)))"
                    "(nth-value 1 (run 100000 #'run))",
                    "2\n");
    assert_in_range(counters.istack_peak_depth, 0, 100);
    assert_in_range(counters.dstack_peak_depth, 0, 10);
}

static void a_throw_releases_the_anchors_that_it_passes(void **state) {
    (void)state;
    Counters counters = counters_of(
        "(defun seek (list) (if (= (caar list) 3) (throw 'it (car list)) (seek (cdr list))))"
        "(defun both (list) (cons (seek list) list))"
        "(loop repeat 500 sum (car (catch 'it (both (mapcar #'list '(1 2 3 4))))))",
        "1500\n");
    assert_in_range(counters.anchor_made, 500, 5000);
    assert_in_range(counters.anchor_peak_depth, 1, 4);
    assert_in_range(counters.heap_new_cells, 1, 100);
}

static void a_cycle_through_a_box_leaks_and_is_reported(void **state) {
    (void)state;
    TestRun run = test_run(
        (TestProgram){.text = "(defstruct knot next)"
                              "(dotimes (i 3) (let ((v (vector 0))) (setf (aref v 0) (list v))))",
                      .automatic = true});
    assert_int_equal(run.status, 0);
    assert_int_equal(run.leaked, 6);
    test_run_free(&run);
}

static void time_reports_cycles(void **state) {
    (void)state;
    TestRun run = test_run(
        (TestProgram){.text = "(time (dotimes (i 1000 (values i 2))))", .automatic = true});
    char *rest = NULL;
    unsigned long cycles = strtoul(run.out + strlen("; "), &rest, 10);
    assert_in_range(cycles, 3000, counters_cycles(machine_counters(run.machine)));
    assert_string_equal(rest, " cycles\n1000\n2\n");
    test_run_free(&run);
}

static void the_console_can_be_read(void **state) {
    (void)state;
    assert_prints("(\"one\" (2 x) 3.5 :end)\n", .automatic = true, .input = "one\n(2 x) 3.5\n",
                  .text = "(list (read-line) (read) (read) (read nil nil :end))");
    assert_prints("(5 nil)\n", .automatic = true, .input = "+ 2 3 other",
                  .text = "(list (funcall (read) (read) (read)) (fboundp (read)))");
}

static void the_debugger_shows_the_source_and_its_names(void **state) {
    (void)state;
    write_file("sum.lisp", "(defun total (items)\n"
                           "  (let ((sum 0))\n"
                           "    (dolist (item items sum)\n"
                           "      (incf sum (* item item)))))\n"
                           "(total (list 3 'four))\n");
    Outcome outcome =
        RONDO("debug", "--auto", "-O0", "sum.lisp", "--batch", "-ex", "continue", "-ex", "stack");
    assert_contains(outcome.out, "sum.lisp:4");
    assert_contains(outcome.out, "(incf sum (* item item))");
    assert_contains(outcome.out, "total");
    assert_contains(strstr(outcome.out, "item "), "four");
    assert_contains(strstr(outcome.out, "sum "), "9");
    outcome_free(&outcome);
}

/* Each of these would double the output at every step if the code after a choice were copied. */
static void the_output_grows_in_step_with_the_source(void **state) {
    (void)state;
    size_t lengths[2];
    for (size_t size = 0; size < 2; size++) {
        Buffer text = {0};
        buffer_add_text(&text, "(defun f (a b) (dolist (x b a)");
        for (size_t i = 0; i < 200U << size; i++) {
            buffer_format(
                &text, "(cond ((= x %zu) (if (> a 400) (return a) (incf a))) ((oddp x) (decf a)))",
                i);
        }
        buffer_add_text(&text, ")) (f 0 '(0 2 4))");
        char *linear = linear_text(buffer_text(&text));
        lengths[size] = strlen(linear);
        assert_prints("3\n", .text = linear);
        free(linear);
        buffer_free(&text);
    }
    assert_in_range(lengths[1], lengths[0], lengths[0] * 5 / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_last_use_moves_and_earlier_ones_copy),
        cmocka_unit_test(a_dead_variable_is_killed_at_once_on_each_path),
        cmocka_unit_test(car_and_cdr_of_one_cell_become_one_step),
        cmocka_unit_test(a_structure_that_was_just_made_is_not_checked),
        cmocka_unit_test(a_parameter_that_is_only_read_is_borrowed),
        cmocka_unit_test(loops_circulate_and_take_no_heap),
        cmocka_unit_test(tail_calls_take_no_space),
        cmocka_unit_test(a_throw_releases_the_anchors_that_it_passes),
        cmocka_unit_test(a_cycle_through_a_box_leaks_and_is_reported),
        cmocka_unit_test(time_reports_cycles),
        cmocka_unit_test(the_console_can_be_read),
        cmocka_unit_test(the_debugger_shows_the_source_and_its_names),
        cmocka_unit_test(the_output_grows_in_step_with_the_source)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
