#include "tools/cli/recording.h"

#include "asm/base/inputs.h"
#include "tools/cli/library_text.h"
#include "tools/cli/snapshots.h"
#include "tools/load/message.h"

#include <stdlib.h>
#include <unistd.h>

enum { WHY_SIZE = 1024 };

static void list_paths(const Options *options, const char *paths[RECORD_COUNT]) {
    paths[RECORD_JSON] = options->stats_json;
    paths[RECORD_PROFILE] = options->profile;
    paths[RECORD_FOLDED] = options->folded;
    paths[RECORD_VCD] = options->vcd;
    paths[RECORD_TRACE] = options->trace;
    paths[RECORD_REGIONS] = options->regions;
    paths[RECORD_INTERVALS] = options->intervals;
    paths[RECORD_CHART] = options->svg;
}

static bool parse_range(const char *text, RunPlan *plan) {
    if ((*text != ':' && !parse_count(text, &text, &plan->first)) || *text++ != ':') {
        return false;
    }
    return (*text == '\0' || parse_count(text, &text, &plan->last)) && *text == '\0' &&
           plan->first <= plan->last;
}

Status recording_plan(Recording *recording, const Options *options) {
    recording->plan = options_plan(options);
    if (options->range && !options->vcd && !options->trace) {
        return options_complain(options, "--range needs --vcd or --trace");
    }
    if (options->range && !parse_range(options->range, &recording->plan)) {
        return options_complain(options,
                                "--range takes FROM:TO, such as 100:200, 1e6: or :500, not `%s`",
                                options->range);
    }
    if (recording->plan.engine == ENGINE_RTL &&
        (options->snapshot || options_name_snapshot(options))) {
        return options_complain(options,
                                "--engine rtl runs from reset, and neither saves nor resumes a "
                                "snapshot; use --engine clock, which counts alike");
    }
    if (metering_check(options) != STATUS_HALTED) {
        return STATUS_BAD_USAGE;
    }
    const char *paths[RECORD_COUNT + 1] = {[RECORD_COUNT] = options->snapshot};
    list_paths(options, paths);
    return options_check_outputs(options, paths, RECORD_COUNT + 1);
}

static const char *tick_chip(void *context, bool recorded) {
    Recording *recording = context;
    rtl_record(recording->chip, recorded ? recording->outputs[RECORD_VCD].stream : NULL);
    return rtl_tick(recording->chip);
}

/* The audit, the profile and the trace look at registers that only the clock engine has. */
static bool open_chip(Recording *recording, const Options *options, Machine *machine) {
    char why[WHY_SIZE];
    bool lockstep = options->check || options->profile || options->folded || options->trace;
    recording->chip = rtl_create(machine, lockstep, why, sizeof why);
    if (!recording->chip) {
        message_line(stderr, "rondo: --engine rtl: %s", why);
        return false;
    }
    recording->plan.rtl.tick = tick_chip;
    recording->plan.rtl.chip = recording;
    recording->plan.rtl.records = options->vcd != NULL;
    return true;
}

/* The option, if any, that cannot follow several cores. */
static const char *one_core_option(const Recording *recording, const Options *options) {
    return recording->plan.engine == ENGINE_RTL ? "--engine rtl"
           : options->profile                   ? "--profile"
           : options->folded                    ? "--folded"
           : options->vcd                       ? "--vcd"
           : options->trace                     ? "--trace"
                                                : NULL;
}

bool recording_open(Recording *recording, const Options *options, const Cluster *cluster) {
    Machine *machine = cluster_core(cluster, 0);
    if (cluster->config.cores > 1 && one_core_option(recording, options)) {
        message_line(stderr, "rondo: %s can show only one core, and the machine has cores=%u",
                     one_core_option(recording, options), cluster->config.cores);
        return false;
    }
    if (recording->plan.engine == ENGINE_RTL && !open_chip(recording, options, machine)) {
        return false;
    }
    const char *paths[RECORD_COUNT];
    list_paths(options, paths);
    for (size_t i = 0; i < RECORD_COUNT; i++) {
        if (paths[i] && !output_open(&recording->outputs[i], paths[i], stderr)) {
            return false;
        }
    }
    recording->image = machine->image;
    RunPlan *plan = &recording->plan;
    bool profiling = options->profile || options->folded;
    recording->trace.out = recording->outputs[RECORD_TRACE].stream;
    plan->trace = options->trace ? &recording->trace : NULL;
    plan->profile = profiling ? profile_create(machine, options->folded != NULL) : NULL;
    bool waves = options->vcd && !recording->chip;
    plan->vcd = waves ? vcd_create(recording->outputs[RECORD_VCD].stream) : NULL;
    if ((options->check && !run_open_audits(plan, cluster)) || (profiling && !plan->profile) ||
        (waves && !plan->vcd) ||
        !metering_open(&recording->metering, options, cluster,
                       recording->outputs[RECORD_INTERVALS].stream)) {
        return message_no_memory(stderr);
    }
    plan->meter = recording->metering.meter;
    return true;
}

