#include "tests/support/program.h"

#include "tools/cli/ending.h"
#include "tools/inspect/print.h"

#include <stdlib.h>

enum { WHY_SIZE = 1024, USUAL_MAX_CYCLES = 1000000000 };

typedef struct {
    FILE *out;
    const char *input;
    bool line_open;
} TestConsole;

static bool read_port(void *context, int64_t address, int64_t *value) {
    TestConsole *console = context;
    if (address == PORT_CONSOLE_IN) {
        *value = *console->input ? (unsigned char)*console->input++ : -1;
    }
    return address == PORT_CONSOLE_IN;
}

static bool write_port(void *context, int64_t address, int64_t value) {
    TestConsole *console = context;
    if (address == PORT_CONSOLE_OUT) {
        console->line_open = fputc((unsigned char)value, console->out) != '\n';
    }
    return address == PORT_CONSOLE_OUT;
}

static Config config_from(const char *settings) {
    Config config = config_default();
    char why[WHY_SIZE];
    if (!config_assign_all(&config, settings ? settings : "", why, sizeof why)) {
        fail_msg("%s", why);
    }
    return config;
}

static Status execute(TestRun *run, const TestProgram *program, FILE *out, FILE *err) {
    char why[WHY_SIZE];
    Config config = config_from(program->settings);
    Machine *machine = run->machine = machine_create(run->image, &config, why, sizeof why);
    if (!machine) {
        fprintf(err, "%s\n", why);
        return STATUS_BAD_INPUT;
    }
    TestConsole console = {.out = out, .input = program->input ? program->input : ""};
    machine->devices = (Devices){.context = &console, .read = read_port, .write = write_port};
    RunPlan plan = {.engine = program->engine,
                    .max_cycles = program->max_cycles ? program->max_cycles : USUAL_MAX_CYCLES,
                    .audits[0] = program->check ? audit_create(machine) : NULL};
    RunResult result = run_machine(machine, &plan);
    machine->devices = (Devices){0};
    assert_true(run_find_leaks(machine, &result));
    run->leaked = result.leaked;
    Status status =
        report_ending(err, machine, &result,
                      (PastInput){program->input, program->input ? strlen(program->input) : 0});
    if (result.ending == ENDING_HALTED) {
        fputs(console.line_open && machine->state.dstack.depth > 0 ? "\n" : "", out);
        assert_true(print_results(out, machine));
    }
    if (plan.audits[0]) {
        audit_destroy(plan.audits[0]);
    }
    return status;
}

TestRun test_run(TestProgram program) {
    TestRun run = {.status = STATUS_BAD_INPUT, .image = malloc(sizeof(Image))};
    size_t sizes[2];
    FILE *out = open_memstream(&run.out, &sizes[0]);
    FILE *err = open_memstream(&run.err, &sizes[1]);
    assert_true(run.image && out && err);
    LoadInput input = {.path = program.path ? program.path : "test.lisp", .text = program.text};
    LoadRequest request = {.inputs = &input,
                           .input_count = 1,
                           .unoptimized = program.unoptimized,
                           .automatic = program.automatic};
    if (load_program(&request, run.image, err, NULL)) {
        run.status = (int)execute(&run, &program, out, err);
    } else {
        free(run.image);
        run.image = NULL;
    }
    fclose(out);
    fclose(err);
    return run;
}

void test_run_free(TestRun *run) {
    if (run->machine) {
        machine_destroy(run->machine);
    }
    if (run->image) {
        image_free(run->image);
    }
    free(run->image);
    free(run->out);
    free(run->err);
    *run = (TestRun){0};
}

void check_prints(TestProgram program, const char *out, const char *file, int line) {
    TestRun run = test_run(program);
    Outcome outcome = {run.status, run.out, run.err};
    uint64_t leaked = run.leaked;
    run.out = run.err = NULL;
    test_run_free(&run);
    check_outcome(outcome, STATUS_HALTED, out, NULL, file, line);
    _assert_int_equal(leaked, 0, file, line);
}
