#include "asm/syntax/printer.h"
#include "asm/syntax/source.h"
#include "tests/asm/assembly.h"

#include <stdlib.h>

/* What the text's forms print as, or else the messages. */
static void read_and_print(const char *text, Buffer *out) {
    Workspace workspace = {0};
    DatumList forms = {0};
    if (!read_all(&workspace, source_from_text(&workspace, "t", text), &forms)) {
        assert_int_equal(workspace.messages.errors, 1);
        buffer_add_text(out, buffer_text(&workspace.messages.text));
        forms.count = 0;
    }
    for (size_t i = 0; i < forms.count; i++) {
        buffer_add_text(out, i == 0 ? "" : " ");
        datum_print(out, forms.items[i]);
    }
    workspace_free(&workspace);
}

/* What it prints must read back, too. */
static void assert_reads(const char *text, const char *printed) {
    const char *texts[] = {text, printed};
    for (size_t i = 0; i < 2; i++) {
        Buffer out = {0};
        read_and_print(texts[i], &out);
        assert_string_equal(buffer_text(&out), printed);
        buffer_free(&out);
    }
}

static void assert_unreadable(const char *text, const char *part) {
    Buffer out = {0};
    read_and_print(text, &out);
    assert_contains(buffer_text(&out), ": error: ");
    assert_contains(buffer_text(&out), part);
    buffer_free(&out);
}

static void integers(void **state) {
    (void)state;
    assert_reads("0 -0 +7 007 1. -12.", "0 0 7 7 1 -12");
    assert_reads("#xFf #b-101 #o17 #36rZ #X-10000000000000000",
                 "255 -5 15 35 -18446744073709551616");
    assert_reads("-000123456789012345678901234567890", "-123456789012345678901234567890");
    assert_reads("6/3 -1/3 #x10/4 -4/6 0/5", "2 -1/3 4 -2/3 0");
    assert_unreadable("1/0", "divides by zero");
    assert_unreadable("#b12", "not a number in radix 2");
    assert_unreadable("#37r1", "from 2 to 36");
}

static void integers_change_kind_at_the_edge_of_a_word(void **state) {
    (void)state;
    Workspace workspace = {0};
    DatumList forms = {0};
    assert_true(read_all(&workspace,
                         source_from_text(&workspace, "t",
                                          "4611686018427387903 4611686018427387904 "
                                          "-4611686018427387904 -4611686018427387905"),
                         &forms));
    for (size_t i = 0; i < 4; i++) {
        assert_int_equal(forms.items[i]->kind, i % 2 == 0 ? DATUM_INTEGER : DATUM_BIGNUM);
    }
    workspace_free(&workspace);
}

static void floats(void **state) {
    (void)state;
    assert_reads("1.5 .5 -.5e1 1e3 1.e2 2s0 2F-1 -0.0 0e999999999999",
                 "1.5 0.5 -5.0 1000.0 100.0 2.0 0.2 -0.0 0.0");
    assert_reads("1d0 2.5L10", "1.0d0 2.5d10");
    assert_unreadable("1e39", "too large");
    assert_unreadable("1e-99999999999999999999", "too small");
}

static void symbols(void **state) {
    (void)state;
    assert_reads("Foo FOO |FOO| |foo| f\\oo a|b c|d ||", "foo foo foo |foo| |FoO| |Ab cD| ||");
    assert_reads("1+ 1- + - 1e e1 1.5x .a a.b 1/ a#b [x]",
                 "1+ 1- + - 1e e1 1.5x .a a.b 1/ a#b [x]");
    assert_reads("\\1 |1.5| |.| |#A| |a\\|b| a\\:b", "|1| |1.5| |.| |#A| |a\\|b| |A:B|");
    assert_reads(":Key keyword:key cl:car cl-user::x #:G1 :|a|", ":key :key car x #:g1 :|a|");
    assert_reads("ÉTÉ Λ", "été λ");
    assert_unreadable("a:b:c", "colon");
    assert_unreadable("a:", "colon");
    assert_unreadable("x |a", "t:1:3: error: this escape");
    assert_unreadable("a\x1b", "U+001B");
}

static void symbols_are_interned_unless_they_say_not(void **state) {
    (void)state;
    Workspace workspace = {0};
    DatumList forms = {0};
    assert_true(
        read_all(&workspace, source_from_text(&workspace, "t", "car :car #:car #:car"), &forms));
    assert_ptr_equal(forms.items[0]->symbol, symbol_intern(&workspace, "car"));
    assert_ptr_equal(forms.items[1]->symbol, symbol_intern(&workspace, ":car"));
    assert_ptr_not_equal(forms.items[0]->symbol, forms.items[1]->symbol);
    assert_ptr_not_equal(forms.items[2]->symbol, forms.items[3]->symbol);
    assert_string_equal(forms.items[3]->symbol->lisp_name, "CAR");
    workspace_free(&workspace);
}

static void strings_and_characters(void **state) {
    (void)state;
    assert_reads("\"a\\\"b\\\\ \\n λ ’\n\" \"\"", "\"a\\\"b\\\\ n λ ’\n\" \"\"");
    assert_reads("#\"a\\x1b;\\x41;\\x0;\" “curly”", "#\"a\\x1b;A\\x0;\" \"curly\"");
    assert_reads(
        "#\\a #\\A #\\( #\\; #\\  #\\SPACE #\\linefeed #\\λ #\\u+3bb #\\U9B #\\\\ #\\| #\\U",
        "#\\a #\\A #\\( #\\; #\\Space #\\Space #\\Newline #\\λ #\\λ #\\U+009B #\\\\ #\\| #\\U");
    assert_reads("(#\\a)(#\\))", "(#\\a) (#\\))");
    assert_unreadable("#\\spice", "no character has this name");
    assert_unreadable("#\\U+110000", "no character has this name");
    assert_unreadable("x\n  \"abc\n\n", "t:2:3: error: this string is never closed");
    assert_unreadable("#\"\\xd800;\"", "hexadecimal");
}

