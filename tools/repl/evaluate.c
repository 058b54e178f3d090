/* Running a stage, showing what came of it, and keeping what it leaves. */
#include "asm/syntax/report.h"
#include "tools/inspect/print.h"
#include "tools/inspect/trap_report.h"
#include "tools/load/message.h"
#include "tools/load/signals.h"
#include "tools/measure/statistics.h"
#include "tools/repl/session.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

/* ---- Compiling ---- */

typedef struct {
    Repl *repl;
    Stage *stage;
} Job;

static void warn_of_missing(void *context) {
    Stage *stage = context;
    for (size_t i = 0; i < stage->missing.count; i++) {
        const Datum *name = stage->missing.items[i];
        report_warning(&stage->workspace, name->position, "the function `%s` is not defined yet",
                       name->symbol->name);
    }
}

/* The length of the first warning, with its notes. */
static size_t warning_length(const char *text) {
    const char *next = strstr(text + strcspn(text, "\n"), ": warning: ");
    while (next && next[-1] != '\n') {
        next--;
    }
    return next ? (size_t)(next - text) : strlen(text);
}

/* A definition is compiled again for each form that uses it, but is to be warned of once. */
static void show_new_warnings(void *context) {
    Job *job = context;
    for (const char *text = report_text(&job->stage->workspace); *text;) {
        size_t length = warning_length(text);
        void **shown = map_place(&job->repl->definitions.arena, &job->repl->warnings, text, length);
        if (!*shown) {
            fwrite(text, 1, length, job->repl->options->err);
        }
        *shown = job->repl;
        text += length;
    }
}

static Stage *compile_silently(const Repl *repl, StageRequest request) {
    request.definitions = &repl->definitions;
    request.past = repl->past;
    request.assumed = &repl->assumed;
    request.unoptimized = repl->options->program.unoptimized;
    return stage_create(&request);
}

Stage *repl_compile(Repl *repl, StageRequest request) {
    Stage *stage = compile_silently(repl, request);
    if (!stage) {
        repl_complain(repl, "out of memory");
        return NULL;
    }
    if (stage->workspace.messages.errors > 0 ||
        !workspace_guard(&stage->workspace, warn_of_missing, stage)) {
        fputs(report_text(&stage->workspace), repl->options->err);
        stage_release(stage);
        return NULL;
    }
    arena_guard(&repl->definitions.arena, show_new_warnings, &(Job){repl, stage});
    return stage;
}

/* ---- The console ---- */

typedef struct {
    Repl *repl;
    Buffer *input;
    bool replays; /* it reads `input` again, and writes nowhere */
    size_t replayed;
    bool ended;
    bool abandoned; /* Ctrl-C broke off a wait, which the machine takes for a trap */
    bool line_open;
} Console;

/* Unbuffered, so that the editor gets the rest, and so that no Ctrl-C can slip in before the wait.
 */
static int read_key(FILE *in) {
    unsigned char byte = 0;
    return interrupt_wait_for_input(fileno(in)) && read(fileno(in), &byte, 1) == 1 ? byte : EOF;
}

static int read_piped(FILE *in) {
    interrupt_let_through(true);
    int byte = interrupt_requested() ? EOF : getc(in);
    interrupt_let_through(false);
    return byte;
}

/* The program reads what follows its form, be that typed or piped. */
static int read_byte(Console *console) {
    Repl *repl = console->repl;
    FILE *in = repl->options->in;
    fflush(repl->options->out);
    int byte = repl->editor ? read_key(in) : read_piped(in);
    if (byte == EOF) {
        console->abandoned = interrupt_requested();
        console->ended = true;
        clearerr(in);
        return EOF;
    }
    buffer_add_byte(console->input, (char)byte);
    if (byte == '\n') {
        repl_skip_line(repl);
        console->line_open &= !repl->editor;
    }
    return byte;
}

static bool read_port(void *context, int64_t address, int64_t *value) {
    Console *console = context;
    if (address != PORT_CONSOLE_IN) {
        return false;
    }
    if (console->replays) {
        bool left = console->replayed < console->input->length;
        *value = left ? (unsigned char)console->input->bytes[console->replayed++] : -1;
    } else {
        *value = console->ended ? -1 : read_byte(console);
    }
    return !console->abandoned;
}

