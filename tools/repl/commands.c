#include "asm/assembler.h"
#include "asm/syntax/report.h"
#include "tools/debugger/core/resume.h"
#include "tools/debugger/terminal/terminal.h"
#include "tools/load/message.h"
#include "tools/load/signals.h"
#include "tools/measure/statistics.h"
#include "tools/repl/session.h"

#include <stdlib.h>

enum { SPELLING_SIZE = 32 };

#define BLANKS " \t\n"

typedef void Handler(Repl *repl, const char *argument);

#define COMMAND(name, ...) static Handler command_##name;
#include "tools/repl/commands.def"
#undef COMMAND

typedef struct {
    Handler *handler;
    const char *name;
    const char *other_names;
    const char *argument;
    const char *summary;
} Command;

static const Command commands[] = {
#define COMMAND(name, ...) {command_##name, ":" #name, __VA_ARGS__},
#include "tools/repl/commands.def"
#undef COMMAND
    {0}};

typedef struct {
    Stage *stage;
    const char *name;
    Buffer text;
} Listing;

static void list_function(void *context) {
    Listing *listing = context;
    Workspace *workspace = &listing->stage->workspace;
    char *lower = arena_copy(&workspace->arena, listing->name, strlen(listing->name));
    for (char *at = lower; *at && !strchr(listing->name, '|'); at++) {
        *at = (char)(*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at);
    }
    program_print_function(listing->stage->program, symbol_from_printed_name(workspace, lower),
                           &listing->text);
}

static void command_code(Repl *repl, const char *argument) {
    Listing listing = {.name = argument + strspn(argument, "#'")};
    Buffer form = {0};
    buffer_format(&form, "(function %s)", listing.name);
    listing.stage = repl_compile(
        repl, (StageRequest){.last_form = form.failed ? "nil" : form.bytes, .lists = true});
    if (listing.stage && !workspace_guard(&listing.stage->workspace, list_function, &listing)) {
        fputs(report_text(&listing.stage->workspace), repl->options->err);
    } else if (listing.stage && listing.text.length == 0) {
        repl_complain(repl,
                      "`%s` has no code of its own; `:debug` and its `disassemble` show the "
                      "code of a form that uses it",
                      listing.name);
    }
    fputs(buffer_text(&listing.text), repl->options->out);
    buffer_free(&listing.text);
    buffer_free(&form);
    stage_release(listing.stage);
}

static bool has_last_form(Repl *repl) {
    return repl->last.stage || repl_complain(repl, "no form has been run yet");
}

/* The debugger starts from the variables as they were, and reads what the form read. */
static Debugger *debugger_of_last(const Evaluation *last, char *why, size_t why_size) {
    Snapshot *snapshot = calloc(1, sizeof *snapshot);
    if (snapshot) {
        snapshot->machine = stage_make_machine(last->stage, last->past,
                                               &last->stage->machine->config, why, why_size);
    }
    if (!snapshot || !snapshot->machine) {
        free(snapshot);
        return NULL;
    }
    Debugger *debugger = debugger_resume(snapshot, why, why_size);
    if (debugger) {
        debugger_give_input(debugger, last->input.bytes, last->input.length);
    }
    return debugger;
}

static void command_debug(Repl *repl, const char *argument) {
    (void)argument;
    const ReplOptions *options = repl->options;
    char why[REPL_WHY_SIZE] = "out of memory";
    if (!has_last_form(repl)) {
        return;
    }
    Debugger *debugger = debugger_of_last(&repl->last, why, sizeof why);
    if (!debugger) {
        repl_complain(repl, "%s", why);
        return;
    }
    bool at_keyboard = repl->editor != NULL;
    editor_close(repl->editor);
    repl->editor = NULL;
    debugger_set_engine(debugger, options->engine);
    unsigned lines = repl->lines;
    terminal_run(debugger,
                 &(TerminalOptions){
                     .in = options->in, .out = options->out, .err = options->err, .lines = &lines});
    while (repl->lines < lines) {
        repl_skip_line(repl);
    }
    debugger_destroy(debugger);
    signals_defer(DEFER_CTRL_C);
    repl->quitting = at_keyboard && !repl_open_editor(repl);
}

static void command_stats(Repl *repl, const char *argument) {
    (void)argument;
    Evaluation *last = &repl->last;
    if (has_last_form(repl) && (run_find_leaks(last->stage->machine, &last->result) ||
                                repl_complain(repl, "out of memory"))) {
        Statistics statistics = statistics_of(last->stage->machine, last->result);
        statistics_write_screen(&statistics, repl->options->out);
    }
}

