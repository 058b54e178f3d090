/* Lists, equality, console input and the devices; and the manual's list of the library. */
#include "tests/firmware/common.h"

#include <stdlib.h>
#include <string.h>

static void list_functions_give_common_lisps_answers(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"(list (append '(1 2) '(3)) (append nil 'a) (append '(1) nil) (append '(1) 2))",
         "((1 2 3) a (1) (1 . 2))\n"},
        {"(list (reverse nil) (reverse #(1 (2) 3 4)) (reverse \"abc\"))",
         "(nil #(4 3 (2) 1) \"cba\")\n"},
        {"(list (reverse '(1 (2 3))) (revappend '(2 1) '(3)))", "(((2 3) 1) (1 2 3))\n"},
        {"(list (length nil) (length '(a b)) (length #(1 2 3)))", "(0 2 3)\n"},
        {"(list (nth 1 '(a b)) (nth 5 '(a b)) (nthcdr 1 '(a b)) (nthcdr 3 '(a)))",
         "(b nil (b) nil)\n"},
        {"(mapcar (lambda (x) (let* ((x y (dup x))) (print y) (1+ x))) '(1 2))", "1\n2\n(2 3)\n"},
        {"(list (sort nil #'<) (sort '((2 a) (1 b) (2 c) (1 d) (0 e))"
         "                           (lambda (a b) (< (car a) (car b)))))",
         "(nil ((0 e) (1 b) (1 d) (2 a) (2 c)))\n"},
        {"(list (gcd -12 18) (lcm 4 -6) (expt 2 -2) (expt 1.5 0) (expt 0 0) (isqrt 24))",
         "(6 12 0.25 1.0 1 4)\n"},
        {"(let* ((a b (floor -7 2)) (c d (truncate -7 2))) (list a b c d))", "(-4 1 -3 -1)\n"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_prints_everywhere((TestProgram){.text = cases[i][0]}, cases[i][1]);
    }
}

static void equal_compares_contents_and_always_ends(void **state) {
    (void)state;
    assert_prints_everywhere(
        (TestProgram){.text =
                          "(values"
                          "  (list (equal '(1 (2 . \"x\")) '(1 (2 . \"x\"))) (equal #((1)) #((1)))"
                          "        (equal (forever '(1)) (forever '(1))) (equal 1.5 1.5))"
                          "  (list (equal '(1 2) '(1)) (equal '(1) '(1 2)) (equal 1 1.0)"
                          "        (equal #(1) #(1 2)) (equal (make-table) (make-table))"
                          "        (equal (forever 1) (forever 2)) (equal '(1) (forever 1))))"},
        "(t t t t)\n(nil nil nil nil nil nil nil)\n");
}

/* The heap has room for the two lists and no more, and the stacks have none to spare either. */
static void list_functions_reuse_cells_and_need_no_stack(void **state) {
    (void)state;
    assert_prints("t\n",
                  .text = "(defun down (n xs) (declare (%free))"
                          "  (if (zerop n) xs (down (1- n) (cons n xs))))"
                          "(equal (mapcar #'1- (sort (reverse (append (down 5000 nil) (list 5001)))"
                          "                          #'<))"
                          "       (cons 0 (down 5000 nil)))",
                  .settings = "heap.cells=10010 dstack.limit=100 istack.limit=1000");
}

static void the_console_is_read_as_utf_8(void **state) {
    (void)state;
    assert_prints_everywhere(
        (TestProgram){.text = "(list (read-byte) (read-char) (read-char) (read-line) (read-line)"
                              "  (read-integer) (read-integer) (read-line)"
                              "  (read-line) (read-char) (read-byte) (read-integer))",
                      .input = "A𝄞€é x\r\n\n \t+007\n-1000000000000000000000 last"},
        "(65 #\\𝄞 #\\€ \"é x\" \"\" 7 -1000000000000000000000 \"last\" nil nil nil nil)\n");
    assert_prints("(-12 123456789 nil nil nil nil nil)\n",
                  .text = "(mapcar #'parse-integer"
                          "  '(\" -12 \" \"123456789\" \"\" \"-\" \"1 2\" \"--1\" \"1x\"))");
}

