#include "tools/cli/ending.h"

#include "tools/inspect/trap_report.h"

Status report_ending(FILE *out, const Machine *machine, const RunResult *result, PastInput input) {
    switch (result->ending) {
    case ENDING_TRAP:
        trap_report(out, machine, input);
        return STATUS_TRAP;
    case ENDING_CHECK_FAILED:
        stop_report(out, machine, "check failed", result->fault);
        return STATUS_TRAP;
    case ENDING_CYCLE_LIMIT:
        stop_report(out, machine, "stopped", "the cycle limit is reached");
        return STATUS_CYCLE_LIMIT;
    case ENDING_INTERRUPTED:
        stop_report(out, machine, "interrupted", "");
        return STATUS_INTERRUPTED;
    default:
        return STATUS_HALTED;
    }
}
