#include "tools/measure/sweep/sweep.h"

#include <stdlib.h>
#include <strings.h>

enum { WHY_SIZE = 1024 };

AxisKind axis_kind(const char *key) {
    static const char *const names[] = {[AXIS_PRESET] = "preset",
                                        [AXIS_REGION] = "region",
                                        [AXIS_OPTIMIZE] = "optimize",
                                        [AXIS_EVAL] = "eval"};
    for (AxisKind kind = AXIS_PRESET; kind <= AXIS_EVAL; kind++) {
        if (strcasecmp(key, names[kind]) == 0) {
            return kind;
        }
    }
    return strncasecmp(key, DEFINE_PREFIX, strlen(DEFINE_PREFIX)) == 0 ? AXIS_DEFINE : AXIS_KEY;
}

static bool changes_program(const SweepAxis *axis) {
    return axis->kind >= AXIS_OPTIMIZE;
}

bool sweep_count_runs(Sweep *sweep) {
    sweep->points = sweep->variants = 1;
    for (size_t i = sweep->axes.count; i-- > 0 && sweep->points <= SWEEP_RUNS_MAX;) {
        SweepAxis *axis = &sweep->axes.items[i];
        axis->stride = sweep->points;
        sweep->points *= axis->values.count;
        sweep->variants *= changes_program(axis) ? axis->values.count : 1;
    }
    return sweep->points <= SWEEP_RUNS_MAX / sweep->file_count;
}

size_t sweep_part_end(const Sweep *sweep, size_t part, size_t parts) {
    return (size_t)((uint64_t)sweep->file_count * sweep->points * part / parts);
}

void sweep_take_part(Sweep *sweep, Arena *arena, size_t part, size_t parts) {
    sweep->first = sweep_part_end(sweep, part - 1, parts);
    sweep->count = sweep_part_end(sweep, part, parts) - sweep->first;
    sweep->rows = ARENA_ARRAY(arena, char *, sweep->count);
}

static size_t choice_of(const SweepAxis *axis, size_t run) {
    return run / axis->stride % axis->values.count;
}

const char *sweep_value(const SweepAxis *axis, size_t run) {
    return axis->values.items[choice_of(axis, run)];
}

size_t sweep_program_index(const Sweep *sweep, size_t run) {
    size_t index = run / sweep->points;
    for (size_t i = 0; i < sweep->axes.count; i++) {
        const SweepAxis *axis = &sweep->axes.items[i];
        index = changes_program(axis) ? index * axis->values.count + choice_of(axis, run) : index;
    }
    return index;
}

const SweepAxis *sweep_axis(const Sweep *sweep, AxisKind kind) {
    for (size_t i = 0; i < sweep->axes.count; i++) {
        if (sweep->axes.items[i].kind == kind) {
            return &sweep->axes.items[i];
        }
    }
    return NULL;
}

/* The values have been tried, so setting them cannot fail. */
SweepMachine sweep_machine(const Sweep *sweep, size_t run) {
    const SweepAxis *presets = sweep_axis(sweep, AXIS_PRESET);
    SweepMachine machine = sweep->machines.items[presets ? choice_of(presets, run) : 0];
    for (size_t i = 0; i < sweep->axes.count; i++) {
        const SweepAxis *axis = &sweep->axes.items[i];
        char why[WHY_SIZE];
        if (axis->kind == AXIS_KEY) {
            config_set(&machine.config, axis->key, sweep_value(axis, run), why, sizeof why);
        }
    }
    return machine;
}

const char *sweep_region(const Sweep *sweep, size_t run) {
    const SweepAxis *regions = sweep_axis(sweep, AXIS_REGION);
    return regions ? sweep_value(regions, run) : sweep->region;
}

void sweep_free(Sweep *sweep) {
    for (size_t i = 0; i < sweep->programs.count; i++) {
        image_free(&sweep->programs.items[i].image);
    }
    for (size_t i = 0; sweep->rows && i < sweep->count; i++) {
        free(sweep->rows[i]);
    }
}
