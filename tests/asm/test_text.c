#include "asm/base/text.h"
#include "asm/syntax/source.h"
#include "tests/asm/assembly.h"

#define assert_decodes(bytes, expected) check_decoding(bytes, sizeof(bytes) - 1, expected)

static void check_decoding(const char *bytes, size_t length, const char *expected) {
    Buffer text = {0};
    const char *problem = text_decode(bytes, length, &text);
    assert_string_equal(problem != NULL ? problem : buffer_text(&text), expected);
    buffer_free(&text);
}

static void add_unit(Buffer *out, uint32_t unit, unsigned width, bool big_endian) {
    for (unsigned i = 0; i < width; i++) {
        buffer_add_byte(out, (char)(unit >> 8 * (big_endian ? width - 1 - i : i)));
    }
}

static void wide_encodings_are_recognised_with_or_without_a_mark(void **state) {
    (void)state;
    static const uint32_t utf16[] = {0xfeff, ';', 0x3bb, 0xd83d, 0xde00, '\r', '\n', 'x', 0};
    static const uint32_t utf32[] = {0xfeff, ';', 0x3bb, 0x1f600, '\r', '\n', 'x', 0};
    for (unsigned variant = 0; variant < 8; variant++) {
        unsigned width = variant & 4U ? 4 : 2;
        Buffer bytes = {0};
        for (const uint32_t *unit = (width == 2 ? utf16 : utf32) + (variant & 1U); *unit != 0;
             unit++) {
            add_unit(&bytes, *unit, width, (variant & 2U) != 0);
        }
        check_decoding(bytes.bytes, bytes.length, ";λ😀\nx");
        buffer_free(&bytes);
    }
}

static void narrow_text_is_cleaned(void **state) {
    (void)state;
    assert_decodes("", "");
    assert_decodes("\xef\xbb\xbf(x)\n\xef\xbb\xbf(y)", "(x)\n(y)");
    assert_decodes("a\r\nb\rc\n\r\nd\x1a", "a\nb\nc\n\nd");
    assert_decodes("; caf\xe9 \x92x \xc3\xa9", "; café ’x é");
    assert_decodes("\xc0\x80 \xed\xa0\x80", "À€ í\u00a0€");
}

static void what_is_not_text_is_refused(void **state) {
    (void)state;
    assert_decodes("(some text)\0(and some more)", "it is not text: it holds a NUL byte");
    assert_decodes("\xff\xfex\0y", "it begins as UTF-16, but is damaged or cut short");
    assert_decodes("\xff\xfe\x3d\xd8x\0", "it begins as UTF-16, but is damaged or cut short");
}

static void typeset_characters_become_plain(void **state) {
    (void)state;
    Buffer text = {0};
    buffer_add_text(&text, "rc\u00a0=\u2009“copy” ’é −1");
    text_make_plain(&text);
    assert_string_equal(buffer_text(&text), "rc = \"copy\" 'é -1");
    buffer_free(&text);
}

static void letters_change_case_in_pairs(void **state) {
    (void)state;
    assert_int_equal(character_upper(0xe9), 0xc9);
    assert_int_equal(character_upper(0x142), 0x141);
    assert_int_equal(character_upper(0xf7), 0xf7);
    for (uint32_t character = 0; character < 0x500; character++) {
        uint32_t upper = character_upper(character);
        assert_true(upper == character || character_lower(upper) == character);
    }
}

static void files_are_loaded_or_their_fault_is_named(void **state) {
    (void)state;
    Workspace workspace = {0};
    write_file("é b.s", "x\r\n");
    const Source *source = source_load(&workspace, "./é b.s", (Position){0});
    assert_string_equal(source->text, "x\n");
    assert_string_equal(source->path, "./é b.s");
    assert_string_equal(source->name, "é b.s");
    assert_string_equal(source_from_library(&workspace, "runtime/a.s", "", 0)->name, "runtime/a.s");
    assert_null(source_load(&workspace, "missing", (Position){0}));
    assert_null(source_load(&workspace, ".", (Position){0}));
    assert_string_equal(buffer_text(&workspace.messages.text),
                        "rondo: error: cannot read missing: No such file or directory\n"
                        "rondo: error: cannot read .: Is a directory\n");
    Buffer bytes = {0};
    assert_string_equal(file_read("é b.s", 2, &bytes),
                        "it is larger than 2 bytes, which is the limit");
    buffer_free(&bytes);
    workspace_free(&workspace);
}

static void assembly_may_be_saved_in_any_way(void **state) {
    (void)state;
    assert_assembles_to("\xef\xbb\xbf; caf\xe9\r\f\tMAIN:\t[’5\u00a0'−2 #’MAIN “a” ROLL3–2]",
                        "'5 '-2 #'main '\"a\" roll3-2");
    assert_refused("; one\r; two\r\nmain: [\r  dupp]", "test.s:4:3: error");
    assert_refused("main: [du\u200bp]", "1:10: error: stray character U+200B (zero width space)");
    assert_refused("main: [\ufb01x]", "U+FB01 (ligature");
    assert_refused("main: [c\u043ens]", "the name holds U+043E");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wide_encodings_are_recognised_with_or_without_a_mark),
        cmocka_unit_test(narrow_text_is_cleaned),
        cmocka_unit_test(what_is_not_text_is_refused),
        cmocka_unit_test(typeset_characters_become_plain),
        cmocka_unit_test(letters_change_case_in_pairs),
        cmocka_unit_test(files_are_loaded_or_their_fault_is_named),
        cmocka_unit_test(assembly_may_be_saved_in_any_way),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
