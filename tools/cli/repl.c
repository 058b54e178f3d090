#include "tools/repl/repl.h"
#include "tools/cli/commands.h"
#include "tools/load/output.h"

Status command_repl(const Options *options) {
    static const Status statuses[] = {[REPL_DONE] = STATUS_HALTED,
                                      [REPL_FAILED] = STATUS_BAD_INPUT,
                                      [REPL_INTERRUPTED] = STATUS_INTERRUPTED};
    RunPlan plan = options_plan(options);
    ReplOptions repl = {.program = options_program(options),
                        .engine = plan.engine,
                        .max_cycles = plan.max_cycles,
                        .check = options->check,
                        .stats = options->stats,
                        .in = stdin,
                        .out = stdout,
                        .err = stderr};
    Status status = options_machine(options, &repl.config);
    if (status != STATUS_HALTED) {
        return status;
    }
    status = statuses[repl_run(&repl)];
    return output_commit(&(Output){.stream = stdout, .path = "-"}, stderr) ? status
                                                                           : STATUS_BAD_INPUT;
}
