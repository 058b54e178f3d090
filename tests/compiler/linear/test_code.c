/* The code that is emitted, and what the debugger is told about it. */
#include "tests/compiler/linear/harness.h"

#include <stdlib.h>

/* The functions of Baker's paper on permutation stacks. */
static const char paper[] =
    "(defun identity (x) x)"
    "(defun five (x) x 5)"
    "(defun square (x) (let* ((x y (dup x))) (* x y)))"
    "(defun quadratic (a b c) (let* ((a a2 (dup a)) (b b2 (dup b)))"
    "  (/ (+ (- b2) (sqrt (- (square b) (* 4 (* a c))))) (* 2 a2))))"
    "(defun abs (x) (if-minusp x (- x) x))"
    "(defun append (x y) (if-atom x (progn x y) (dlet* (((a . d) x)) (cons a (append d y)))))"
    "(defun append-kernel (x y f) (if-atom x (progn x f y)"
    "  (dlet* (((a . d) x)) (let* ((f g (dup f))) (cons a (funcall g d y f))))))"
    "(defun append2 (x y) (let* ((f g (dup #'append-kernel))) (funcall g x y f)))"
    "(defun fact (n f) (if-zerop n (progn f (1+ n))"
    "  (let* ((n m (dup n)) (f g (dup f))) (* n (funcall g (1- m) f)))))"
    "(defun factorial (n) (let* ((f g (dup #'fact))) (funcall g n f)))"
    "(defun ifact1 (r n f) (if-zerop n (progn n f r)"
    "  (let* ((n m (dup n)) (f g (dup f))) (funcall g (* m r) (1- n) f))))"
    "(defun ifactorial (n) (let* ((f g (dup #'ifact1))) (funcall g 1 n f)))"
    "(defun fact-kernel (f) (lambda (n) (if-zerop n (progn n f 1)"
    "  (let* ((n m (dup n))) (* n (funcall f (1- m)))))))"
    "(defun y1 (f) (let* ((h h2 (dup (lambda (g) (lambda (x)"
    "  (let* ((g g2 (dup g))) (funcall (funcall f (funcall g2 g)) x))))))) (funcall h2 h)))";

/* The words of a routine in printed assembly, brackets apart. */
static int instructions_in(const char *assembly, const char *label) {
    const char *next = strstr(assembly, label);
    assert_non_null(next);
    next += strlen(label);
    int count = 0;
    int depth = 0;
    do {
        size_t length = strcspn(next, "[] ");
        count += length > 0;
        depth += (*next == '[') - (*next == ']');
        next += length > 0 ? length : 1;
    } while (depth > 0);
    return count;
}

static void no_function_is_longer_than_bakers_listing(void **state) {
    (void)state;
    static const struct {
        const char *label;
        int listed; /* with `funcall-N check-M` as one */
    } listings[] = {
        {" identity: ", 0},
        {" five: ", 2},
        {" square: ", 2},
        {" quadratic: ", 19},
        {" abs: ", 3},
        {" append: ", 8},
        {" append-kernel: ", 10},
        {" append2: ", 3},
        {" fact: ", 14},
        {" factorial: ", 3},
        {" ifact1: ", 13},
        {" ifactorial: ", 5},
        {" fact-kernel: ", 3},
        {" fact-kernel/lambda: ", 11},
        {" y1: ", 5},
        {" y1/lambda~2: ", 3},
        {" y1/lambda: ", 6},
    };
    char *assembly = assembly_of(paper, false);
    for (size_t i = 0; i < sizeof listings / sizeof *listings; i++) {
        assert_in_range(instructions_in(assembly, listings[i].label), listings[i].listed / 2,
                        listings[i].listed);
    }
    free(assembly);
}

static void unoptimised_code_goes_form_by_form(void **state) {
    (void)state;
    assert_emits_unoptimized(paper, "quadratic: [roll3 dup roll4 dup neg roll2 square '4 roll5 "
                                    "roll6 * * - sqrt + '2 roll3 * /]");
    assert_emits_unoptimized(paper,
                             "append: [roll2 atom2 [drop] [[roll3 append cons] dlet1-2] ifelse]");
    assert_emits_unoptimized("(defun f (x) (let* ((x y (dup x))) (kill y) (+ x (+ 1 2))))",
                             "f: [dup drop '1 '2 + +]");
    assert_emits_unoptimized("(defun f (a b c) (values c b a))", "f: [roll2 roll3]");
    assert_emits_unoptimized("(defun f (x) (f x))", "f: [f]");
    assert_emits_unoptimized("(defun f (a b) (labels ((g () (+ a b))) (g)))", "f: [gather2 g]");
}

