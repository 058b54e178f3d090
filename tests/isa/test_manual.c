/* The manual's tables come from the instruction and trap tables, and its listings assemble. */
#include "isa/traps.h"
#include "tests/asm/assembly.h"

#include <stdlib.h>

static const char *operand_suffix(Operand operand) {
    static const char *const suffixes[OPERAND_PAIRS + 1] = {[OPERAND_FUNCALL] = "-N",
                                                            [OPERAND_ANCHOR] = "-R",
                                                            [OPERAND_TRAP] = "-NAME",
                                                            [OPERAND_ROLL] = "N",
                                                            [OPERAND_ROTATE] = "N-M",
                                                            [OPERAND_PERMUTATION] = "-ORDER",
                                                            [OPERAND_WIDE_PERMUTATION] = "-ORDER",
                                                            [OPERAND_GLOBAL] = " NAME",
                                                            [OPERAND_TYPE] = "-TYPE",
                                                            [OPERAND_COUNT] = "N",
                                                            [OPERAND_PAIRS] = "N"};
    return suffixes[operand] != NULL ? suffixes[operand] : "";
}

/* The name of an instruction that is not written as such stands in italics. */
static void add_row(Buffer *out, Opcode opcode) {
    const InstructionInfo *info = &instruction_table[opcode];
    Operand operand = info->operand;
    bool written = operand != OPERAND_INTERNAL && operand != OPERAND_ROUTINE &&
                   (operand < OPERAND_INTEGER || operand > OPERAND_LITERAL);
    const char *arms = operand == OPERAND_CHOICE ? "[A] [B] "
                       : opcode_has_arms(opcode) ? "[A] "
                                                 : "";
    const char *mark = written ? "`" : "*";
    buffer_format(out, "| %02x | %s%s%s%s%s | `%s` | %s |\n", opcode, mark, arms, info->mnemonic,
                  operand_suffix(operand), mark, info->effect, info->description);
}

static void the_instruction_tables_are_current(void **state) {
    (void)state;
    Buffer text = {0};
    for (unsigned group = 0; group < GROUP_COUNT; group++) {
        const char *name = group_name((Group)group);
        buffer_format(
            &text,
            "%s### %c%s\n\n| opcode | instruction | stack | meaning |\n| --- | --- | --- | --- |\n",
            group == 0 ? "" : "\n", *name - 'a' + 'A', name + 1);
        for (unsigned opcode = 0; opcode < OPCODE_COUNT; opcode++) {
            if (instruction_table[opcode].mnemonic != NULL &&
                instruction_table[opcode].group == group) {
                add_row(&text, (Opcode)opcode);
            }
        }
    }
    assert_generated("docs/instructions.md", "instructions", text.bytes);
    buffer_free(&text);
}

static void the_trap_table_is_current(void **state) {
    (void)state;
    Buffer text = {0};
    buffer_add_text(&text, "| number | name | cause |\n| --- | --- | --- |\n");
    for (unsigned trap = TRAP_NONE + 1; trap < TRAP_COUNT; trap++) {
        buffer_format(&text, "| %u | `%s` | %s |\n", trap, trap_name((Trap)trap),
                      trap_cause((Trap)trap));
    }
    assert_generated("docs/instructions.md", "traps", text.bytes);
    buffer_free(&text);
}

static void the_type_table_is_current(void **state) {
    (void)state;
    Buffer text = {0};
    buffer_add_text(&text, "| number | type | held |\n| --- | --- | --- |\n");
    for (unsigned type = 0; type < TYPE_COUNT; type++) {
        if (type_name((Type)type) != NULL) {
            buffer_format(&text, "| %u | `%s` | %s |\n", type, type_name((Type)type),
                          type < TYPE_CONS ? "in the word" : "in cells");
        }
    }
    assert_generated("docs/instructions.md", "types", text.bytes);
    buffer_free(&text);
}

/* Each block marked `asm` is a program, and its "; =>" comments are the lines that it prints. */
static void the_listings_print_what_they_say(void **state) {
    (void)state;
    static const char fence[] = "```asm\n";
    static const char arrow[] = "; => ";
    char *manual = read_file(RONDO_SOURCE_DIR "/docs/assembly.md", NULL);
    size_t listings = 0;
    for (char *listing = strstr(manual, fence); listing != NULL; listings++) {
        listing += strlen(fence);
        char *end = strstr(listing, "```");
        *end = '\0';
        Buffer expected = {0};
        for (const char *line = strstr(listing, arrow); line != NULL; line = strstr(line, arrow)) {
            line += strlen(arrow);
            buffer_add(&expected, line, strcspn(line, "\n") + 1);
        }
        write_file("listing.s", listing);
        assert_outcome(RONDO("run", "--check", "listing.s"), 0, buffer_text(&expected), NULL);
        buffer_free(&expected);
        listing = strstr(end + 1, fence);
    }
    assert_true(listings >= 5);
    free(manual);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_instruction_tables_are_current),
        cmocka_unit_test(the_trap_table_is_current),
        cmocka_unit_test(the_type_table_is_current),
        cmocka_unit_test(the_listings_print_what_they_say),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
