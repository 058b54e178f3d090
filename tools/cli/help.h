/* What --help prints, from the tables. */
#ifndef RONDO_TOOLS_CLI_HELP_H
#define RONDO_TOOLS_CLI_HELP_H

#include "tools/cli/options.h"

void help_overview(FILE *out);
void help_command(FILE *out, CommandName command);
void help_version(FILE *out);

#endif
