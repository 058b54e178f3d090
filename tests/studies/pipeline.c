/* The RISC-V's timing, worked out by hand. */
#include "tools/studies/risc/pipeline.h"

#include "tests/support/program.h"

enum { CODE = 0x10000, DATA = 0x20000, LINE = 27, FIRST = 1 + LINE };

/* Registers 10, 11 and 12 are a0, a1 and a2. */
enum {
    LD_A0_0_A1 = 0x0005b503,
    SD_A0_0_A1 = 0x00a5b023,
    MUL_A0_A1_A2 = 0x02c58533,
    DIV_A0_A1_A2 = 0x02c5c533,
    ADD_A2_A0_A0 = 0x00a50633,
    ADDI_A2_A1_1 = 0x00158613,
    FADD_FA0_FA1_FA2 = 0x00c5f553,
    FMV_A2_FA0 = 0xe0050653,
    C_LDSP_A0 = 0x6502,
    C_MV_A2_A0 = 0x862a,
    C_LI_A0 = 0x4501
};

typedef struct {
    uint32_t bits;
    uint64_t data;    /* the address that it reaches, or 0 */
    uint64_t address; /* its own, if it is jumped to */
} Issued;

static uint64_t clocks(const Issued *program, bool fresh) {
    TestRun idle = test_run((TestProgram){.text = "main: []", .path = "test.s", .max_cycles = 1});
    char why[100];
    Config config = config_default();
    Pipeline pipeline = {.machine = machine_create(idle.image, &config, why, sizeof why),
                         .taken_branch = 2,
                         .next_address = CODE};
    for (; program->bits != 0; program++) {
        RiscInstruction instruction = risc_decode(program->bits);
        pipeline_issue(&pipeline, program->address ? program->address : pipeline.next_address,
                       &instruction, (const uint64_t[]){1000, 10});
        if (program->data != 0) {
            pipeline_access(&pipeline, program->data, instruction.unit != UNIT_LOAD, fresh);
        }
    }
    uint64_t clock = pipeline_clock(&pipeline);
    machine_destroy(pipeline.machine);
    test_run_free(&idle);
    return clock;
}

#define CLOCKS(fresh, ...) clocks((const Issued[]){__VA_ARGS__, {0}}, fresh)

static void only_a_use_waits_for_a_result(void **state) {
    (void)state;
    assert_int_equal(CLOCKS(false, {.bits = MUL_A0_A1_A2}, {.bits = ADDI_A2_A1_1}), FIRST + 1);
    assert_int_equal(CLOCKS(false, {.bits = MUL_A0_A1_A2}, {.bits = ADD_A2_A0_A0}), FIRST + 3);
    assert_int_equal(CLOCKS(false, {.bits = MUL_A0_A1_A2}, {.bits = C_LI_A0}), FIRST + 1);
    assert_int_equal(CLOCKS(false, {.bits = FADD_FA0_FA1_FA2}, {.bits = ADD_A2_A0_A0}), FIRST + 1);
    assert_int_equal(CLOCKS(false, {.bits = FADD_FA0_FA1_FA2}, {.bits = FMV_A2_FA0}), FIRST + 3);
    /* 1000 has 6 more bits than 10, and 7 bits take 4 clocks. */
    assert_int_equal(CLOCKS(false, {.bits = DIV_A0_A1_A2}, {.bits = C_MV_A2_A0}), FIRST + 5 + 4);
}

static void memory_costs_what_it_does_on_rondo(void **state) {
    (void)state;
    const Issued load = {.bits = LD_A0_0_A1, .data = DATA};
    const Issued store = {.bits = SD_A0_0_A1, .data = DATA};
    const Issued rival = {.bits = C_LDSP_A0, .data = DATA + 16384};
    assert_int_equal(CLOCKS(false, load, {.bits = ADDI_A2_A1_1}), FIRST + LINE + 1);
    assert_int_equal(CLOCKS(false, load, {.bits = C_MV_A2_A0}), FIRST + LINE + 2);
    assert_int_equal(CLOCKS(true, store, store), FIRST + 1 + 1);
    /* The last load waits for the write buffer, which the one before it filled. */
    assert_int_equal(CLOCKS(false, store, rival, load), FIRST + LINE + 1 + LINE + 2 * LINE);
}

static void a_jump_and_a_new_line_cost_clocks(void **state) {
    (void)state;
    const Issued add = {.bits = ADDI_A2_A1_1};
    assert_int_equal(CLOCKS(false, add, {.bits = C_LI_A0, .address = CODE}), FIRST + 3);
    assert_int_equal(CLOCKS(false, add, {.bits = ADDI_A2_A1_1, .address = CODE + 62}),
                     FIRST + 3 + LINE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_use_waits_for_a_result),
        cmocka_unit_test(memory_costs_what_it_does_on_rondo),
        cmocka_unit_test(a_jump_and_a_new_line_cost_clocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
