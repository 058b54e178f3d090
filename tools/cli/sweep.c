/* `rondo sweep`: here and now, or as a plan whose parts are done anywhere and then collected. */
#include "tools/cli/commands.h"
#include "tools/cli/sweep_outputs.h"
#include "tools/cli/sweep_setup.h"
#include "tools/cli/sweep_work.h"
#include "tools/cli/tables.h"
#include "tools/load/message.h"
#include "tools/measure/sweep/part.h"

enum { JOBS_MAX = 4096, PARTS_NAMED = 1000 };

typedef struct {
    Arena arena;
    const Options *options;
    Status status;
    Sweep sweep;
    Plan plan;
    SweepOutputs outputs;
    Journal *journal; /* NULL if the rows go to a stream, beside which nothing can be kept */
} Sweeping;

static bool open_journal(Sweeping *sweeping, const char *path) {
    sweeping->journal = journal_open(path, &sweeping->sweep, stderr);
    return sweeping->journal != NULL;
}

static void discard_journal(Sweeping *sweeping) {
    if (sweeping->journal) {
        journal_close(sweeping->journal, false);
        sweeping->journal = NULL;
    }
}

static const char *journal_path(Sweeping *sweeping, const char *output) {
    return output ? arena_format(&sweeping->arena, "%s.partial", output) : NULL;
}

static Status sweep_here(Sweeping *sweeping) {
    const Options *options = sweeping->options;
    Sweep *sweep = &sweeping->sweep;
    const char *journal = journal_path(sweeping, options->csv ? options->csv : options->svg);
    Status status = sweep_describe(sweep, &sweeping->arena, options);
    if (status != STATUS_HALTED ||
        (status = sweep_outputs_check(options, sweep, journal)) != STATUS_HALTED) {
        return status;
    }
    sweep_compile(sweep, &sweeping->arena, options);
    if (!sweep_outputs_open(&sweeping->outputs, options) ||
        (sweeping->outputs.in_file && !open_journal(sweeping, journal))) {
        return STATUS_BAD_INPUT;
    }
    status = sweep_work(sweep, (size_t)options->jobs.value, sweeping->journal);
    if (status != STATUS_HALTED || !sweep_outputs_write(&sweeping->outputs, options, sweep)) {
        return status != STATUS_HALTED ? status : STATUS_BAD_INPUT;
    }
    discard_journal(sweeping);
    return sweep_report_failures(sweep);
}

/* As in a sweep that is run here, a program that does not compile has rows, and is bad input. */
static Status write_plan(Sweeping *sweeping) {
    const Options *options = sweeping->options;
    Sweep *sweep = &sweeping->sweep;
    if (options->parts.value < 1 || options->parts.value > SWEEP_RUNS_MAX) {
        return options_complain(options, "--plan needs --parts N, from 1 to %d", SWEEP_RUNS_MAX);
    }
    Status status = sweep_describe(sweep, &sweeping->arena, options);
    if (status != STATUS_HALTED) {
        return status;
    }
    sweep_compile(sweep, &sweeping->arena, options);
    sweeping->plan.parts = (size_t)options->parts.value;
    sweeping->plan.jobs = (size_t)options->jobs.value;
    if (!plan_write(&sweeping->plan)) {
        return STATUS_BAD_INPUT;
    }
    for (size_t i = 0; i < sweep->programs.count; i++) {
        if (sweep->programs.items[i].error) {
            message_line(stderr, "rondo sweep: %s is written, but the rows of %s will be errors",
                         options->plan, sweep->programs.items[i].name);
            return STATUS_BAD_INPUT;
        }
    }
    return STATUS_HALTED;
}

/* Whatever the rows say, a part that has them all has succeeded, and no scheduler need repeat it.
 */
static Status do_part(Sweeping *sweeping) {
    const Options *options = sweeping->options;
    Plan *plan = &sweeping->plan;
    if (!plan_read(plan)) {
        return STATUS_BAD_INPUT;
    }
    if (options->part.value < 1 || options->part.value > plan->parts) {
        return options_complain(options, "name one of this plan's parts, which are 1 to %zu",
                                plan->parts);
    }
    size_t part = (size_t)options->part.value;
    if (part_read(plan, part)) {
        fprintf(stderr, "rondo sweep: part %zu is already done\n", part);
        return STATUS_HALTED;
    }
    sweep_take_part(plan->sweep, plan->arena, part, plan->parts);
    if (!plan_read_work(plan) || !output_make_folder(plan_path(plan, PARTS_FOLDER), stderr) ||
        !open_journal(sweeping, journal_path(sweeping, part_path(plan, part)))) {
        return STATUS_BAD_INPUT;
    }
    size_t jobs = options->jobs.given ? (size_t)options->jobs.value : plan->jobs;
    Status status = sweep_work(plan->sweep, jobs, sweeping->journal);
    if (status != STATUS_HALTED || !part_write(plan, part)) {
        return status != STATUS_HALTED ? status : STATUS_BAD_INPUT;
    }
    discard_journal(sweeping);
    return STATUS_HALTED;
}

static Status list_missing(Sweeping *sweeping) {
    if (!plan_read(&sweeping->plan)) {
        return STATUS_BAD_INPUT;
    }
    for (size_t part = 1; part <= sweeping->plan.parts; part++) {
        if (!part_read(&sweeping->plan, part)) {
            printf("%zu\n", part);
        }
    }
    return STATUS_HALTED;
}

