/* Large programs work, and what is too large is refused by name. */
#include "tests/compiler/linear/harness.h"

#include "asm/base/buffer.h"

/* Adds `pattern` that many times, with each # in it as the number of the time. */
static void repeat(Buffer *text, const char *pattern, int times) {
    for (int i = 0; i < times; i++) {
        for (const char *next = pattern; *next != '\0'; next++) {
            if (*next == '#') {
                buffer_format(text, "%d", i);
            } else {
                buffer_add_byte(text, *next);
            }
        }
    }
}

/* `parts` are by turns a text and a pattern to repeat. */
static Buffer program_of(int times, const char *const *parts) {
    Buffer text = {0};
    for (int i = 0; parts[i] != NULL; i++) {
        repeat(&text, parts[i], i % 2 == 0 ? 1 : times);
    }
    return text;
}

#define PROGRAM(times, ...) program_of(times, (const char *const[]){__VA_ARGS__, NULL})

static void expect(Buffer text, const char *out) {
    assert_gives(buffer_text(&text), out);
    buffer_free(&text);
}

static void expect_refusal(Buffer text, const char *part) {
    assert_refused(buffer_text(&text), part);
    buffer_free(&text);
}

static void hundreds_of_live_values(void **state) {
    (void)state;
    expect(
        PROGRAM(400, "(defun f (z) (let* (", "(z a# (dup (1+ z)))", ") (- z", " a#", "))) (f 0)"),
        "-79800\n");
    expect(
        PROGRAM(400, "(defun f (l) (dlet* (((", " a#", ") l)) (+", " a#", "))) (f '(", " #", "))"),
        "79800\n");
    expect(PROGRAM(400, "(defun f () (values", " #", ")) (defun g (", " a#", ") (+", " a#",
                   ")) (let* ((", " a#", " (f))) (g", " a#", "))"),
           "79800\n");
    expect(PROGRAM(300, "(defun f () (let (", "(a# (list #))", ") (lambda () (length (list", " a#",
                   "))))) (funcall (f))"),
           "300\n");
}

/* Past the optimiser's budgets, where deep words are fetched one by one. */
static void thousands_of_live_values(void **state) {
    (void)state;
    expect(
        PROGRAM(3000, "(defun f (z) (let* (", "(z a# (dup (1+ z)))", ") (- z", " a#", "))) (f 0)"),
        "-4498500\n");
    expect(PROGRAM(1500, "(defun f (z) (let* (", "(z a# (dup (if-zerop z (+ z 2) (1+ z))))",
                   ") (kill z) (let* ((s 0)", "(s (- a# s))", ") s))) (f 0)"),
           "750\n");
}

static void long_programs(void **state) {
    (void)state;
    expect(PROGRAM(20000, "", "(list # 1)", "'done"), "done\n");
    expect(PROGRAM(25000, "(defun f (x) (let* (", "(x (- # x))", ") x)) (f 0)"), "12500\n");
    expect(PROGRAM(5000, "(length (list", " (list #)", "))"), "5000\n");
}

static void a_long_chain_of_calls(void **state) {
    (void)state;
    enum { LENGTH = 3000 };
    Buffer text = {0};
    for (int i = 0; i < LENGTH; i++) {
        buffer_format(&text, "(defun f%d (x) (f%d (1+ x)))", i, i + 1);
    }
    buffer_format(&text, "(defun f%d (x) x) (f0 0)", LENGTH);
    expect(text, "3000\n");
}

static void deep_programs(void **state) {
    (void)state;
    expect(PROGRAM(1900, "(defun f (x) ", "(1+ ", "x", ")", ") (f 0)"), "1900\n");
    expect(PROGRAM(2400, "(defun f (x) (declare (%free)) (1+ (cond ", "((= x #) #)",
                   "(t 0)))) (f 2222)"),
           "2223\n");
    expect(PROGRAM(900, "(defun f (x) ", "(with-anchored-pointer (x) (x) ", "x", ")",
                   ") (f (list 1))"),
           "(1)\n");
    expect(PROGRAM(190, "(defun f (x) ", "(funcall (lambda () ", "x", "))", ") (f 1)"), "1\n");
}

static void what_is_past_a_limit_is_refused(void **state) {
    (void)state;
    expect_refusal(PROGRAM(3000, "(cond ", "(nil #)", ")"), "nested more than 2500 deep");
    expect_refusal(PROGRAM(3000, "(and ", " #", ")"), "nested more than 2500 deep");
    expect_refusal(PROGRAM(300, "", "(lambda () ", "1", ")", ""), "nested more than 200 deep");
    expect_refusal(PROGRAM(300, "(defun f (g) (funcall g", " #", "))"), "at most 254 arguments");
    expect_refusal(PROGRAM(300, "(lambda (", " a#", ") (list", " a#", "))"),
                   "at most 254 arguments");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hundreds_of_live_values),
        cmocka_unit_test(thousands_of_live_values),
        cmocka_unit_test(long_programs),
        cmocka_unit_test(a_long_chain_of_calls),
        cmocka_unit_test(deep_programs),
        cmocka_unit_test(what_is_past_a_limit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
