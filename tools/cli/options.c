#include "tools/cli/options.h"

#include "asm/syntax/report.h"
#include "tools/cli/help.h"
#include "tools/cli/tables.h"
#include "tools/load/message.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

enum { NAME_SIZE = 64 };

Status options_complain(const Options *options, const char *format, ...) {
    bool known = options->command < COMMAND_COUNT;
    const char *command = known ? command_table[options->command].name : "";
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "rondo%s%s: ", known ? " " : "", command);
    message_vline(stderr, format, arguments);
    va_end(arguments);
    fprintf(stderr, "  help: see `rondo %s%s--help`\n", command, known ? " " : "");
    return STATUS_BAD_USAGE;
}

static void *field_of(Options *options, const OptionInfo *option) {
    return (char *)options + option->offset;
}

bool parse_count(const char *text, const char **end, uint64_t *count) {
    if (!isdigit((unsigned char)*text)) {
        return false;
    }
    char *rest = NULL;
    errno = 0;
    *count = strtoull(text, &rest, 10);
    bool scaled = *rest == 'e' && isdigit((unsigned char)rest[1]);
    unsigned long long zeros = scaled ? strtoull(rest + 1, &rest, 10) : 0;
    for (; zeros > 0 && *count != 0 && *count <= UINT64_MAX / 10; zeros--) {
        *count *= 10;
    }
    *end = rest;
    return errno == 0 && (zeros == 0 || *count == 0);
}

static bool parse_choice(const char *choices, const char *value, OptionChoice *choice) {
    for (*choice = 0; *choices; ++*choice) {
        size_t length = strcspn(choices, "|");
        if (length == strlen(value) && strncmp(choices, value, length) == 0) {
            return true;
        }
        choices += length + (choices[length] == '|');
    }
    return false;
}

static Status store(Options *options, const OptionInfo *option, const char *value, int position) {
    void *field = field_of(options, option);
    OptionNumber *number = field;
    OptionList *list = field;
    const char *end = NULL;
    switch (option->kind) {
    case OPTION_Flag:
        *(OptionFlag *)field = true;
        break;
    case OPTION_Text:
        *(OptionText *)field = value;
        break;
    case OPTION_Choice:
        if (!parse_choice(option->argument, value, field)) {
            return options_complain(options, "%s takes %s, not `%s`", option->name,
                                    option->argument, value);
        }
        break;
    case OPTION_Number:
        number->given = parse_count(value, &end, &number->value) && *end == '\0';
        if (!number->given) {
            return options_complain(options,
                                    "%s takes a whole number, such as 500 or 2e9, not `%s`",
                                    option->name, value);
        }
        break;
    case OPTION_List:
        list->positions[list->count] = position;
        list->items[list->count++] = value;
        break;
    }
    return STATUS_HALTED;
}

/* An option as "--name", "--name=value" or "-j4". Sets `value` if one is attached. */
static bool spells(const OptionInfo *option, const char *name, const char *word,
                   const char **value) {
    size_t length = strlen(name);
    if (length == 0 || strncmp(word, name, length) != 0) {
        return false;
    }
    const char *rest = word + length;
    bool joined = length == 2 && option->kind == OPTION_Number && isdigit((unsigned char)*rest);
    *value = *rest == '=' ? rest + 1 : joined ? rest : NULL;
    return *rest == '\0' || *value;
}

