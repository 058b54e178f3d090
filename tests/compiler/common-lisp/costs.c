/* Work that is linear in other Lisps must be linear here, or it would mislead a measurement. */
#include "asm/base/buffer.h"
#include "tests/compiler/common-lisp/oracle.h"

#include <stdlib.h>

enum { SMALL = 200, GROWTH = 4, LONG_TEXT = 10000 };

/* The cycles of `work`, where `text`, `numbers`, `big` and `vector` each have `n` elements. */
static unsigned long cycles_of(const char *work, int n) {
    Buffer text = {0};
    buffer_format(&text,
                  "(defvar *result*)"
                  "(let* ((n %d) (numbers (loop for i below n collect i))"
                  "       (big (loop for i below n collect (+ (expt 10 30) i)))"
                  "       (text (map 'string (lambda (i) (if (oddp i) #\\1 #\\Space)) numbers))"
                  "       (vector (make-array n))"
                  "       (start (get-internal-real-time)))"
                  "  (setq *result* %s)"
                  "  (- (get-internal-real-time) start))",
                  n, work);
    TestRun run = test_run((TestProgram){.text = buffer_text(&text), .automatic = true});
    assert_string_equal(run.err, "");
    unsigned long cycles = strtoul(run.out, NULL, 10);
    test_run_free(&run);
    buffer_free(&text);
    return cycles;
}

/* Four times the size may cost up to eight times as much: a longer vector is a deeper tree, and
 * misses the cache more. Quadratic work costs sixteen times as much. */
static void work_grows_in_step_with_its_size(void **state) {
    (void)state;
    static const char *const works[] = {
        "(remove-duplicates big)",
        "(union big big :test #'equal)",
        "(set-difference numbers numbers)",
        "(dotimes (i n) (position #\\1 text :start i))",
        "(dotimes (i n) (find #\\1 text :end i :from-end t))",
        "(dotimes (i n) (search \"1\" text :start2 i))",
        "(dotimes (i n) (search '(0) numbers) (mismatch '(0) numbers))",
        "(dotimes (i n) (string= \"1\" text :start2 i))",
        "(dotimes (i n) (parse-integer text :start i :junk-allowed t))",
        "(dotimes (i n) (read-from-string text nil nil :start i))",
        "(dotimes (i n) (some #'zerop vector) (every #'< vector numbers))",
        "(dotimes (i n) (setq numbers (remove i numbers :count 1)))",
        "(mapc #'symbol-name (loop repeat n collect (gensym)))",
        "(let ((v (make-array 0 :fill-pointer 0))) (dotimes (i n) (vector-push-extend i v 1)))"};
    for (size_t i = 0; i < sizeof works / sizeof works[0]; i++) {
        unsigned long small = cycles_of(works[i], SMALL);
        unsigned long large = cycles_of(works[i], SMALL * GROWTH);
        if (large <= small || large > small * GROWTH * 2) {
            fail_msg("%s takes %lu cycles, and then %lu", works[i], small, large);
        }
    }
}

static void concatenate_copies_each_character_once(void **state) {
    (void)state;
    static const char by_hand[] =
        "(let ((copy (make-array n))) (dotimes (i n copy) (setf (svref copy i) (char text i))))";
    assert_in_range(cycles_of("(concatenate 'string text \"x\")", LONG_TEXT), LONG_TEXT,
                    cycles_of(by_hand, LONG_TEXT) * 5 / 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(work_grows_in_step_with_its_size),
                                       cmocka_unit_test(concatenate_copies_each_character_once)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
