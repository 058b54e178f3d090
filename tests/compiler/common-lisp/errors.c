/* What is refused, what is warned of, and what traps: each by name and place. */
#include "asm/base/buffer.h"
#include "tests/compiler/common-lisp/oracle.h"

enum { HALTED = 0, REFUSED = 1, TRAPPED = 3 };

typedef struct {
    const char *text;
    const char *message;
} Case;

static void check_cases(const Case *cases, int status) {
    for (; cases->text; cases++) {
        TestRun run = test_run((TestProgram){.text = cases->text, .automatic = true});
        assert_contains(run.err, cases->message);
        assert_int_equal(run.status, status);
        test_run_free(&run);
    }
}

static void what_cannot_be_run_faithfully_is_refused(void **state) {
    (void)state;
    static const Case cases[] = {
        {"(in-package :a) (defun f () 1)\n(in-package \"B\") (defmacro f () 2)",
         "test.lisp:2:28: error: `f` is defined in two packages, A and B"},
        {"(defvar *v* 1) (in-package #:b) (defvar *v* 2)", "packages, COMMON-LISP-USER and B"},
        {"(defstruct s a) (in-package 'b) (defstruct s a)", "`make-s` is defined in two packages"},
        {"'#S(point :x 1)", "this is not the name of a structure"},
        {"#*012", "only 0 and 1 may follow `#*`"},
        {NULL, NULL}};
    check_cases(cases, REFUSED);
}

/* Each form is tried where nothing calls it, where the run could reach it, and where it does. */
static void what_is_refused_stops_only_a_run_that_reaches_it(void **state) {
    (void)state;
    static const Case cases[] = {
        {"(rplaca x 1)", "`rplaca` is not supported: it changes a cons"},
        {"(mapcar #'nconc x x)", "`nconc` is not supported"},
        {"(setf (car x) 2)", "`setf` of `car` is not supported"},
        {"(push 2 (cdr x))", "`setf` of `cdr` is not supported"},
        {"(incf (nth 0 x))", "`setf` of `nth` is not supported"},
        {"(progn (defstruct (s (:type list)) a) (setf (s-a x) 1))", "`setf` of `nth` is not"},
        {"(tie x)", "`rplacd` is not supported"},
        {"(joined 1 2)", "`nconc` is not supported"},
        {"(setf (slot-value x 'a) 1)", "`slot-value` is not supported: there is no CLOS"},
        {"(defclass point () ((x :accessor x)))", "`defclass` is not supported"},
        {"(ignore-errors (eval x))", "`eval` is not supported"},
        {"(with-open-file (s \"x\" :direction :input) s)", "`with-open-file` is not supported"},
        {"(let ((*readtable* x)) x)", "`*readtable*` is not supported"},
        {"(setq *debugger-hook* x)", "`*debugger-hook*` is not supported"},
        {"(list '(1 #C(1 2)))", "`#C` is not supported: the machine has no complex numbers"},
        {"(list #.(eval 1))", "`eval` is not supported"},
        {"(list 1d100)", "`1D100` is not supported: floats here are single"},
        {"'(1 . -1l-100)", "`-1L-100` is not supported"},
        {"#2A((1 #C(1 2)))", "`#C` is not supported"},
        {"#\\greek_small_letter_pi", "Unicode's names are not known"},
        {"#P\"x\"", "`#P` is not supported"},
        {"'#1=(a . #1#)", "`#=` is not supported"}};
    static const char *const uses[] = {"", "(f nil)", "(f '((1)))"};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0] * 3; i++) {
        Buffer text = {0};
        buffer_format(&text,
                      "(defmacro tie (x) `(rplacd ,x ,x)) (defmacro joined (&rest x) (nconc x x))\n"
                      "(defun f (x) (when x\n%s))\n%s",
                      cases[i / 3].text, uses[i % 3]);
        TestRun run = test_run((TestProgram){.text = text.bytes, .automatic = true});
        assert_int_equal(run.status, i % 3 == 2 ? TRAPPED : HALTED);
        if (i % 3 == 0) {
            assert_string_equal(run.err, "");
        } else {
            const char *report = strstr(run.err, i % 3 == 2 ? "rondo: trap" : "test.lisp:");
            assert_non_null(report);
            assert_contains(report, cases[i / 3].message);
            assert_contains(report, "test.lisp:");
        }
        test_run_free(&run);
        buffer_free(&text);
    }
}

