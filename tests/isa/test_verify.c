/* Each test spoils a sound image in one way, and expects the verifier to say which. */
#include "asm/disassembler.h"
#include "isa/traps.h"
#include "tests/asm/assembly.h"

#include <stdlib.h>

static void assert_unsound(Image *image, const char *part, const char *file, int line) {
    char why[200] = "it passed";
    image_verify(image, why, sizeof why);
    check_contains(why, part, file, line);
    image_free(image);
}

/* `change` is a statement about `image`. */
#define SPOIL(text, change, part)                                                                  \
    do {                                                                                           \
        Image image = assembled(text);                                                             \
        change;                                                                                    \
        assert_unsound(&image, part, __FILE__, __LINE__);                                          \
    } while (0)

/* Word `index` of `main`, in the order of execution. */
static Code *word(Image *image, uint32_t index) {
    return &image->code[image->entry + header_length(image->code[image->entry]) - index];
}

static void routines_tile_the_code(void **state) {
    (void)state;
    const char *text = "main: [f] f: [+ + + + + + + + + + + + + + +]"; /* at 1 and 16 */
    SPOIL(text, image.code[0] = OP_DUP, "address 0 is in no routine");
    SPOIL(text, image.code[15] = code_make(OP_ILLEGAL, 1), "address 15 is in no routine");
    SPOIL(text, image.routine_count = 1, "address 16 is in no routine");
    SPOIL(text, image.code[1] = header_make(15, 0), "routine 1 does not begin with a header");
    SPOIL(text, image.routines[1].address = 17, "routine 1 does not begin with a header");
    SPOIL(text, image.routines[1].address = UINT32_MAX, "routine 1 does not begin with a header");
    SPOIL(text, image.code[16] = header_make(16, 0), "runs past the end");
    SPOIL(text, image.code_count = 0, "words of code");
    SPOIL(text, image.entry = 2, "its entry");
    SPOIL(text, image.assists[OP_ADD] = 17, "assist");
    SPOIL(text, image.assists[OP_DUP] = 16, "assist");
    SPOIL(text, image.assists[0xff] = 16, "assist");
}

static void only_instructions_stand_in_a_body(void **state) {
    (void)state;
    static const Opcode internal[] = {OP_HEADER, OP_EXTENSION, OP_SKIP,
                                      OP_CHECK,  OP_KEEP,      OP_COUNT};
    for (size_t i = 0; i < sizeof internal / sizeof *internal; i++) {
        SPOIL("main: [dup dup dup]", *word(&image, 1) = internal[i], "out of place");
    }
    SPOIL("main: [dup]", *word(&image, 0) = OP_LONG_INTEGER, "lacks an extension");
    SPOIL("main: [1.0]", *word(&image, 1) = OP_DUP, "lacks an extension");
    SPOIL("main: [dup]", *word(&image, 0) = code_make((Opcode)0xff, 5), "it passed");
}

static void operands_are_in_range(void **state) {
    (void)state;
    static const Instruction bad[] = {{OP_DUP, 1},
                                      {OP_ROLL, 0},
                                      {OP_ROTATE, 0},
                                      {OP_ROTATE, 3 << 12 | 3},
                                      {OP_PERMUTE, 076543211},
                                      {OP_PAIR_ADD, 0},
                                      {OP_PAIR_MULTIPLY, 9},
                                      {OP_TRAP, TRAP_NONE},
                                      {OP_TRAP, TRAP_COUNT},
                                      {OP_IS2, 6},
                                      {OP_IS2, TYPE_PART},
                                      {OP_IS2, 256},
                                      {OP_RETAG, TYPE_CONS},
                                      {OP_RETAG, TYPE_ROUTINE},
                                      {OP_FUNCALL, 1 << 18},
                                      {OP_FUNCALL, 1 << 8},
                                      {OP_IF, 1 << 16},
                                      {OP_MARK, 1 << 16}};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        SPOIL("main: [dup]", *word(&image, 0) = code_make(bad[i].opcode, (uint32_t)bad[i].operand),
              "bad operand");
    }
    SPOIL("main: [permute-ibcdefgha]", *word(&image, 1) = OP_EXTENSION, "bad operand");
    SPOIL("main: [permute-ibcdefgha]", *word(&image, 2) |= 1U << 31U, "bad operand");
    SPOIL("main: [10000000000]", *word(&image, 0) |= 1U << 8U, "bad operand");
    SPOIL("main: [1.0]", *word(&image, 1) |= 1U << 31U, "bad operand");
    SPOIL("main: [1.0]", *word(&image, 0) = code_make(OP_LITERAL, TYPE_ROUTINE), "bad operand");
}

