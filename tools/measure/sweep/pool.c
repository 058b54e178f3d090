#include "tools/measure/sweep/pool.h"

#include "tools/inspect/print.h"
#include "tools/inspect/trap_report.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

enum { MESSAGE_SIZE = 256, VALUE_SIZE = 64, RESULTS_SHOWN = 4 };
enum { NANOSECONDS = 1000000000, WAIT_NANOSECONDS = NANOSECONDS / 10 };

typedef struct {
    Sweep *sweep;
    SweepWatcher watcher;
    pthread_mutex_t lock; /* guards all below, the rows and the watcher */
    pthread_cond_t worker_left;
    size_t next;
    size_t workers;
    bool stopping;
} Pool;

/* Returns false if the host is out of memory. */
static bool describe_results(const Machine *machine, char text[MESSAGE_SIZE]) {
    uint32_t depth = machine->state.dstack.depth;
    size_t length = 0;
    for (uint32_t i = 0; i < depth && i < RESULTS_SHOWN; i++) {
        char value[VALUE_SIZE - sizeof " ..."];
        if (print_word_briefly(value, sizeof value, machine, machine->dstack[i]) != value) {
            return false;
        }
        length +=
            (size_t)snprintf(text + length, MESSAGE_SIZE - length, "%s%s%s", i > 0 ? " " : "",
                             value, i + 1 == RESULTS_SHOWN && depth > RESULTS_SHOWN ? " ..." : "");
    }
    return true;
}

/* One run's row, as it is filled in. */
typedef struct {
    CsvRow row;
    char message[MESSAGE_SIZE];
    char results[MESSAGE_SIZE];
    Counters region;
} Outcome;

/* Returns false if the run was interrupted or the host is out of memory. */
static bool measure(Cluster *cluster, const RunPlan *plan, Outcome *outcome) {
    RunResult result = run_cluster(cluster, plan);
    bool whole = result.ending != ENDING_INTERRUPTED && run_find_cluster_leaks(cluster, &result) &&
                 (!plan->meter || meter_finish(plan->meter));
    if (result.ending == ENDING_TRAP) {
        trap_describe(outcome->message, MESSAGE_SIZE, cluster_core(cluster, result.core));
    } else if (result.ending == ENDING_HALTED) {
        whole = whole && describe_results(cluster_core(cluster, 0), outcome->results);
    } else if (result.ending == ENDING_CHECK_FAILED) {
        snprintf(outcome->message, MESSAGE_SIZE, "%s", result.fault);
    }
    CsvRow *row = &outcome->row;
    row->statistics = statistics_of_cluster(cluster, result);
    if (plan->meter &&
        !statistics_narrow(&row->statistics, plan->meter, row->region, &outcome->region) &&
        result.ending == ENDING_HALTED) {
        row->statistics.result.ending = ENDING_ERROR;
        snprintf(outcome->message, MESSAGE_SIZE, "the region `%s` was never entered", row->region);
    }
    return whole;
}

/* NULL if the run was interrupted or the host is out of memory. */
static char *make_row(const Sweep *sweep, size_t run) {
    const SweepProgram *program = &sweep->programs.items[sweep_program_index(sweep, run)];
    const SweepMachine setting = sweep_machine(sweep, run);
    Outcome outcome = {
        .row = {.program = program->name,
                .preset = setting.preset,
                .results = outcome.results,
                .message = program->error ? program->error : outcome.message,
                .region = sweep_region(sweep, run),
                .compilation = program->compilation,
                .statistics = {.config = &setting.config, .result.ending = ENDING_ERROR}}};
    if (program->error) {
        return csv_row(&outcome.row);
    }
    char why[MESSAGE_SIZE];
    Cluster *cluster = cluster_create(&program->image, &setting.config, why, sizeof why);
    RunPlan plan = sweep->plan;
    bool ready =
        cluster && (!sweep->checks || run_open_audits(&plan, cluster)) &&
        (!outcome.row.region || (plan.meter = meter_create(cluster, (IntervalWatcher){0})));
    char *text = ready && measure(cluster, &plan, &outcome) ? csv_row(&outcome.row) : NULL;
    meter_destroy(plan.meter);
    run_close_audits(&plan);
    cluster_destroy(cluster);
    return text;
}

static void *work(void *context) {
    Pool *pool = context;
    Sweep *sweep = pool->sweep;
    pthread_mutex_lock(&pool->lock);
    while (!pool->stopping && pool->next < sweep->count) {
        size_t index = pool->next++;
        if (!sweep->rows[index]) {
            pthread_mutex_unlock(&pool->lock);
            char *row = make_row(sweep, sweep->first + index);
            pthread_mutex_lock(&pool->lock);
            sweep->rows[index] = row;
            pool->stopping |=
                !row || !pool->watcher.finished(pool->watcher.context, sweep->first + index, row);
        }
    }
    pool->workers--;
    pthread_cond_signal(&pool->worker_left);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

static void wait_a_moment(Pool *pool) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += WAIT_NANOSECONDS;
    until.tv_sec += until.tv_nsec / NANOSECONDS;
    until.tv_nsec %= NANOSECONDS;
    pthread_cond_timedwait(&pool->worker_left, &pool->lock, &until);
}

bool sweep_run(Sweep *sweep, size_t jobs, SweepWatcher watcher) {
    Pool pool = {.sweep = sweep,
                 .watcher = watcher,
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .worker_left = PTHREAD_COND_INITIALIZER};
    jobs = jobs < sweep->count ? jobs : sweep->count;
    pthread_t *threads = calloc(jobs + 1, sizeof *threads);
    pthread_mutex_lock(&pool.lock);
    size_t started = 0;
    while (threads && started < jobs && pthread_create(&threads[started], NULL, work, &pool) == 0) {
        started++;
    }
    for (pool.workers = started; pool.workers > 0; wait_a_moment(&pool)) {
        watcher.waiting(watcher.context);
    }
    pthread_mutex_unlock(&pool.lock);
    for (size_t i = 0; i < started; i++) {
        pthread_join(threads[i], NULL);
    }
    free(threads);
    bool whole = true;
    for (size_t i = 0; i < sweep->count; i++) {
        whole = whole && sweep->rows[i];
    }
    return whole;
}