/* Each is tried where nothing calls it, under a false test and a true one, and where every run
 * would reach it. */
static void what_cannot_be_compiled_stops_only_a_run_that_reaches_it(void **state) {
    (void)state;
    static const Case cases[] = {
        {"(let ((y 1 2)) y)", "the binding `(y 1 2)` has too many parts"},
        {"(return 1)", "there is no block named `nil`"},
        {"(lambda (y y) y)", "`y` is a parameter twice"},
        {"(loop for y in x colect y)", "this does not begin a clause"},
        {"(format t \"~{~a\" x)", "a directive is never closed"},
        {"(setf (1 2) 3)", "this is not a place"},
        {"(first-of)", "`first-of` cannot take the operands"},
        {"(first-of 5)", "`car` gets `5`"},
        {"(list #.(expt 2 100))", "more than 63 bits"},
        {"(macrolet ((m () (ignore-errors (expt 2 100)))) (m))", "more than 63 bits"},
        {"(macrolet ((m (y) (ignore-errors (* 2 y)))) (m 1d100))", "`*` gets"},
        {"(macrolet ((m () `',#'car)) (m))", "a macro has put a function"},
        {"'#S(point :x 1)", "this is not the name of a structure"}};
    static const struct {
        const char *test, *use;
        int status;
    } uses[] = {{"when x", "", HALTED},
                {"when x", "(f nil)", HALTED},
                {"when x", "(f '(1))", TRAPPED},
                {"progn", "(f nil)", REFUSED}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0] * 4; i++) {
        Buffer text = {0};
        buffer_format(&text, "(defmacro first-of (x) (car x))\n(defun f (x) (%s\n%s))\n%s",
                      uses[i % 4].test, cases[i / 4].text, uses[i % 4].use);
        TestRun run = test_run((TestProgram){.text = text.bytes, .automatic = true});
        assert_contains(run.err, "test.lisp:3:");
        assert_contains(run.err, uses[i % 4].status == REFUSED ? ": error: " : ": warning: ");
        assert_int_equal(run.status, uses[i % 4].status);
        assert_contains(run.status == TRAPPED ? strstr(run.err, "rondo: trap") : run.err,
                        cases[i / 4].message);
        test_run_free(&run);
        buffer_free(&text);
    }
}

static void a_macro_that_fails_leaves_nothing_half_done(void **state) {
    (void)state;
    assert_prints("1\n", .automatic = true,
                  .text = "(defvar *v* 1) (defmacro bad () (let ((*v* 2)) (car *v*)))"
                          "(defun f () (bad)) (defmacro good () *v*) (good)");
    static const Case cases[] = {
        {"(defvar *v* 1) (setq *v* (progn (setq *v* 2) (mod (expt 2 100) 7)))"
         "(defmacro m () *v*) (defun f () (m))\n(m)",
         "test.lisp:2:1: error"},
        {NULL, NULL}};
    check_cases(cases, REFUSED);
}

