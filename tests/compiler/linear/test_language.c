/* What programs mean. Each runs at -O0 and optimised, under --check, and must leak nothing. */
#include "tests/compiler/linear/harness.h"

#include "tools/compiler/linear/convert.h"

#include <stdio.h>
#include <stdlib.h>

static void the_last_form_gives_the_results(void **state) {
    (void)state;
    assert_gives("(list 1) (print 2) (values 3 'a \"s\" :key)", "2\n3\na\n\"s\"\n:key\n");
    assert_gives("(values)", "");
    assert_gives("", "");
    assert_gives("(f) (defun f () (print 1))", "1\n");
    assert_gives("(progn (defun f () 1) (defconstant +c+ 2) (+ (f) +c+))", "3\n");
}

static void bodies_kill_all_but_their_last_form(void **state) {
    (void)state;
    assert_gives("(defun f (x y) \"doc\" (declare (fixnum x)) x (dup y) 5) (f (list 1) (list 2))",
                 "5\n");
    assert_gives("(defun f () \"only\") (defun g ()) (values (f) (g) (progn))",
                 "\"only\"\nnil\nnil\n");
}

static void let_is_parallel_and_let_star_sequential(void **state) {
    (void)state;
    assert_gives("(let ((a 1) (b 2)) (let ((a b) (b a)) (list a b)))", "(2 1)\n");
    assert_gives("(let* ((a 1) (a b (dup a)) (a (1+ a)) ((print b)) c) (list a c))",
                 "1\n(2 nil)\n");
    assert_gives("(let* ((_ r (divmod 17 5))) r)", "2\n");
}

static void patterns_take_lists_apart(void **state) {
    (void)state;
    assert_gives(
        "(dlet* (((a (b . c) _ . d) (list 1 (cons 2 3) (list 0) 4)) (e d)) (list a b c e))",
        "(1 2 3 (4))\n");
    assert_gives("(%dlet* (((a b c) '(1)) ((d) '(2 3))) (list a b c d))", "(1 nil nil 2)\n");
    assert_traps("(defun f (x) (dlet* (((a _) x)) a)) (f '(1))", "pattern");
    assert_traps("(defun f (x) (dlet* (((a _) x)) a)) (f '(1 2 3))", "pattern");
    assert_traps("(defun f (x) (dlet* (((_ . _) x)) 1)) (f nil)", "pattern");
}

static void choices(void **state) {
    (void)state;
    assert_gives(
        "(defun sign (x) (cond ((if-zerop x t nil) x) (t (if-minusp x (progn x -1) (progn x 1)))))"
        "(list (sign -4) (sign 0) (sign 4))",
        "(-1 0 1)\n");
    assert_gives(
        "(list (cond) (cond (nil 1)) (cond ((list 1))) (if nil 1) (when t 1) (unless t 1))",
        "(nil nil (1) nil 1 nil)\n");
    assert_gives(
        "(list (and) (and 1 2) (and nil 2) (or) (or nil (list 3)) (or 4 (progn (print 0) 0)))",
        "(t 2 nil nil (3) 4)\n");
    assert_gives("(defun f (x) (if-atom x (print 'atom) (print 'cell)) x) (f (list 1))",
                 "cell\n(1)\n");
}

static void primitives_take_any_number_of_arguments(void **state) {
    (void)state;
    assert_gives(
        "(list (+) (*) (- 3) (/ 4) (- 10 1 2) (/ 12 2 3) (min 3 1 2) (max 3 5 4) (logand 7 6 12))",
        "(0 1 -3 0.25 7 2 1 5 4)\n");
    assert_gives("(list (< 1 2 3) (< 1 3 2) (= 1) (>= 3 3 1) (/= 1 2))", "(t nil t t t)\n");
    assert_gives("(list (append) (append '(1)) (append '(1) '(2) 3) (list* 1 2 '(3)))",
                 "(nil (1) (1 2 . 3) (1 2 3))\n");
    assert_gives("(l< 1 2)", "t\n1\n2\n");
    assert_gives("(pair* 2 3 4 5)", "6\n20\n");
    assert_gives("(fft4 1 0 1 0 1 0 1 0)", "4.0\n0.0\n0.0\n0.0\n0.0\n0.0\n0.0\n0.0\n");
    assert_traps("(+ 'a)", "type");
}

