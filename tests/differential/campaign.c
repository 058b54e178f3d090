#include "tests/differential/campaign.h"

#include "asm/syntax/printer.h"
#include "asm/syntax/reader.h"
#include "asm/syntax/source.h"
#include "tests/differential/shrink.h"

#include <inttypes.h>
#include <time.h>

enum { BATCH = 100, SHRINKING_SECONDS = 60 };

typedef struct {
    Workspace workspace;
    const char *text;
    Buffer *out;
} Layout;

static void lay_out_forms(void *context) {
    Layout *layout = context;
    DatumList forms = {0};
    read_all(&layout->workspace, source_from_text(&layout->workspace, "random.lisp", layout->text),
             &forms);
    for (size_t i = 0; i < forms.count; i++) {
        datum_print_pretty(layout->out, forms.items[i]);
        buffer_add_byte(layout->out, '\n');
    }
}

void lay_out_program(const char *text, Buffer *out) {
    Layout layout = {.text = text, .out = out};
    workspace_guard(&layout.workspace, lay_out_forms, &layout);
    workspace_free(&layout.workspace);
}

typedef struct {
    Reference *reference;
    Trial *trial;    /* the smallest that has failed */
    time_t deadline; /* a run that does not end is slow to fail */
} Failure;

static bool fails_alike(void *context, const char *program) {
    Failure *failure = context;
    if (time(NULL) > failure->deadline) {
        return false;
    }
    Trial trial = {.seed = failure->trial->seed, .setup = failure->trial->verdict.setup};
    buffer_add_text(&trial.text, program);
    trial.answer = reference_ask(failure->reference, program, &trial.printed);
    run_trials(&trial, 1);
    bool alike = trial.verdict.failed == failure->trial->verdict.failed;
    trial_free(alike ? failure->trial : &trial);
    if (alike) {
        *failure->trial = trial;
    }
    return alike;
}

static void report_failure(Reference *reference, Trial *trial, bool shrunk, FILE *report) {
    Buffer program = {0};
    if (shrunk) {
        shrink(&(Recipe){.seed = trial->seed}, fails_alike,
               &(Failure){reference, trial, time(NULL) + SHRINKING_SECONDS});
        lay_out_program(buffer_text(&trial->text), &program);
    }
    (void)fprintf(report, "seed %" PRIu64 " fails the %s check: %s\noptions:%s\n%s\n", trial->seed,
                  check_name(trial->verdict.failed), trial->verdict.detail, trial->verdict.options,
                  buffer_text(&program));
    (void)fflush(report);
    buffer_free(&program);
}

/* Half of all programs get the default way to count, and three in four are optimised, since that is
 * where the most can go wrong. */
static unsigned setup_for(const Campaign *campaign, uint64_t seed) {
    static const unsigned modes[] = {0, 1, 0, 2, 0, 3};
    if (campaign->translated) {
        return SETUP_C + (unsigned)(seed % 2) + (seed / 2 % 4 == 3 ? 2 : 0);
    }
    if (campaign->thorough) {
        return SETUP_ALL;
    }
    return (unsigned)(seed % 4 == 3) + 2 * modes[seed / 4 % 6] + 8 * (unsigned)(seed / 24 % 3);
}

static void count_trial(Tally *tally, const Trial *trial) {
    tally->too_long += trial->answer == ANSWER_TOO_LONG;
    tally->compared += trial->answer != ANSWER_TOO_LONG;
    tally->failed += trial->verdict.failed != CHECK_NONE;
    tally->cycles += trial->verdict.cycles;
    for (unsigned i = 0; i < EXERCISE_COUNT; i++) {
        tally->exercised[i] += trial->verdict.exercises >> i & 1U;
    }
}

Tally campaign_run(Campaign campaign, FILE *report) {
    Tally tally = {0};
    Reference reference;
    if (!reference_open(&reference)) {
        (void)fputs("cannot start SBCL\n", report);
        return (Tally){.failed = 1};
    }
    Trial trials[BATCH];
    Recipe recipe = {.seed = campaign.first};
    for (uint64_t left = campaign.count; left > 0;) {
        size_t count = left < BATCH ? left : BATCH;
        for (Trial *trial = trials; trial < trials + count; trial++, recipe.seed++, left--) {
            *trial = (Trial){.seed = recipe.seed, .setup = setup_for(&campaign, recipe.seed)};
            generate_program(&recipe, NULL, &trial->text);
            trial->answer = reference_ask(&reference, buffer_text(&trial->text), &trial->printed);
        }
        run_trials(trials, count);
        for (Trial *trial = trials; trial < trials + count; trial++) {
            count_trial(&tally, trial);
            if (trial->verdict.failed != CHECK_NONE) {
                report_failure(&reference, trial, tally.failed <= campaign.shrunk_max, report);
            }
            trial_free(trial);
        }
    }
    reference_close(&reference);
    return tally;
}

void tally_print(const Tally *tally, FILE *report) {
    static const char *const descriptions[] = {
#define X(identifier, description) description,
        EXERCISES(X)
#undef X
    };
    (void)fprintf(report, "%11" PRIu64 " programs compared\n", tally->compared);
    (void)fprintf(report, "%11" PRIu64 " failed\n", tally->failed);
    for (size_t i = 0; i < EXERCISE_COUNT && tally->cycles != 0; i++) {
        (void)fprintf(report, "%11" PRIu64 " %s\n", tally->exercised[i], descriptions[i]);
    }
    (void)fprintf(report, "%11" PRIu64 " more were too long, and were passed over\n",
                  tally->too_long);
    (void)fprintf(report, "%11" PRIu64 " cycles on each engine\n", tally->cycles);
}
