#include "tools/cli/commands.h"
#include "tools/cli/process.h"

static Status dispatch(const Options *options) {
    static Status (*const commands[COMMAND_COUNT])(const Options *) = {
#define COMMAND(identifier, name, ...) command_##name,
#include "tools/cli/commands.def"
#undef COMMAND
    };
    return commands[options->command](options);
}

int main(int count, char **arguments) {
    return process_main(count, arguments, dispatch);
}