static bool write_port(void *context, int64_t address, int64_t value) {
    Console *console = context;
    if (address == PORT_CONSOLE_OUT && !console->replays) {
        putc_unlocked((unsigned char)value, console->repl->options->out);
        console->line_open = (unsigned char)value != '\n';
    }
    return address == PORT_CONSOLE_OUT;
}

/* ---- Running ---- */

static bool proceed(void *context, const Machine *machine) {
    (void)machine;
    FILE *out = ((Console *)context)->repl->options->out;
    return fflush(out) == 0 && !ferror(out) && !interrupt_requested();
}

/* The caller closes the plan's audits, which hold the text of a failed check. */
static RunResult run(Console *console, Stage *stage, RunPlan *plan) {
    Machine *machine = stage->machine;
    plan->engine = console->repl->options->engine;
    plan->proceed = proceed;
    plan->context = console;
    machine->devices = (Devices){.context = console, .read = read_port, .write = write_port};
    RunResult result = run_machine(machine, plan);
    machine->devices = (Devices){0};
    result.ending = console->abandoned ? ENDING_INTERRUPTED : result.ending;
    return result;
}

static void show_outcome(Repl *repl, bool from_files) {
    const Evaluation *last = &repl->last;
    const Machine *machine = last->stage->machine;
    FILE *out = repl->options->out;
    FILE *err = repl->options->err;
    if (last->result.ending == ENDING_HALTED && !from_files) {
        if (!print_results(out, machine) && errno == ENOMEM) {
            repl_complain(repl, "out of memory");
        }
        fprintf(out, "; %" PRIu64 " cycles\n", machine->state.clock);
    }
    fflush(out);
    if (last->result.ending == ENDING_TRAP) {
        trap_report(err, machine, (PastInput){last->input.bytes, last->input.length});
    } else if (last->result.ending == ENDING_CHECK_FAILED) {
        stop_report(err, machine, "check failed", last->result.fault);
    } else if (last->result.ending == ENDING_CYCLE_LIMIT) {
        stop_report(err, machine, "stopped", "the cycle limit is reached");
    } else if (last->result.ending == ENDING_INTERRUPTED) {
        stop_report(err, machine, "interrupted", "");
    }
    bool undone = last->stage->uses_variables && last->stage->renewed;
    if (last->result.ending != ENDING_HALTED && (repl->editor || undone)) {
        fprintf(err, "%s`:debug` opens the debugger on this form.\n",
                undone ? "All variables are as they were before. " : "");
    }
}

/* Makes the stage the last evaluation, if it can be started. */
static bool run_and_show(Repl *repl, Stage *stage, bool from_files) {
    char why[REPL_WHY_SIZE] = "out of memory";
    RunPlan plan = {.max_cycles = repl->options->max_cycles, .last = UINT64_MAX};
    stage->machine = stage_make_machine(stage, repl->past, &repl->config, why, sizeof why);
    if (!stage->machine ||
        (repl->options->check && !(plan.audits[0] = audit_create(stage->machine)))) {
        return repl_complain(repl, "%s", why);
    }
    Evaluation *last = &repl->last;
    evaluation_free(last);
    last->stage = stage_hold(stage);
    last->past = stage_hold(repl->past);
    Console console = {.repl = repl, .input = &last->input};
    last->result = run(&console, stage, &plan);
    /* A terminal has echoed the ^C. */
    if (console.line_open || (repl->editor && last->result.ending == ENDING_INTERRUPTED)) {
        fputc('\n', repl->options->out);
    }
    show_outcome(repl, from_files);
    run_close_audits(&plan);
    last->result.fault = NULL;
    if (repl->options->stats && !from_files) {
        repl_obey(repl, ":stats");
    }
    return true;
}

void evaluation_free(Evaluation *evaluation) {
    stage_release(evaluation->stage);
    stage_release(evaluation->past);
    buffer_free(&evaluation->input);
    *evaluation = (Evaluation){0};
}

/* ---- Keeping ---- */

