/* For sched_getaffinity: the cores that this process may use. */
#define _GNU_SOURCE

#include "tools/cli/sweep_work.h"

#include "tools/cli/progress.h"
#include "tools/load/message.h"
#include "tools/load/signals.h"
#include "tools/measure/sweep/pool.h"

#include <sched.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };

typedef struct {
    Sweep *sweep;
    int status_column;
    Journal *journal;
    bool journal_failed;
    Progress progress;
    size_t resumed;
    size_t done;
} Work;

static size_t count_cores(void) {
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return (size_t)CPU_COUNT(&allowed);
    }
#endif
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    return cores > 0 ? (size_t)cores : 1;
}

static bool proceed(void *context, const Machine *machine) {
    (void)context, (void)machine;
    return !interrupt_requested();
}

static bool note_row(void *context, size_t run, const char *row) {
    Work *work = context;
    work->done++;
    /* A run that never started may do so another time, when the host has memory for it. */
    bool ran = !csv_field_is(row, work->status_column, ending_name(ENDING_ERROR));
    if (ran && work->journal && !work->journal_failed) {
        work->journal_failed = !journal_add(work->journal, run, row, stderr);
    }
    return !work->journal_failed && !interrupt_requested();
}

static void show_progress(void *context) {
    Work *work = context;
    size_t count = work->sweep->count;
    size_t done = work->resumed + work->done;
    double seconds = 0;
    if (progress_is_due(&work->progress, &seconds)) {
        char bar[BAR_WIDTH + 1] = {0};
        memset(bar, '#', BAR_WIDTH * done / count);
        char estimate[BAR_WIDTH + 1] = "";
        if (work->done > 0) {
            snprintf(estimate, sizeof estimate, ", about %.0f s to go",
                     seconds * (double)(count - done) / (double)work->done);
        }
        progress_show(&work->progress, "[%-*s] %zu of %zu runs%s", BAR_WIDTH, bar, done, count,
                      estimate);
    }
}

static Status report_unfinished(const Work *work) {
    if (!interrupt_requested() && !work->journal_failed) {
        message_no_memory(stderr);
    }
    fprintf(stderr, "rondo sweep: %s after %zu of %zu runs%s\n",
            interrupt_requested() ? "interrupted" : "stopped", work->resumed + work->done,
            work->sweep->count, work->journal ? "; the same command resumes it" : "");
    return interrupt_requested() ? STATUS_INTERRUPTED : STATUS_BAD_INPUT;
}

Status sweep_work(Sweep *sweep, size_t jobs, Journal *journal) {
    Work work = {
        .sweep = sweep, .status_column = csv_column(sweep->header, "status"), .journal = journal};
    for (size_t i = 0; i < sweep->count; i++) {
        work.resumed += sweep->rows[i] != NULL;
    }
    if (work.resumed > 0) {
        fprintf(stderr, "rondo sweep: resuming, with %zu of %zu runs done\n", work.resumed,
                sweep->count);
    }
    signals_defer(DEFER_STOPS);
    sweep->plan.proceed = proceed;
    work.progress = progress_begin(0);
    bool whole = sweep_run(sweep, jobs > 0 ? jobs : count_cores(),
                           (SweepWatcher){note_row, show_progress, &work});
    progress_clear(&work.progress);
    return whole ? STATUS_HALTED : report_unfinished(&work);
}
