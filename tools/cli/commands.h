/* The commands' entry points, a file each. Each returns the exit status. */
#ifndef RONDO_TOOLS_CLI_COMMANDS_H
#define RONDO_TOOLS_CLI_COMMANDS_H

#include "tools/cli/options.h"

#define COMMAND(identifier, name, ...) Status command_##name(const Options *options);
#include "tools/cli/commands.def"
#undef COMMAND

#endif
