/* `--emit ps`: what Ghostscript prints, against what `rondo run` prints. */
#include "tests/firmware/common.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static Outcome run_in_ghostscript(const char *path, const char *text) {
    write_file(path, text);
    assert_outcome(RONDO("build", path, "--emit", "ps", "-o", "program.ps"), 0, "", NULL);
    return RUN("gs", "-q", "-dNODISPLAY", "-dBATCH", "program.ps");
}

static void assert_file_prints_alike(const char *path, const char *text) {
    Outcome printer = run_in_ghostscript(path, text);
    Outcome machine = RONDO("run", path);
    assert_string_equal(machine.err, "");
    assert_string_not_equal(machine.out, "");
    assert_string_equal(printer.err, "");
    assert_same_lines(printer.out, machine.out);
    assert_int_equal(printer.status, 0);
    outcome_free(&printer);
    outcome_free(&machine);
}

static void assert_prints_alike(const char *text) {
    assert_file_prints_alike("program.lisp", text);
}

static void the_examples_print_alike(void **state) {
    (void)state;
    static const char *const paths[] = {
        "examples/append.lisp",     "examples/factorial.lisp", "examples/gcd.s",
        "examples/labels.lisp",     "examples/quadratic.lisp", "examples/rolls.s",
        "examples/postscript.lisp", "examples/sort.lisp",      "benchmarks/tak.lisp"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        assert_file_prints_alike(strchr(paths[i], '/') + 1, firmware_text(paths[i]));
    }
}

static void the_forms_and_the_list_library_print_alike(void **state) {
    (void)state;
    assert_prints_alike(
        "(defconstant +pair+ (cons 1 '(2 . 3)))"
        "(defun add (def) (lambda (pop) (+ def pop)))"
        "(print `(,+pair+ ,@(list 1 2) ,(eq +pair+ +pair+) ,(eq (list 1) (list 1)) . end))"
        "(print (list (add 1) #'add (funcall #'list 1 2) (apply #'+ 1 '(2 3)) (cons #'add "
        "'funarg)))"
        "(print (with-anchored-pointer (x) ('(a (b) c)) (dlet* (((_ (y) . z) x)) (cons y z))))"
        "(print (mapcar (add 1) (sort (append '(3 1) (reverse '(4 2))) #'>)))"
        "(prin1 (list (length '(1 2)) (nth 1 '(a b)) (gcd 12 18) (expt 3 30) (isqrt 99))) (terpri)"
        "(let* ((q r (truncate -7 2))) (print (list q r (lcm 4 6) (lognot 5) (integer-length 9)"
        "  (max 1 2.0) (min 1 2) (nthcdr 1 '(a b)) (revappend '(1 2) 3))))"
        "(prin1 'open)"
        "(list (equal '(1 (2.0) . a) '(1 (2.0) . a)) (equal '(1 2) '(1 2.0)) (equal '((1)) '(1))"
        "      (eql 0.0 -0.0) (funcall #'equal nil nil))");
}

static void recursion_is_as_deep_as_on_the_machine(void **state) {
    (void)state;
    assert_prints_alike(
        "(defun nest (n) (if-zerop n n (list (nest (1- n)))))"
        "(defun spin (f n) (if-zerop n (progn f n) (let* ((f g (dup f))) (funcall f g (1- n)))))"
        "(values (spin #'spin 50000) (equal (nest 20000) (nest 20000)) (nest 20000))");
}

static void odd_names_stay_text(void **state) {
    (void)state;
    assert_prints_alike("(defun |) quit (| (x) x) (defun 1.e (x) x) (defconstant |%/}| 1)"
                        "(list (|) quit (| '|) quit (|) (1.e |%/}|)"
                        "      '(|a\nb| |\\\\| % /x {} <a> [] été || :k 16#ff true null))");
}

static void add_number(Buffer *text, uint64_t *seed, bool integer) {
    int64_t sign = random_below(seed, 2) == 0 ? 1 : -1;
    if (integer) {
        int64_t bits = (int64_t)random_below(seed, 1U << 30U) << 31 | random_below(seed, 1U << 31U);
        buffer_format(text, " %" PRId64, sign * (1 + (bits >> random_below(seed, 61))));
    } else {
        Word word = WORD_IMMEDIATE(TYPE_FLOAT, (100U << 23U) + random_below(seed, 60U << 23U));
        buffer_format(text, " %.8e", (double)sign * word_float(word));
    }
}

