#include "tools/cli/sweep_plan.h"

#include <stdlib.h>
#include <strings.h>

enum { WHY_SIZE = 1024, ERROR_SIZE = 512 };

static Status add_axis(Sweep *sweep, Arena *arena, const Options *options, const char *text) {
    const char *values = strchr(text, '=');
    if (!values) {
        return options_complain(
            options, "--vary takes KEY=A,B,C, such as perm.width=4,8,16, not `%s`", text);
    }
    SweepAxis axis = {.key = arena_copy(arena, text, (size_t)(values - text))};
    for (size_t i = 0; i < sweep->axes.count; i++) {
        if (strcasecmp(sweep->axes.items[i].key, axis.key) == 0) {
            return options_complain(options, "%s is varied twice: give all its values at once",
                                    axis.key);
        }
    }
    while (*values++ != '\0') {
        size_t length = strcspn(values, ",");
        const char *value = arena_copy(arena, values, length);
        Config trial = config_default();
        char why[WHY_SIZE];
        if (!config_set(&trial, axis.key, value, why, sizeof why)) {
            return options_complain(options, "%s", why);
        }
        LIST_PUSH(arena, &axis.values, value);
        values += length;
    }
    LIST_PUSH(arena, &sweep->axes, axis);
    return STATUS_HALTED;
}

/* A varied preset stands in for --preset; then come --config and --set, then the other values. */
static Status add_machines(Sweep *sweep, Arena *arena, const Options *options, size_t count) {
    Options base = *options;
    SweepMachine start = {0};
    for (size_t index = 0; index < count; index++) {
        size_t stride = count;
        const char *values[CONFIG_KEY_COUNT + 1];
        for (size_t i = 0; i < sweep->axes.count; i++) {
            const SweepAxis *axis = &sweep->axes.items[i];
            stride /= axis->values.count;
            values[i] = axis->values.items[index / stride % axis->values.count];
            if (strcasecmp(axis->key, "preset") == 0) {
                base.preset = values[i];
                values[i] = NULL;
            }
        }
        if (index == 0 || base.preset != start.preset) {
            start.preset = base.preset;
            Status status = options_machine(&base, &start.config);
            if (status != STATUS_HALTED) {
                return status;
            }
        }
        SweepMachine machine = start;
        for (size_t i = 0; i < sweep->axes.count; i++) {
            char why[WHY_SIZE];
            if (values[i] && !config_set(&machine.config, sweep->axes.items[i].key, values[i], why,
                                         sizeof why)) {
                return options_complain(options, "%s", why);
            }
        }
        LIST_PUSH(arena, &sweep->machines, machine);
    }
    return STATUS_HALTED;
}

/* Shards are runs of consecutive rows, so that in order they make up the whole. */
static Status choose_shard(Sweep *sweep, const Options *options, uint64_t runs) {
    uint64_t part = 1;
    uint64_t parts = 1;
    const char *text = options->shard;
    if (text &&
        !(parse_count(text, &text, &part) && *text++ == '/' && parse_count(text, &text, &parts) &&
          *text == '\0' && part >= 1 && part <= parts && parts <= UINT32_MAX)) {
        return options_complain(options, "--shard takes I/N, with I from 1 to N, not `%s`",
                                options->shard);
    }
    sweep->first = (size_t)(runs * (part - 1) / parts);
    sweep->count = (size_t)(runs * part / parts) - sweep->first;
    return STATUS_HALTED;
}

/* A row has room for the first error's first line. */
static void load_one(SweepProgram *program, Arena *arena, const Options *options, size_t index) {
    char *error = ARENA_ARRAY(arena, char, ERROR_SIZE);
    LoadRequest request = options_program(options);
    request.inputs += index;
    request.input_count = 1;
    LoadFault fault;
    if (!load_program(&request, &program->image, stderr, &fault)) {
        if (!*fault.message || (fault.line == 0 && strstr(fault.message, "out of memory"))) {
            arena_exhausted(arena); /* the host's fault is no finding about the program */
        }
        if (fault.line > 0) {
            snprintf(error, ERROR_SIZE, "line %u: %s", (unsigned)fault.line, fault.message);
        } else {
            snprintf(error, ERROR_SIZE, "%s", fault.message);
        }
        program->error = error;
    }
}

Status sweep_plan(Sweep *sweep, Arena *arena, const Options *options) {
    uint64_t machines = 1;
    for (size_t i = 0; i < options->variations.count; i++) {
        if (add_axis(sweep, arena, options, options->variations.items[i]) != STATUS_HALTED) {
            return STATUS_BAD_USAGE;
        }
        machines *= sweep->axes.items[i].values.count;
        if (machines * options->file_count > SWEEP_RUNS_MAX) {
            return options_complain(options, "a sweep may have at most %d runs", SWEEP_RUNS_MAX);
        }
    }
    Status status = choose_shard(sweep, options, machines * options->file_count);
    if (status != STATUS_HALTED ||
        (status = add_machines(sweep, arena, options, (size_t)machines)) != STATUS_HALTED) {
        return status;
    }
    sweep->plan = options_plan(options);
    sweep->checks = options->check;
    sweep->rows = ARENA_ARRAY(arena, char *, sweep->count);
    for (size_t i = 0; i < options->file_count; i++) {
        LIST_PUSH(arena, &sweep->programs, (SweepProgram){.name = options->files[i].path});
        if (i * machines < sweep->first + sweep->count && (i + 1) * machines > sweep->first) {
            load_one(&sweep->programs.items[i], arena, options, i);
        }
    }
    return STATUS_HALTED;
}

void sweep_plan_free(Sweep *sweep) {
    for (size_t i = 0; i < sweep->programs.count; i++) {
        image_free(&sweep->programs.items[i].image);
    }
    for (size_t i = 0; sweep->rows && i < sweep->count; i++) {
        free(sweep->rows[i]);
    }
}
