#include "tests/sim/bench.h"

#include "asm/link/linker.h"
#include "sim/audit.h"

#include <stdio.h>

void bench_open(Bench *bench, const char *assembly, const char *settings) {
    char why[FAULT_SIZE];
    Buffer messages = {0};
    if (!assemble_text("bench.s", assembly, &bench->image, &messages)) {
        fail_msg("%s", buffer_text(&messages));
    }
    buffer_free(&messages);
    if (!image_verify(&bench->image, why, sizeof why)) {
        fail_msg("%s", why);
    }
    Config config = config_default();
    if (!config_assign_all(&config, settings, why, sizeof why)) {
        fail_msg("%s", why);
    }
    bench->clocked = machine_create(&bench->image, &config, why, sizeof why);
    bench->fast = machine_create(&bench->image, &config, why, sizeof why);
    assert_non_null(bench->clocked);
    assert_non_null(bench->fast);
}

void bench_close(Bench *bench) {
    machine_destroy(bench->clocked);
    machine_destroy(bench->fast);
    image_free(&bench->image);
}

const char *bench_run(Bench *bench, uint64_t until, char fault[FAULT_SIZE]) {
    Machine *clocked = bench->clocked;
    if (fault != NULL) {
        Audit *audit = audit_create(clocked);
        assert_non_null(audit);
        const char *found = NULL;
        while (found == NULL && clocked->state.status == MACHINE_RUNNING &&
               clocked->state.clock < until) {
            machine_tick(clocked);
            found = audit_clock(audit, clocked);
        }
        (void)snprintf(fault, FAULT_SIZE, "%s", found != NULL ? found : "");
        audit_destroy(audit);
    }
    machine_run(clocked, ENGINE_CLOCK, until);
    machine_run(bench->fast, ENGINE_FAST, until);
    return machine_difference(clocked, bench->fast);
}

const MachineState *bench_finish(Bench *bench, const char *assembly, const char *settings) {
    const uint64_t patience = 100000000;
    char fault[FAULT_SIZE];
    bench_open(bench, assembly, settings);
    const char *difference = bench_run(bench, patience, fault);
    if (difference != NULL || fault[0] != '\0') {
        fail_msg("%s with %s: %s", assembly, settings, difference != NULL ? difference : fault);
    }
    assert_int_not_equal(bench->fast->state.status, MACHINE_RUNNING);
    return &bench->fast->state;
}
