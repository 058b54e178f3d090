#include "asm/mnemonic.h"
#include "tests/asm/assembly.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static Instruction parsed(const char *word) {
    Instruction instruction;
    assert_int_equal(mnemonic_parse(word, &instruction, NULL), MNEMONIC_FOUND);
    return instruction;
}

static void operands_are_encoded_as_the_table_says(void **state) {
    (void)state;
    static const struct {
        const char *word;
        Instruction instruction;
    } cases[] = {{"roll3", {OP_ROLL, 3}},
                 {"roll16777215", {OP_ROLL, 0xffffff}},
                 {"roll4095-4094", {OP_ROTATE, 0xffefff}},
                 {"permute-cba", {OP_PERMUTE, 076543012}},
                 {"permute-ibcdefgha", {OP_PERMUTE_WIDE, 0xfedcba9076543218}},
                 {"funcall-3", {OP_FUNCALL, 3}},
                 {"funcall-3/1", {OP_FUNCALL, 0x10103}},
                 {"funcall-254/keep-255", {OP_FUNCALL, 0x2fffe}},
                 {"funcall-any/count", {OP_FUNCALL, 0x300ff}},
                 {"trap-type", {OP_TRAP, 1}},
                 {"is-cons", {OP_IS2, TYPE_CONS}},
                 {"as-string", {OP_RETAG, TYPE_STRING}},
                 {"vec0", {OP_VEC, 0}},
                 {"pair*8", {OP_PAIR_MULTIPLY, 8}},
                 {"dlet1?-2", {OP_LIST_DLET1, 2}},
                 {"anchor", {OP_ANCHOR, REACH_UNKNOWN}},
                 {"roll-by", {OP_ROLL_BY, 0}},
                 {"illegal-12ff", {0xff, 0x12}}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Instruction instruction = parsed(cases[i].word);
        assert_int_equal(instruction.opcode, cases[i].instruction.opcode);
        assert_int_equal(instruction.operand, cases[i].instruction.operand);
        Buffer text = {0};
        mnemonic_print(&text, instruction);
        assert_string_equal(buffer_text(&text), cases[i].word);
        buffer_free(&text);
    }
}

static void every_plain_instruction_is_its_own_word(void **state) {
    (void)state;
    for (unsigned opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        const InstructionInfo *info = &instruction_table[opcode];
        if (info->mnemonic != NULL && info->operand == OPERAND_NONE) {
            assert_int_equal(parsed(info->mnemonic).opcode, opcode);
        }
    }
}

static void an_operand_that_does_not_fit_is_handled_or_refused(void **state) {
    (void)state;
    assert_assembles_to("main: [roll3-5 roll5000-1 permute-bca permute-abdc]",
                        "roll3-2 roll5000 roll3 roll2");
    static const char *const words[] = {"roll",
                                        "roll0",
                                        "roll16777216",
                                        "roll4294967299",
                                        "roll4096-2",
                                        "roll3-",
                                        "roll3x",
                                        "funcall",
                                        "funcall-255",
                                        "funcall-1/256",
                                        "funcall-1/keep-",
                                        "permute-aab",
                                        "permute-bc",
                                        "permute-abcdefghijklmnopq",
                                        "pair+0",
                                        "pair+9",
                                        "vec16777216",
                                        "as-cons",
                                        "is-list",
                                        "trap-none",
                                        "[] dlet1-255",
                                        "illegal-18",
                                        "illegal-1000000ff"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        char text[80];
        snprintf(text, sizeof text, "main: [%s]", words[i]);
        assert_refused(text, "has no operand that fits");
    }
}

static void constants_need_a_quote_only_if_they_could_be_words(void **state) {
    (void)state;
    assert_assembles_to("main:[5 -1.5 \"s\" #\\] #x10 #(1) :key nil t 'a'b '(a . b)]",
                        "'5 '-1.5 '\"s\" '#\\] '16 '#(1) ':key 'nil 't 'a 'b '(a . b)");
}