static void rolls_merge_and_operands_commute(void **state) {
    (void)state;
    assert_emits("(defun f (a b c d) (values d b c a))", "f: [permute-dbca]");
    assert_emits("(defun f (a b c) (- (- a c) b))", "f: [permute-bac - roll2 -]");
    assert_emits("(defun f (a b) (+ b a))", "f: [+]");
    assert_emits("(defun f (a b) (< b a))", "f: [>]");
    assert_emits("(defun f (a b) (- (1+ a) (1- b)))", "f: [1- roll2 1+ roll2 -]");
}

static void copies_cancel_against_kills(void **state) {
    (void)state;
    assert_emits("(defun f (x) (let* ((x y (dup x))) (kill x) y))", "f: []");
    assert_emits(
        "(defun f (a b) (let* ((a a2 (dup a)) (b b2 (dup b))) (if (< a2 b2) (cons a b) (- a b))))",
        "f: [l< [cons] [-] ifelse]");
    assert_emits("(defun f (x) (let* ((x y (dup x))) (if (null y) (cons x 1) x)))",
                 "f: [null2 ['1 cons] [] ifelse]");
    assert_emits("(defun f (v) (let* ((v w (dup v)) (x w (vref w 0))) (kill w) (vset v 1 x)))",
                 "f: ['0 vref '1 roll3 vset]");
}

static void constants_fold_and_functions_inline(void **state) {
    (void)state;
    assert_emits("(defconstant +n+ 4) (defun twice (x) (* 2 x)) (defun f () (if (< 1 2) (twice (1+ "
                 "+n+)) 0))",
                 "f: ['10]");
    assert_emits("(defun f (x) (+ 1 x))", "f: [1+]");
    assert_emits("(defun f (x) (equal x 'a))", "f: ['a eq]");
    assert_emits("(defun f (x k) (funcall (lambda (y) (- y k)) x))", "f: [-]");
    assert_emits("(defun f (x) (mod x 8))", "f: [is-integer ['7 logand] ['8 mod] ifelse]");
    assert_emits("(defun f () (/ 1 0))", "f: ['1 '0 /]");
}

static void cells_are_taken_apart_no_more_than_need_be(void **state) {
    (void)state;
    assert_emits("(defun f (x) (dlet* (((_ a . _) x)) a))", "f: [cdr car]");
    assert_emits("(defun f (x) (let* ((x y (dup x))) (- (car x) (cdr y))))", "f: [carcdr? -]");
    assert_emits("(defun f (a b) (dlet* (((x y) (list a b))) (- x y)))", "f: [-]");
    /* The anchor spares a walk down a shared list its count updates. */
    assert_emits("(defun f (x) (if-null x x (dlet* (((_ . d) x)) (f d))))",
                 "[roll2 drop f] dlet1-1");
}

static void choices_thread_through_each_other(void **state) {
    (void)state;
    assert_emits("(defun f (x) (if (if-atom x (progn x t) (progn x nil)) 1 2))",
                 "f: [atom2 [drop '1] [drop '2] ifelse]");
    assert_emits("(defun f (x) (if (not x) 1 2))", "f: [['2] ['1] ifelse]");
}

static void arguments_are_reordered_only_among_friends(void **state) {
    (void)state;
#define BACKWARDS "(defun f (a b) (- b a))"
    assert_emits(BACKWARDS "(f 1 2)", "f: [-]");
    assert_emits(BACKWARDS, "f: [roll2 -]");
    assert_emits(BACKWARDS "#'f", "f: [roll2 -]");
}

static void loops_recirculate(void **state) {
    (void)state;
    static const char *const loops[] = {
        "(defun step (x) (+ x 3)) (defun f (n x) (if-zerop n (progn n x) (f (1- n) (step x)))) (f "
        "1000 0)",
        "(defun f (a b) (labels ((go (n x) (if-zerop n (progn n x) (go (1- n) (+ x a b))))) (go "
        "1000 0))) (f 1 2)",
        "(defun times (f n x) (if-zerop n (progn n f x) (let* ((f g (dup f))) (times f (1- n) "
        "(funcall g x)))))"
        "(defun f (k) (times (lambda (x) (+ x k)) 1000 0)) (f 1)",
        "(defun a (n) (if-zerop n n (b (1- n)))) (defun b (n) (a n)) (a 1000)",
    };
    for (size_t i = 0; i < sizeof loops / sizeof *loops; i++) {
        Counters counters = counters_of(loops[i]);
        assert_in_range(counters.istack_ring_turns, 999, 1000);
        assert_int_equal(counters.heap_allocations, 0);
    }
}

