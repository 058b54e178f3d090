/* The printer on the machine, against the host's printer of results and against SBCL. */
#include "tests/firmware/common.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Prints the value of the last form, and leaves it as the result too. The caller frees the text. */
static char *print_both_ways(const char *definitions, const char *expression) {
    Buffer text = {0};
    buffer_format(&text, "%s (let* ((a b (dup %s))) (print a) b)", definitions, expression);
    TestRun run = test_run((TestProgram){.text = text.bytes, .max_cycles = UINT64_MAX});
    assert_string_equal(run.err, "");
    assert_int_equal(run.leaked, 0);
    size_t half = strlen(run.out) / 2;
    char *printed = strndup(run.out, half);
    assert_non_null(printed);
    assert_same_lines(printed, run.out + half);
    test_run_free(&run);
    buffer_free(&text);
    return printed;
}

static void data_print_as_they_were_written(void **state) {
    (void)state;
    static const char *const data[] = {
        "(nil t :key |Odd one| |a\\|b| || été (quote x) (a . b) ((a) (b c) . d))",
        "(0 -7 1000000000 4611686018427387903 -4611686018427387904 -1000000000000000000000000001)",
        "(0.0 -0.0 0.1 1.5 100.0 0.001 9.0e-4 9999999.0 1.0e7 -1.2345678e-20 3.4028235e38)",
        "(\"\" \"a\\\"b\\\\c\" \"é€𝄞\" #\\a #\\( #\\é #\\Newline #\\Tab #\\Rubout)",
        "(#() #(1) #(#(a) (b . #(c)) \"d\" 4 5 6 7 8 9 10 11 12 13 14 15 16))",
    };
    for (size_t i = 0; i < sizeof data / sizeof *data; i++) {
        Buffer text = {0};
        Buffer out = {0};
        buffer_format(&text, "(let* ((a b (dup '%s))) (print a) b)", data[i]);
        buffer_format(&out, "%s\n%s\n", data[i], data[i]);
        assert_prints_everywhere((TestProgram){.text = text.bytes}, out.bytes);
        buffer_free(&text);
        buffer_free(&out);
    }
}

static void what_cannot_be_read_prints_as_on_the_host(void **state) {
    (void)state;
    char *text = print_both_ways("(defun adder (n) (lambda (x) (+ x n)))",
                                 "(list* (forever (forever 1)) #'adder (adder (cycles))"
                                 "  (list-to-set '(1 2)) (%op as-symbol 99999) (forever 'z))");
    assert_string_equal(text, "(#1=(#2=(1 . #2#) . #1#) #<function> #<function> #<table 2> #:g99999"
                              " . #3=(z . #3#))\n");
    free(text);
}

static void characters_print_as_on_the_host(void **state) {
    (void)state;
    free(print_both_ways("(defun span (from to) (declare (%free))"
                         "  (and (<= from to) (cons (code-char from) (span (1+ from) to))))",
                         "(append (span 0 260) (span 2040 2060) (span #x2000 #x2070)"
                         "  (span #xd7ff #xd801) (span #xdfff #xe000) (span #xfefe #xff00)"
                         "  (span #xffff #x10001) (span #x10ffff #x10ffff))"));
}

/* The hard cases are the powers of two, whose neighbours are unequally far; the subnormals; and
 * those near 2^24, where a last digit can be a tie or fall exactly on a bound. */
static void floats_print_as_on_the_host_and_in_sbcl(void **state) {
    (void)state;
    Buffer bits = {0};
    uint64_t seed = 1;
    for (uint32_t exponent = 1; exponent < 255; exponent++) {
        buffer_format(&bits, " %" PRIu32, exponent << 23U);
    }
    for (uint32_t bit = 0; bit < 23; bit++) {
        buffer_format(&bits, " %" PRIu32 " %" PRIu32, 1U << bit, (2U << bit) - 1);
    }
    for (unsigned long i = 0; i < test_cases(150); i++) {
        buffer_format(&bits, " %" PRIu32 " %" PRIu32, random_below(&seed, 255U << 23U),
                      (144U << 23U) + random_below(&seed, 12U << 23U));
    }
    Buffer text = {0};
    buffer_format(&text, "(mapcar (lambda (bits) (%%op as-float bits)) '(%s))", bits.bytes);
    char *printed = print_both_ways("", text.bytes);
    buffer_truncate(&text, 0);
    buffer_format(&text,
                  "(setf *print-pretty* nil)"
                  "(format t \"~S~%%\" (mapcar #'sb-kernel:make-single-float '(%s)))",
                  bits.bytes);
    write_file("floats.lisp", text.bytes);
    assert_outcome(RUN("sbcl", "--script", "floats.lisp"), 0, printed, NULL);
    free(printed);
    buffer_free(&text);
    buffer_free(&bits);
}

static void princ_leaves_out_the_quoting(void **state) {
    (void)state;
    assert_prints("(a\"b c key odd|one 1.5 #(x))\n\"d\"é\x01\n\"(1 \\\"2\\\")\"\n\"(1 2)\"\n",
                  .text = "(princ '(\"a\\\"b\" #\\c :key |Odd\\|one| 1.5 #(\"x\"))) (terpri)"
                          "(prin1 \"d\") (write-char #\\é) (write-byte 1)"
                          "(values (prin1-to-string '(1 \"2\")) (princ-to-string '(1 \"2\")))");
}

static Counters print_shared_list(unsigned length, const char *settings) {
    Buffer text = {0};
    buffer_format(&text,
                  "(let* ((a b (dup (vector-to-list (make-vector %u '(x))))))"
                  "  (begin-region) (print a) (end-region) (length b))",
                  length);
    Counters counters = counters_of((TestProgram){.text = text.bytes, .settings = settings});
    buffer_free(&text);
    return counters;
}

static void a_long_list_takes_linear_time_and_no_stack(void **state) {
    (void)state;
    static const char *const modes[] = {"rc=anchored", "rc=classic", "rc=deferred", "rc=copy"};
    for (size_t i = 0; i < sizeof modes / sizeof *modes; i++) {
        Counters shorter = print_shared_list(1000, modes[i]);
        Counters longer = print_shared_list(10000, modes[i]);
        assert_in_range(counters_cycles(&longer), 1, 11 * counters_cycles(&shorter));
        assert_int_equal(longer.dstack_peak_depth, shorter.dstack_peak_depth);
        assert_int_equal(longer.istack_peak_depth, shorter.istack_peak_depth);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(data_print_as_they_were_written),
        cmocka_unit_test(what_cannot_be_read_prints_as_on_the_host),
        cmocka_unit_test(characters_print_as_on_the_host),
        cmocka_unit_test(floats_print_as_on_the_host_and_in_sbcl),
        cmocka_unit_test(princ_leaves_out_the_quoting),
        cmocka_unit_test(a_long_list_takes_linear_time_and_no_stack),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
