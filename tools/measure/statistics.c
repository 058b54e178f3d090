#include "tools/measure/statistics.h"

#include <strings.h>

enum { KEY_SIZE = 64 };

Statistics statistics_of(const Machine *machine, RunResult result) {
    return (Statistics){.config = &machine->config,
                        .counters = machine_counters(machine),
                        .clock = machine->state.clock,
                        .total_instructions = counters_instructions(machine_counters(machine)),
                        .trap = result.ending == ENDING_TRAP ? (Trap)machine->state.trap.cause
                                                             : TRAP_NONE,
                        .result = result};
}

Statistics statistics_of_cluster(Cluster *cluster, RunResult result) {
    Statistics statistics = statistics_of(cluster_core(cluster, result.core), result);
    if (cluster->config.cores > 1) {
        statistics.config = &cluster->config;
        statistics.counters = cluster_counters(cluster);
        statistics.clock = cluster->clock;
        statistics.cluster = cluster;
        statistics.total_instructions = 0;
        for (uint32_t i = 0; i < cluster->config.cores; i++) {
            statistics.total_instructions +=
                counters_instructions(machine_counters(cluster_core(cluster, i)));
        }
    }
    return statistics;
}

/* A keyword's colon may be left out. */
static bool has_name(const Region *region, const char *name) {
    return strcasecmp(region->name + (*region->name == ':'), name + (*name == ':')) == 0;
}

bool statistics_narrow(Statistics *statistics, const Meter *meter, const char *name,
                       Counters *counters) {
    const Region *region = NULL;
    const Region *slowest = NULL;
    for (size_t i = 0; (region = meter_region(meter, i)); i++) {
        if (has_name(region, name) &&
            (!slowest || counters_cycles(&region->counters) > counters_cycles(counters))) {
            slowest = region;
            *counters = region->counters;
        }
    }
    statistics->counters = slowest ? counters : NULL;
    statistics->total_instructions = slowest ? counters_instructions(counters) : 0;
    for (size_t i = 0; (region = meter_region(meter, i)); i++) {
        if (has_name(region, name) && region != slowest) {
            counters_add_events(counters, &region->counters);
            statistics->total_instructions += counters_instructions(&region->counters);
        }
    }
    return slowest != NULL;
}

static Field count_field(const char *key, const char *meaning, bool known, uint64_t count) {
    return (Field){key, meaning, known ? FIELD_COUNT : FIELD_NONE, .count = count};
}

static Field ratio_field(const char *key, const char *meaning, uint64_t above, uint64_t below) {
    return (Field){key, meaning, below ? FIELD_RATIO : FIELD_NONE,
                   .ratio = below ? (double)above / (double)below : 0};
}

static Field text_field(const char *key, const char *meaning, const char *text) {
    return (Field){key, meaning, text ? FIELD_TEXT : FIELD_NONE, .text = text};
}

static void visit_config(const Config *config, FieldVisitor visit, void *context) {
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        const ConfigKey *key = &config_keys[i];
        char name[KEY_SIZE];
        char text[CONFIG_TEXT_SIZE];
        snprintf(name, sizeof name, "config.%s", key->name);
        config_text(config, key, text);
        Field field = key->form == KEY_CHOICE
                          ? text_field(name, key->meaning, text)
                          : count_field(name, key->meaning, true, config_value(config, key));
        visit(context, &field);
    }
}

static void visit_each(const Field *fields, size_t count, FieldVisitor visit, void *context) {
    for (size_t i = 0; i < count; i++) {
        visit(context, &fields[i]);
    }
}

static void visit_counts(const Counters *counters, bool known, FieldVisitor visit, void *context) {
    for (size_t i = 0; i < figure_count(); i++) {
        Figure figure = figure_describe(i);
        Field field = count_field(figure.key, figure.meaning, known, figure_value(counters, i));
        visit(context, &field);
    }
}

static void visit_ratios(const Counters *counters, FieldVisitor visit, void *context) {
    const Field ratios[] = {ratio_field("table.mean_probes", "probes for each access",
                                        counters->table_probes, counters->table_accesses),
                            ratio_field("cycles_per_instruction", "cycles divided by instructions",
                                        counters_cycles(counters),
                                        counters_instructions(counters))};
    visit_each(ratios, sizeof ratios / sizeof *ratios, visit, context);
}

void statistics_visit_counters(const Counters *counters, FieldVisitor visit, void *context) {
    visit_counts(counters, true, visit, context);
    visit_ratios(counters, visit, context);
}

void statistics_visit(const Statistics *statistics, FieldVisitor visit, void *context) {
    static const Counters no_counters;
    bool ran = statistics->counters != NULL;
    const Counters *counters = ran ? statistics->counters : &no_counters;
    const RunResult *result = &statistics->result;
    const Field before[] = {
        text_field("status", "how the run ended", ending_name(result->ending)),
        text_field("trap", "the trap's name, if there was one",
                   statistics->trap == TRAP_NONE ? NULL : trap_name(statistics->trap))};
    const Field leaked = count_field(
        "heap.leaked", "objects still counted after the results and constants are released",
        result->leaks_known, result->leaked);
    const Field after[] = {
        count_field("clock", "cycles of the whole run, also outside a measured region", ran,
                    statistics->clock),
        count_field("timing_model", "the version of the timing that made these figures", true,
                    TIMING_MODEL_VERSION),
        count_field("total_instructions", "instructions of all the cores together", ran,
                    statistics->total_instructions)};
    visit_each(before, sizeof before / sizeof *before, visit, context);
    visit_config(statistics->config, visit, context);
    visit_counts(counters, ran, visit, context);
    visit(context, &leaked);
    visit_ratios(counters, visit, context);
    visit_each(after, sizeof after / sizeof *after, visit, context);
}

/* Opcodes that share a mnemonic are counted together, under the first of them. */
static uint64_t mnemonic_count(const Counters *counters, size_t opcode) {
    const char *mnemonic = instruction_table[opcode].mnemonic;
    uint64_t count = 0;
    for (size_t i = 0; mnemonic && i < OPCODE_COUNT; i++) {
        if (instruction_table[i].mnemonic && strcmp(instruction_table[i].mnemonic, mnemonic) == 0) {
            if (i < opcode) {
                return 0;
            }
            count += counters->executed[i];
        }
    }
    return count;
}

void statistics_visit_executed(const Counters *counters, FieldVisitor visit, void *context) {
    for (size_t opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        uint64_t count = mnemonic_count(counters, opcode);
        if (count > 0) {
            char key[KEY_SIZE];
            snprintf(key, sizeof key, "executed.%s", instruction_table[opcode].mnemonic);
            Field field = count_field(key, "instructions with the mnemonic", true, count);
            visit(context, &field);
        }
    }
}