static void bad_input_names_the_cause(void **state) {
    (void)state;
    static const char *const broken[] = {
        "\x80", "\xc3", "\xc3(", "\xc0\x80", "\xe0\x80\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80",
        "\xff"};
    for (size_t i = 0; i < sizeof broken / sizeof *broken; i++) {
        assert_traps((TestProgram){.text = "(read-char)", .input = broken[i]}, "not UTF-8");
    }
    assert_traps((TestProgram){.text = "(read-integer)", .input = "12ab"}, "not an integer: 12ab");
    assert_traps((TestProgram){.text = "(nth -1 '(a))"}, "index out of range");
    assert_traps((TestProgram){.text = "(length '(a . b))"}, "pattern mismatch");
    assert_traps((TestProgram){.text = "(length 5)"}, "wrong type");
    assert_traps((TestProgram){.text = "(write-char 65)"}, "wrong type");
}

#define SPIN "(defun spin (n) (if-zerop n n (spin (1- n))))"

static void a_region_and_the_clock_measure_the_same_work(void **state) {
    (void)state;
    Counters region = counters_of((TestProgram){
        .text = SPIN "(spin 9000) (begin-region) (spin 1000) (end-region) (spin 9000)"});
    TestRun run = test_run(
        (TestProgram){.text = SPIN "(let* ((start (cycles))) (spin 1000) (- (cycles) start))"});
    uint64_t cycles = counters_cycles(&region);
    assert_in_range(strtoull(run.out, NULL, 10), cycles - cycles / 20, cycles + cycles / 20);
    test_run_free(&run);
}

static void the_manual_lists_every_public_function(void **state) {
    (void)state;
    char *manual = read_file(RONDO_SOURCE_DIR "/docs/library.md", NULL);
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        bool listed = strstr(file->path, "runtime/") == file->path &&
                      strcmp(file->path, "runtime/primitives.lisp") != 0;
        for (const char *next = file->text; listed && (next = strstr(next, "\n(defun ")) != NULL;) {
            next += strlen("\n(defun ");
            int length = (int)strcspn(next, " ");
            Buffer call = {0};
            buffer_format(&call, "`(%.*s%c", length, next, next[length + 2] == ')' ? ')' : ' ');
            if (*next != '%' && strstr(manual, call.bytes) == NULL) {
                fail_msg("docs/library.md lacks %s", call.bytes);
            }
            buffer_free(&call);
        }
    }
    free(manual);
}

/* In each block of Lisp, the comments at the end are what it prints. */
static void the_manuals_examples_print_what_it_says(void **state) {
    (void)state;
    char *manual = read_file(RONDO_SOURCE_DIR "/docs/library.md", NULL);
    unsigned count = 0;
    for (char *next = manual; (next = strstr(next, "```lisp\n")) != NULL; count++) {
        char *text = next + strlen("```lisp\n");
        next = strstr(text, "```");
        assert_non_null(next);
        *next++ = '\0';
        Buffer out = {0};
        for (const char *line = text; (line = strstr(line, "\n; ")) != NULL;) {
            line += strlen("\n; ");
            buffer_add(&out, line, strcspn(line, "\n") + 1);
        }
        assert_prints(buffer_text(&out), .text = text);
        buffer_free(&out);
    }
    assert_true(count > 0);
    free(manual);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(list_functions_give_common_lisps_answers),
        cmocka_unit_test(equal_compares_contents_and_always_ends),
        cmocka_unit_test(list_functions_reuse_cells_and_need_no_stack),
        cmocka_unit_test(the_console_is_read_as_utf_8),
        cmocka_unit_test(bad_input_names_the_cause),
        cmocka_unit_test(a_region_and_the_clock_measure_the_same_work),
        cmocka_unit_test(the_manual_lists_every_public_function),
        cmocka_unit_test(the_manuals_examples_print_what_it_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
