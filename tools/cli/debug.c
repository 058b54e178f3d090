#include "tools/cli/commands.h"
#include "tools/cli/snapshots.h"
#include "tools/debugger/terminal/terminal.h"
#include "tools/load/message.h"
#include "tools/load/output.h"

#include <stdlib.h>

/* -x and -ex are obeyed in the order in which they were given. */
static void merge_orders(const Options *options, TerminalOrder *orders) {
    const OptionList *scripts = &options->scripts;
    const OptionList *commands = &options->debugger_commands;
    for (size_t script = 0, command = 0; script < scripts->count || command < commands->count;) {
        bool is_file =
            command == commands->count ||
            (script < scripts->count && scripts->positions[script] < commands->positions[command]);
        *orders++ = (TerminalOrder){is_file ? scripts->items[script++] : commands->items[command++],
                                    is_file};
    }
}

static Status converse(const Options *options, Debugger *debugger) {
    static const Status statuses[] = {[TERMINAL_DONE] = STATUS_HALTED,
                                      [TERMINAL_FAILED] = STATUS_BAD_INPUT,
                                      [TERMINAL_INTERRUPTED] = STATUS_INTERRUPTED};
    size_t count = options->scripts.count + options->debugger_commands.count;
    TerminalOrder *orders = calloc(count + 1, sizeof *orders);
    if (!orders) {
        message_no_memory(stderr);
        return STATUS_BAD_INPUT;
    }
    merge_orders(options, orders);
    debugger_set_engine(debugger, options_plan(options).engine);
    LoadRequest program = options_program(options);
    TerminalResult result = terminal_run(
        debugger, &(TerminalOptions){orders, count, options->batch, stdin, stdout, stderr,
                                     options_name_snapshot(options) ? NULL : &program, NULL});
    free(orders);
    if (ferror(stdout)) {
        putchar('\n'); /* fails as the earlier write did, whose cause is long gone */
        output_commit(&(Output){.stream = stdout, .path = "-"}, stderr);
    }
    return statuses[result];
}

Status command_debug(const Options *options) {
    Image image = {0};
    Debugger *debugger = NULL;
    Status status = options_debugger(options, &image, &debugger);
    if (status == STATUS_HALTED) {
        status = converse(options, debugger);
    }
    debugger_destroy(debugger);
    image_free(&image);
    return status;
}
