#include "tools/cli/commands.h"
#include "tools/cli/console.h"
#include "tools/cli/core_consoles.h"
#include "tools/cli/ending.h"
#include "tools/cli/recording.h"
#include "tools/cli/snapshots.h"
#include "tools/inspect/place.h"
#include "tools/inspect/print.h"
#include "tools/load/message.h"
#include "tools/load/signals.h"
#include "tools/measure/numbers.h"

#include <errno.h>
#include <inttypes.h>

enum { WHY_SIZE = 256, PROGRESS_DELAY_SECONDS = 1 };

typedef struct {
    const Options *options;
    Recording recording;
    Console console;
    CoreConsoles consoles;
    Debugger *debugger; /* only if a snapshot is resumed or saved */
} Run;

/* Progress would overwrite a line that the program has begun on the same terminal. */
static bool proceed(void *context, const Machine *machine) {
    Run *run = context;
    Console *console = &run->console;
    double seconds = 0;
    fflush(stdout);
    if (run->options->snapshot) {
        debugger_keep_up(run->debugger);
    }
    if (!(console->on_terminal && console->line_open) &&
        progress_is_due(&console->progress, &seconds)) {
        uint64_t clock = machine->state.clock;
        progress_show(&console->progress, "%s cycles, %s a second, in %s; Ctrl-C stops",
                      number_grouped(clock).text, number_scaled((double)clock / seconds).text,
                      place_of(machine->image, machine_address(machine)).function);
    }
    return !interrupt_requested() && !ferror(stdout) && !run->consoles.failed &&
           !recording_has_failed(&run->recording);
}

/* Everything on standard output goes out before the report on standard error. */
static bool finish_output(Run *run, const Cluster *cluster, Ending ending) {
    uint32_t cores = cluster->config.cores;
    for (uint32_t i = 0; i < cores; i++) {
        const Machine *machine = cluster_core(cluster, i);
        core_consoles_release(&run->consoles, i);
        bool results =
            !run->options->quiet && ending == ENDING_HALTED && machine->state.dstack.depth > 0;
        if (run->console.line_open && (results || run->console.on_terminal || i + 1 < cores)) {
            putchar('\n');
            run->console.line_open = false;
        }
        if (results && !print_results(stdout, machine) && errno == ENOMEM) {
            return message_no_memory(stderr);
        }
    }
    if (run->consoles.failed) {
        return message_no_memory(stderr);
    }
    Output standard = {.stream = stdout, .path = "-"};
    return output_commit(&standard, stderr);
}

/* Says which file failed; the others would hold only a part of the run, and are not kept. */
static Status report_failed_output(Recording *recording) {
    for (size_t i = 0; i < RECORD_COUNT; i++) {
        FILE *stream = recording->outputs[i].stream;
        if (stream && ferror(stream)) {
            output_commit(&recording->outputs[i], stderr);
        }
    }
    return STATUS_BAD_INPUT;
}

static Status finish(Run *run, Cluster *cluster, RunResult result) {
    const Options *options = run->options;
    const Machine *machine = cluster_core(cluster, result.core);
    if (run->console.abandoned) {
        result.ending = ENDING_INTERRUPTED;
    }
    if (!metering_finish(&run->recording.metering)) {
        message_no_memory(stderr);
        return STATUS_BAD_INPUT;
    }
    if (!finish_output(run, cluster, result.ending)) {
        return STATUS_BAD_INPUT;
    }
    if (run->console.starved && !run->console.abandoned) {
        message_line(
            stderr,
            "rondo: input is missing: give the rest on standard input; if there is no more, "
            "`rondo debug %s --batch -ex eof -ex 'save ended.snapshot'` makes a snapshot that says "
            "so",
            options->files[0].path);
        return STATUS_BAD_INPUT;
    }
    if (recording_has_failed(&run->recording)) {
        return report_failed_output(&run->recording);
    }
    if (cluster->config.cores > 1 && result.ending != ENDING_HALTED) {
        fprintf(stderr, "rondo: in core %u of cores 0 to %u:\n", result.core,
                cluster->config.cores - 1);
    }
    Status status = report_ending(stderr, machine, &result,
                                  (PastInput){run->console.past.bytes, run->console.past.length});
    if (machine->state.clock < run->recording.plan.first) {
        fprintf(stderr, "rondo: the run ended at cycle %" PRIu64 ", before the range began\n",
                machine->state.clock);
    }
    if ((options->stats || options->stats_json) && !run_find_cluster_leaks(cluster, &result)) {
        message_no_memory(stderr);
        return STATUS_BAD_INPUT;
    }
    Statistics statistics = statistics_of_cluster(cluster, result);
    if (options->stats || result.ending == ENDING_INTERRUPTED) {
        fputs(status == STATUS_HALTED ? "" : "\n", stderr);
        statistics_write_screen(&statistics, stderr);
    }
    const Meter *meter = run->recording.metering.meter;
    if (meter && options->stats) {
        statistics_write_regions(&statistics, meter, stderr);
    }
    if (meter) {
        meter_warn(meter, stderr);
    }
    return recording_commit(&run->recording, options, &statistics) ? status : STATUS_BAD_INPUT;
}