static void operands_name_what_exists(void **state) {
    (void)state;
    static const Instruction bad[] = {
        {OP_CALL, 0}, {OP_CALL, 2}, {OP_FUNCTION, OPERAND_MAX}, {OP_SYMBOL, 3}, {OP_SET_GLOBAL, 0}};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        SPOIL("main: [dup]", *word(&image, 0) = code_make(bad[i].opcode, (uint32_t)bad[i].operand),
              "names nothing");
    }
    SPOIL("main: [1.0]", *word(&image, 1) = code_make(OP_EXTENSION, 0x7f80), "names nothing");
    SPOIL("main: [#\\a]", *word(&image, 1) = code_make(OP_EXTENSION, 0x11), "names nothing");
    static const uint32_t literals[] = {0 << 8 | TYPE_CONS, 2 << 8 | TYPE_CONS, 3 << 8 | TYPE_CONS,
                                        1 << 8 | TYPE_VECTOR, 1 << 8 | TYPE_PART};
    for (size_t i = 0; i < sizeof literals / sizeof *literals; i++) {
        SPOIL("main: ['(a b)]", *word(&image, 0) = code_make(OP_LITERAL, literals[i]),
              "names nothing");
    }
    for (uint32_t type = TYPE_STRING; type <= TYPE_TABLE; type++) {
        SPOIL("main: [#(1 2)]", *word(&image, 0) = code_make(OP_LITERAL, 1 << 8 | type),
              "names nothing");
    }
}

static void distances_nest_and_are_threaded(void **state) {
    (void)state;
    SPOIL("main: [[dup] [] ifelse]", *word(&image, 0) = code_make(OP_IF, 2), "bad distance");
    SPOIL("main: [[dup] anchor-1]", *word(&image, 0) = code_make(OP_ANCHOR, 0xffff),
          "bad distance");
    SPOIL("main: [[1.0] [] ifelse]", *word(&image, 0) = code_make(OP_IF, 1), "lacks an extension");
    SPOIL("main: [[dup] [dup] ifelse]", *word(&image, 2) = code_make(OP_SKIP, 2), "bad distance");
    SPOIL("main: [[dup] [dup] ifelse]", *word(&image, 2) = code_make(OP_SKIP, 0), "bad distance");
    SPOIL("main: [[dup] [dup] ifelse]", *word(&image, 2) = code_make(OP_SKIP, 1 << 16 | 1),
          "bad distance");
    SPOIL("main: [[dup] [dup] ifelse]", *word(&image, 0) = code_make(OP_IF, 1), "bad distance");
    SPOIL("main: [[[dup] mark] [dup] ifelse]", *word(&image, 1) = code_make(OP_MARK, 1),
          "bad distance");
    SPOIL("main: [[[dup] mark] mark dup]", *word(&image, 1) = code_make(OP_MARK, 2),
          "bad distance");
    char *text = repeated("main: [", "dup ", NESTING_MAX + 1, "]");
    SPOIL(
        text,
        for (uint32_t i = 0; i <= NESTING_MAX;
             i++) { *word(&image, i) = code_make(OP_MARK, NESTING_MAX - i); },
        "nested more than");
    free(text);
}

static void constants_are_trees_of_values(void **state) {
    (void)state;
    const char *text = "main: ['(a b)]";
    const Word bad[] = {word_pointer(TYPE_CONS, 1),
                        word_pointer(TYPE_CONS, 2),
                        word_pointer(TYPE_CONS, 3),
                        WORD_UNBOUND,
                        WORD_IMMEDIATE(TYPE_SYMBOL, 5),
                        WORD_IMMEDIATE(TYPE_ROUTINE, 2),
                        WORD_IMMEDIATE(TYPE_INTEGER, 0),
                        WORD_IMMEDIATE(TYPE_CONS, 2),
                        WORD_IMMEDIATE(31, 0),
                        WORD_NIL | 1U << 16U,
                        WORD_IMMEDIATE(TYPE_FLOAT, 0x7fc00000)};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        SPOIL(text, image.cells[1].words[0] = bad[i], "cell 1 is malformed");
    }
    SPOIL(text, image.cells[1].words[1] = word_anchored(image.cells[1].words[1], 0),
          "cell 1 is malformed");
    SPOIL(text, image.cells[2].count = 2, "cell 2 is malformed");
    SPOIL(text, image.cells[2].words[CONS_IDENTITY] = word_from_integer(1), "cell 2 is malformed");
    static const uint32_t infos[] = {CELL_CONS | CELL_DEAD,
                                     CELL_CONS | 1 << CELL_CHAIN_SHIFT,
                                     CELL_FOREVER,
                                     CELL_TABLE,
                                     CELL_GLOBALS,
                                     CELL_FREE,
                                     15};
    for (size_t i = 0; i < sizeof infos / sizeof *infos; i++) {
        SPOIL(text, image.cells[2].info = infos[i], "cell 2 is malformed");
    }
    SPOIL(text, image.cells[0].info = CELL_CONS, "cell 0");
    SPOIL(text, image.cell_count = 0, "too few cells");
    SPOIL(text, image.cell_count = 1 << 22, "constant cells");
    SPOIL("main: [global x]", image.cells[1].info = CELL_SHORT_1, "cell 1 is malformed");
    SPOIL("main: [global x]", image.cells[1].words[1] = WORD_NIL, "cell 1 is malformed");
    SPOIL("main: [global x]", image.cell_count = 1, "too few cells");
}

