/* Runs a machine to its end, with whatever is watching it. Watching changes nothing in it: the
 * clocks that something wants to see are ticked one by one, and the rest go at full speed. */
#ifndef RONDO_TOOLS_MEASURE_RUN_H
#define RONDO_TOOLS_MEASURE_RUN_H

#include "sim/audit.h"
#include "sim/cluster.h"
#include "tools/measure/meter.h"
#include "tools/measure/profile.h"
#include "tools/measure/trace.h"
#include "tools/measure/vcd.h"

/* X(identifier, name) */
#define ENDINGS(X)                                                                                 \
    X(HALTED, "halted")                                                                            \
    X(TRAP, "trap")                                                                                \
    X(CYCLE_LIMIT, "cycle-limit")                                                                  \
    X(INTERRUPTED, "interrupted")                                                                  \
    X(CHECK_FAILED, "check-failed")                                                                \
    X(ERROR, "error") /* it never started */

typedef enum {
#define X(identifier, name) ENDING_##identifier,
    ENDINGS(X)
#undef X
} Ending;

const char *ending_name(Ending ending);

/* Any pointer may be NULL. */
typedef struct {
    Engine engine;
    uint64_t max_cycles;
    Audit *audits[CORES_MAX];
    Meter *meter;
    Profile *profile;
    Trace *trace;
    Vcd *vcd;
    struct { /* for ENGINE_RTL, whose waveforms are its own */
        const char *(*tick)(void *chip, bool recording); /* gives NULL, or what went wrong */
        void *chip;
        bool records;
    } rtl;
    uint64_t first; /* the clocks that the trace and the waveforms cover, both included */
    uint64_t last;

    /* Asked many times a second. False interrupts the run. */
    bool (*proceed)(void *context, const Machine *machine);
    void *context;
} RunPlan;

typedef struct {
    Ending ending;
    const char *fault; /* the audit's or the chip's, for ENDING_CHECK_FAILED */
    Engine engine;     /* that did the work */
    double seconds;    /* of this thread's processor time */
    bool leaks_known;  /* only after a halt */
    uint64_t leaked;
    uint32_t core; /* of several, the one that the ending is about */
    uint64_t core_leaks[CORES_MAX];
} RunResult;

/* The processor time that this thread has taken. */
double processor_seconds(void);

/* Leaves the leaks unknown, since finding them takes a walk over the heap. */
RunResult run_machine(Machine *machine, const RunPlan *plan);

/* Returns false if the host is out of memory. */
bool run_find_leaks(const Machine *machine, RunResult *result);

/* The same two for any number of cores. Several take the clock engine, and only audits and the
 * meter watch them. */
RunResult run_cluster(Cluster *cluster, const RunPlan *plan);
bool run_find_cluster_leaks(const Cluster *cluster, RunResult *result);

/* Gives the plan an audit for each core; false if the host is out of memory. */
bool run_open_audits(RunPlan *plan, const Cluster *cluster);
void run_close_audits(RunPlan *plan);

#endif
