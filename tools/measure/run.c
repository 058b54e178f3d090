#include "tools/measure/run.h"

#include <time.h>

/* Clocks between two questions to RunPlan.proceed. */
enum { FAST_SLICE = 1 << 25, CLOCK_SLICE = 1 << 20, WATCHED_SLICE = 1 << 14 };

const char *ending_name(Ending ending) {
    static const char *const names[] = {
#define X(identifier, name) name,
        ENDINGS(X)
#undef X
    };
    return names[ending];
}

static double processor_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static uint64_t least(uint64_t one, uint64_t other) {
    return one < other ? one : other;
}

static bool is_running(const Machine *machine) {
    return machine->state.status == MACHINE_RUNNING;
}

/* Returns the audit's or the chip's complaint, if there is one. */
static const char *watch(Machine *machine, const RunPlan *plan, bool recording, uint64_t until) {
    const char *fault = NULL;
    while (!fault && is_running(machine) && machine->state.clock < until) {
        if (plan->profile) {
            profile_before_clock(plan->profile, machine);
        }
        if (plan->rtl.chip) {
            fault = plan->rtl.tick(plan->rtl.chip, recording);
        } else {
            machine_tick(machine);
        }
        if (plan->profile) {
            profile_after_clock(plan->profile, machine);
        }
        if (recording && plan->trace) {
            trace_clock(plan->trace, machine);
        }
        if (recording && plan->vcd) {
            vcd_clock(plan->vcd, machine);
        }
        fault = plan->audit && !fault ? audit_clock(plan->audit, machine) : fault;
    }
    return fault;
}

/* A slice lies wholly before the recorded clocks, among them, or after them. */
static const char *run_slice(Machine *machine, const RunPlan *plan) {
    uint64_t clock = machine->state.clock;
    uint64_t until = plan->max_cycles;
    bool recording = (plan->trace || plan->vcd || plan->rtl.records) && clock < plan->last;
    if (recording) {
        recording = clock + 1 >= plan->first;
        until = least(until, recording ? plan->last : plan->first - 1);
    }
    if (recording || plan->audit || plan->profile || plan->rtl.chip) {
        return watch(machine, plan, recording, least(until, clock + WATCHED_SLICE));
    }
    uint64_t slice = plan->engine == ENGINE_FAST ? FAST_SLICE : CLOCK_SLICE;
    machine_run(machine, plan->engine, least(until, clock + slice));
    return NULL;
}

static Ending ending_of(const Machine *machine, const RunPlan *plan) {
    if (!is_running(machine)) {
        return machine->state.status == MACHINE_HALTED ? ENDING_HALTED : ENDING_TRAP;
    }
    return machine->state.clock >= plan->max_cycles ? ENDING_CYCLE_LIMIT : ENDING_INTERRUPTED;
}

RunResult run_machine(Machine *machine, const RunPlan *plan) {
    bool ticked = plan->engine == ENGINE_FAST && (plan->audit || plan->profile);
    RunResult result = {.engine = ticked ? ENGINE_CLOCK : plan->engine};
    double start = processor_seconds();
    if (plan->vcd && plan->first <= machine->state.clock && machine->state.clock <= plan->last) {
        vcd_clock(plan->vcd, machine);
    }
    while (!result.fault && is_running(machine) && machine->state.clock < plan->max_cycles &&
           (!plan->proceed || plan->proceed(plan->context, machine))) {
        result.fault = run_slice(machine, plan);
    }
    result.seconds = processor_seconds() - start;
    result.ending = result.fault ? ENDING_CHECK_FAILED : ending_of(machine, plan);
    return result;
}

bool run_find_leaks(const Machine *machine, RunResult *result) {
    result->leaks_known = result->ending == ENDING_HALTED && audit_leaked(machine, &result->leaked);
    return result->leaks_known || result->ending != ENDING_HALTED;
}