static void malformed_forms_are_errors(void **state) {
    (void)state;
    static const Case cases[] = {
        {"(if)", "`if` needs at least 2 operands"},
        {"(if 1 2 3 4)", "test.lisp:1:11: error: `if` takes at most 3 operands"},
        {"(let ((x 1 2)) x)", "the binding `(x 1 2)` has too many parts"},
        {"(let x x)", "the bindings must be a list"},
        {"(let ((t 1)) t)", "`t` is a constant, and cannot be bound"},
        {"(defconstant +c+ 1) (setq +c+ 2)", "`+c+` is a constant, and cannot be assigned"},
        {"(defun f (x x) x)", "`x` is a parameter twice"},
        {"(defun f (&key a &optional b) a)", "`&optional` is out of place"},
        {"(return 1)", "there is no block named `nil`"},
        {"(tagbody (go far))", "there is no tag named `far`"},
        {"(1 2)", "the first element of a form must be a symbol"},
        {"(+ 1 . 2)", "a form must be a list"},
        {"#'when", "`when` is a macro or a special form"},
        {"(dolist x x)", "`dolist` begins with (variable list [result])"},
        {"(loop for x in '(1) colect x)", "test.lisp:1:21: error: this does not begin a clause"},
        {"(format t \"~{~a\" nil)", "a directive is never closed"},
        {"(defmacro m (a) a) (m)", "test.lisp:1:20: error: `m` cannot take the operands"},
        {"(defmacro m (a) (car a)) (m 5)", "`car` gets `5` and needs a"},
        {"(defmacro m () (error \"no ~a\" 'way)) (m)", "error: no way"},
        {"(defmacro m () (later)) (m) (defun later () 1)", "`later`, which is not yet defined"},
        {"(defvar *a* 1) (defvar *b* *a*) (setq *a* 2) (defmacro m () (+ *a* *b*)) (m)",
         "a value that `*a*` had earlier"},
        {"(defmacro m () (1+ (list #'car (make-hash-table)))) (m)", "`1+` gets `("},
        {"(defmacro m () `(let (,(list #'car 1)) 2)) (m)", "a variable must be a symbol"},
        {"(defmacro m () `(list ',#'car)) (m)", "a macro has put a function"},
        {"(let ((x 1)) (macrolet ((m () x)) (m)))", "`x`, which has no value until the program"},
        {NULL, NULL}};
    check_cases(cases, REFUSED);
}

static void macros_are_bounded(void **state) {
    (void)state;
    static const Case cases[] = {
        {"(defmacro m () '(list (m))) (m)", "nested more than 2500 deep"},
        {"(defmacro m () '(m)) (m)", "nested more than 2500 deep"},
        {"(defun f (n) (1+ (f n))) (defmacro m () (f 1)) (m)", "recurses more than"},
        {"(defmacro m () (tagbody again (go again))) (m)", "is still running after"},
        {"(defmacro m () (let ((x nil)) (dotimes (i 99 `',x) (setq x (cons x x))))) (m)",
         "the program has more than"},
        {"(defmacro m () (let ((v (vector 0))) (setf (aref v 0) v))) (m)", "nested more than"},
        {NULL, NULL}};
    check_cases(cases, REFUSED);
}

static void what_is_known_only_at_run_time_traps(void **state) {
    (void)state;
    static const Case cases[] = {
        {"(funcall (car '(nconc)) nil nil)", "`nconc` is not supported"},
        {"(let ((l (list 1 0)))\n (nsubstitute 9 0 l) l)", "test.lisp:2:2: note"},
        {"(defun mend (l) (nsubstitute-if 9 #'zerop l)) (mend (list 0)) 1",
         "`nsubstitute` of a list"},
        {"(mapc (lambda (l) (nsubstitute 9 0 l)) '((0)))", "`nsubstitute` of a list"},
        {"(fboundp (intern \"CADDAR\"))", "this standard name was not compiled in"},
        {"(boundp (intern \"PI\"))", "this standard name was not compiled in"},
        {"(logand (/ 1 2) 3)", "wrong type of operand: 1/2"},
        {"(defstruct a x) (defstruct b y) (a-x (make-b))", "(#S(b :y nil) a)"},
        {"(defstruct a x) (setf (a-x (vector 1 2)) 3)", "this value is not of this type"},
        {"(when (car '(nil)) (defun f () 1)) (f)", "undefined function: f"},
        {"(defun f () 1) (fmakunbound 'f) (f)", "undefined function: f"},
        {"(mapcar (car '(missing)) '(1))", "missing was called: it is an undefined function"},
        {"(handler-case (car (car '(5))) (arithmetic-error () 1))", "wrong type of operand"},
        {"(setf (elt (list 1) 0) 2)", "a list cannot be changed in place"},
        {"(fill (list 1) 0)", "a list cannot be changed in place"},
        {"(setf (aref \"abc\" 0) #\\x)", "this string cannot be changed"},
        {"(error \"~a is ~s\" 'it \"bad\")", "it is \"bad\""},
        {"(define-condition late (error) () (:report \"too late\")) (error 'late)", "too late"},
        {"(ecase (car '(3)) (1 1))", "no clause of ecase matches"},
        {"(throw 'nowhere 1)", "throw to a tag that nothing catches"},
        {"(funcall (block b (lambda () (return-from b 1))))", "a block that has ended"},
        {"(aref (make-array '(2 2)) 0 2)", "index out of range"},
        {"(defvar *x*) *x*", "read before it has a value"},
        {"(missing 1)", "undefined function"},
        {"(funcall 'missing 1)", "undefined function: missing"},
        {"(funcall (car '(missing list)) 1)", "undefined function"},
        {"(defun f (&key a) a) (apply #'f '(:b 1))", "argument count mismatch"},
        {"(destructuring-bind (a b) (list 1) (list a b))", "does not fit the lambda list"},
        {NULL, NULL}};
    check_cases(cases, TRAPPED);
}

