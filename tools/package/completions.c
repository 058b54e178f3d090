/* What bash, zsh and fish may offer: commands, their options, and the options' values. */
#include "sim/counters.h"
#include "tools/cli/tables.h"
#include "tools/compiler/linear/compiler.h"
#include "tools/package/parts.h"

#include <string.h>

#define IS_FIELD(option, field) ((option)->offset == offsetof(Options, field))

/* ---- Values. Each is written with a space before it, and none needs quoting. ---- */

static void put_words(FILE *out, const char *prefix, const char *words, const char *separators) {
    while (*words) {
        size_t length = strcspn(words, separators);
        fprintf(out, " %s%.*s", prefix, (int)length, words);
        words += length + (words[length] != '\0');
    }
}

static void put_presets(FILE *out, const char *prefix) {
    for (const ConfigPreset *preset = config_presets; preset->name; preset++) {
        fprintf(out, " %s%s", prefix, preset->name);
    }
}

/* KEY=CHOICE for each choice, or KEY= where a number is to follow. */
static void put_settings(FILE *out) {
    for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
        char prefix[FIGURE_KEY_SIZE];
        snprintf(prefix, sizeof prefix, "%s=", key->name);
        if (key->form == KEY_CHOICE) {
            put_words(out, prefix, key->choices, " ");
        } else {
            fprintf(out, " %s", prefix);
        }
    }
    put_presets(out, "preset=");
}

static void put_values(FILE *out, const OptionInfo *option) {
    if (option->kind == OPTION_Choice) {
        put_words(out, "", option->argument, "|");
    } else if (IS_FIELD(option, settings) || IS_FIELD(option, variations)) {
        put_settings(out);
        fputs(IS_FIELD(option, variations) ? " optimize=on optimize=off eval= region=" : "", out);
    } else if (IS_FIELD(option, preset)) {
        put_presets(out, "");
    } else if (IS_FIELD(option, pass)) {
#define X(identifier, name) " " name
        fputs(PASSES(X), out);
#undef X
    } else if (IS_FIELD(option, plot)) {
        for (size_t i = 0; i < figure_count(); i++) {
            fprintf(out, " %s", figure_describe(i).key);
        }
    }
}

static bool takes_file(const OptionInfo *option) {
    return strcmp(option->argument, "FILE") == 0 || strcmp(option->argument, "DIR") == 0;
}

/* Text for between single quotes, with a backslash before each of `special`. */
static void put_quoted(FILE *out, const char *text, const char *special) {
    for (; *text; text++) {
        if (*text == '\'') {
            fputs("'\\''", out);
        } else {
            fprintf(out, "%s%c", strchr(special, *text) ? "\\" : "", *text);
        }
    }
}

/* ---- bash ---- */

void write_bash_commands(FILE *out) {
    for (CommandName command = 0; command < COMMAND_COUNT; command++) {
        const CommandInfo *info = &command_table[command];
        fprintf(out, "    %s) files=%d options=(", info->name, info->most_files > 0);
        for (const OptionInfo *option = option_table; option->name; option++) {
            if (option_serves(option, command)) {
                put_words(out, "", option->name, "");
                put_words(out, "", option->other_name, "");
            }
        }
        fputs(" ) ;;\n", out);
    }
    fputs("    *) commands=(", out);
    for (CommandName command = 0; command < COMMAND_COUNT; command++) {
        fprintf(out, " %s", command_table[command].name);
    }
    fputs(" ) ;;\n", out);
}

void write_bash_values(FILE *out) {
    for (const OptionInfo *option = option_table; option->name; option++) {
        if (option->kind != OPTION_Flag) {
            fprintf(out, "    %s%s%s) files=%d offers=(", option->name,
                    *option->other_name ? " | " : "", option->other_name, takes_file(option));
            put_values(out, option);
            fputs(" ) ;;\n", out);
        }
    }
}

/* ---- zsh ---- */

void write_zsh_commands(FILE *out) {
    for (CommandName command = 0; command < COMMAND_COUNT; command++) {
        fprintf(out, "    '%s:", command_table[command].name);
        put_quoted(out, command_table[command].summary, "\\");
        fputs("'\n", out);
    }
}

static void put_zsh_option(FILE *out, const OptionInfo *option, const char *name) {
    bool joins = option->kind != OPTION_Flag && name[1] == '-';
    fprintf(out, "    '%s%s%s[", option->kind == OPTION_List ? "*" : "", name, joins ? "=" : "");
    put_quoted(out, option->meaning, "\\[]");
    fputc(']', out);
    if (option->kind != OPTION_Flag) {
        fputc(':', out);
        put_quoted(out, option->argument, "\\:");
        fputs(takes_file(option) ? ":_files" : ": _rondo_values", out);
        put_values(out, option);
    }
    fputs("'\n", out);
}

void write_zsh_options(FILE *out) {
    for (CommandName command = 0; command < COMMAND_COUNT; command++) {
        const CommandInfo *info = &command_table[command];
        fprintf(out, "%s) arguments=(\n", info->name);
        for (const OptionInfo *option = option_table; option->name; option++) {
            if (option_serves(option, command)) {
                put_zsh_option(out, option, option->name);
                if (*option->other_name) {
                    put_zsh_option(out, option, option->other_name);
                }
            }
        }
        fprintf(out, "    %s) ;;\n", info->most_files > 0 ? "'*:file:_files'" : "");
    }
}

/* ---- fish ---- */

static void put_fish_description(FILE *out, const char *text) {
    fputs(" -d '", out);
    put_quoted(out, text, "\\");
    fputs("'\n", out);
}

void write_fish_commands(FILE *out) {
    for (const CommandInfo *info = command_table; info < command_table + COMMAND_COUNT; info++) {
        fprintf(out, "complete -c rondo -n __rondo_wants_command -a %s", info->name);
        put_fish_description(out, info->summary);
        if (info->most_files > 0) {
            fprintf(out, "complete -c rondo -n '__rondo_command_is %s' -F\n", info->name);
        }
    }
}

static void put_fish_name(FILE *out, const char *name) {
    if (strncmp(name, "--", 2) == 0) {
        fprintf(out, " -l %s", name + 2);
    } else if (*name) {
        fprintf(out, " -o %s", name + 1);
    }
}

void write_fish_options(FILE *out) {
    for (const OptionInfo *option = option_table; option->name; option++) {
        fputs("complete -c rondo -n '__rondo_command_is", out);
        for (CommandName command = 0; command < COMMAND_COUNT; command++) {
            if (option_serves(option, command)) {
                fprintf(out, " %s", command_table[command].name);
            }
        }
        fputc('\'', out);
        put_fish_name(out, option->name);
        put_fish_name(out, option->other_name);
        if (takes_file(option)) {
            fputs(" -r -F", out);
        } else if (option->kind != OPTION_Flag) {
            fputs(" -x -a '", out);
            put_values(out, option);
            fputc('\'', out);
        }
        put_fish_description(out, option->meaning);
    }
}
