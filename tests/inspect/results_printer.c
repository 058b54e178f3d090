/* The host's printer: against SBCL, and on heaps that no Lisp printer would survive. */
#include "tests/support/program.h"
#include "tools/inspect/print.h"

#include "asm/base/buffer.h"

#include <stdlib.h>

enum { BRIEF_SIZE = 20 };

static unsigned below(unsigned bound) {
    return (unsigned)random() % bound;
}

static void add_datum(Buffer *out, unsigned depth) {
    static const char *const atoms[] = {"nil",
                                        "Foo",
                                        ":key",
                                        "|Odd one|",
                                        "\"a \\\"b\\\\ é\"",
                                        "\"\"",
                                        "#\\a",
                                        "#\\Space",
                                        "#\\Newline",
                                        "-0.0",
                                        "1e7",
                                        "9999999.0",
                                        "0.001",
                                        "1e-4",
                                        "-4611686018427387905",
                                        "1000000000000000000000000000",
                                        "(quote x)",
                                        "(function car)",
                                        "#()"};
    unsigned kind = below(depth > 0 ? 6 : 3);
    if (kind == 0) {
        buffer_add_text(out, atoms[below(sizeof atoms / sizeof *atoms)]);
    } else if (kind == 1) {
        buffer_format(out, "%ld", random() - RAND_MAX / 2);
    } else if (kind == 2) {
        buffer_format(out, "%u.%ue%d", below(9) + 1, below(10000000), (int)below(70) - 35);
    } else {
        buffer_add_text(out, kind == 3 ? "#(" : "(");
        for (unsigned count = below(4) + 1; count > 0; count--) {
            add_datum(out, depth - 1);
            buffer_add_text(out, " ");
        }
        if (kind == 4) {
            buffer_add_text(out, ". ");
            add_datum(out, depth - 1);
        }
        buffer_add_text(out, ")");
    }
}

static void data_print_as_in_sbcl(void **state) {
    (void)state;
    Buffer ours = {0};
    Buffer theirs = {0};
    buffer_add_text(&ours, "main: [\n");
    buffer_add_text(&theirs, "(setf *print-case* :downcase *print-pretty* nil)\n");
    srandom(1);
    for (unsigned long i = test_cases(500); i > 0; i--) {
        Buffer datum = {0};
        add_datum(&datum, 3);
        buffer_format(&ours, "'%s\n", datum.bytes);
        buffer_format(&theirs, "(prin1 '%s) (terpri)\n", datum.bytes);
        buffer_free(&datum);
    }
    buffer_add_text(&ours, "]");
    write_file("data.lisp", theirs.bytes);
    Outcome sbcl = RUN("env", "LC_ALL=C.UTF-8", "sbcl", "--script", "data.lisp");
    assert_int_equal(sbcl.status, 0);
    assert_prints(sbcl.out, .path = "data.s", .text = ours.bytes);
    outcome_free(&sbcl);
    buffer_free(&ours);
    buffer_free(&theirs);
}

static TestRun run_assembly(const char *text) {
    TestRun run = test_run((TestProgram){.path = "test.s", .text = text});
    assert_string_equal(run.err, "");
    return run;
}

static void check_printed(const char *text, const char *out) {
    TestRun run = run_assembly(text);
    assert_string_equal(run.out, out);
    test_run_free(&run);
}

static void endless_values_have_a_finite_form(void **state) {
    (void)state;
    check_printed("main: ['a 'x forever cons]", "(a . #1=(x . #1#))\n");
    check_printed("main: ['x forever dup cons]", "(#1=(x . #1#) . #2=(x . #2#))\n");
    check_printed("main: [1 2 gather2 as-array dup 1 roll2 vset]", "#1=#(1 #1#)\n");
    check_printed("main: [0 gather1 as-array dup 'nil cons dup roll3 0 roll3 vset drop]",
                  "#1=(#(#1#))\n");
}

static void functions_and_tables_are_opaque(void **state) {
    (void)state;
    TestRun run =
        run_assembly("f: [drop] main: [#'f 1 #'f 'funarg vec3 'nil new-table 900 as-symbol]");
    char text[BRIEF_SIZE];
    assert_string_equal(run.out, "#<function>\n#<function>\n#<table 0>\n#:g900\n");
    assert_string_equal(print_word_briefly(text, sizeof text, run.machine, run.machine->dstack[1]),
                        "#<closure f>");
    test_run_free(&run);
}

