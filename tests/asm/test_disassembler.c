#include "asm/disassembler.h"
#include "tests/asm/assembly.h"

#include <stdlib.h>

static void random_programs_come_back_the_same(void **state) {
    (void)state;
    for (uint64_t i = 0; i < test_cases(300); i++) {
        uint64_t seed = i;
        Buffer text = {0};
        random_assembly(&seed, &text);
        Image image = assembled(text.bytes);
        assert_round_trip(&image);
        image_free(&image);
        buffer_free(&text);
    }
}

static void a_disassembly_is_laid_out_for_reading(void **state) {
    (void)state;
    Image image = assembled(".global total 0 .constant pair '(a . b)\n"
                            "main: [pair pair count]\n"
                            "count: [check-1 null2 [drop] [[roll2 drop global total 1+ set-global "
                            "total 'a-rather-long-symbol drop count] dlet1-1] ifelse not]");
    Buffer text = {0};
    assert_true(disassemble_image(&image, &text, NULL));
    assert_string_equal(text.bytes, ".standalone\n"
                                    ".global total '0\n"
                                    ".constant constant-1 '(a . b)\n"
                                    "\n"
                                    "; test.s:2, address 1, 6 words in 1 line\n"
                                    "main: [constant-1 constant-1 count]\n"
                                    "\n"
                                    "; test.s:3, address 16, 15 words in 1 line\n"
                                    ".arguments 1\n"
                                    "count:\n"
                                    "  [null2\n"
                                    "   [drop]\n"
                                    "   [[roll2 drop global total 1+ set-global total "
                                    "'a-rather-long-symbol drop count] dlet1-1] ifelse\n"
                                    "   not]\n");
    buffer_free(&text);
    image_free(&image);
}

static void a_listing_has_addresses_and_nesting(void **state) {
    (void)state;
    Image image = assembled("main: [[1.5 [dup] mark] [drop] ifelse +]");
    assert_listing(&image, "main", "ifelse .'1.5 .mark ..dup else .drop +");
    static const uint32_t addresses[] = {9, 8, 6, 5, 4, 3, 2};
    size_t count = 0;
    ListingLine *lines = disassemble_routine(&image, image.entry, &count);
    for (size_t i = 0; i < sizeof addresses / sizeof *addresses; i++) {
        assert_int_equal(lines[i].address, addresses[i]);
    }
    free(lines);
    Buffer text = {0};
    for (uint32_t address = 0; address <= image.code_count; address++) {
        disassemble_instruction(&image, address, &text);
        buffer_add_byte(&text, ' ');
    }
    assert_string_equal(text.bytes, "illegal header + drop skip dup mark extension '1.5 ifelse ? ");
    buffer_free(&text);
    image_free(&image);
}

static void long_constants_and_names_are_cut_short(void **state) {
    (void)state;
    char *list = repeated("main: ['(", "ab ", 1000, ") '");
    char *text = repeated(list, "é", 100, "]");
    char *expected = repeated("'(ab ab ab ab ab ab ab ab ab ab ab ab ab ab ...) '", "é", 45, "...");
    assert_assembles_to(text, expected);
    free(list);
    free(text);
    free(expected);
}

static void names_from_an_image_stay_text(void **state) {
    (void)state;
    Image image = assembled("main: [xyz 'xyz '(xyz)] xyz: []");
    image.strings[image.routines[1].name + 1] = '\x1b';
    Buffer text = {0};
    assert_true(disassemble_image(&image, &text, NULL));
    for (uint32_t address = 0; address < image.code_count; address++) {
        disassemble_instruction(&image, address, &text);
    }
    assert_contains(text.bytes, "x\\x1bz");
    assert_null(strchr(text.bytes, '\x1b'));
    buffer_free(&text);
    image_free(&image);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_programs_come_back_the_same),
        cmocka_unit_test(a_disassembly_is_laid_out_for_reading),
        cmocka_unit_test(a_listing_has_addresses_and_nesting),
        cmocka_unit_test(long_constants_and_names_are_cut_short),
        cmocka_unit_test(names_from_an_image_stay_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
