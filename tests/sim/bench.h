/* A test bench: one assembled program, on two machines that differ only in their engine. */
#ifndef RONDO_TESTS_SIM_BENCH_H
#define RONDO_TESTS_SIM_BENCH_H

#include "sim/machine.h"
#include "tests/support/support.h"

typedef struct {
    Image image;
    Machine *clocked;
    Machine *fast;
} Bench;

/* `settings` is KEY=VALUE, separated by spaces. The bench must not move once it is open. */
void bench_open(Bench *bench, const char *assembly, const char *settings);
void bench_close(Bench *bench);

/* Runs both machines to the clock `until`, the clocked one under the audit. Returns NULL, or
 * what differs between them. Stores the audit's first fault, or "", if `fault` is not NULL. */
enum { FAULT_SIZE = 256 };
const char *bench_run(Bench *bench, uint64_t until, char fault[FAULT_SIZE]);

/* Opens the bench and runs it to the end, asserting that the engines agree and the audit is clean.
 */
const MachineState *bench_finish(Bench *bench, const char *assembly, const char *settings);

#endif