static void primitives_are_functions_too(void **state) {
    (void)state;
    assert_gives("(defun call2 (f) (funcall f 7 2)) (mapcar #'call2 (list #'+ #'- #'< #'list "
                 "#'cons #'max #'vector))",
                 "(9 5 nil (7 2) (7 . 2) 7 #(7 2))\n");
    assert_gives("(list (apply #'+ 1 2 '(3 4)) (apply #'- '(1)) (apply #'< '(1 2 3)) (funcall "
                 "#'funcall #'list))",
                 "(10 -1 t nil)\n");
    assert_gives("(apply #'values '(1 2))", "1\n2\n");
    assert_gives("(funcall #'dup 1)", "1\n1\n");
    assert_gives("(defun f (x) (1+ x)) (list (funcall 'f 1) (funcall 'car '(3)) (apply '+ '(1 3)))",
                 "(2 3 4)\n");
    assert_traps("(funcall 'no-function 1)", "type");
    assert_traps("(labels ((f () 1)) (funcall 'f))", "type");
    assert_traps("(apply #'- nil)", "argument count");
    for (const Primitive *primitive = primitive_table; primitive->name != NULL; primitive++) {
        char text[64];
        snprintf(text, sizeof text, "(kill (list #'%s))", primitive->name);
        assert_prints("", .text = text, .unoptimized = true);
    }
}

static void division_by_a_power_of_two_is_right_for_every_number(void **state) {
    (void)state;
    assert_gives("(defun f (x) (declare (%free)) (list (mod x 8) (rem x 8) (/ x 2)))"
                 "(defun q (x) (quotient x 8))"
                 "(values (f 14) (f -14) (f -15) (f 0) (f 9.5) (f 100000000000000000006) (q 15) (q "
                 "-15) (q 100000000000000000006))",
                 "(6 6 7)\n(2 -6 -7)\n(1 -7 -7.5)\n(0 0 0)\n(1.5 1.5 4.75)\n(6 6 "
                 "50000000000000000003)\n1\n-1\n12500000000000000000\n");
}

static void backquote(void **state) {
    (void)state;
    assert_gives("(let ((a 1) (b '(2 3)) (c 4)) `(x (,a) ,@b y . ,c))", "(x (1) 2 3 y . 4)\n");
    assert_gives("(let ((a 1) (b '(2 3))) `#(,a ,@b))", "#(1 2 3)\n");
    assert_gives("(list `a `(a b) `,(+ 1 2) `(,@'(1)) `(,@nil . 2))", "(a (a b) 3 (1) 2)\n");
}

static void effects_happen_from_left_to_right(void **state) {
    (void)state;
    const char *echo = "(defun echo (x) (let* ((x y (dup x))) (print y) x))"
                       "(defun f (a b) (+ (echo a) (- (echo 2) (echo b)) (car (list (echo 4)))))"
                       "(f 1 3)";
    assert_gives(echo, "1\n2\n3\n4\n4\n");
    for (int plain = 0; plain < 2; plain++) {
        TestRun run = test_run((TestProgram){
            .text =
                "(defun f (a b) (list (progn (print 1) 0) (/ 1 a) (progn (print b) 0))) (f 0 2)",
            .unoptimized = plain});
        assert_int_equal(run.status, 3);
        assert_string_equal(run.out, "1\n");
        test_run_free(&run);
    }
}

static void closures_own_what_they_capture(void **state) {
    (void)state;
    assert_gives("(defun pair (a) (lambda (b) (lambda () (list a b))))"
                 "(let* ((f g (dup (pair (list 1))))) (kill (pair 0)) (list (funcall (funcall f "
                 "2)) (funcall (funcall g 3))))",
                 "(((1) 2) ((1) 3))\n");
    assert_gives("((lambda (x) (1+ x)) 1)", "2\n");
    assert_gives("(let ((k 5)) (funcall (lambda (a &rest r) (list a r k)) 1 2 3))",
                 "(1 (2 3) 5)\n");
    assert_traps("(funcall (lambda (x) x) 1 2)", "argument count");
    assert_traps("(1+ (funcall (lambda () (values 1 2))))", "result count");
    assert_traps("(funcall 5)", "type");
}

static void a_count_of_values_may_vary(void **state) {
    (void)state;
#define VARIES "(defun f (x) (if x (values 1 (list 2)) (values)))"
    assert_gives(VARIES
                 "(f t) (let* ((a b (f t))) (list a b (%values 1 (f nil)) (%value-list (f t))))",
                 "(1 (2) nil (1 (2)))\n");
    assert_traps(VARIES "(list (f t))", "result count");
    assert_gives("(defun two () (values 1 2)) (values (%values 1 (two)) (%value-list (two)) "
                 "(%value-list (%values 3 (two))))",
                 "1\n(1 2)\n(1 2 nil)\n");
    assert_gives("(defun fail (x) (%op trap-error x)) (defun f (x) (let* ((a b (if x (dup 1) (fail "
                 "0)))) (+ a b))) (f t)",
                 "2\n");
}