static void checks_become_part_of_headers_and_funcalls(void **state) {
    (void)state;
    Image image =
        assembled("main: [f g funcall-3 check-1] f: [check-3 +] .arguments 2 .results 1 g: []");
    assert_listing(&image, "main", "f g funcall-3/1");
    assert_int_equal(image.code[image.entry], header_make(3, ARGUMENTS_ANY));
    assert_int_equal(image.code[routine_named(&image, "f")], header_make(1, 3));
    assert_int_equal(image.code[routine_named(&image, "g")], header_make(0, 2));
    image_free(&image);
    assert_refused("main: [dup check-1]", "1:12: error: `check-1` cannot stand here");
    assert_refused("main: [funcall-1 check-256]", "cannot stand here");
    assert_refused("main: [check-255]", "cannot stand here");
    assert_refused(".arguments 1 main: [check-2]", "disagrees with `.arguments 1`");
    assert_refused(".arguments 255 main: []", "from 0 to 254");
    assert_refused("main: [] .results 1", "no routine follows");
}

static void a_routine_hides_an_instruction(void **state) {
    (void)state;
    Image image = assembled("main: [check-1 abs op:abs roll0] abs: [] check-1: [] roll0: []");
    assert_int_equal(image.code[image.entry], header_make(4, ARGUMENTS_ANY));
    assert_int_equal(code_opcode(image.code[image.entry + 4]), OP_CALL);
    assert_int_equal(image.code[image.entry + 3], code_make(OP_CALL, routine_named(&image, "abs")));
    assert_int_equal(image.code[image.entry + 2], OP_ABS);
    assert_round_trip(&image);
    image_free(&image);
}

static void named_constants_and_globals(void **state) {
    (void)state;
    assert_assembles_to(
        ".constant size 100 .constant same size .constant l (a b) .constant f #'main\n"
        "main: [size same l later f] .constant later '\"x\"",
        "'100 '100 '(a b) '\"x\" #'main");
    Image image = assembled(".global a .global b 7 .global c nil .global unused 1\n"
                            "main: [global a constant b set-global c define d]");
    assert_int_equal(image.global_count, 4);
    Word first[CELL_WORDS] = {WORD_UNBOUND, word_from_integer(7), WORD_NIL};
    assert_memory_equal(image.cells[1].words, first, sizeof first);
    assert_listing(&image, "main", "global a constant b set-global c define d");
    image_free(&image);
    assert_refused(".constant a 1 a: []", "`a` is defined twice");
    assert_refused("a: [] .constant a 1", "`a` is defined twice");
    assert_refused(".global a .global a", "`a` is defined twice");
    assert_refused(".constant a main: []", "a value must follow");
    assert_refused("main: [global]", "a global's name must follow");
}

static void anonymous_routines(void **state) {
    (void)state;
    Image image = assembled("main: [#'[check-1 1+] funcall-1]");
    assert_listing(&image, "main", "#'lambda funcall-1");
    assert_int_equal(image.code[routine_named(&image, "lambda")], header_make(1, 1));
    image_free(&image);
}

static void mistakes_are_named_where_they_are(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"main: ['1 dupp]", "test.s:1:11: error: unknown word `dupp`"},
        {"main: [sqare] square: []", "did you mean `square`?"},
        {"main: [] unused: [nowhere]", "1:19: error: unknown word `nowhere`"},
        {"main: [[] [] ifesle]", "did you mean `ifelse`?"},
        {"main: [swap]", "here that is written `roll2`"},
        {"main: [[] ifelse]", "1:11: error: `ifelse` takes exactly two arms"},
        {"main: [[] [] mark]", "`mark` takes exactly one body"},
        {"main: [[dup] drop]", "1:8: error: nothing takes these brackets"},
        {"main: [[dup]]", "nothing takes these brackets"},
        {"main: [#'cons]", "#'[cons] is a routine that runs it"},
        {"main: [op:main]", "no instruction is called `main`"},
        {"main: [x:y]", "only `op:` and `library:`"},
        {"f: [dup\nmain: []", "1:4: error: this `[` is never closed"},
        {"f: [dup\nmain: []", "2:1: note: the next routine begins here"},
        {"main: ['(a b]", "1:9: error: this `(` is never closed"},
        {"main: []]", "1:9: error: this `]` closes nothing"},
        {"main: [']", "nothing follows this `'`"},
        {"main: [( n -- n )]", "`;` starts a comment"},
        {"main: dup", "a body in brackets must follow"},
        {"main [dup]", "outside any routine"},
        {"12: []", "a number cannot name a routine"},
        {"main: []\nmain: []", "2:1: error: `main` is defined twice"},
        {".globl x", "did you mean `.global`?"},
        {"f: []", "no routine `main`"},
        {"", "no routine `main`"},
        {"main: ['(1/3)]", "1:10: error: the machine has no ratios"},
        {"main: [#2A((1))]", "an array of rank 2"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_refused(cases[i][0], cases[i][1]);
    }
}

