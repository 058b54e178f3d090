#include "tools/cli/commands.h"
#include "tools/load/output.h"
#include "tools/load/signals.h"

#include <fcntl.h>
#include <unistd.h>

/* An output file must not take the number of a standard stream that is closed. What takes its place
 * here reads as empty, and cannot be written. */
static void occupy_standard_streams(void) {
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0) {
            open("/dev/null", O_RDONLY);
        }
    }
}

int main(int count, char **arguments) {
    static Status (*const commands[COMMAND_COUNT])(const Options *) = {
#define COMMAND(identifier, name, ...) command_##name,
#include "tools/cli/commands.def"
#undef COMMAND
    };
    signals_begin();
    occupy_standard_streams();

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
    return signals_end((int)status);
}