static void little_waits_behind_a_recursive_call(void **state) {
    (void)state;
    assert_emits("(defun f (n) (if-plusp n (1+ (f (1- n))) (- n)))",
                 "f: [plusp2 [neg] [1- f 1+] unlesselse]");
    assert_emits("(defun f (n) (if-zerop n n (- (* (- (f (1- n)) 3) 5) 7)))", "[1- f f~2]");
}

static void a_cold_arm_is_not_fetched(void **state) {
    (void)state;
    assert_emits("(defun f (x) (if-minusp x (%op trap-error (list x 1 2 3 4 5 6 7 8 9)) (1+ x)))",
                 "f: [minusp2 [f~2] [] ifelse 1+]");
}

static void takeuchi_meets_its_target(void **state) {
    (void)state;
    Counters counters =
        counters_of("(defun tak (x y z) (declare (%free))"
                    "  (if (< y x) (tak (tak (1- x) y z) (tak (1- y) z x) (tak (1- z) x y)) z))"
                    "(tak 18 12 6)");
    assert_in_range(counters_cycles(&counters), 63609, 800000);
}

/* The place of the first instruction with that opcode outside the library. */
static const ImagePlace *place_of_first(const Image *image, Opcode opcode) {
    for (uint32_t address = 1; address < image->code_count; address++) {
        const ImagePlace *place = &image->places[address];
        if (code_opcode(image->code[address]) == opcode && place->line != 0 &&
            !image->files[place->file].library) {
            return place;
        }
    }
    fail();
    return NULL;
}

static void instructions_know_their_source(void **state) {
    (void)state;
    const char *text = "(defun gap (low high%2)\n  (- high%2 low))\n"
                       "(defun f (spare a b) (list spare (gap a b)))\n(f 0 1 2)";
    for (int plain = 0; plain < 2; plain++) {
        TestRun run = test_run((TestProgram){.text = text, .unoptimized = plain});
        const Image *image = run.image;
        const ImagePlace *place = place_of_first(image, OP_SUBTRACT);
        assert_int_equal(place->line, 2);
        assert_int_equal(place->column, 3);
        assert_string_equal(image_string(image, place->function), "gap");
        const ImageSlot *top = &image->slots[place->slots];
        assert_string_equal(image_string(image, top->name), plain ? "low" : "a low");
        assert_string_equal(image_string(image, image->slots[top->below].name),
                            plain ? "high" : "b high");
        test_run_free(&run);
    }
}

static void inlined_library_code_takes_the_place_of_its_call(void **state) {
    (void)state;
    TestRun run = test_run((TestProgram){.text = "(defun f (a b)\n  (max a b))\n(f 1 'x)"});
    assert_int_equal(run.status, 3);
    assert_contains(run.err, "test.lisp:2");
    test_run_free(&run);
}

static void each_pass_can_be_printed(void **state) {
    (void)state;
    write_file("f.lisp", "(defun f (x) (let* ((x y (dup x))) (* x y)))");
    assert_outcome(RONDO("build", "f.lisp", "--pass", "simplify"), 0,
                   "main ; gives 0\n  give\n\nf x.1 ; gives 1\n  .2 = * x.1 x.1\n  give .2\n\n",
                   NULL);
    static const char *const passes[] = {"convert", "closures", "counts", "schedule"};
    for (size_t i = 0; i < sizeof passes / sizeof *passes; i++) {
        Outcome outcome = RONDO("build", "f.lisp", "--pass", passes[i]);
        assert_contains(outcome.out, "= dup x.1\n");
        outcome_free(&outcome);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_function_is_longer_than_bakers_listing),
        cmocka_unit_test(unoptimised_code_goes_form_by_form),
        cmocka_unit_test(rolls_merge_and_operands_commute),
        cmocka_unit_test(copies_cancel_against_kills),
        cmocka_unit_test(constants_fold_and_functions_inline),
        cmocka_unit_test(cells_are_taken_apart_no_more_than_need_be),
        cmocka_unit_test(choices_thread_through_each_other),
        cmocka_unit_test(arguments_are_reordered_only_among_friends),
        cmocka_unit_test(loops_recirculate),
        cmocka_unit_test(little_waits_behind_a_recursive_call),
        cmocka_unit_test(a_cold_arm_is_not_fetched),
        cmocka_unit_test(takeuchi_meets_its_target),
        cmocka_unit_test(instructions_know_their_source),
        cmocka_unit_test(inlined_library_code_takes_the_place_of_its_call),
        cmocka_unit_test(each_pass_can_be_printed),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
