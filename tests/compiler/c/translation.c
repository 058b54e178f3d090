/* `--emit c`: a translated program prints what the machine does, under either memory manager. */
#include "tests/compiler/c/native.h"
#include "tests/firmware/common.h"

#include <stdlib.h>
#include <string.h>

#define FREE "(declare (%free))"

/* Compiled with no optimisation, C makes no tail call by itself. */
static void assert_alike(Native native) {
    TestRun run = test_run(
        (TestProgram){.text = native.text, .input = native.input, .automatic = native.automatic});
    assert_int_not_equal(run.status, 1);
    for (size_t tracing = 0; tracing < 2; tracing++) {
        Buffer options = {0};
        buffer_format(&options, "%s %s", native.options ? native.options : "-O0",
                      tracing ? CRAMPED_TRACING : "");
        Native variant = native;
        variant.options = options.bytes;
        assert_outcome(native_run(variant), run.status, run.out, NULL);
        buffer_free(&options);
    }
    test_run_free(&run);
}

static void the_suite_gives_its_answers(void **state) {
    (void)state;
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        if (strrchr(file->path, '/') == file->path + strlen("benchmarks") &&
            strncmp(file->path, "benchmarks", strlen("benchmarks")) == 0) {
            assert_alike((Native){.text = firmware_text(file->path), .audited = true});
        }
    }
}

static void every_kind_of_value_prints_alike(void **state) {
    (void)state;
    assert_alike((Native){
        .text =
            "(princ (read-line))"
            "(values '(1 -2.5 1e-10 3.0e38 |a b| :k \"q\\\"é?\?/\" #\\a #\\Tab #\\U+200B #\\é . "
            "#(x #()))"
            "  (- (expt 7 70)) -99999999999999999999000000001 (forever (forever 1)) #'car"
            "  (list-to-set '(1 2)) (equal-hash '(a 1.5 \"b\")) (read-integer) (core-count))",
        .input = "naïve\n 12",
        .audited = true});
}

static void ratios_agree(void **state) {
    (void)state;
    assert_alike((Native){.text =
                              "(defun sum (n) (loop for k from 1 to n sum (/ k)))"
                              "(list (sum 50) (- (sum 3)) (eql (sum 50) (sum 50)) (eql 1/2 1/3)"
                              "      (eql (sum 50) (expt 10 30)) (< (sum 3) 2.0) (floor (sum 9)))",
                          .automatic = true,
                          .audited = true});
}

static void arithmetic_agrees_at_its_edges(void **state) {
    (void)state;
    assert_alike((Native){
        .text =
            "(defconstant +numbers+ '(1 -1 7 -3 4611686018427387903 -4611686018427387904"
            "  4611686018427387904 16777217 16777216.0 -0.5 4.611686e18))"
            "(defun both (a b) " FREE
            "  (print (list (+ a b) (- a b) (/ a b) (mod a b) (rem a b) (< a b) (<= a b) (= a b)"
            "    (> a b) (>= a b) (eql a b) (* (fix a) (fix b)) (quotient (fix a) (fix b))"
            "    (logand (fix a) (fix b)) (ash (fix a) (rem (fix b) 70)) (logxor (fix a) 5)))"
            "  (divmod (fix a) (fix b)))"
            "(defun one (a) " FREE
            "  (print (list (1+ a) (1- a) (- a) (abs a) (sqrt (abs a)) (float a) (minusp a)"
            "    (zerop a) (oddp (fix a))))"
            "  (mapcar (lambda (b) " FREE " (if (zerop (fix b)) b (%value-list (both a b))))"
            "          +numbers+))"
            "(values (mapcar #'one +numbers+) (%value-list (pair* 2 3 4611686018427387903 4))"
            "  (%value-list (fft8 1 2 3 4.5 5 6 7 8 9 1 2 3 5 8 13 21)))",
        .audited = true});
}

static void tail_calls_take_no_stack(void **state) {
    (void)state;
    assert_alike((Native){
        .text = "(defun ping (n a b c d e f g) (if-zerop n (list n a b c d e f g)"
                "  (progn (kill (list a b c d e f g)) (pong (1- n)))))"
                "(defun pong (n) (if-evenp n (ping n 1 2 3 4 5 6 7) (ping n 7 6 5 4 3 2 1)))"
                "(defun bounce (f n &rest more) " FREE
                "  (cond ((zerop n) (values n more)) ((oddp n) (funcall f f (1- n) 1 2 3 4))"
                "        (t (apply f f (1- n) more))))"
                "(print (pong 100000)) (bounce #'bounce 100000)",
        .options = "-O0 -DRONDO_STACK_BYTES=200000",
        .audited = true});
}

static void recursion_goes_as_deep_as_on_rondo(void **state) {
    (void)state;
    assert_alike((Native){
        .text = "(defun up (n) (if-zerop n (list n) (let* ((n m (dup n))) (cons n (up (1- m))))))"
                "(length (up 5000000))",
        .options = "-O1"});
    assert_outcome(native_run((Native){.text = "(defun f (n) (1+ (f n))) (print 1) (f 0)",
                                       .options = "-DRONDO_STACK_BYTES=1000000"}),
                   3, "1\n", "stack full");
}