static Status run_to_end(Run *run, Cluster *cluster) {
    if (!recording_open(&run->recording, run->options, cluster)) {
        return STATUS_BAD_INPUT;
    }
    signals_defer(DEFER_STOPS);
    run->console.progress = progress_begin(PROGRESS_DELAY_SECONDS);
    run->console.progress.enabled &= !recording_uses_terminal(&run->recording);
    RunPlan *plan = &run->recording.plan;
    plan->proceed = proceed;
    plan->context = run;
    RunResult result = recording_run(&run->recording, cluster);
    progress_clear(&run->console.progress);
    Status status = finish(run, cluster, result);
    buffer_free(&run->console.past);
    return status;
}

static Status run_image(Run *run, const Image *image, const Config *config) {
    char why[WHY_SIZE];
    Cluster *cluster = cluster_create(image, config, why, sizeof why);
    if (!cluster) {
        message_line(stderr, "rondo: %s", why);
        return STATUS_BAD_INPUT;
    }
    core_consoles_attach(&run->consoles, cluster, console_devices(&run->console));
    Status status = run_to_end(run, cluster);
    recording_free(&run->recording);
    core_consoles_free(&run->consoles);
    cluster_destroy(cluster);
    return status;
}

/* The debugger's core records the run, so that it can be saved from the middle of an instruction.
 */
static Status run_with_snapshots(Run *run) {
    const char *path = run->options->snapshot;
    Image image = {0};
    Output trial = {0};
    Status status = options_debugger(run->options, &image, &run->debugger);
    if (status == STATUS_HALTED && path && !output_open(&trial, path, stderr)) {
        status = STATUS_BAD_INPUT; /* so that no run is wasted */
    }
    output_abandon(&trial);
    if (status == STATUS_HALTED) {
        run->console.line_open = debugger_transcript(run->debugger).line_open;
        run->console.lacking = debugger_lacks_input(run->debugger);
        run->console.known = debugger_input_given(run->debugger);
        Cluster lent = cluster_of(debugger_lend(run->debugger, console_devices(&run->console)));
        status = run_to_end(run, &lent);
        recording_free(&run->recording);
        if (path && status != STATUS_BAD_INPUT && !save_run(run->debugger, &run->console, path)) {
            status = STATUS_BAD_INPUT;
        }
    }
    debugger_destroy(run->debugger);
    image_free(&image);
    return status;
}

Status command_run(const Options *options) {
    Run run = {
        .options = options, .console.quiet = options->quiet, .consoles.quiet = options->quiet};
    Config config;
    Status status = recording_plan(&run.recording, options);
    if (status == STATUS_HALTED && (options->snapshot || options_name_snapshot(options))) {
        return run_with_snapshots(&run);
    }
    if (status != STATUS_HALTED || (status = options_machine(options, &config)) != STATUS_HALTED) {
        return status;
    }
    LoadRequest request = options_program(options);
    Image image;
    if (!load_program(&request, &image, stderr, NULL)) {
        return STATUS_BAD_INPUT;
    }
    status = run_image(&run, &image, &config);
    image_free(&image);
    return status;
}
