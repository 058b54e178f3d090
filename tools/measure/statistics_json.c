#include "tools/measure/statistics.h"

#include <jansson.h>

enum { JSON_DIGITS = 9 };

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

static void put_figures(Document *document, const Statistics *statistics) {
    statistics_visit(statistics, put_field, document);
    put(document, "executed", json_object());
    statistics_visit_executed(statistics->counters, put_field, document);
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
