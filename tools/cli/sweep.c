/* For sched_getaffinity: the cores that this process may use. */
#define _GNU_SOURCE

#include "tools/cli/commands.h"
#include "tools/cli/progress.h"
#include "tools/cli/sweep_plan.h"
#include "tools/load/message.h"
#include "tools/load/output.h"
#include "tools/load/signals.h"
#include "tools/measure/sweep/csv.h"
#include "tools/measure/sweep/journal.h"
#include "tools/measure/sweep/plot.h"

#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

enum { BAR_WIDTH = 30, JOBS_MAX = 4096 };

typedef struct {
    Arena arena;
    const Options *options;
    Status status;
    Sweep sweep;
    char *header;
    int status_column;
    Output csv;
    Output svg;
    Journal *journal; /* NULL if the rows go to a stream, beside which nothing can be kept */
    bool journal_failed;
    Progress progress;
    size_t resumed;
    size_t done;
} Sweeping;

static const char *plotted_column(const Options *options) {
    return options->plot ? options->plot : "cycles";
}

static size_t count_jobs(const Options *options) {
    if (options->jobs.given) {
        return (size_t)options->jobs.value;
    }
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return (size_t)CPU_COUNT(&allowed);
    }
#endif
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    return cores > 0 ? (size_t)cores : 1;
}

static const char *journal_path(Sweeping *sweeping) {
    const Options *options = sweeping->options;
    return arena_format(&sweeping->arena, "%s.partial", options->csv ? options->csv : options->svg);
}

static Status check_options(Sweeping *sweeping) {
    const Options *options = sweeping->options;
    if (!options->csv && !options->svg) {
        return options_complain(options, "name the output with --csv FILE; - is standard output");
    }
    if (options->jobs.given && (options->jobs.value < 1 || options->jobs.value > JOBS_MAX)) {
        return options_complain(options, "-j takes 1 to %d", JOBS_MAX);
    }
    if ((options->plot || options->relative) && !options->svg) {
        return options_complain(options, "--plot and --relative need --svg FILE");
    }
    if (csv_column(sweeping->header, plotted_column(options)) < 0) {
        return options_complain(options,
                                "there is no column `%s`; --plot takes a key of --stats-json, "
                                "such as cycles or heap.count_updates",
                                options->plot);
    }
    if (csv_column_is_text(plotted_column(options))) {
        return options_complain(options,
                                "the column `%s` holds words, and a chart needs numbers; --plot "
                                "takes a figure, such as cycles or heap.count_updates",
                                options->plot);
    }
    return options_check_outputs(
        options, (const char *[]){options->csv, options->svg, journal_path(sweeping)}, 3);
}

/* Finds out now whether the file can be written. A regular one is then closed until the end, so
 * that a sweep which is killed leaves nothing but its journal. */
static bool try_output(Output *output, const char *path, bool *regular) {
    if (!path || !output_open(output, path, stderr)) {
        return !path;
    }
    *regular = output->temporary != NULL;
    if (*regular) {
        output_abandon(output);
    }
    return true;
}

static bool open_outputs(Sweeping *sweeping) {
    const Options *options = sweeping->options;
    bool csv_regular = false;
    bool svg_regular = false;
    if (!try_output(&sweeping->csv, options->csv, &csv_regular) ||
        !try_output(&sweeping->svg, options->svg, &svg_regular)) {
        return false;
    }
    if (options->csv ? !csv_regular : !svg_regular) {
        return true;
    }
    sweeping->journal = journal_open(journal_path(sweeping), &sweeping->sweep, stderr);
    return sweeping->journal != NULL;
}

static bool write_outputs(Sweeping *sweeping) {
    const Options *options = sweeping->options;
    const Sweep *sweep = &sweeping->sweep;
    if (options->csv) {
        if (!sweeping->csv.stream && !output_open(&sweeping->csv, options->csv, stderr)) {
            return false;
        }
        fprintf(sweeping->csv.stream, "%s\n", sweeping->header);
        for (size_t i = 0; i < sweep->count; i++) {
            fprintf(sweeping->csv.stream, "%s\n", sweep->rows[i]);
        }
        if (!output_commit(&sweeping->csv, stderr)) {
            return false;
        }
    }
    return !options->svg ||
           ((sweeping->svg.stream || output_open(&sweeping->svg, options->svg, stderr)) &&
            (sweep_plot(sweep, sweeping->header, plotted_column(options), options->relative,
                        sweeping->svg.stream, stderr) ||
             message_no_memory(stderr)) &&
            output_commit(&sweeping->svg, stderr));
}

static bool proceed(void *context, const Machine *machine) {
    (void)context, (void)machine;
    return !interrupt_requested();
}

