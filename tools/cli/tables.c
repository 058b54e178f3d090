#include "tools/cli/tables.h"

#define ANY_NUMBER SIZE_MAX
#define FOR(command) (1U << COMMAND_##command)
#define EVERY_COMMAND ((1U << COMMAND_COUNT) - 1)
#define RUNNERS (FOR(RUN) | FOR(DEBUG) | FOR(PANEL) | FOR(SWEEP))
#define LOADERS (RUNNERS | FOR(BUILD))
#define MACHINES (RUNNERS | FOR(REPL) | FOR(DAP) | FOR(CONFIG))

const CommandInfo command_table[COMMAND_COUNT] = {
#define COMMAND(identifier, name, ...) {#name, __VA_ARGS__},
#include "tools/cli/commands.def"
#undef COMMAND
};

const OptionInfo option_table[] = {
#define OPTION(field, Kind, name, other_name, argument, commands, meaning)                         \
    {name, other_name, argument, meaning, offsetof(Options, field), OPTION_##Kind, commands},
#include "tools/cli/options.def"
#undef OPTION
    {0}};

bool option_is_given(const Options *options, const OptionInfo *option) {
    const void *field = (const char *)options + option->offset;
    switch (option->kind) {
    case OPTION_Flag:
        return *(const OptionFlag *)field;
    case OPTION_Text:
        return *(const OptionText *)field != NULL;
    case OPTION_Choice:
        return *(const OptionChoice *)field != 0;
    case OPTION_Number:
        return ((const OptionNumber *)field)->given;
    default:
        return ((const OptionList *)field)->count > 0;
    }
}