static void what_may_never_be_reached_is_a_warning(void **state) {
    (void)state;
    static const Case cases[] = {
        {"(defun f (x) (if x (gone x) 1)) (f nil)",
         "test.lisp:1:20: warning: the function `gone` is not defined"},
        {"(defun square (x) x) (defun f () (sqare 1))", "did you mean `square`?"},
        {"(defun f () (m)) (defmacro m () 1)", "it is a macro further on"},
        {"(defun f (a) a) (defun g () (f 1 2))", "warning: `f` cannot take 2 arguments"},
        {"(setq loose 1) loose", "warning: the variable `loose` is not declared"},
        {"(defvar *n* 0) (defmacro m () (incf *n*)) (m) *n*", "this macro assigns `*n*`"},
        {"(defmacro m () (setf (get 'a 'b) 1)) (m) (get 'a 'b)", "changes a property list"},
        {"(defvar *h* (make-hash-table)) (defmacro m () (setf (gethash 1 *h*) 2))\n(m)",
         "test.lisp:2:1: warning: this macro changes the program's data"},
        {"(let ((n 0)) (defun next () (incf n))) (defmacro m () (next)) (m)", "the program's data"},
        {"(defun mark (row)\n  (setf (getf row :seen) t))",
         "test.lisp:2:3: warning: `setf` of `getf` makes a new list, which nothing uses"},
        {"(dolist (row (list (list :a 1))) (remf row :a))", "warning: `remf` makes a new list"},
        {"(let ((l (list 1 2))) (delete 2 l) l)", "test.lisp:1:23: warning: `delete` makes a new"},
        {"(defun f (x) (setf (part x) 1))", "warning: the function `(setf part)` is not defined"},
        {"(let ((l (list 2 1))) (sort l #'<) l)", "test.lisp:1:23: warning: `sort` makes a new"},
        {"(defun flip (l) (nreverse l))\n(flip nil) 1", "test.lisp:2:1: warning: `nreverse` makes"},
        {"(defun as (type) (coerce 1 type))\n(as 'double-float)", "2:6: warning: this double"},
        {"double-float-epsilon", "test.lisp:1:1: warning: this double float"},
        {"(defmacro m () 1) (when (car '(nil)) (defmacro m () 2))", "this macro replaces `m`"},
        {"(cos pi)", "test.lisp:1:6: warning: this double float"},
        {NULL, NULL}};
    check_cases(cases, HALTED);
}

static void a_program_may_define_any_name(void **state) {
    (void)state;
    assert_prints("(mine (2 1) 5)\n", .automatic = true,
                  .text = "(defvar list 5) (defvar item 6) (declare (special stray))"
                          "(defun f () (nconc))"
                          "(defun nconc () 'mine) (defun revappend (a b) (list a b))"
                          "(list (f) (reverse (loop for x in '(1 2) collect x)) list)");
}

static void what_is_faithful_gets_no_message(void **state) {
    (void)state;
    TestRun run = test_run((TestProgram){
        .automatic = true,
        .text = "(defun one () 0) (in-package :cl-user) (defun one () 1) (defvar *p* nil)"
                "(defpackage :mine (:use :cl) (:shadow length)) (in-package :mine)"
                "(defun length (x) (+ (one) (cl:length x) (funcall #'common-lisp:length x)))"
                "(defun mark (row) (setf (getf row :a) 1 (getf *p* :b) 2) (delete :a row))"
                "(let ((v (vector 2 1))) (sort v #'<) (nsubstitute 0 1 v) v)"
                "(defun mend (l) (setq l (nsubstitute 9 0 l))) (mend '(0)) (nsubstitute 9 0 '(1))"
                "(list (length '(a b)) (mark nil) *p*)"});
    assert_string_equal(run.err, "");
    assert_string_equal(run.out, "(5 (1) (:b 2))\n");
    test_run_free(&run);
}

