/* The command line, parsed. commands.def and options.def are the tables behind it. */
#ifndef RONDO_TOOLS_CLI_OPTIONS_H
#define RONDO_TOOLS_CLI_OPTIONS_H

#include "sim/config.h"
#include "tools/load/load.h"
#include "tools/measure/run.h"

#include <stdio.h>

typedef enum {
    STATUS_HALTED = 0, /* or, for a command that runs nothing, done */
    STATUS_BAD_INPUT = 1,
    STATUS_BAD_USAGE = 2,
    STATUS_TRAP = 3,
    STATUS_CYCLE_LIMIT = 4,
    STATUS_INTERRUPTED = 130
} Status;

typedef enum {
#define COMMAND(identifier, ...) COMMAND_##identifier,
#include "tools/cli/commands.def"
#undef COMMAND
    COMMAND_COUNT
} CommandName;

/* The kinds of option. One that is not given is all zero. */
typedef bool OptionFlag;
typedef const char *OptionText;
typedef unsigned OptionChoice; /* which of its values, from 0; the first is the default */

typedef struct {
    uint64_t value;
    bool given;
} OptionNumber;

typedef struct {
    const char **items;
    int *positions; /* of each item among the arguments, to take two lists in the order given */
    size_t count;
} OptionList;

typedef struct {
    CommandName command;
    char **arguments; /* as main received them */
    LoadInput *files;
    size_t file_count;
#define OPTION(field, Kind, ...) Option##Kind field;
#include "tools/cli/options.def"
#undef OPTION
} Options;

/* Reads "rondo COMMAND ARGUMENT...". Returns true if the command is to run; then call options_free.
 * Otherwise it has printed the help, the version or a complaint, and `status` is the exit status.
 */
bool options_parse(Options *options, int count, char **arguments, Status *status);
void options_free(Options *options);

/* The program that the files, -e, -O0 and --auto describe. It points into `options`. */
LoadRequest options_program(const Options *options);

/* The machine that --preset, --config and --set describe. Complains on standard error. */
Status options_machine(const Options *options, Config *config);

/* The run that --engine and --max-cycles describe, with nothing watching. */
RunPlan options_plan(const Options *options);

/* Complains if one of `paths`, which may hold NULLs, would replace an input or another of them,
 * or is named like source and is not to hold any. */
Status options_check_outputs(const Options *options, const char *const *paths, size_t count);

/* Reads a whole number, such as 500 or 2e9, from the start of `text`, and sets `end` past it. */
bool parse_count(const char *text, const char **end, uint64_t *count);

/* Prints "rondo COMMAND: MESSAGE" and where to find help. Returns STATUS_BAD_USAGE. */
Status options_complain(const Options *options, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
