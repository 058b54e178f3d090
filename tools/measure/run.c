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

double processor_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static uint64_t least(uint64_t one, uint64_t other) {
    return one < other ? one : other;
}

/* Returns the audit's or the chip's complaint, if there is one. */
static const char *watch(Machine *machine, const RunPlan *plan, bool recording, uint64_t until) {
    const char *fault = NULL;
    while (!fault && machine_is_running(machine) && machine->state.clock < until) {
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
        fault = plan->audits[0] && !fault ? audit_clock(plan->audits[0], machine) : fault;
    }
    return fault;
}

/* A slice lies wholly before the recorded clocks, among them, or after them. */
static const char *run_slice(Machine *machine, const RunPlan *plan, uint64_t until) {
    uint64_t clock = machine->state.clock;
    bool recording = (plan->trace || plan->vcd || plan->rtl.records) && clock < plan->last;
    if (recording) {
        recording = clock + 1 >= plan->first;
        until = least(until, recording ? plan->last : plan->first - 1);
    }
    if (recording || plan->audits[0] || (plan->profile && plan->engine != ENGINE_FAST) ||
        plan->rtl.chip) {
        return watch(machine, plan, recording, least(until, clock + WATCHED_SLICE));
    }
    uint64_t slice = plan->engine == ENGINE_FAST ? FAST_SLICE : CLOCK_SLICE;
    machine_run(machine, plan->engine, least(until, clock + slice));
    return NULL;
}

/* Returns the clock that the slice must not pass. */
static uint64_t begin_slice(const RunPlan *plan) {
    return plan->meter ? least(plan->max_cycles, meter_resume(plan->meter)) : plan->max_cycles;
}

static void end_slice(const RunPlan *plan) {
    if (plan->meter) {
        meter_pause(plan->meter);
    }
}

static Ending ending_of(const Machine *machine, const RunPlan *plan) {
    if (!machine_is_running(machine)) {
        return machine->state.status == MACHINE_HALTED ? ENDING_HALTED : ENDING_TRAP;
    }
    return machine->state.clock >= plan->max_cycles ? ENDING_CYCLE_LIMIT : ENDING_INTERRUPTED;
}

RunResult run_machine(Machine *machine, const RunPlan *plan) {
    bool ticked = plan->engine == ENGINE_FAST && plan->audits[0];
    RunResult result = {.engine = ticked ? ENGINE_CLOCK : plan->engine};
    double start = processor_seconds();
    if (plan->vcd && plan->first <= machine->state.clock && machine->state.clock <= plan->last) {
        vcd_clock(plan->vcd, machine);
    }
    while (!result.fault && machine_is_running(machine) &&
           machine->state.clock < plan->max_cycles &&
           (!plan->proceed || plan->proceed(plan->context, machine))) {
        result.fault = run_slice(machine, plan, begin_slice(plan));
        end_slice(plan);
    }
    result.seconds = processor_seconds() - start;
    result.ending = result.fault ? ENDING_CHECK_FAILED : ending_of(machine, plan);
    return result;
}

bool run_find_leaks(const Machine *machine, RunResult *result) {
    result->leaks_known = result->ending == ENDING_HALTED && audit_leaked(machine, &result->leaked);
    return result->leaks_known || result->ending != ENDING_HALTED;
}

static void run_cores(Cluster *cluster, const RunPlan *plan, uint64_t until, RunResult *result) {
    if (plan->audits[0] == NULL) {
        cluster_run(cluster, least(until, cluster->clock + CLOCK_SLICE));
        return;
    }
    until = least(until, cluster->clock + WATCHED_SLICE);
    for (uint64_t clock = cluster->clock; clock == cluster->clock && clock < until; clock++) {
        cluster_run(cluster, clock + 1);
        for (uint32_t i = 0; i < cluster->config.cores; i++) {
            const Machine *core = cluster_core(cluster, i);
            if (core->state.clock > clock && (result->fault = audit_clock(plan->audits[i], core))) {
                result->core = i;
                return;
            }
        }
    }
}

RunResult run_cluster(Cluster *cluster, const RunPlan *plan) {
    if (cluster->config.cores == 1) {
        return run_machine(cluster_core(cluster, 0), plan);
    }
    RunResult result = {.engine = ENGINE_CLOCK};
    double start = processor_seconds();
    const Machine *machine = cluster_core(cluster, cluster_deciding_core(cluster));
    while (!result.fault && machine_is_running(machine) && cluster->clock < plan->max_cycles &&
           (!plan->proceed || plan->proceed(plan->context, machine))) {
        run_cores(cluster, plan, begin_slice(plan), &result);
        end_slice(plan);
        result.core = result.fault ? result.core : cluster_deciding_core(cluster);
        machine = cluster_core(cluster, result.core);
    }
    result.seconds = processor_seconds() - start;
    result.ending = result.fault ? ENDING_CHECK_FAILED : ending_of(machine, plan);
    return result;
}

bool run_find_cluster_leaks(const Cluster *cluster, RunResult *result) {
    uint64_t total = 0;
    for (uint32_t i = 0; i < cluster->config.cores; i++) {
        if (!run_find_leaks(cluster_core(cluster, i), result)) {
            return false;
        }
        total += result->core_leaks[i] = result->leaked;
    }
    result->leaked = total;
    return true;
}

bool run_open_audits(RunPlan *plan, const Cluster *cluster) {
    for (uint32_t i = 0; i < cluster->config.cores; i++) {
        if ((plan->audits[i] = audit_create(cluster_core(cluster, i))) == NULL) {
            return false;
        }
    }
    return true;
}

void run_close_audits(RunPlan *plan) {
    for (uint32_t i = 0; i < CORES_MAX && plan->audits[i] != NULL; i++) {
        audit_destroy(plan->audits[i]);
        plan->audits[i] = NULL;
    }
}