static void a_warning_goes_only_to_a_stream_of_the_program(void **state) {
    (void)state;
    assert_prints("\"WARNING: mind 2\n\"\n", .automatic = true,
                  .text = "(warn \"mind 1\")"
                          "(with-output-to-string (*error-output*) (warn \"mind ~a\" 2))");
}

static void a_linearity_error_names_the_flag(void **state) {
    (void)state;
    TestRun run = test_run((TestProgram){.text = "(defun f (x) (* x x)) (f 2)"});
    assert_int_equal(run.status, REFUSED);
    assert_contains(run.err, "--auto");
    test_run_free(&run);
}

static void an_error_in_a_macro_names_its_line_too(void **state) {
    (void)state;
    static const Case cases[] = {
        {"(defmacro first-of (x)\n  (car x))\n\n(first-of 5)", "test.lisp:4:1: error"},
        {"(defmacro first-of (x)\n  (car x))\n\n(first-of 5)",
         "test.lisp:2:3: note: the macro `first-of` had come to here"},
        {"(defun part (x)\n (cdr x))\n(defmacro m (x)\n (part x))\n(m 5)",
         "test.lisp:4:2: note: from here, in `m` itself"},
        {NULL, NULL}};
    check_cases(cases, REFUSED);
}

/* `pattern` has the number of the repetition for each @. */
static TestRun run_repeated(const char *before, const char *pattern, int times, const char *after) {
    Buffer text = {0};
    buffer_add_text(&text, before);
    for (int i = 0; i < times; i++) {
        for (const char *next = pattern; *next != '\0'; next++) {
            if (*next == '@') {
                buffer_format(&text, "%d", i);
            } else {
                buffer_add_byte(&text, *next);
            }
        }
    }
    buffer_add_text(&text, after);
    TestRun run = test_run((TestProgram){.text = text.bytes, .automatic = true});
    buffer_free(&text);
    return run;
}

static void large_programs_run_or_name_the_limit(void **state) {
    (void)state;
    TestRun run = run_repeated("", "(defun f@ (x) (+ x @))", 2500,
                               "(list (funcall (read-from-string \"f7\") 1)"
                               "      (funcall (read-from-string \"f2499\") 1))");
    assert_string_equal(run.out, "(8 2500)\n");
    test_run_free(&run);
    run = run_repeated("", "(defstruct s@ a)", 1300, "(princ (make-s1299 :a 1)) 2");
    assert_contains(run.out, "(s1299 :a 1)");
    test_run_free(&run);
    run = run_repeated("(defun f (x) (case x ", "(@ '(@))", 5000, ")) (f 1)");
    assert_contains(run.err, "has 5000 clauses, each one deeper than the last, and forms may be "
                             "nested at most 2500 deep");
    test_run_free(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_cannot_be_run_faithfully_is_refused),
        cmocka_unit_test(what_is_refused_stops_only_a_run_that_reaches_it),
        cmocka_unit_test(what_cannot_be_compiled_stops_only_a_run_that_reaches_it),
        cmocka_unit_test(a_macro_that_fails_leaves_nothing_half_done),
        cmocka_unit_test(malformed_forms_are_errors),
        cmocka_unit_test(macros_are_bounded),
        cmocka_unit_test(an_error_in_a_macro_names_its_line_too),
        cmocka_unit_test(large_programs_run_or_name_the_limit),
        cmocka_unit_test(what_is_known_only_at_run_time_traps),
        cmocka_unit_test(what_may_never_be_reached_is_a_warning),
        cmocka_unit_test(a_program_may_define_any_name),
        cmocka_unit_test(what_is_faithful_gets_no_message),
        cmocka_unit_test(a_warning_goes_only_to_a_stream_of_the_program),
        cmocka_unit_test(a_linearity_error_names_the_flag)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
