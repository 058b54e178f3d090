#include "tools/measure/statistics.h"

#include <jansson.h>

enum { KEY_SIZE = 64, JSON_DIGITS = 9 };

Statistics statistics_of(const Machine *machine, RunResult result) {
    return (Statistics){.config = &machine->config,
                        .counters = machine_counters(machine),
                        .clock = machine->state.clock,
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
    }
    return statistics;
}

uint64_t statistics_instructions(const Statistics *statistics) {
    const Cluster *cluster = statistics->cluster;
    uint64_t total =
        !cluster && statistics->counters ? counters_instructions(statistics->counters) : 0;
    for (uint32_t i = 0; cluster && i < cluster->config.cores; i++) {
        total += counters_instructions(machine_counters(cluster_core(cluster, i)));
    }
    return total;
}

/* A core that another's trap has stopped counts as interrupted. */
static Statistics statistics_of_core(const Statistics *whole, uint32_t core) {
    const Machine *machine = cluster_core(whole->cluster, core);
    RunResult result = whole->result;
    result.leaked = result.core_leaks[core];
    if (core != result.core && machine->state.status != MACHINE_RUNNING) {
        result.ending = machine->state.status == MACHINE_HALTED ? ENDING_HALTED : ENDING_TRAP;
    } else if (core != result.core && result.ending != ENDING_CYCLE_LIMIT) {
        result.ending = ENDING_INTERRUPTED;
    }
    return statistics_of(machine, result);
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

static void visit_config(const Config *config, void (*visit)(void *, const Field *),
                         void *context) {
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

void statistics_visit(const Statistics *statistics,
                      void (*visit)(void *context, const Field *field), void *context) {
    static const Counters no_counters;
    bool ran = statistics->counters != NULL;
    const Counters *counters = ran ? statistics->counters : &no_counters;
    const RunResult *result = &statistics->result;
    const Field before[] = {
        text_field("status", "how the run ended", ending_name(result->ending)),
        text_field("trap", "the trap's name, if there was one",
                   statistics->trap == TRAP_NONE ? NULL : trap_name(statistics->trap))};
    const Field after[] = {
        count_field("heap.leaked",
                    "objects still counted after the results and constants are released",
                    result->leaks_known, result->leaked),
        ratio_field("table.mean_probes", "probes for each access", counters->table_probes,
                    counters->table_accesses),
        ratio_field("cycles_per_instruction", "cycles divided by instructions",
                    counters_cycles(counters), counters_instructions(counters)),
        count_field("clock", "cycles of the whole run, also outside a measured region", ran,
                    statistics->clock),
        count_field("timing_model", "the version of the timing that made these figures", true,
                    TIMING_MODEL_VERSION),
        count_field("total_instructions", "instructions of all the cores together", ran,
                    statistics_instructions(statistics))};
    for (size_t i = 0; i < sizeof before / sizeof *before; i++) {
        visit(context, &before[i]);
    }
    visit_config(statistics->config, visit, context);
    for (size_t i = 0; i < figure_count(); i++) {
        Figure figure = figure_describe(i);
        Field field = count_field(figure.key, figure.meaning, ran, figure_value(counters, i));
        visit(context, &field);
    }
    for (size_t i = 0; i < sizeof after / sizeof *after; i++) {
        visit(context, &after[i]);
    }
}

typedef struct {
    json_t *root;
    bool failed;
} Document;

/* Takes over `value`. Each dot of the key is a level of nesting. */
static void put(Document *document, const char *key, json_t *value) {
    json_t *object = document->root;
    for (const char *dot; (dot = strchr(key, '.')); key = dot + 1) {
        size_t length = (size_t)(dot - key);
        if (!json_object_getn(object, key, length)) {
            json_object_setn_new(object, key, length, json_object());
        }
        object = json_object_getn(object, key, length);
    }
    document->failed |= json_object_set_new(object, key, value) != 0;
}

static void put_field(void *document, const Field *field) {
    put(document, field->key,
        field->kind == FIELD_COUNT   ? json_integer((json_int_t)field->count)
        : field->kind == FIELD_RATIO ? json_real(field->ratio)
        : field->kind == FIELD_TEXT  ? json_string(field->text)
                                     : json_null());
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

static void put_figures(Document *document, const Statistics *statistics) {
    statistics_visit(statistics, put_field, document);
    put(document, "executed", json_object());
    for (size_t opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        uint64_t count = mnemonic_count(statistics->counters, opcode);
        if (count > 0) {
            char key[KEY_SIZE];
            snprintf(key, sizeof key, "executed.%s", instruction_table[opcode].mnemonic);
            put(document, key, json_integer((json_int_t)count));
        }
    }
}

static void put_cores(Document *document, const Statistics *statistics) {
    json_t *cores = json_array();
    for (uint32_t i = 0; i < statistics->config->cores; i++) {
        Statistics own = statistics_of_core(statistics, i);
        Document core = {.root = json_object()};
        put_figures(&core, &own);
        json_object_del(core.root, "config");
        document->failed |= json_array_append_new(cores, core.root) != 0 || core.failed;
    }
    put(document, "cores", cores);
}

bool statistics_write_json(const Statistics *statistics, FILE *out) {
    Document document = {.root = json_object()};
    put_figures(&document, statistics);
    if (statistics->cluster) {
        put_cores(&document, statistics);
    }
    put(&document, "host.engine", json_string(engine_name(statistics->result.engine)));
    put(&document, "host.seconds", json_real(statistics->result.seconds));
    put(&document, "host.version", json_string(RONDO_VERSION));
    size_t flags = JSON_INDENT(2) | JSON_REAL_PRECISION(JSON_DIGITS);
    bool whole = !document.failed && (json_dumpf(document.root, out, flags) == 0 || ferror(out));
    fputc('\n', out);
    json_decref(document.root);
    return whole;
}
