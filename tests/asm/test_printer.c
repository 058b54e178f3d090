#include "asm/syntax/printer.h"
#include "asm/syntax/source.h"
#include "tests/asm/assembly.h"

static Datum *read_one(Workspace *workspace, const char *text) {
    Reader reader = reader_open(workspace, source_from_text(workspace, "t", text));
    Datum *datum = reader_next(&reader);
    assert_non_null(datum);
    return datum;
}

static void floats_print_as_in_sbcl(void **state) {
    (void)state;
    Buffer input = {0};
    Buffer printed = {0};
    uint64_t seed = 1;
    uint32_t edges = 255 * 3; /* each power of two, and its neighbours */
    for (uint32_t i = 0; i < edges + test_cases(2000); i++) {
        uint32_t bits = i < edges ? (i / 3 << 23U) + (i % 3 == 2 ? 0x7fffff : i % 3)
                                  : random_below(&seed, 0x7f800000);
        buffer_format(&input, "%u\n", bits);
        print_float(&printed, word_float(WORD_IMMEDIATE(TYPE_FLOAT, bits)));
        buffer_add_byte(&printed, '\n');
    }
    write_file("floats.lisp", "(loop for bits = (read nil nil) while bits do (prin1 "
                              "(sb-kernel:make-single-float bits)) (terpri))");
    assert_outcome(
        run_command(input.bytes, (const char *const[]){"sbcl", "--script", "floats.lisp", NULL}), 0,
        printed.bytes, NULL);
    buffer_free(&input);
    buffer_free(&printed);
}

static void floats_read_back(void **state) {
    (void)state;
    Workspace workspace = {0};
    uint64_t seed = 2;
    for (unsigned long i = 0; i < test_cases(2000); i++) {
        Word word = WORD_IMMEDIATE(TYPE_FLOAT, random_below(&seed, 0x7f800000) >> (i % 2 * 10) |
                                                   (uint32_t)(i % 3 == 0) << 31U);
        Buffer text = {.arena = &workspace.arena};
        print_float(&text, word_float(word));
        assert_int_equal(word_from_float(read_one(&workspace, text.bytes)->real), word);
    }
    workspace_free(&workspace);
}

static void code_is_indented(void **state) {
    (void)state;
    static const char text[] =
        "(defun partition (pivot list smaller larger)\n"
        "  (if-null list\n"
        "    (progn (kill list) (values pivot smaller larger))\n"
        "    (dlet* (((head . tail) list))\n"
        "      (combine-all (a-function-with-a-long-name pivot `(,head ,@smaller . ,tail) larger)\n"
        "                   (another-function-with-a-long-name 'pivot #'tail \"smaller\")))))";
    Workspace workspace = {0};
    Buffer out = {.arena = &workspace.arena};
    datum_print_pretty(&out, read_one(&workspace, text));
    assert_string_equal(out.bytes, text);
    workspace_free(&workspace);
}

static Datum *random_form(Workspace *workspace, uint64_t *seed, unsigned depth) {
    static const char *const names[] = {"defun",
                                        "let*",
                                        "quote",
                                        "function",
                                        "%quasiquote",
                                        "%unquote",
                                        "%unquote-splicing",
                                        "@x",
                                        "a-rather-long-name-for-a-function"};
    Position nowhere = {0};
    if (depth == 0 || random_below(seed, 3) == 0) {
        return datum_named(workspace, nowhere,
                           names[random_below(seed, sizeof names / sizeof *names)]);
    }
    Datum *list = random_below(seed, 8) == 0 ? datum_integer(workspace, nowhere, INT64_MIN)
                                             : datum_nil(workspace, nowhere);
    for (uint32_t count = random_below(seed, 5); count > 0; count--) {
        list = datum_cons(workspace, nowhere, random_form(workspace, seed, depth - 1), list);
    }
    return list;
}

static void pretty_text_reads_back(void **state) {
    (void)state;
    for (uint64_t i = 0; i < test_cases(300); i++) {
        Workspace workspace = {0};
        uint64_t seed = i;
        const Datum *form = random_form(&workspace, &seed, 7);
        Buffer out = {.arena = &workspace.arena};
        datum_print_pretty(&out, form);
        const Datum *again = read_one(&workspace, out.bytes);
        assert_true(datum_equal(form, again));
        assert_false(datum_equal(form, DATUM_LIST(&workspace, (Position){0}, (Datum *)again)));
        workspace_free(&workspace);
    }
}

static void a_datum_of_any_size_prints_briefly(void **state) {
    (void)state;
    Workspace workspace = {0};
    Datum *tree = datum_named(&workspace, (Position){0}, "leaf");
    for (int i = 0; i < 30; i++) {
        tree = DATUM_LIST(&workspace, (Position){0}, tree, tree);
    }
    assert_in_range(strlen(datum_brief(&workspace, tree)), 60, 130);
    assert_contains(datum_brief(&workspace, tree), "...");
    workspace_free(&workspace);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(floats_print_as_in_sbcl),
        cmocka_unit_test(floats_read_back),
        cmocka_unit_test(code_is_indented),
        cmocka_unit_test(pretty_text_reads_back),
        cmocka_unit_test(a_datum_of_any_size_prints_briefly),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
