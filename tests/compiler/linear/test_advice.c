/* Advice works when it is followed to the letter: these tests apply it, and run the result. */
#include "tests/compiler/linear/harness.h"

#include "asm/syntax/reader.h"
#include "asm/syntax/source.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Workspace workspace;
    const char *text;
    size_t length;
} Extent;

static void measure_form(void *context) {
    Extent *extent = context;
    Reader reader =
        reader_open(&extent->workspace, source_from_text(&extent->workspace, "", extent->text));
    reader_next(&reader);
    extent->length = reader.offset;
}

static const char *place_in(const char *text, const char *place) {
    char *end = NULL;
    for (long line = strtol(place, &end, 10); line > 1; line--) {
        text = strchr(text, '\n') + 1;
    }
    return text + strtol(end + 1, NULL, 10) - 1;
}

/* The text, with the first "replace the form at LINE:COLUMN with FORM" carried out. */
static char *mended(const char *text, const char *messages) {
    static const char order[] = "replace the form at ";
    assert_contains(messages, order);
    const char *place = strstr(messages, order) + strlen(order);
    const char *form = strstr(place, " with ") + strlen(" with ");
    Extent old = {.text = place_in(text, place)};
    assert_true(workspace_guard(&old.workspace, measure_form, &old));
    workspace_free(&old.workspace);
    Buffer out = {0};
    buffer_format(&out, "%.*s%.*s%s", (int)(old.text - text), text, (int)strcspn(form, "\n"), form,
                  old.text + old.length);
    return out.bytes;
}

static void assert_mends(const char *faulty, int mends, const char *out) {
    char *text = strdup(faulty);
    for (int i = 0; i < mends; i++) {
        TestRun run = test_run((TestProgram){.text = text});
        char *next = mended(text, run.err);
        test_run_free(&run);
        free(text);
        text = next;
    }
    TestRun run = test_run((TestProgram){.text = text, .check = true});
    assert_string_equal(run.err, "");
    assert_string_equal(run.out, out);
    test_run_free(&run);
    free(text);
}

static void an_arm_that_lacks_a_use(void **state) {
    (void)state;
    assert_mends("(defun f (c x y)\n (if c (+ x y)\n  0))\n(list (f t 1 2) (f nil 1 2))", 1,
                 "(3 0)\n");
    assert_mends("(defun f (xs) (if-null xs 0 (length xs))) (list (f nil) (f '(a)))", 1, "(0 1)\n");
    assert_mends("(defun f (c x) (if c x (if-zerop x 1 2))) (list (f t 5) (f nil 0) (f nil 9))", 1,
                 "(5 1 2)\n");
    assert_mends("(defun f (c x) (if c x (1+ (if-zerop x 1 2)))) (f nil 0)", 1, "2\n");
    assert_mends("(defun f (c x y) (if c x y)) (list (f t 1 2) (f nil 1 2))", 2, "(1 2)\n");
}

static void an_arm_that_is_left_out(void **state) {
    (void)state;
    assert_mends("(defun f (c x) (when c 7 x)) (list (f t 1) (f nil 1))", 1, "(1 nil)\n");
    assert_mends("(defun f (c x) (unless c x)) (list (f t 1) (f nil 1))", 1, "(nil 1)\n");
    assert_mends("(defun f (c x) (if c x)) (list (f t 1) (f nil 1))", 1, "(1 nil)\n");
    assert_mends("(defun f (x) (if-plusp x x)) (list (f 1) (f 0))", 1, "(1 nil)\n");
    assert_refused("(defun f (c x) (when c x))", "with (if c x (progn (kill x) nil))");
}

static void clauses_and_connectives(void **state) {
    (void)state;
    assert_mends("(defun f (a b) (cond (a 1) (b 2) (t 3))) (list (f t t) (f nil t) (f nil nil))", 1,
                 "(1 2 3)\n");
    assert_mends("(defun f (a x) (cond (a x) ((< 1 2) 2) (t 3))) (list (f t 9) (f nil 9))", 1,
                 "(9 2)\n");
    assert_mends("(defun f (a x) (cond (a x))) (list (f t 9) (f nil 9))", 1, "(9 nil)\n");
    assert_mends("(defun f (a b c) (and a b c)) (list (f 1 2 3) (f 1 nil 3) (f nil 2 3))", 2,
                 "(3 nil nil)\n");
    assert_mends("(defun f (a b value) (or a b value)) (list (f 1 2 3) (f nil 2 3) (f nil nil 3))",
                 2, "(1 2 3)\n");
}

static void a_test_that_uses_its_variable_up(void **state) {
    (void)state;
    assert_mends("(defun f (xs) (if (null xs) 0 xs)) (list (f nil) (f '(a)))", 1, "(0 (a))\n");
    assert_mends("(defun f (n) (unless (zerop n) n)) (list (f 0) (f 4))", 1, "(nil 4)\n");
    assert_mends(
        "(defun f (x) (cond ((null x) 0) ((atom x) 1) (t x))) (list (f nil) (f 5) (f '(a)))", 2,
        "(0 1 (a))\n");
    assert_refused("(defun f (xs) (if (null xs) 0 xs))",
                   "with (if-null xs (progn (kill xs) 0) xs)");
}

static void a_variable_that_is_never_used(void **state) {
    (void)state;
    assert_mends("(defun f (x) (if-null x 1 2)) (list (f nil) (f t))", 1, "(1 2)\n");
    assert_mends("(let* ((x 1) (x 2)) x)", 1, "2\n");
    assert_mends("(defun f (x) (funcall (lambda () (if-null x 1)))) (f nil)", 1, "1\n");
}

static void bindings(void **state) {
    (void)state;
    assert_mends("(defun f (n) (let* ((k 1) (n m) (dup n)) (+ k (* n m)))) (f 3)", 1, "10\n");
    assert_mends("(defun f (a b) (let* ((a b less (l< a b))) (if less (- b a) (- a b)))) (f 9 2)",
                 1, "7\n");
    assert_mends("(defun f (a b) (let* ((a b same (leq a b))) (kill a) (kill b) (when same 1)))"
                 "(list (f 1 2) (f 1 1))",
                 1, "(nil 1)\n");
    assert_mends("(let* ((same a b (leq nil 1))) (kill same) (kill b) (if a 1 2))", 0, "2\n");
}

/* Advice in words, beside the program that follows it. */
static void advice_in_words(void **state) {
    (void)state;
    assert_refused(
        "(defun f (w) (* w w))",
        "put both places inside (let* ((w w2 (dup w))) ...), and write `w2` at the second");
    assert_gives("(defun f (w) (let* ((w w2 (dup w))) (* w w2))) (f 3)", "9\n");
    assert_refused("(defun f (w w2) (* w w w2))", "(let* ((w w3 (dup w))) ...)");
    assert_refused("(defun f (x) (let* ((x 1)) x))", "begin the body with (kill x)");
    assert_gives("(defun f (x) (kill x) (let* ((x 1)) x)) (f 0)", "1\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_arm_that_lacks_a_use),
        cmocka_unit_test(an_arm_that_is_left_out),
        cmocka_unit_test(clauses_and_connectives),
        cmocka_unit_test(a_test_that_uses_its_variable_up),
        cmocka_unit_test(a_variable_that_is_never_used),
        cmocka_unit_test(bindings),
        cmocka_unit_test(advice_in_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