static const OptionInfo *find_option(const Options *options, const char *word, const char **value) {
    char name[NAME_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    Suggestion suggestion = {.wrong = name};
    const OptionInfo *elsewhere = NULL;
    for (const OptionInfo *option = option_table; option->name; option++) {
        bool spelt = spells(option, option->name, word, value) ||
                     spells(option, option->other_name, word, value);
        if (option_serves(option, options->command)) {
            if (spelt) {
                return option;
            }
            suggestion_offer(&suggestion, option->name);
        }
        elsewhere = spelt ? option : elsewhere;
    }
    if (elsewhere) {
        CommandName other = 0;
        while (!option_serves(elsewhere, other)) {
            other++;
        }
        options_complain(options, "`%s` is an option of another command, such as `rondo %s`", name,
                         command_table[other].name);
    } else if (suggestion.best) {
        options_complain(options, "unknown option `%s`; did you mean `%s`?", name, suggestion.best);
    } else {
        options_complain(options, "unknown option `%s`", name);
    }
    return NULL;
}

/* Moves `index` on to the option's value, if that is a word of its own. */
static Status take_option(Options *options, int count, int *index) {
    const char *value = NULL;
    const OptionInfo *option = find_option(options, options->arguments[*index], &value);
    if (!option) {
        return STATUS_BAD_USAGE;
    }
    if (option->kind == OPTION_Flag) {
        return value ? options_complain(options, "%s takes no value", option->name)
                     : store(options, option, "", *index);
    }
    if (!value && *index + 1 == count) {
        return options_complain(options, "%s needs %s after it", option->name, option->argument);
    }
    value = value ? value : options->arguments[++*index];
    return store(options, option, value, *index);
}

/* No list can be longer than the command line. */
static bool allocate_lists(Options *options, size_t count) {
    options->files = calloc(count, sizeof *options->files);
    bool enough = options->files != NULL;
    for (const OptionInfo *option = option_table; option->name; option++) {
        if (option->kind == OPTION_List) {
            OptionList *list = field_of(options, option);
            list->items = calloc(count, sizeof *list->items);
            list->positions = calloc(count, sizeof *list->positions);
            enough = enough && list->items && list->positions;
        }
    }
    return enough || message_no_memory(stderr);
}

static Status take_arguments(Options *options, int count) {
    if (!allocate_lists(options, (size_t)count)) {
        return STATUS_BAD_INPUT;
    }
    bool only_files = false;
    Status status = STATUS_HALTED;
    for (int i = 2; i < count && status == STATUS_HALTED && !options->help; i++) {
        const char *word = options->arguments[i];
        if (only_files || word[0] != '-' || word[1] == '\0') {
            options->files[options->file_count++].path = word;
        } else if (strcmp(word, "--") == 0) {
            only_files = true;
        } else {
            status = take_option(options, count, &i);
        }
    }
    const CommandInfo *command = &command_table[options->command];
    if (status != STATUS_HALTED || options->help) {
        return status;
    }
    if (options->engine == ENGINE_RTL && options->command != COMMAND_RUN) {
        return options_complain(
            options,
            "only `rondo run` has --engine rtl; here use fast or clock, which count alike");
    }
    if (options->file_count > command->most_files) {
        return options_complain(options, "did not expect `%s`",
                                options->files[command->most_files].path);
    }
    if (options->file_count + options->expressions.count < command->least_files) {
        return options_complain(options, "no file is named; the usage is `rondo %s %s`",
                                command->name, command->operands);
    }
    return STATUS_HALTED;
}

static Status find_command(Options *options, const char *word) {
    Suggestion suggestion = {.wrong = word};
    for (CommandName command = 0; command < COMMAND_COUNT; command++) {
        if (strcmp(word, command_table[command].name) == 0) {
            options->command = command;
            return STATUS_HALTED;
        }
        suggestion_offer(&suggestion, command_table[command].name);
    }
    if (word[0] == '-' || strchr(word, '.')) {
        return options_complain(options, "a command comes first, as in `rondo run %s`", word);
    }
    return suggestion.best ? options_complain(options, "unknown command `%s`; did you mean `%s`?",
                                              word, suggestion.best)
                           : options_complain(options, "unknown command `%s`", word);
}

bool options_parse(Options *options, int count, char **arguments, Status *status) {
    *options = (Options){.command = COMMAND_COUNT, .arguments = arguments};
    *status = STATUS_HALTED;
    const char *first = count > 1 ? arguments[1] : "";
    bool help = !strcmp(first, "--help") || !strcmp(first, "-h") || !strcmp(first, "help");
    if (count < 2) {
        help_overview(stderr);
        *status = STATUS_BAD_USAGE;
    } else if (strcmp(first, "--version") == 0) {
        help_version(stdout);
    } else if (help && count == 2) {
        help_overview(stdout);
    } else {
        *status = find_command(options, help ? arguments[2] : first);
        if (*status == STATUS_HALTED && !help) {
            *status = take_arguments(options, count);
        }
        if (*status == STATUS_HALTED && !help && !options->help) {
            return true;
        }
        if (*status == STATUS_HALTED) {
            help_command(stdout, options->command);
        }
    }
    options_free(options);
    return false;
}

void options_free(Options *options) {
    for (const OptionInfo *option = option_table; option->name; option++) {
        if (option->kind == OPTION_List) {
            OptionList *list = field_of(options, option);
            free(list->items);
            free(list->positions);
        }
    }
    free(options->files);
    *options = (Options){0};
}