static void arithmetic_agrees_to_the_bit(void **state) {
    (void)state;
    Buffer text = {0};
    uint64_t seed = 1;
    buffer_add_text(
        &text, "(defun any (a b) (declare (%free))"
               "  (print (list a (+ a b) (- a b) (* a (mod b 2)) (/ a b) (rem a b) (mod a b) (- a)"
               "    (abs a) (sqrt (abs a)) (float a) (fix a) (< a b) (= a (float a))"
               "    (>= (float a) a) (minusp a))))"
               "(defun whole (a b) (declare (%free)) (any a b)"
               "  (print (list (quotient a b) (floor-of a b) (logand a b) (logior a b)"
               "    (logxor a b) (ash a (- (mod b 70))) (ash (rem a 99) (mod b 55)) (evenp a)"
               "    (* (rem a 2000000000) (rem b 2000000000)))))"
               "(defun floor-of (a b) (let* ((q r (floor a b))) (cons q r)))"
               "(any 0.0 1) (any -0.0 -1.0) (any 1.1754944e-38 3) (any 1e-44 2) (any 1e7 1e-3)"
               "(print '(3.4028235e38 16777216.0 4611686018427387903 -4611686018427387904))");
    for (unsigned long i = 0; i < test_cases(120); i++) {
        buffer_add_text(&text, i % 4 == 0 ? "(whole" : "(any");
        add_number(&text, &seed, i % 2 == 0);
        add_number(&text, &seed, i % 4 < 2);
        buffer_add_text(&text, ")\n");
    }
    assert_prints_alike(text.bytes);
    buffer_free(&text);
}

static void a_trap_fails_loudly_after_what_was_printed(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"(1+ 4611686018427387903)", "big integers"},
        {"(* 4294967296 4294967296)", "big integers"},
        {"(ash 1 62)", "big integers"},
        {"(* 1e30 1e30)", "overflow"},
        {"(/ 1 0)", "division by zero"},
        {"(+ 1 'a)", "wrong type"},
        {"(dlet* (((a b) '(1))) (cons a b))", "pattern mismatch"},
        {"(funcall (car (list #'car)) 1 2)", "argument count"},
        {"(list (funcall (car (list #'dup)) 1))", "result count"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Buffer text = {0};
        buffer_format(&text, "(print 'before) %s", cases[i][0]);
        assert_outcome(run_in_ghostscript("trap.lisp", text.bytes), 1, "before\n", cases[i][1]);
        buffer_free(&text);
    }
}

static void anything_else_is_refused_by_name_and_place(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"(vector 1 2)", "`vector`"},
        {"(make-vector 1 2)", "`make-vector`"},
        {"(lambda (v) (vset v 0 0))", "`vset`"},
        {"(make-table)", "`make-table`"},
        {"(lambda (x) (table-ref x 1))", "`table-ref`"},
        {"(lambda (x) (TABLE-CALL x 1))", "`table-call`"},
        {"#'table-keys", "`table-keys`"},
        {"(forever 1)", "`forever`"},
        {"(pair+ 1 2 3 4)", "`pair+"},
        {"(read-line)", "`read-line`"},
        {"'(a \"text\")", "a string"},
        {"#\\a", "a character"},
        {"#(1)", "a vector"},
        {"100000000000000000000", "a big integer"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_file("refused.lisp", cases[i][0]);
        Outcome outcome = RONDO("build", "refused.lisp", "--emit", "ps", "-o", "refused.ps");
        assert_contains(outcome.err, "refused.lisp:1:");
        Buffer message = {0};
        buffer_format(&message, "error: %s", cases[i][1]);
        assert_outcome(outcome, 1, "", message.bytes);
        buffer_free(&message);
        assert_false(file_exists("refused.ps"));
    }
}

static void common_lisp_is_refused_at_its_own_place(void **state) {
    (void)state;
    write_file("ordinary.lisp", "(list 1\n  (format nil \"~a\" 2))");
    Outcome outcome = RONDO("build", "--auto", "ordinary.lisp", "--emit", "ps");
    assert_null(strstr(outcome.err, "common-lisp/"));
    assert_outcome(outcome, 1, "", "ordinary.lisp:2:3: error: `format`");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_examples_print_alike),
        cmocka_unit_test(the_forms_and_the_list_library_print_alike),
        cmocka_unit_test(recursion_is_as_deep_as_on_the_machine),
        cmocka_unit_test(odd_names_stay_text),
        cmocka_unit_test(arithmetic_agrees_to_the_bit),
        cmocka_unit_test(a_trap_fails_loudly_after_what_was_printed),
        cmocka_unit_test(anything_else_is_refused_by_name_and_place),
        cmocka_unit_test(common_lisp_is_refused_at_its_own_place),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
