#include "tools/debugger/dap/dap.h"
#include "tools/cli/commands.h"

#include <unistd.h>

Status command_dap(const Options *options) {
    DapOptions dap = {.in = STDIN_FILENO,
                      .out = stdout,
                      .automatic = options->automatic,
                      .unoptimized = options->unoptimized};
    Status status = options_machine(options, &dap.config);
    if (status != STATUS_HALTED) {
        return status;
    }
    if (isatty(STDIN_FILENO)) {
        fputs("rondo dap: waiting for an editor's messages; in a terminal, use `rondo debug`\n",
              stderr);
    }
    return dap_serve(&dap) ? STATUS_HALTED : STATUS_BAD_INPUT;
}