/* The path as a shell must be given it. */
static const char *for_shell(Arena *arena, const char *path) {
    if (!strpbrk(path, " \t\n!\"#$&'()*;<=>?[\\]^`{|}~")) {
        return path;
    }
    Buffer word = {.arena = arena};
    for (; *path; path++) {
        buffer_add(&word, *path == '\'' ? "'\\''" : path, *path == '\'' ? 4 : 1);
    }
    return arena_format(arena, "'%s'", buffer_text(&word));
}

static bool read_every_part(const Plan *plan) {
    Buffer names = {.arena = plan->arena};
    size_t missing = 0;
    for (size_t part = 1; part <= plan->parts; part++) {
        if (!part_read(plan, part) && missing++ < PARTS_NAMED) {
            buffer_format(&names, "%s%zu", missing > 1 ? ", " : "", part);
        }
    }
    if (missing > PARTS_NAMED) {
        buffer_format(&names, " and %zu more, which --missing lists", missing - PARTS_NAMED);
    }
    if (missing > 0) {
        fprintf(stderr, "rondo sweep: cannot collect; missing part%s: %s\n", missing > 1 ? "s" : "",
                buffer_text(&names));
        message_line(stderr, "  help: `%s PART` does a part, or goes on with one that was stopped",
                     for_shell(plan->arena, plan_path(plan, "run")));
    }
    return missing == 0;
}

static Status collect(Sweeping *sweeping) {
    const Options *options = sweeping->options;
    Sweep *sweep = &sweeping->sweep;
    if (!plan_read(&sweeping->plan)) {
        return STATUS_BAD_INPUT;
    }
    Status status = sweep_outputs_check(options, sweep, NULL);
    if (status != STATUS_HALTED) {
        return status;
    }
    sweep_take_part(sweep, &sweeping->arena, 1, 1);
    return read_every_part(&sweeping->plan) && sweep_outputs_open(&sweeping->outputs, options) &&
                   sweep_outputs_write(&sweeping->outputs, options, sweep)
               ? sweep_report_failures(sweep)
               : STATUS_BAD_INPUT;
}

/* What the command can be asked to do. Lists of options have a space around each. */
typedef struct {
    const char *option; /* that chooses it, and names the plan's folder */
    Status (*work)(Sweeping *sweeping);
    bool describes; /* it takes files, and every option that no task lists as its own */
    const char *own;
} Task;

static const Task tasks[] = {
    {"--plan", write_plan, true, " --plan --parts -j "},
    {"--from-plan", do_part, false, " --from-plan --part -j "},
    {"--missing", list_missing, false, " --missing "},
    {"--collect", collect, false, " --collect --csv --svg --plot --relative "},
    {NULL, sweep_here, true, " --csv --svg --plot --relative --shard -j "}};

enum { TASK_COUNT = sizeof tasks / sizeof *tasks };

static const Task *choose_task(const Options *options, const char **folder) {
    const Task *task = tasks;
    for (; task->option; task++) {
        for (const OptionInfo *option = option_table; option->name; option++) {
            if (strcmp(option->name, task->option) == 0 && option_is_given(options, option)) {
                *folder = *(const OptionText *)((const char *)options + option->offset);
                return task;
            }
        }
    }
    return task;
}

static Status check_option(Sweeping *sweeping, const Task *task, const char *name) {
    const char *word = arena_format(&sweeping->arena, " %s ", name);
    const Task *owner = tasks;
    while (owner < tasks + TASK_COUNT && !strstr(owner->own, word)) {
        owner++;
    }
    bool describes = owner == tasks + TASK_COUNT;
    if (describes ? task->describes : strstr(task->own, word) != NULL) {
        return STATUS_HALTED;
    }
    if (!task->option) {
        return options_complain(sweeping->options, "%s needs %s DIR", name, owner->option);
    }
    return options_complain(sweeping->options, "%s does not go with %s%s", name, task->option,
                            describes ? ": the plan says what is run" : "");
}

static Status check_task(Sweeping *sweeping, const Task *task) {
    const Options *options = sweeping->options;
    for (const OptionInfo *option = option_table; option->name; option++) {
        if (option_is_given(options, option) &&
            check_option(sweeping, task, option->name) != STATUS_HALTED) {
            return STATUS_BAD_USAGE;
        }
    }
    if (!task->describes && options->file_count > 0) {
        return options_complain(options, "did not expect `%s`: the plan says what is run",
                                options->files[0].path);
    }
    if (task->option && !*sweeping->plan.folder) {
        return options_complain(options, "%s needs the name of a folder", task->option);
    }
    if (options->jobs.given && (options->jobs.value < 1 || options->jobs.value > JOBS_MAX)) {
        return options_complain(options, "-j takes 1 to %d", JOBS_MAX);
    }
    return STATUS_HALTED;
}

static void do_task(void *context) {
    Sweeping *sweeping = context;
    sweeping->plan = (Plan){
        .arena = &sweeping->arena, .messages = stderr, .folder = "", .sweep = &sweeping->sweep};
    const Task *task = choose_task(sweeping->options, &sweeping->plan.folder);
    sweeping->status = check_task(sweeping, task);
    if (sweeping->status == STATUS_HALTED) {
        sweeping->status = task->work(sweeping);
    }
}

Status command_sweep(const Options *options) {
    Sweeping sweeping = {.options = options};
    if (!arena_guard(&sweeping.arena, do_task, &sweeping)) {
        message_no_memory(stderr);
        sweeping.status = STATUS_BAD_INPUT;
    }
    if (sweeping.journal) {
        journal_close(sweeping.journal, true);
    }
    sweep_outputs_abandon(&sweeping.outputs);
    sweep_free(&sweeping.sweep);
    plan_free(&sweeping.plan);
    arena_free(&sweeping.arena);
    return sweeping.status;
}
