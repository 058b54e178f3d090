/* Each error names its place, its cause and a way out. */
#include "tests/compiler/linear/harness.h"

static void a_variable_used_twice(void **state) {
    (void)state;
    assert_refused("(defun area (w)\n  (* w w))", "test.lisp:2:8: error: `w` is used twice",
                   "test.lisp:2:6: note: it was first used here", "(let* ((w w2 (dup w))) ...)",
                   "--auto");
    assert_refused("(defun f (x) (list (lambda () x) x))", "1:34: error: `x` is used twice");
    assert_refused("(defun f (x) (if x x x))", "`x` is used twice");
    assert_refused("(defun f (x) (kill x) (if-null x 1 2))",
                   "`x` is tested after it has been used");
}

static void a_variable_never_used(void **state) {
    (void)state;
    assert_refused("(defun f (kept spare) kept)", "1:16: error: `spare` is never used",
                   "(kill spare)", "--auto");
    assert_refused("(defun f (x) (if-null x 1 2))", "`x` is never used",
                   "1:23: note: this test does not use it up");
    assert_refused("(let* ((x 1) (x 2)) x)", "1:9: error: `x` is never used",
                   "1:15: note: this other `x` hides it");
    assert_refused("(dlet* (((a . b) '(1))) a)", "`b` is never used");
    assert_refused("(defun f (x) (list (lambda () (if-null x 1 2)) x))",
                   "this closure takes `x`, but only tests it");
}

static void arms_that_differ(void **state) {
    (void)state;
    assert_refused("(defun f (c x)\n (if c\n  x\n  0))",
                   "4:3: error: `x` is used in one arm but not in this one",
                   "3:3: note: the other arm uses it here", "(kill x)", "--auto");
    assert_refused("(defun f (c x) (when c x))", "the arm that this form leaves out");
    assert_refused("(defun f (a b) (and a b))", "`b` is used in one arm");
    assert_refused("(defun f (a b) (cond (a 1) (b 2) (t 3)))", "`b` is used in one arm");
}

static void labels_free_only_what_they_capture(void **state) {
    (void)state;
    assert_refused("(defun f (a) (labels ((g () 1)) (+ a a)))", "`a` is used twice");
    assert_refused("(defun f (a) (labels ((g (x) (+ a x x))) (g 1)))", "`x` is used twice");
    assert_refused("(defun f (a) (+ (labels ((g () a)) (g)) a))", "`a` is used twice");
    assert_refused("(defun f (a) (kill a) (labels ((g () a)) (g)))", "`a` is used twice");
    assert_refused("(labels ((g () 1) (g () 2)) (g))", "`g` is defined twice");
}

static void wrong_counts(void **state) {
    (void)state;
    assert_refused("(defun f (x) x)\n(f 1 2)", "2:1: error: `f` takes 1 argument, but is given 2",
                   "1:8: note: it is defined here");
    assert_refused("(cons 1)", "`cons` takes 2 arguments, but is given 1");
    assert_refused("(defun f (a &rest r) (cons a r)) (f)", "at least 1 argument");
    assert_refused("(list (dup 1))", "`(dup 1)` gives 2 values, where 1 is wanted", "let*");
    assert_refused("(let* ((a b 1)) (+ a b))", "gives 1 value, where 2 are wanted");
    assert_refused("(list (print 1))", "`print` gives 0 values");
    assert_refused("(defun a (n) (if-zerop n (dup n) (b n))) (defun b (n) (a (1- n))) (list (b 1))",
                   "`b` gives 2 values");
    assert_refused("(pair+ 1 2 3)", "takes pairs");
}

static void unknown_names(void **state) {
    (void)state;
    assert_refused("(revers nil)", "there is no function `revers`", "did you mean `reverse`?");
    assert_refused("(defun f (total) totl)", "there is no variable or constant `totl`",
                   "did you mean `total`?");
    assert_refused("(defun f (g) (g 1))", "(funcall g ...)");
    assert_refused("(mapcar length nil)", "#'length");
    assert_refused("#'if", "special form");
}

static void ordinary_common_lisp_is_sent_to_auto(void **state) {
    (void)state;
    assert_refused("(defvar *x* 1)", "Linear Lisp has no `defvar`", "--auto");
    assert_refused("(dolist (x '(1)) (print x))", "Linear Lisp has no `dolist`", "--auto");
    assert_refused("(defun f (&optional x) x)", "`&optional`", "--auto");
}