static void vectors_are_complete(void **state) {
    (void)state;
    const char *text =
        "main: [#(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)]"; /* root, branch, six leaves */
    static const uint32_t lengths[] = {0, 3, 15, 19, 91, UINT32_MAX};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        SPOIL(text, image.cells[1].parts[ROOT_LENGTH] = lengths[i], "cell 1 is malformed");
    }
    SPOIL(text, image.cells[2].parts[5] = 0, "cell 1 is malformed");
    SPOIL(text, image.cells[2].parts[1] = 3, "cell 1 is malformed");
    SPOIL(text, image.cells[2].parts[1] = 1000, "cell 1 is malformed");
    SPOIL(text, image.cells[1].parts[1] = 3, "cell 1 is malformed");
    SPOIL(text, image.cells[8].words[1] = WORD_NIL, "cell 1 is malformed");
    SPOIL("main: [#(1)]", image.cells[1].words[1] = WORD_NIL, "cell 1 is malformed");
    SPOIL("main: [#(1)]", image.cells[1].info = CELL_LEAF, "part of no vector");
    SPOIL("main: [\"ab\"]", image.cells[1].words[1] = 0, "names nothing");
}

static void big_integers_are_big(void **state) {
    (void)state;
    const char *text = "main: [4611686018427387904]";
    SPOIL(text, image.cells[1].words[0] = word_from_integer(-1), "names nothing");
    SPOIL(text, image.cells[1].words[0] = 0, "names nothing");
    SPOIL(text, image.cells[2].words[0] -= word_from_integer(1), "names nothing");
    SPOIL(text, image.cells[3].words[0] = word_from_integer(BIGNUM_BASE), "names nothing");
    SPOIL(text, image.cells[4].words[1] = WORD_T, "names nothing");
    SPOIL("main: [1000000000000000000000000000]", image.cells[5].words[0] = 0, "names nothing");
}

static void names_and_places_are_in_range(void **state) {
    (void)state;
    const char *text = "main: [global x]";
    SPOIL(text, image.strings_size = 0, "strings");
    SPOIL(text, image.strings_size--, "strings");
    SPOIL(text, image.symbol_count = 2, "nil, t and funarg");
    SPOIL(text, image.symbols[1] = image.symbols[0], "nil, t and funarg");
    SPOIL(text, image.symbols[2] = image.strings_size, "symbol 2");
    SPOIL(text, image.globals[0] = image.strings_size, "global 0");
    SPOIL(text, image.routines[0].name = image.strings_size, "routine 0");
    SPOIL(text, image.files[0].name = image.strings_size, "source file 0");
    SPOIL(text, image.files[0].text = image.strings_size, "source file 0");
    SPOIL(text, image.slots[0].below = 1, "stack slot 0");
    SPOIL(text, image.slots[0].name = image.strings_size, "stack slot 0");
    SPOIL(text, image.places[2].file = 1, "address 2");
    SPOIL(text, image.places[2].slots = 1, "address 2");
    SPOIL(text, image.places[2].function = image.strings_size, "address 2");
}

/* Under the sanitizers, this is the test that nothing the verifier passes is unsafe to look at. */
static void whatever_passes_can_be_disassembled(void **state) {
    (void)state;
    unsigned long verdicts[2] = {0};
    for (uint64_t i = 0; i < test_cases(100); i++) {
        uint64_t seed = i;
        Buffer text = {0};
        random_assembly(&seed, &text);
        Image image = assembled(text.bytes);
        for (int flip = 0; flip < 30; flip++) {
            uint8_t *bytes = flip % 2 == 0 ? (uint8_t *)image.code : (uint8_t *)image.cells;
            uint32_t bit = random_below(
                &seed, 8 * (flip % 2 == 0 ? image.code_count * 4 : image.cell_count * CELL_BYTES));
            bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
            char why[200];
            bool sound = image_verify(&image, why, sizeof why);
            verdicts[sound]++;
            if (sound) {
                buffer_truncate(&text, 0);
                assert_true(disassemble_image(&image, &text, NULL));
                Image again = assembled(text.bytes);
                image_free(&again);
            } else {
                bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
            }
        }
        image_free(&image);
        buffer_free(&text);
    }
    assert_true(verdicts[false] != 0 && verdicts[true] != 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(routines_tile_the_code),
        cmocka_unit_test(only_instructions_stand_in_a_body),
        cmocka_unit_test(operands_are_in_range),
        cmocka_unit_test(operands_name_what_exists),
        cmocka_unit_test(distances_nest_and_are_threaded),
        cmocka_unit_test(constants_are_trees_of_values),
        cmocka_unit_test(vectors_are_complete),
        cmocka_unit_test(big_integers_are_big),
        cmocka_unit_test(names_and_places_are_in_range),
        cmocka_unit_test(whatever_passes_can_be_disassembled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