static void one_mistake_does_not_make_the_library_unknown(void **state) {
    (void)state;
    write_file("two.s", "main: [dupp length #'+ lenght]");
    Outcome outcome = RONDO("run", "two.s");
    assert_contains(outcome.err, "unknown word `lenght`");
    assert_null(strstr(outcome.err, "unknown word `length`"));
    assert_null(strstr(outcome.err, "two.s:1:20"));
    assert_outcome(outcome, 1, "", "unknown word `dupp`");
}

static void includes_are_relative_and_happen_once(void **state) {
    (void)state;
    assert_int_equal(mkdir("parts", 0700), 0);
    write_file("parts/one.s", ".include \"two.s\"\none: [two]");
    write_file("parts/two.s", ".constant two 2");
    write_file("parts/bad.s", "\nbad: [");
    assert_assembles_to(".include \"parts/one.s\" .include \"./parts/two.s\" main: [one two]",
                        "one '2");
    assert_refused(".include \"parts/bad.s\"", "parts/bad.s:2:6: error");
    assert_refused(".include \"absent.s\"", "1:10: error: cannot read absent.s: No such file");
    assert_refused(".include \"parts\"", "not an ordinary file");
    assert_refused(".include parts", "in double quotes");
}

static void includes_are_bounded(void **state) {
    (void)state;
    write_file("a.s", ".include \"b.s\"");
    write_file("b.s", ".include \"./a.s\"");
    assert_refused(".include \"a.s\"", "b.s:1:10: error: ./a.s includes itself");
    for (int i = 0; i < 70; i++) {
        char name[20];
        char text[40];
        snprintf(name, sizeof name, "%d.s", i);
        snprintf(text, sizeof text, ".include \"%d.s\"", i + 1);
        write_file(name, text);
    }
    assert_refused(".include \"0.s\"", "nested more than 64 deep");
}

static void nesting_is_bounded(void **state) {
    (void)state;
    char *opening = repeated("main: [", "[", BLOCK_DEPTH_MAX, "");
    char *text = repeated(opening, "] mark", BLOCK_DEPTH_MAX, "]");
    Image image = assembled(text);
    assert_round_trip(&image);
    image_free(&image);
    free(text);
    text = repeated(opening, "[", 100000, "");
    assert_refused(text, "nested more than 4000 deep");
    free(text);
    free(opening);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operands_are_encoded_as_the_table_says),
        cmocka_unit_test(every_plain_instruction_is_its_own_word),
        cmocka_unit_test(an_operand_that_does_not_fit_is_handled_or_refused),
        cmocka_unit_test(constants_need_a_quote_only_if_they_could_be_words),
        cmocka_unit_test(checks_become_part_of_headers_and_funcalls),
        cmocka_unit_test(a_routine_hides_an_instruction),
        cmocka_unit_test(named_constants_and_globals),
        cmocka_unit_test(anonymous_routines),
        cmocka_unit_test(mistakes_are_named_where_they_are),
        cmocka_unit_test(one_mistake_does_not_make_the_library_unknown),
        cmocka_unit_test(includes_are_relative_and_happen_once),
        cmocka_unit_test(includes_are_bounded),
        cmocka_unit_test(nesting_is_bounded),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
