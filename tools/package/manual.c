/* The man page's lists, in roff. */
#include "tools/cli/tables.h"
#include "tools/package/parts.h"

#include <string.h>

enum { RANGE_SIZE = 128 };

/* Roff would set - and ' as typographic marks, which a shell does not take. `Quoted` is bold. */
static void put_span(FILE *out, const char *text, size_t length) {
    bool bold = false;
    fputs("\\&", out);
    for (size_t i = 0; i < length; i++) {
        switch (text[i]) {
        case '-':
            fputs("\\-", out);
            break;
        case '\'':
            fputs("\\(aq", out);
            break;
        case '\\':
            fputs("\\e", out);
            break;
        case '`':
            bold = !bold;
            fputs(bold ? "\\fB" : "\\fP", out);
            break;
        default:
            fputc(text[i], out);
        }
    }
}

/* `before` and `after` are roff already. */
static void put(FILE *out, const char *before, const char *text, const char *after) {
    fputs(before, out);
    put_span(out, text, strlen(text));
    fputs(after, out);
}

void write_manual_synopsis(FILE *out) {
    for (const CommandInfo *info = command_table; info < command_table + COMMAND_COUNT; info++) {
        put(out, "\\fBrondo ", info->name, "\\fR");
        put(out, *info->operands ? " " : "", info->operands, " [OPTION...]\n.br\n");
    }
}

void write_manual_commands(FILE *out) {
    for (const CommandInfo *info = command_table; info < command_table + COMMAND_COUNT; info++) {
        put(out, ".TP 8\n\\fB", info->name, "\\fR\n");
        put(out, "", info->summary, "\n");
    }
}

static void put_served_commands(FILE *out, const OptionInfo *option) {
    const char *separator = "For ";
    for (CommandName command = 0; command < COMMAND_COUNT; command++) {
        if (option_serves(option, command)) {
            fprintf(out, "%s%s", separator, command_table[command].name);
            separator = ", ";
        }
    }
}

/* Neighbours in the table that serve the same commands share a heading. */
void write_manual_options(FILE *out) {
    for (const OptionInfo *option = option_table; option->name; option++) {
        if (option == option_table || option->commands != option[-1].commands) {
            fputs(".SS ", out);
            put_served_commands(out, option);
            fputc('\n', out);
        }
        put(out, ".TP\n\\fB", option->name, "\\fR");
        if (*option->other_name) {
            put(out, ", \\fB", option->other_name, "\\fR");
        }
        if (*option->argument) {
            put(out, option->kind == OPTION_Choice ? " \\fB" : " \\fI", option->argument, "\\fR");
        }
        put(out, "\n", option->meaning, "\n");
    }
}

void write_manual_keys(FILE *out) {
    Config usual = config_default();
    for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
        char value[CONFIG_TEXT_SIZE];
        char range[RANGE_SIZE];
        config_text(&usual, key, value);
        config_describe_range(key, range, sizeof range);
        put(out, ".TP\n\\fB", key->name, "\\fR=");
        put(out, "", value, "");
        put(out, "  (", range, ")\n");
        put(out, "", key->meaning, "\n");
    }
}

void write_manual_presets(FILE *out) {
    for (const ConfigPreset *preset = config_presets; preset->name; preset++) {
        put(out, ".TP\n\\fB", preset->name, "\\fR\n");
        put(out, "", preset->meaning, "\n");
        if (*preset->settings) {
            put(out, "(", preset->settings, ")\n");
        }
    }
}

void write_manual_examples(FILE *out) {
    for (const CommandInfo *info = command_table; info < command_table + COMMAND_COUNT; info++) {
        for (const char *example = info->examples; *example; example = strchr(example, '\n') + 1) {
            const char *remark = strchr(example, '\t') + 1;
            fputs(".TP\n\\fB", out);
            put_span(out, example, strcspn(example, "\t"));
            fputs("\\fR\n", out);
            put_span(out, remark, strcspn(remark, "\n"));
            fputc('\n', out);
        }
    }
}