static void common_lisp_objects_are_known_by_their_layouts(void **state) {
    (void)state;
    check_printed("main: ['(%structure (point) :x :y) 1 '(2) gather3 as-array]",
                  "#S(point :x 1 :y (2))\n");
    check_printed("row: [gather2 as-array] main: ['%array '(2 2) 1 2 row 3 4 row row gather3]",
                  "#2A((1 2) (3 4))\n");
    check_printed("main: ['%flexible 2 \"abc\" gather2 as-array gather2]", "\"ab\"\n");
    check_printed("main: ['%flexible 2 1 0 1 gather3 as-array gather2 as-array 'bit gather3]",
                  "#*10\n");
    check_printed("main: ['%flexible 2 1 7 gather2 as-array gather2 as-array 'bit gather3]",
                  "#(1 7)\n");
    check_printed("main: ['%hash-table 'eql 'nil new-table gather1 as-array gather3]",
                  "#<hash-table :test eql :count 0>\n");
    check_printed("main: ['%flexible 9 gather2]", "#(%flexible 9)\n");
}

static void deep_values_need_no_recursion(void **state) {
    (void)state;
    enum { DEPTH = 300000 };
    TestRun run = run_assembly("nest: [zerop2 [drop] [1- roll2 'nil cons roll2 nest] ifelse]\n"
                               "main: [0 300000 nest]");
    assert_int_equal(strspn(run.out, "("), DEPTH);
    assert_int_equal(strlen(run.out), 2 * DEPTH + 2);
    test_run_free(&run);
}

static void sharing_is_labelled_only_when_it_is_vast(void **state) {
    (void)state;
    check_printed("main: [0 dup cons dup cons]", "((0 . 0) 0 . 0)\n");
    TestRun run = run_assembly("double: [zerop2 [drop] [1- roll2 dup cons roll2 double] ifelse]\n"
                               "main: [0 100 double]");
    assert_contains(run.out, "#98=(#99=(0 . 0) . #99#) . #98#)");
    test_run_free(&run);
}

static void the_brief_form_fits_and_is_safe_to_show(void **state) {
    (void)state;
    TestRun run = run_assembly(
        "main: ['(1 2 3 4 5 6 7 8 9 10) \"ééééééééééé\" \"a\033\nb\" '(1 2 3 4 5 6 7 8 9)\n"
        "       1 2 gather2 as-array dup 0 roll2 vset]");
    static const char *const expected[] = {"(1 2 3 4 5 6 7 8...", "\"ééééééé...", "\"a\\x1b\\nb\"",
                                           "(1 2 3 4 5 6 7 8 9)", "#(#(#(#(#(#(#(#(..."};
    char text[BRIEF_SIZE];
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++) {
        assert_string_equal(
            print_word_briefly(text, sizeof text, run.machine, run.machine->dstack[i]),
            expected[i]);
    }
    test_run_free(&run);
}

/* Every cell is made to look like every type, and to point at random cells of random types. */
static void any_heap_can_be_printed(void **state) {
    (void)state;
    enum { CELLS = 12, POINTER_TYPES = 8 };
    TestRun run = run_assembly("main: ['%array '%flexible '%hash-table '%structure]");
    Machine *machine = run.machine;
    char text[BRIEF_SIZE];
    assert_string_equal(
        print_word_briefly(text, sizeof text, machine, word_pointer(TYPE_CONS, UINT32_MAX)),
        "#<stale cons>");
    for (unsigned long trial = test_cases(2000); trial > 0; trial--) {
        for (Cell *cell = machine->cells + 1; cell < machine->cells + CELLS; cell++) {
            cell->info = below(CELL_SHORT_3) + 1;
            for (size_t i = 0; i < CELL_WORDS; i++) {
                Word words[] = {
                    machine->dstack[below(4)], word_from_integer(below(3)),
                    word_pointer((Type)(TYPE_CONS + below(POINTER_TYPES)), below(CELLS))};
                cell->words[i] = words[below(2) ? 2 : below(2)];
            }
        }
        machine->cells[1].info = CELL_SHORT_3;
        char *printed = NULL;
        size_t size = 0;
        FILE *out = open_memstream(&printed, &size);
        assert_true(print_word(out, machine, word_pointer(TYPE_VECTOR, 1)));
        fclose(out);
        assert_true(size > 0);
        free(printed);
    }
    test_run_free(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(data_print_as_in_sbcl),
        cmocka_unit_test(endless_values_have_a_finite_form),
        cmocka_unit_test(functions_and_tables_are_opaque),
        cmocka_unit_test(common_lisp_objects_are_known_by_their_layouts),
        cmocka_unit_test(deep_values_need_no_recursion),
        cmocka_unit_test(sharing_is_labelled_only_when_it_is_vast),
        cmocka_unit_test(the_brief_form_fits_and_is_safe_to_show),
        cmocka_unit_test(any_heap_can_be_printed),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
