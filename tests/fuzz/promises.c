#include "tests/fuzz/promises.h"

#include "asm/base/text.h"
#include "tools/inspect/print.h"
#include "tools/inspect/trap_report.h"
#include "tools/measure/statistics.h"

#include <stdlib.h>

enum { CAPTURE_BYTES = 1 << 16, WHY_SIZE = 256, PAUSES = 3, WATCHED_CYCLES = 200 };

void break_promise(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("broken promise: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    abort();
}

void demand_plain_text(const char *text, size_t length) {
    for (size_t offset = 0; offset < length;) {
        uint32_t character = text_next(text, length, &offset);
        bool control = character < ' ' || (character >= 0x7f && character < 0xa0);
        if (character == CHARACTER_INVALID || (control && character != '\n' && character != '\t')) {
            size_t start = offset > 80 ? offset - 80 : 0;
            break_promise("character %#x would reach the terminal, after: %.*s", character,
                          (int)(offset - 1 - start), text + start);
        }
    }
}

Capture capture_open(void) {
    Capture capture = {.text = malloc(CAPTURE_BYTES + 1)};
    capture.stream = capture.text ? fmemopen(capture.text, CAPTURE_BYTES, "w") : NULL;
    demand(capture.stream != NULL, "the host has memory for a stream");
    return capture;
}

static size_t capture_end(Capture *capture) {
    bool whole = fflush(capture->stream) == 0 && !ferror(capture->stream);
    long length = ftell(capture->stream);
    fclose(capture->stream);
    length = whole && length < CAPTURE_BYTES ? length : CAPTURE_BYTES / 2;
    while (!whole && length > 0 && capture->text[length - 1] & 0x80) {
        length--; /* so as not to end inside a character */
    }
    capture->text[length] = '\0';
    return (size_t)length;
}

char *capture_close(Capture *capture) {
    capture_end(capture);
    return capture->text;
}

bool capture_close_plain(Capture *capture) {
    size_t length = capture_end(capture);
    demand_plain_text(capture->text, length);
    free(capture->text);
    return length > 0;
}

static uint64_t stir(uint64_t hash, uint8_t byte) {
    hash = (hash ^ byte) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 29U;
}

uint64_t input_hash(Input input) {
    uint64_t hash = 1;
    for (size_t i = 0; i < input.size; i++) {
        hash = stir(hash, (uint8_t)input.bytes[i]);
    }
    return hash;
}

Config small_machine(const uint8_t choices[CONFIG_KEY_COUNT]) {
    uint32_t values[CONFIG_KEY_COUNT];
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        const ConfigKey *key = &config_keys[i];
        bool is_memory = key->offset == offsetof(Config, heap_cells) ||
                         key->offset == offsetof(Config, dstack_limit) ||
                         key->offset == offsetof(Config, istack_limit);
        uint32_t above_least = is_memory ? choices[i] * choices[i] / 16U : choices[i] % 20U;
        values[key->offset / sizeof *values] =
            key->form == KEY_CACHE ? (32U << choices[i] % 8) & ~32U
                                   : key->least + above_least % (key->most - key->least + 1);
        if (key->form == KEY_POWER) {
            values[key->offset / sizeof *values] = 1U << choices[i] % 4;
        }
    }
    Config config;
    memcpy(&config, values, sizeof config);
    config.cores = 1;
    demand(config_is_valid(&config), "a small machine is a valid one");
    return config;
}

Config small_machine_of(uint64_t hash) {
    uint8_t choices[CONFIG_KEY_COUNT];
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        hash = stir(hash, 1);
        choices[i] = (uint8_t)hash;
    }
    return small_machine(choices);
}