static bool note_row(void *context, size_t run, const char *row) {
    Sweeping *sweeping = context;
    sweeping->done++;
    /* A run that never started may do so another time, when the host has memory for it. */
    bool ran = !csv_field_is(row, sweeping->status_column, ending_name(ENDING_ERROR));
    if (ran && sweeping->journal && !sweeping->journal_failed) {
        sweeping->journal_failed = !journal_add(sweeping->journal, run, row, stderr);
    }
    return !sweeping->journal_failed && !interrupt_requested();
}

static void show_progress(void *context) {
    Sweeping *sweeping = context;
    size_t count = sweeping->sweep.count;
    size_t done = sweeping->resumed + sweeping->done;
    double seconds = 0;
    if (progress_is_due(&sweeping->progress, &seconds)) {
        char bar[BAR_WIDTH + 1] = {0};
        memset(bar, '#', BAR_WIDTH * done / count);
        char estimate[BAR_WIDTH + 1] = "";
        if (sweeping->done > 0) {
            snprintf(estimate, sizeof estimate, ", about %.0f s to go",
                     seconds * (double)(count - done) / (double)sweeping->done);
        }
        progress_show(&sweeping->progress, "[%-*s] %zu of %zu runs%s", BAR_WIDTH, bar, done, count,
                      estimate);
    }
}

/* A trap or the cycle limit is a finding. A program that never ran is bad input. */
static Status report_failures(const Sweeping *sweeping) {
    const Sweep *sweep = &sweeping->sweep;
    int column = sweeping->status_column;
    size_t failed = 0;
    bool never_ran = false;
    for (size_t i = 0; i < sweep->count; i++) {
        failed += !csv_field_is(sweep->rows[i], column, ending_name(ENDING_HALTED));
        never_ran |= csv_field_is(sweep->rows[i], column, ending_name(ENDING_ERROR));
    }
    if (failed > 0) {
        fprintf(stderr,
                "rondo sweep: %zu of %zu runs did not halt; see the columns status and message\n",
                failed, sweep->count);
    }
    return never_ran ? STATUS_BAD_INPUT : STATUS_HALTED;
}

static Status report_unfinished(const Sweeping *sweeping) {
    if (!interrupt_requested() && !sweeping->journal_failed) {
        message_no_memory(stderr);
    }
    fprintf(stderr, "rondo sweep: %s after %zu of %zu runs%s\n",
            interrupt_requested() ? "interrupted" : "stopped", sweeping->resumed + sweeping->done,
            sweeping->sweep.count, sweeping->journal ? "; the same command resumes it" : "");
    return interrupt_requested() ? STATUS_INTERRUPTED : STATUS_BAD_INPUT;
}

static Status run_all(Sweeping *sweeping) {
    Sweep *sweep = &sweeping->sweep;
    for (size_t i = 0; i < sweep->count; i++) {
        sweeping->resumed += sweep->rows[i] != NULL;
    }
    if (sweeping->resumed > 0) {
        fprintf(stderr, "rondo sweep: resuming, with %zu of %zu runs done\n", sweeping->resumed,
                sweep->count);
    }
    signals_defer(DEFER_STOPS);
    sweep->plan.proceed = proceed;
    sweeping->progress = progress_begin(0);
    bool whole = sweep_run(sweep, count_jobs(sweeping->options),
                           (SweepWatcher){note_row, show_progress, sweeping});
    progress_clear(&sweeping->progress);
    if (!whole) {
        return report_unfinished(sweeping);
    }
    if (!write_outputs(sweeping)) {
        return STATUS_BAD_INPUT;
    }
    if (sweeping->journal) {
        journal_close(sweeping->journal, false);
        sweeping->journal = NULL;
    }
    return report_failures(sweeping);
}

static void plan_and_run(void *context) {
    Sweeping *sweeping = context;
    sweeping->status_column = csv_column(sweeping->header, "status");
    sweeping->status = check_options(sweeping);
    if (sweeping->status == STATUS_HALTED) {
        sweeping->status = sweep_plan(&sweeping->sweep, &sweeping->arena, sweeping->options);
    }
    if (sweeping->status == STATUS_HALTED) {
        sweeping->status = open_outputs(sweeping) ? run_all(sweeping) : STATUS_BAD_INPUT;
    }
}

Status command_sweep(const Options *options) {
    Sweeping sweeping = {.options = options, .header = csv_header()};
    if (!sweeping.header || !arena_guard(&sweeping.arena, plan_and_run, &sweeping)) {
        message_no_memory(stderr);
        sweeping.status = STATUS_BAD_INPUT;
    }
    if (sweeping.journal) {
        journal_close(sweeping.journal, true);
    }
    output_abandon(&sweeping.csv);
    output_abandon(&sweeping.svg);
    sweep_plan_free(&sweeping.sweep);
    free(sweeping.header);
    arena_free(&sweeping.arena);
    return sweeping.status;
}
