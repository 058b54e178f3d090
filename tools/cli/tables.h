/* commands.def and options.def as data, for the parser, the help and whatever else lists them. */
#ifndef RONDO_TOOLS_CLI_TABLES_H
#define RONDO_TOOLS_CLI_TABLES_H

#include "tools/cli/options.h"

typedef struct {
    const char *name;
    const char *operands;
    size_t least_files;
    size_t most_files;
    const char *summary;
    const char *examples;
} CommandInfo;

typedef enum { OPTION_Flag, OPTION_Text, OPTION_Choice, OPTION_Number, OPTION_List } OptionKind;

typedef struct {
    const char *name; /* NULL at the end of the table */
    const char *other_name;
    const char *argument;
    const char *meaning;
    size_t offset; /* in Options */
    OptionKind kind;
    unsigned commands; /* bit C: command C takes it */
} OptionInfo;

extern const CommandInfo command_table[COMMAND_COUNT];
extern const OptionInfo option_table[];

static inline bool option_serves(const OptionInfo *option, CommandName command) {
    return option->commands >> command & 1U;
}

/* A Choice counts as given only if it is not the default. */
bool option_is_given(const Options *options, const OptionInfo *option);

#endif
