#include "tools/cli/sweep_setup.h"

#include "tools/cli/tables.h"

#include <strings.h>

enum { WHY_SIZE = 1024 };

/* A value ends at a comma, unless that is in a Lisp list, a string or a character such as #\, */
static size_t value_length(const char *text) {
    size_t depth = 0;
    bool quoted = false;
    const char *next = text;
    for (; *next && (*next != ',' || depth > 0 || quoted); next++) {
        quoted ^= *next == '"';
        depth += !quoted && *next == '(';
        depth -= !quoted && *next == ')' && depth > 0;
        next += *next == '\\' && next[1] != '\0';
    }
    return (size_t)(next - text);
}

static bool names_key(const char *name) {
    bool found = false;
    for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
        found = found || strcasecmp(key->name, name) == 0;
    }
    return found;
}

static Status check_value(const Options *options, const SweepAxis *axis, const char *value) {
    Config trial = config_default();
    char why[WHY_SIZE];
    if (axis->kind == AXIS_KEY || axis->kind == AXIS_PRESET) {
        if (config_set(&trial, axis->key, value, why, sizeof why)) {
            return STATUS_HALTED;
        }
        return options_complain(
            options, "%s%s", why,
            axis->kind == AXIS_PRESET || names_key(axis->key)
                ? ""
                : "; --vary also takes eval, optimize, region and " DEFINE_PREFIX "CONSTANT");
    }
    if (axis->kind == AXIS_OPTIMIZE && strcmp(value, "on") != 0 && strcmp(value, "off") != 0) {
        return options_complain(options, "optimize takes on or off, not `%s`", value);
    }
    return *value ? STATUS_HALTED : options_complain(options, "%s has an empty value", axis->key);
}

static Status add_axis(Sweep *sweep, Arena *arena, const Options *options, const char *text) {
    const char *values = strchr(text, '=');
    if (!values) {
        return options_complain(
            options, "--vary takes KEY=A,B,C, such as perm.width=4,8,16, not `%s`", text);
    }
    SweepAxis axis = {.key = arena_copy(arena, text, (size_t)(values - text))};
    axis.key = strcmp(axis.key, "-e") == 0 ? "eval" : axis.key;
    axis.kind = axis_kind(axis.key);
    for (size_t i = 0; i < sweep->axes.count; i++) {
        if (strcasecmp(sweep->axes.items[i].key, axis.key) == 0) {
            return options_complain(options, "%s is varied twice: give all its values at once",
                                    axis.key);
        }
    }
    while (*values++ != '\0') {
        size_t length = value_length(values);
        const char *value = arena_copy(arena, values, length);
        if (check_value(options, &axis, value) != STATUS_HALTED) {
            return STATUS_BAD_USAGE;
        }
        LIST_PUSH(arena, &axis.values, value);
        values += length;
    }
    LIST_PUSH(arena, &sweep->axes, axis);
    return STATUS_HALTED;
}

/* A varied preset stands in for --preset; then come --config and --set. */
static Status add_machines(Sweep *sweep, Arena *arena, const Options *options) {
    const SweepAxis *presets = sweep_axis(sweep, AXIS_PRESET);
    Options base = *options;
    Status status = STATUS_HALTED;
    for (size_t i = 0; i < (presets ? presets->values.count : 1) && status == STATUS_HALTED; i++) {
        base.preset = presets ? presets->values.items[i] : options->preset;
        SweepMachine machine = {.preset = base.preset};
        status = options_machine(&base, &machine.config);
        LIST_PUSH(arena, &sweep->machines, machine);
    }
    return status;
}

static void add_constant(Sweep *sweep, Arena *arena, const char *name, size_t length) {
    const char *column = arena_format(arena, DEFINE_PREFIX "%.*s", (int)length, name);
    for (size_t i = 0; i < sweep->constants.count; i++) {
        if (strcasecmp(sweep->constants.items[i], column) == 0) {
            return;
        }
    }
    LIST_PUSH(arena, &sweep->constants, column);
}

static void add_constants(Sweep *sweep, Arena *arena, const Options *options) {
    for (size_t i = 0; i < options->definitions.count; i++) {
        const char *definition = options->definitions.items[i];
        add_constant(sweep, arena, definition, strcspn(definition, "="));
    }
    for (size_t i = 0; i < sweep->axes.count; i++) {
        if (sweep->axes.items[i].kind == AXIS_DEFINE) {
            const char *name = sweep->axes.items[i].key + strlen(DEFINE_PREFIX);
            add_constant(sweep, arena, name, strlen(name));
        }
    }
}

static Status choose_shard(Sweep *sweep, Arena *arena, const Options *options) {
    uint64_t part = 1;
    uint64_t parts = 1;
    const char *text = options->shard;
    if (text &&
        !(parse_count(text, &text, &part) && *text++ == '/' && parse_count(text, &text, &parts) &&
          *text == '\0' && part >= 1 && part <= parts && parts <= UINT32_MAX)) {
        return options_complain(options, "--shard takes I/N, with I from 1 to N, not `%s`",
                                options->shard);
    }
    sweep_take_part(sweep, arena, (size_t)part, (size_t)parts);
    return STATUS_HALTED;
}

Status sweep_describe(Sweep *sweep, Arena *arena, const Options *options) {
    for (size_t i = 0; i < options->variations.count; i++) {
        if (add_axis(sweep, arena, options, options->variations.items[i]) != STATUS_HALTED) {
            return STATUS_BAD_USAGE;
        }
    }
    if (options->file_count + options->expressions.count == 0 && !sweep_axis(sweep, AXIS_EVAL)) {
        return options_complain(options, "no file is named; the usage is `rondo sweep %s`",
                                command_table[COMMAND_SWEEP].operands);
    }
    sweep->file_count = options->file_count > 0 ? options->file_count : 1;
    if (!sweep_count_runs(sweep)) {
        return options_complain(options, "a sweep may have at most %d runs", SWEEP_RUNS_MAX);
    }
    add_constants(sweep, arena, options);
    sweep->header = csv_header(arena, &sweep->constants);
    sweep->plan = options_plan(options);
    sweep->checks = options->check;
    sweep->region = options->region;
    Status status = choose_shard(sweep, arena, options);
    return status == STATUS_HALTED ? add_machines(sweep, arena, options) : status;
}