static void lists_vectors_and_arrays(void **state) {
    (void)state;
    assert_reads("() (a . b) (a . (b . nil)) (a b . c) (a .b) (1 .5)",
                 "nil (a . b) (a b) (a b . c) (a .b) (1 0.5)");
    assert_reads("#() #(a #(1)) #3(a b) #1A(1) #2A((1 2) (3 4)) #0A x",
                 "#() #(a #(1)) #(a b b) #(1) #2A((1 2) (3 4)) #0Ax");
    assert_unreadable("( . a)", "a dot belongs");
    assert_unreadable("(a . b c)", "t:1:8: error: only one datum");
    assert_unreadable("(a . )", "nothing follows this `.`");
    assert_unreadable("#(a . b)", "cannot hold a dot");
    assert_unreadable("#999(#999(#999(a)))", "may fill the rest");
    assert_unreadable("#900000(a) #900000(a)", "at most 1000000 elements");
    assert_unreadable("#1(a b)", "length 1");
    assert_reads("#1A (1 2) #1A nil #1A'x", "#(1 2) #() #(quote x)");
    assert_unreadable("#2A((1) (2 3))", "all of one length");
    assert_unreadable("(a))", "t:1:4: error: this `)` closes nothing");
}

static void prefixes(void **state) {
    (void)state;
    assert_reads("(quote a) (function f) ' b (quote a b)", "'a #'f 'b (quote a b)");
    assert_reads("`(a ,b ,@c ,.d , @e `(f ,,g))", "`(a ,b ,@c ,@d , @e `(f ,,g))");
    assert_reads("`(a . ,b)", "`(a . ,b)");
    assert_reads("#.(+ 1 2) #S(point :x 1)", "(%read-eval (+ 1 2)) (%read-structure point :x 1)");
    assert_unreadable("`(a ,,b)", "t:1:6: error: this comma is not inside a backquote");
    assert_unreadable("(a ')", "nothing follows this `'`");
    assert_unreadable("#C(1 2)", "a complex number, is not supported");
    assert_unreadable("#1=(a)", "shared structure");
    assert_unreadable("#<function>", "begins nothing");
}

static void comments_and_conditionals(void **state) {
    (void)state;
    assert_reads("#!/usr/bin/rondo\na ; b\n#| c #| d |# ) |# e;", "a e");
    assert_reads(
        "(#+rondo a #-rondo b #+sbcl c #-sbcl d #+(or) e #+(and :rondo (not x)) f #+nil g)",
        "(a d f)");
    assert_reads("#+sbcl (a:b:c 1e99 #\\Odd #C(1 2) #p\"x\" #*10 ,x . . #1=(#1#) #\\)) y", "y");
    assert_reads("#+sbcl #+rondo a b #+x #+y c d e", "b e");
    assert_unreadable("a\n#| #| |#", "t:2:1: error: this comment is never closed");
    assert_unreadable("#+3 a", "a feature is a name");
    assert_unreadable("(#+sbcl)", "nothing follows this `#+`");
}

static void an_unclosed_form_is_reported_where_it_opened(void **state) {
    (void)state;
    assert_unreadable("; x\n(defun f (n)\n  (g n)\n\n(f 1)\n",
                      "t:2:1: error: this `(` is never closed");
    assert_unreadable("; x\n(defun f (n)\n  (g n)\n\n(f 1)\n",
                      "t:5:1: note: this looks like the next form");
}

static void positions_count_characters(void **state) {
    (void)state;
    Workspace workspace = {0};
    const Source *source = source_from_text(&workspace, "t", "skipped\n(\"é\nλ\" x\n\t'y)");
    Reader reader = reader_open_at(&workspace, source, strlen("skipped\n"), 2);
    const Datum *list = reader_next(&reader);
    static const uint32_t places[][2] = {{2, 2}, {3, 4}, {4, 2}};
    for (size_t i = 0; i < 3; i++) {
        assert_int_equal(datum_nth(list, i)->position.line, places[i][0]);
        assert_int_equal(datum_nth(list, i)->position.column, places[i][1]);
    }
    assert_null(reader_next(&reader));
    assert_false(reader.failed);
    workspace_free(&workspace);
}

static void depth_is_bounded_and_length_is_not(void **state) {
    (void)state;
    static const char *const openers[] = {"(", "'", "#(", "#+x ", "#+", "(a . ", "#0A", "`"};
    for (size_t i = 0; i < sizeof openers / sizeof *openers; i++) {
        char *text = repeated("", openers[i], 100000, "");
        assert_unreadable(text, "nested more than 2000 deep");
        free(text);
    }
    char *text = repeated("(", "a ", 200000, "z)");
    assert_reads(text, text);
    free(text);
    text = repeated("", "'", READER_DEPTH_MAX - 1, "a");
    assert_reads(text, text);
    free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(integers),
        cmocka_unit_test(integers_change_kind_at_the_edge_of_a_word),
        cmocka_unit_test(floats),
        cmocka_unit_test(symbols),
        cmocka_unit_test(symbols_are_interned_unless_they_say_not),
        cmocka_unit_test(strings_and_characters),
        cmocka_unit_test(lists_vectors_and_arrays),
        cmocka_unit_test(prefixes),
        cmocka_unit_test(comments_and_conditionals),
        cmocka_unit_test(an_unclosed_form_is_reported_where_it_opened),
        cmocka_unit_test(positions_count_characters),
        cmocka_unit_test(depth_is_bounded_and_length_is_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
