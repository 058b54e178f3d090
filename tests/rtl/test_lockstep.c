/* The Verilog and the clock engine are the same machine, on every clock. */
#include "tests/rtl/campaign.h"
#include "tests/support/support.h"

enum { PROGRAMS = 900, CLOCKS = 15000 };

static void generated_programs_run_alike(void **unused) {
    (void)unused;
    Tally tally = {0};
    Buffer report = {0};
    for (uint64_t number = 0; number < test_cases(PROGRAMS); number++) {
        if (!lockstep_trial(number, CLOCKS, &tally, &report)) {
            fail_msg("%s", buffer_text(&report));
        }
    }
    buffer_free(&report);
    if (test_cases(PROGRAMS) < PROGRAMS) {
        return;
    }
    for (unsigned opcode = OP_CALL; opcode < OPCODE_COUNT; opcode++) {
        const char *mnemonic = instruction_table[opcode].mnemonic;
        if (mnemonic != NULL && opcode != OP_TRAP && !tally.executed[opcode]) {
            fail_msg("no program completed %s", mnemonic);
        }
    }
    for (unsigned cause = 0; cause < TRAP_COUNT; cause++) {
        if (!(tally.traps >> cause & 1U)) {
            fail_msg("no program ended with the trap %s", trap_name((Trap)cause));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(generated_programs_run_alike)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