/* The chip holds waveforms back, and must let go of their file before anything closes it. */
RunResult recording_run(Recording *recording, Cluster *cluster) {
    RunResult result = run_cluster(cluster, &recording->plan);
    if (recording->chip) {
        rtl_record(recording->chip, NULL);
    }
    return result;
}

/* Among the files that were read are those that assembly includes. */
static bool write_callgrind(const Recording *recording, const Options *options) {
    const Output *output = &recording->outputs[RECORD_PROFILE];
    ProfileSources sources = {.command = options->file_count ? options->files[0].path : "-e"};
    while (inputs_name(sources.path_count)) {
        sources.path_count++;
    }
    const char **paths = calloc(sources.path_count + 1, sizeof *paths);
    for (size_t i = 0; paths && i < sources.path_count; i++) {
        paths[i] = inputs_name(i);
    }
    char library[PATH_MAX];
    sources.paths = paths;
    sources.library = library;
    bool whole = paths && library_text_provide(options, recording->image, output, library) &&
                 profile_write_callgrind(recording->plan.profile, &sources, output->stream);
    free(paths);
    return whole;
}

/* Returns false if the host has run out of memory. */
static bool finish_record(Recording *recording, size_t record, const Options *options,
                          const Statistics *statistics) {
    FILE *out = recording->outputs[record].stream;
    Profile *profile = recording->plan.profile;
    switch (record) {
    case RECORD_JSON:
        return statistics_write_json(statistics, out);
    case RECORD_PROFILE:
        return profile_finish(profile) && write_callgrind(recording, options);
    case RECORD_FOLDED:
        return profile_finish(profile) && profile_write_folded(profile, out);
    case RECORD_TRACE:
        return trace_finish(&recording->trace);
    case RECORD_REGIONS:
        return metering_write_regions(&recording->metering, out);
    case RECORD_CHART:
        return metering_write_chart(&recording->metering, out);
    default:
        return true;
    }
}

bool recording_commit(Recording *recording, const Options *options, const Statistics *statistics) {
    bool whole = true;
    for (size_t i = 0; i < RECORD_COUNT; i++) {
        if (recording->outputs[i].stream) {
            whole &= finish_record(recording, i, options, statistics)
                         ? output_commit(&recording->outputs[i], stderr)
                         : message_no_memory(stderr);
        }
    }
    return whole;
}

bool recording_has_failed(const Recording *recording) {
    for (size_t i = 0; i < RECORD_COUNT; i++) {
        if (recording->outputs[i].stream && ferror(recording->outputs[i].stream)) {
            return true;
        }
    }
    return false;
}

bool recording_uses_terminal(const Recording *recording) {
    static const size_t streamed[] = {RECORD_TRACE, RECORD_VCD, RECORD_INTERVALS};
    bool uses = false;
    for (size_t i = 0; i < sizeof streamed / sizeof *streamed; i++) {
        FILE *stream = recording->outputs[streamed[i]].stream;
        uses = uses || (stream && isatty(fileno(stream)));
    }
    return uses;
}

void recording_free(Recording *recording) {
    rtl_destroy(recording->chip);
    for (size_t i = 0; i < RECORD_COUNT; i++) {
        output_abandon(&recording->outputs[i]);
    }
    trace_finish(&recording->trace);
    metering_free(&recording->metering);
    run_close_audits(&recording->plan);
    profile_destroy(recording->plan.profile);
    vcd_destroy(recording->plan.vcd);
}