/* Small and large vectors, closures and tables keyed by identity, across many collections. */
static void the_heap_holds_what_is_alive_and_no_more(void **state) {
    (void)state;
    assert_alike((Native){
        .text = "(defun churn (n keys table kept) " FREE
                "  (if (zerop n) (list (count keys table 0) (funcall (nth 3 (car kept))) "
                "(vlength-of kept))"
                "    (let* ((key (list n)) (big (make-vector (mod (* n 37) 700) key))"
                "           (old kept (values kept (cons (list key big \"s\" (lambda () key))"
                "                                        (if (zerop (mod n 50)) nil kept)))))"
                "      (if (zerop (mod n 100))"
                "          (churn (1- n) (cons key keys) (table-set table key n) kept)"
                "          (churn (1- n) keys table kept)))))"
                "(defun vlength-of (kept) (mapcar (lambda (x) (length (nth 1 x))) kept))"
                "(defun count (keys table sum) " FREE
                "  (if-null keys sum (let* ((n table (table-ref table (car keys))))"
                "    (count (cdr keys) table (+ sum n)))))"
                "(churn 30000 nil (make-table nil #'eq) nil)",
        .options = "-O2 -DRONDO_MEMORY_BYTES=2000000",
        .audited = true});
    assert_outcome(native_run((Native){.text = "(defun f (x) (f (cons 1 x))) (f nil)",
                                       .options = CRAMPED_TRACING " -DRONDO_MEMORY_BYTES=100000"}),
                   3, "", "heap full");
}

static void common_lisp_runs_with_its_exits_and_objects(void **state) {
    (void)state;
    assert_alike((Native){
        .text = "(defstruct point x y)"
                "(defun leave (n) (if (= n 0) (throw 'out (values 1 2)) (list (leave (1- n)))))"
                "(let ((ring (vector 1 2)) (table (make-hash-table)))"
                "  (setf (aref ring 1) (list ring) (gethash 1 table) 2)"
                "  (values (multiple-value-list (catch 'out (unwind-protect (leave 9) (setq ring "
                "ring))))"
                "    (make-point :x ring) table (make-array '(2 2) :initial-element 0) (gensym)"
                "    (make-array 3 :fill-pointer 1 :initial-element 'a)))",
        .automatic = true});
}

static void a_trap_is_a_trap(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"(print 1) (funcall (lambda (f) (funcall f 1 2)) (car (list #'car)))", "argument count"},
        {"(print 1) (vref (make-vector 2 0) 2)", "index out of range"},
        {"(print 1) (%op trap-error '(no good))", "by the program: (no good)"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_outcome(native_run((Native){.text = cases[i][0], .unoptimized = true}), 3, "1\n",
                       cases[i][1]);
    }
}

static void the_audit_sees_a_leak(void **state) {
    (void)state;
    assert_outcome(native_run((Native){
                       .text = "(let* ((a b (dup (%op as-array (vector 0))))) (kill (vset a 0 b)))",
                       .audited = true}),
                   NATIVE_LEAKED, "", "");
}

static void what_has_no_translation_is_named(void **state) {
    (void)state;
    assert_outcome(RONDO("build", "--emit", "c", "-o", "x.c", "-e", "(list 1 (cycles))"), 1, "",
                   "-e:1:9: error: `cycles`");
    assert_outcome(RONDO("build", "--emit", "c", "-o", "x.c", "-e",
                         "(let* ((port 2)) (print 2) (%op port@ port))"),
                   1, "", "reading of the clock");
    assert_outcome(RONDO("build", "--emit", "c", "-o", "x.c", "-e", "(%op depth)"), 1, "",
                   "the instruction `depth` cannot be translated to C");
    write_file("twice.s", "twice: [dup +]\nmain: ['1 twice]");
    assert_outcome(RONDO("build", "--emit", "c", "-o", "x.c", "twice.s"), 1, "", "assembly cannot");
    assert_outcome(RONDO("build", "--emit", "c", "-o", "x.c", "twice.s", "-e", "(twice 2)"), 1, "",
                   "-e:1:1: error: `twice`, which is assembly,");
    assert_false(file_exists("x.c"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_suite_gives_its_answers),
        cmocka_unit_test(every_kind_of_value_prints_alike),
        cmocka_unit_test(arithmetic_agrees_at_its_edges),
        cmocka_unit_test(ratios_agree),
        cmocka_unit_test(tail_calls_take_no_stack),
        cmocka_unit_test(recursion_goes_as_deep_as_on_rondo),
        cmocka_unit_test(the_heap_holds_what_is_alive_and_no_more),
        cmocka_unit_test(common_lisp_runs_with_its_exits_and_objects),
        cmocka_unit_test(a_trap_is_a_trap),
        cmocka_unit_test(the_audit_sees_a_leak),
        cmocka_unit_test(what_has_no_translation_is_named),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