/* Code that is kept must be ready for later data and later definitions (see Sequel). So that the
 * cycles shown do not pay for that, the legacy is taken from a second, unseen run. NULL if that
 * fails. */
static Stage *run_open_ended(Repl *repl, StageRequest request) {
    char why[REPL_WHY_SIZE];
    request.open_ended = true;
    Stage *stage = compile_silently(repl, request);
    if (stage && stage->workspace.messages.errors == 0) {
        stage->machine = stage_make_machine(stage, repl->past, &repl->config, why, sizeof why);
    }
    Console console = {.repl = repl, .input = &repl->last.input, .replays = true};
    RunPlan plan = {.max_cycles = UINT64_MAX, .last = UINT64_MAX};
    if (stage && stage->machine && run(&console, stage, &plan).ending == ENDING_HALTED &&
        stage_bequeath(stage)) {
        return stage;
    }
    stage_release(stage);
    return NULL;
}

static bool keep_variables(Repl *repl, Stage *stage, StageRequest request) {
    if (!stage_bequeath(stage)) {
        return repl_complain(repl, "out of memory: all variables are as they were before");
    }
    bool needs_all = repl->definitions.automatic && stage_leaves_new_code(stage, repl->past);
    Stage *heir = needs_all ? run_open_ended(repl, request) : NULL;
    if (needs_all && !heir) {
        fputs("note: the function values that this form stored will not see later definitions, "
              "since its second run did not finish\n",
              repl->options->err);
    }
    stage_release(repl->past);
    repl->past = heir ? heir : stage_hold(stage);
    return true;
}

static void keep_definitions(void *context) {
    Repl *repl = ((Job *)context)->repl;
    const Stage *stage = ((Job *)context)->stage;
    Arena *arena = &repl->definitions.arena;
    bool has_effects = false; /* as `defstruct` has, which tell the library of a kind of data */
    for (size_t i = 0; i < stage->defined.count; i++) {
        definitions_add(&repl->definitions, stage->defined.items[i]);
        has_effects |= stage->defined.items[i].kind == DEFINES_OTHER;
    }
    /* A handler slows all code, and outlives its form only in a function value that is kept. */
    bool keeps_code = stage->legacy.machine && stage_leaves_new_code(stage, repl->last.past);
    for (size_t i = 0; i < stage->reached.count; i++) {
        const char *name = stage->reached.items[i]->name;
        bool is_handler = strcmp(name, "%catches-traps") == 0;
        if (has_effects && !is_handler) {
            map_set(arena, &repl->assumed.of_definitions, name, repl);
        }
        if ((has_effects || stage->uses_variables) && (keeps_code || !is_handler)) {
            map_set(arena, &repl->assumed.of_all, name, repl);
        }
    }
}

/* A constant is computed once, and a function in it stays as it was compiled. */
static void note_kept_code(Repl *repl, const Stage *stage) {
    const Stage *past = repl->definitions.automatic ? NULL : repl->last.past;
    for (size_t i = 0; past && i < stage->defined.count; i++) {
        const Definition *definition = &stage->defined.items[i];
        if (definition->kind == DEFINES_FUNCTION &&
            legacy_holds_function(&past->legacy, definition->name)) {
            message_line(repl->options->err,
                         "note: a constant holds a function that uses the old `%s`; define that "
                         "constant again to have it use the new one",
                         definition->name);
        }
    }
}

bool repl_evaluate(Repl *repl, Spots forms, bool from_files) {
    StageRequest request = {.forms = forms, .last_form = from_files ? "(values)" : NULL};
    Stage *stage = repl_compile(repl, request);
    bool ran = stage && run_and_show(repl, stage, from_files);
    bool halted = ran && repl->last.result.ending == ENDING_HALTED;
    if (halted && stage->variables.count > 0) {
        halted = keep_variables(repl, stage, request);
    }
    /* A file whose run fails is what one most wants to look into, so its definitions are kept. */
    if (halted || (ran && from_files)) {
        if (!arena_guard(&repl->definitions.arena, keep_definitions, &(Job){repl, stage})) {
            repl_complain(repl, "out of memory: some definitions are lost");
        }
        note_kept_code(repl, stage);
    }
    stage_release(stage);
    return ran;
}