static void command_load(Repl *repl, const char *argument) {
    size_t length = strlen(argument);
    bool quoted = length >= 2 && argument[0] == '"' && argument[length - 1] == '"';
    if (length == 0 && !repl->latest_file) {
        repl_complain(repl, "no file has been loaded yet: name one");
        return;
    }
    char *path = length == 0 ? strdup(repl->latest_file)
                             : strndup(argument + quoted, quoted ? length - 2 : length);
    if (path || repl_complain(repl, "out of memory")) {
        repl_load(repl, &(LoadInput){.path = path}, 1);
    }
    free(path);
}

static bool is_latest(const DefinitionList *list, size_t index) {
    const Definition *definition = &list->items[index];
    for (size_t i = index + 1; i < list->count; i++) {
        if (strcmp(list->items[i].name, definition->name) == 0 &&
            (list->items[i].kind == DEFINES_VARIABLE) == (definition->kind == DEFINES_VARIABLE)) {
            return false;
        }
    }
    return true;
}

static void command_list(Repl *repl, const char *argument) {
    (void)argument;
    const Definitions *definitions = &repl->definitions;
    const char *const kinds[] = {[DEFINES_FUNCTION] = "function",
                                 [DEFINES_MACRO] = "macro",
                                 [DEFINES_VARIABLE] =
                                     definitions->automatic ? "variable" : "constant"};
    for (size_t i = 0; i < definitions->list.count; i++) {
        const Definition *definition = &definitions->list.items[i];
        if (definition->kind != DEFINES_OTHER && is_latest(&definitions->list, i)) {
            message_line(repl->options->out, "%-9s %s", kinds[definition->kind], definition->name);
        }
    }
}

static void command_set(Repl *repl, const char *argument) {
    char why[REPL_WHY_SIZE];
    Config config = repl->config;
    for (size_t i = 0; *argument == '\0' && i < CONFIG_KEY_COUNT; i++) {
        char text[CONFIG_TEXT_SIZE];
        config_text(&config, &config_keys[i], text);
        fprintf(repl->options->out, "%s=%s\n", config_keys[i].name, text);
    }
    if (!config_assign_all(&config, argument, why, sizeof why)) {
        repl_complain(repl, "%s", why);
    } else if (repl_accepts_machine(repl, &config)) {
        repl->config = config;
    }
}

static void command_reset(Repl *repl, const char *argument) {
    (void)argument;
    repl_forget_all(repl);
}

static void command_help(Repl *repl, const char *argument) {
    (void)argument;
    FILE *out = repl->options->out;
    fputs("Type a form to run it. Its values and its cycles are shown, and its definitions last.\n",
          out);
    for (const Command *command = commands; command->name; command++) {
        char spelling[SPELLING_SIZE];
        snprintf(spelling, sizeof spelling, "%s %s", command->name, command->argument);
        fprintf(out, "  %-20s %s\n", spelling, command->summary);
    }
}

static void command_quit(Repl *repl, const char *argument) {
    (void)argument;
    repl->quitting = true;
}

static void carry_out(Repl *repl, const Command *command, const char *rest) {
    size_t length = strlen(rest);
    while (length > 0 && strchr(BLANKS, rest[length - 1])) {
        length--;
    }
    char *argument = strndup(rest, length);
    if (!argument) {
        repl_complain(repl, "out of memory");
    } else if (length > 0 ? *command->argument == '\0' : !strchr("[", *command->argument)) {
        repl_complain(repl, "usage: %s%s%s", command->name, *command->argument ? " " : "",
                      command->argument);
    } else {
        command->handler(repl, argument);
    }
    free(argument);
}

static const Command *command_of(const char *line) {
    line += strspn(line, BLANKS);
    size_t length = strcspn(line, BLANKS);
    for (const Command *command = commands; command->name; command++) {
        if (is_among(command->name, line, length) || is_among(command->other_names, line, length)) {
            return command;
        }
    }
    return NULL;
}

bool repl_is_command(const char *line) {
    return command_of(line) != NULL;
}

void repl_obey(Repl *repl, const char *line) {
    const char *rest = line + strspn(line, BLANKS);
    rest += strcspn(rest, BLANKS);
    carry_out(repl, command_of(line), rest + strspn(rest, BLANKS));
}

void repl_offer_commands(Completions *completions) {
    for (const Command *command = commands; command->name; command++) {
        completions_offer(completions, command->name);
    }
}