static void malformed_forms(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"(defun)", "malformed `defun`"},
        {"(defun 5 ())", "cannot be the name of a function"},
        {"(defun f x)", "needs a list of parameters"},
        {"(defun f (1))", "cannot be the name of a variable"},
        {"(defun f (x x) x)", "bound twice"},
        {"(defun f (&rest))", "`&rest` is out of place"},
        {"(defun if ())", "special form"},
        {"(defun f ()) (defun f ())", "twice"},
        {"(defun f () (defun g ()))", "top level"},
        {"(defconstant +a+)", "malformed `defconstant`"},
        {"(defconstant +a+ 1) (defconstant +a+ 1)", "defined twice"},
        {"(defconstant +a+ 1) (let ((+a+ 2)) +a+)", "is a constant"},
        {"(if 1)", "(if test then else)"},
        {"(if-null (list) 1 2)", "tests a variable"},
        {"(let 5)", "list of bindings"},
        {"(let (5) 1)", "a binding is a list"},
        {"(dlet* ((a . b) '(1)) a)", "count the parentheses"},
        {"(dlet* (((a a) '(1 2))) a)", "bound twice"},
        {"(dlet* (((a 1) '(1 1))) a)", "cannot be the name of a variable"},
        {"(with-anchored-pointer x 1 x)", "parentheses of their own"},
        {"(cond 1)", "a clause of `cond`"},
        {"(labels (f) 1)", "takes definitions"},
        {"(lambda x x)", "needs a list of parameters"},
        {"(1 2)", "quote a list"},
        {"(+ 1 . 2)", "proper list"},
        {"(function 1)", "name of a function"},
        {"`(1 . ,@nil)", ",@"},
        {"(%op nonesuch)", "no such instruction"},
        {"(%op roll2 1 2)", "fixed effect"},
        {"(%op global)", "name of a global"},
        {"(%op cons 1)", "takes 2 arguments"},
        {"(%values -1 1)", "number of values"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_refused(cases[i][0], "test.lisp:1:", cases[i][1]);
    }
}

static void each_definition_has_its_own_error(void **state) {
    (void)state;
    assert_refused("(defun f (a) 1)\n(defun g (b) 1)", "`a` is never used", "`b` is never used");
}

static void every_reading_error_is_reported(void **state) {
    (void)state;
    assert_refused("(list a:b:c\n  1e99 #\\nonesuch)\n  (list ,x))", "1:7: error: a colon",
                   "2:3: error: this number", "2:8: error", "3:9: error: this comma",
                   "3:12: error: this `)` closes nothing");
    assert_refused("(a . b c)\n(list\n(list 1 . )", "1:8: error: only one datum", "3:9: error");
    assert_refused("(defun f ()\n(defun g ()\n(f)", "1:1: error: this `(` is never closed",
                   "2:1: error: this `(` is never closed");
    TestRun run =
        test_run((TestProgram){.text = "f: ['(1 . ) ]\ng: [1+]\nmain: [( f]", .path = "a.s"});
    assert_contains(run.err, "a.s:1:9: error");
    assert_contains(run.err, "a.s:3:8: error");
    test_run_free(&run);
}

static void a_trap_after_a_tail_call_shows_the_latest_line(void **state) {
    (void)state;
    assert_traps("(defun f (n xs)\n  (if-zerop n (progn (kill n)\n    (revappend xs nil))\n"
                 "    (f (1- n) xs)))\n(f 300000 5)",
                 "test.lisp:3:5: note: the program's latest line, in `f`");
    TestRun run = test_run((TestProgram){
        .text = "(defun f (c)\n  (if (eql c #\\y)\n    (revappend 1 nil)\n    (append 2 nil)))\n"
                "(list (f (read-char)))",
        .input = "y",
        .unoptimized = true});
    assert_contains(run.err, "test.lisp:3:5: note: the program's latest line");
    assert_contains(run.err, "called from `main` at test.lisp:5");
    test_run_free(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_variable_used_twice),
        cmocka_unit_test(a_variable_never_used),
        cmocka_unit_test(arms_that_differ),
        cmocka_unit_test(labels_free_only_what_they_capture),
        cmocka_unit_test(wrong_counts),
        cmocka_unit_test(unknown_names),
        cmocka_unit_test(ordinary_common_lisp_is_sent_to_auto),
        cmocka_unit_test(malformed_forms),
        cmocka_unit_test(each_definition_has_its_own_error),
        cmocka_unit_test(every_reading_error_is_reported),
        cmocka_unit_test(a_trap_after_a_tail_call_shows_the_latest_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
