#include "tools/panel/comparison.h"

#include "tools/debugger/core/succession.h"
#include "tools/panel/player.h"

enum { WHY_SIZE = 256 };

bool comparison_differs(const Comparison *comparison, const Subject *subject) {
    return subject->image && memcmp(&comparison->baseline, &subject->config, sizeof(Config)) != 0;
}

static void stop_runner(Comparison *comparison) {
    debugger_destroy(comparison->runner);
    comparison->runner = NULL;
}

void comparison_forget_now(Comparison *comparison) {
    stop_runner(comparison);
    comparison->now = (Trial){0};
}

void comparison_forget(Comparison *comparison) {
    comparison_forget_now(comparison);
    comparison->before = (Trial){0};
}

void comparison_keep(Comparison *comparison, const Subject *subject) {
    stop_runner(comparison);
    comparison->baseline = subject->config;
    comparison->before = comparison->now;
}

bool comparison_is_pending(const Comparison *comparison, const Subject *subject) {
    return subject->image && !subject->failed &&
           (comparison->now.end == TRIAL_PENDING || comparison->before.end == TRIAL_PENDING);
}

static Debugger *start_runner(const Subject *subject, const Config *config) {
    char why[WHY_SIZE];
    Debugger *runner = debugger_create(subject->image, config, why, sizeof why);
    if (!runner || !debugger_inherit_input(runner, subject->debugger)) {
        debugger_destroy(runner);
        return NULL;
    }
    debugger_limit_history(runner, 0); /* it never goes back */
    debugger_start_goto(runner, COMPARED_CYCLES_MAX);
    return runner;
}

static TrialEnd end_of(const Debugger *runner) {
    switch (debugger_event(runner)->kind) {
    case EVENT_HALTED:
        return TRIAL_HALTED;
    case EVENT_TRAPPED:
        return TRIAL_TRAPPED;
    case EVENT_INPUT:
        return TRIAL_WAITING;
    default:
        return TRIAL_TOO_LONG;
    }
}

static void run_slice(Comparison *comparison, const Subject *subject) {
    bool first = comparison->now.end == TRIAL_PENDING;
    Trial *trial = first ? &comparison->now : &comparison->before;
    if (!first && !comparison_differs(comparison, subject)) {
        *trial = comparison->now;
        return;
    }
    if (!comparison->runner) {
        comparison->runner =
            start_runner(subject, first ? &subject->config : &comparison->baseline);
    }
    Debugger *runner = comparison->runner;
    if (!runner) {
        *trial = (Trial){.end = TRIAL_NO_MEMORY};
        return;
    }
    bool over = debugger_advance(runner, DEBUGGER_SLICE / 2);
    trial->cycles = debugger_cycle(runner);
    debugger_stalls(runner, 0, trial->cycles, trial->spent);
    if (over) {
        trial->end = end_of(runner);
        stop_runner(comparison);
    }
}

void comparison_advance(Comparison *comparison, const Subject *subject) {
    double deadline = seconds_now() + work_seconds;
    do {
        run_slice(comparison, subject);
    } while (comparison_is_pending(comparison, subject) && seconds_now() < deadline);
}