static void labels_use_their_environment_freely(void **state) {
    (void)state;
    assert_gives("(let ((a (list 1)) (b 2)) (labels ((f (n) (if-zerop n (progn n nil) (cons a (g "
                 "(1- n))))) (g (n) (cons b (f n))))"
                 "(list a (f 2) a)))",
                 "((1) ((1) 2 (1) 2) (1))\n");
    assert_gives("(let ((a (list 1))) (labels ((unused () a)) 2))", "2\n");
    assert_gives("(defun make (a b) (labels ((outer (x) (labels ((inner () (list a x (other)))) "
                 "#'inner)) (other () b)) #'outer))"
                 "(funcall (funcall (make 1 (list 3)) 2))",
                 "(1 2 (3))\n");
    assert_gives("(let ((a 1) (b 2)) (labels ((f (x) (if x (values a b) a))) (kill #'f) (list (f "
                 "nil) (%value-list (f t)))))",
                 "(1 (1 2))\n");
    assert_gives("(labels ((list (&rest xs) (reverse xs))) (list 1 2))", "(2 1)\n");
}

static void constants_are_evaluated_once(void **state) {
    (void)state;
    assert_gives(
        "(defconstant +l+ (progn (print 'made) (list 1))) (defun f () +l+) (list (f) (eq (f) +l+))",
        "made\n((1) t)\n");
    assert_gives("(defconstant +q+ '(1)) (defun f () +q+) (eq (f) +q+)", "t\n");
    assert_traps("(defun f () +late+) (f) (defconstant +late+ (list 1)) 1",
                 "before it has a value");
}

static void a_program_may_take_the_librarys_names(void **state) {
    (void)state;
    assert_gives(
        "(defun append (a b) (+ a b)) (defun kill (x) x) (defun main () 'mine) (defun when (x) x)"
        "(list (append 1 2) `(,@'(1) 2) (kill 3) (main) (when 4) (funcall #'append 2 3))",
        "(3 (1 2) 3 mine 4 5)\n");
}

static void op_reaches_the_machine(void **state) {
    (void)state;
    assert_gives("(%op set-global g (%op gather2 1 2)) (%op spread2 (%op global g))", "1\n2\n");
    assert_gives(
        "(let* ((a b (dup (list 1))) (a alone (%op unshared2 a))) (length b) (let* ((a now "
        "(%op unshared2 a))) (list alone now a)))",
        "(nil t (1))\n");
    assert_traps("(defun f (i unused) (%op trap-index i)) (f 7 8)", "index out of range");
}

static void lisp_and_assembly_call_each_other(void **state) {
    (void)state;
    write_file("a.s", "swapped: [roll2 minus] main: ['1 '5 swapped constant +c+]");
    write_file("b.lisp", "(defconstant +c+ (list 1)) (defun minus (a b) (- a b))");
    assert_outcome(RONDO("run", "a.s", "b.lisp"), 0, "4\n(1)\n", NULL);
    assert_outcome(RONDO("run", "a.s", "b.lisp", "-e", "(1+ (swapped 3 10))"), 0, "8\n", NULL);
}

static void the_manual_lists_every_form_and_primitive(void **state) {
    (void)state;
    char *manual = read_file(RONDO_SOURCE_DIR "/docs/linear-lisp.md", NULL);
    char written[64];
    for (const Form *form = form_table; form->name != NULL; form++) {
        snprintf(written, sizeof written, "`%s", form->shape);
        bool by_name = strncmp(form->name, "if-", 3) == 0 || form->shape[0] == '`';
        assert_contains(manual, by_name ? form->name + (form->name[0] == '%') : written);
    }
    for (const Primitive *primitive = primitive_table; primitive->name != NULL; primitive++) {
        snprintf(written, sizeof written, "`%s`", primitive->name);
        assert_contains(manual, written);
    }
    free(manual);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_last_form_gives_the_results),
        cmocka_unit_test(bodies_kill_all_but_their_last_form),
        cmocka_unit_test(let_is_parallel_and_let_star_sequential),
        cmocka_unit_test(patterns_take_lists_apart),
        cmocka_unit_test(choices),
        cmocka_unit_test(primitives_take_any_number_of_arguments),
        cmocka_unit_test(primitives_are_functions_too),
        cmocka_unit_test(division_by_a_power_of_two_is_right_for_every_number),
        cmocka_unit_test(backquote),
        cmocka_unit_test(effects_happen_from_left_to_right),
        cmocka_unit_test(closures_own_what_they_capture),
        cmocka_unit_test(a_count_of_values_may_vary),
        cmocka_unit_test(labels_use_their_environment_freely),
        cmocka_unit_test(constants_are_evaluated_once),
        cmocka_unit_test(a_program_may_take_the_librarys_names),
        cmocka_unit_test(op_reaches_the_machine),
        cmocka_unit_test(lisp_and_assembly_call_each_other),
        cmocka_unit_test(the_manual_lists_every_form_and_primitive),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
