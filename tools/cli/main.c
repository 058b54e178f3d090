#include "tools/cli/commands.h"
#include "tools/load/output.h"

#include <signal.h>

int main(int count, char **arguments) {
    static Status (*const commands[COMMAND_COUNT])(const Options *) = {
#define COMMAND(identifier, name, ...) command_##name,
#include "tools/cli/commands.def"
#undef COMMAND
    };
    /* A closed pipe or a file size limit is then an error like any other, and can be reported. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    Options options;
    Status status = STATUS_HALTED;
    if (options_parse(&options, count, arguments, &status)) {
        status = commands[options.command](&options);
        options_free(&options);
    }
    Output standard = {.stream = stdout, .path = "-"};
    if (status == STATUS_HALTED && !output_commit(&standard, stderr)) {
        status = STATUS_BAD_INPUT;
    }
    return (int)status;
}