/* A few clocks under every instrument at once. */
static void watch(Machine *machine, uint64_t until) {
    Capture capture = capture_open();
    Trace trace = {.out = capture.stream};
    RunPlan plan = {.max_cycles = until,
                    .audits[0] = audit_create(machine),
                    .profile = profile_create(machine, true),
                    .trace = &trace,
                    .vcd = vcd_create(capture.stream),
                    .last = until};
    RunResult result = run_machine(machine, &plan);
    demand(!result.fault || strstr(result.fault, "stale anchor"), "the counts are right: %s",
           result.fault);
    ProfileSources sources = {.command = "fuzz", .library = "library"};
    demand(trace_finish(&trace) && profile_finish(plan.profile) &&
               profile_write_callgrind(plan.profile, &sources, capture.stream) &&
               profile_write_folded(plan.profile, capture.stream),
           "the instruments finish");
    Statistics statistics = statistics_of(machine, result);
    statistics_write_screen(&statistics, capture.stream);
    audit_destroy(plan.audits[0]);
    profile_destroy(plan.profile);
    vcd_destroy(plan.vcd);
    capture_close_plain(&capture);
}

static void show_remains(const Machine *machine) {
    Capture report = capture_open();
    uint64_t leaked = 0;
    if (machine->state.status == MACHINE_TRAPPED) {
        trap_report(report.stream, machine, (PastInput){0});
    } else if (machine->state.status == MACHINE_RUNNING) {
        stop_report(report.stream, machine, "stopped", "the cycle limit is reached");
    } else {
        demand(audit_leaked(machine, &leaked), "leaks can be counted");
    }
    capture_close_plain(&report);
    Capture results = capture_open();
    demand(print_results(results.stream, machine) || ferror(results.stream), "results print");
    free(capture_close(&results));
}

void demand_sound_run(Machine *clocked, Machine *fast, uint64_t cycles, uint64_t hash) {
    uint64_t end = clocked->state.clock + cycles;
    for (unsigned pause = 0; pause <= PAUSES && fast->state.status == MACHINE_RUNNING; pause++) {
        hash = stir(hash, 2);
        uint64_t clock = fast->state.clock;
        uint64_t until = pause == PAUSES ? end : clock + hash % ((end - clock) / 4 + 1);
        if (hash >> 60U == 0 && until - clock > WATCHED_CYCLES) {
            watch(clocked, clock + WATCHED_CYCLES);
        }
        machine_run(clocked, ENGINE_CLOCK, until);
        Stop stop = machine_run(fast, ENGINE_FAST, until);
        demand(stop == STOP_CLOCK ? fast->state.clock == until : fast->state.clock <= until,
               "a run stops at its cycle limit");
        const char *difference = machine_difference(clocked, fast);
        demand(!difference, "the engines agree on the %s, from clock %llu to %llu", difference,
               (unsigned long long)clock, (unsigned long long)until);
    }
    show_remains(fast);
}

static void demand_sound_cluster(const Image *image, const Config *config, uint64_t cycles) {
    char why[WHY_SIZE] = "";
    Cluster *cluster = cluster_create(image, config, why, sizeof why);
    demand(cluster != NULL, "several cores can be made: %s", why);
    cluster_run(cluster, cycles);
    const MachineState *state = &cluster_core(cluster, cluster_deciding_core(cluster))->state;
    demand(state->status != MACHINE_RUNNING || state->clock == cycles,
           "several cores stop at the cycle limit");
    cluster_destroy(cluster);
}

void demand_sound_image(const Image *image, const Config *config, uint64_t cycles, uint64_t hash) {
    char why[WHY_SIZE] = "";
    demand(image_verify(image, why, sizeof why), "the image is sound: %s", why);
    Config several = *config;
    several.cores = 2 + (uint32_t)(hash % (CORES_MAX - 1));
    if (hash % 4 == 0) {
        demand_sound_cluster(image, &several, cycles / several.cores);
    }
    Machine *clocked = machine_create(image, config, why, sizeof why);
    Machine *fast = machine_create(image, config, why, sizeof why);
    demand(clocked && fast, "a machine can be made: %s", why);
    demand_sound_run(clocked, fast, cycles, hash);
    machine_destroy(clocked);
    machine_destroy(fast);
}
