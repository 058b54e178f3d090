#include "tools/cli/help.h"

#include "sim/counters.h"
#include "tools/cli/tables.h"

enum { SPELLING_SIZE = 64, SPELLING_WIDTH = 24 };

static void print_examples(FILE *out, const char *examples, size_t most) {
    for (size_t shown = 0; *examples && shown < most; shown++) {
        int command = (int)strcspn(examples, "\t");
        const char *remark = examples + command + 1;
        int length = (int)strcspn(remark, "\n");
        fprintf(out, "  %.*s\n      %.*s\n", command, examples, length, remark);
        examples = remark + length + 1;
    }
}

static void print_options(FILE *out, CommandName command) {
    for (const OptionInfo *option = option_table; option->name; option++) {
        if (option_serves(option, command)) {
            char spelling[SPELLING_SIZE];
            snprintf(spelling, sizeof spelling, "%s%s%s %s", option->name,
                     *option->other_name ? ", " : "", option->other_name, option->argument);
            fprintf(out, "  %-*s %s\n", SPELLING_WIDTH, spelling, option->meaning);
        }
    }
}

void help_overview(FILE *out) {
    fputs("Rondo is a cycle-accurate simulator of Henry Baker's linear stack machine.\n\n"
          "usage: rondo COMMAND [FILE...] [OPTION...]\n\n"
          "A FILE is Linear Lisp (.lisp), assembly (.s) or an image (.elf); - is standard input.\n"
          "\ncommands:\n",
          out);
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        fprintf(out, "  %-8s %s\n", command_table[i].name, command_table[i].summary);
    }
    fputs("\noptions of run:\n", out);
    print_options(out, COMMAND_RUN);
    fputs("\nexamples:\n", out);
    for (size_t i = 0; i <= COMMAND_SWEEP; i++) {
        print_examples(out, command_table[i].examples, i == COMMAND_RUN ? 2 : 1);
    }
    fputs("\nexit status: 0 halted, 1 bad input, 2 bad usage, 3 trap, 4 cycle limit\n"
          "`rondo COMMAND --help` describes each command; `rondo --version` gives the version.\n",
          out);
}

void help_command(FILE *out, CommandName command) {
    const CommandInfo *info = &command_table[command];
    fprintf(out, "rondo %s: %s\n\nusage: rondo %s %s%s[OPTION...]\n\noptions:\n", info->name,
            info->summary, info->name, info->operands, *info->operands ? " " : "");
    print_options(out, command);
    fputs("\nexamples:\n", out);
    print_examples(out, info->examples, SIZE_MAX);
}

void help_version(FILE *out) {
    fprintf(out, "rondo %s (timing model %d, image format %d)\n", RONDO_VERSION,
            TIMING_MODEL_VERSION, IMAGE_FORMAT_VERSION);
}
