/* The statistics, a figure at a time. */
#include "tools/librondo/handles.h"

_Static_assert((int)RONDO_KEY_SIZE >= (int)FIGURE_KEY_SIZE, "a key must fit");

static void match_field(void *context, const Field *field) {
    Field *wanted = context;
    if (strcmp(field->key, wanted->key) == 0) {
        *wanted = (Field){wanted->key, .kind = field->kind, field->count, field->ratio};
    }
}

/* Its kind is FIELD_NONE if there is none. */
static Field find_field(const RondoMachine *machine, const char *key) {
    Field field = {key, .kind = FIELD_NONE};
    Statistics statistics;
    if (handle_statistics(machine, strcmp(key, "heap.leaked") == 0, &statistics)) {
        statistics_visit(&statistics, match_field, &field);
        statistics_visit_executed(statistics.counters, match_field, &field);
    }
    return field;
}

bool rondo_counter(const RondoMachine *machine, const char *key, uint64_t *value) {
    size_t index = figure_find(key);
    if (index < figure_count()) { /* the quick way, for a caller that asks at every step */
        *value = figure_value(machine_counters(machine->machine), index);
        return true;
    }
    Field field = find_field(machine, key);
    if (field.kind == FIELD_COUNT) {
        *value = field.count;
    }
    return field.kind == FIELD_COUNT;
}

bool rondo_figure(const RondoMachine *machine, const char *key, double *value) {
    Field field = find_field(machine, key);
    bool found = field.kind == FIELD_COUNT || field.kind == FIELD_RATIO;
    if (found) {
        *value = field.kind == FIELD_COUNT ? (double)field.count : field.ratio;
    }
    return found;
}

bool rondo_counter_key(size_t index, char key[RONDO_KEY_SIZE]) {
    if (index >= figure_count()) {
        return false;
    }
    Figure figure = figure_describe(index);
    snprintf(key, RONDO_KEY_SIZE, "%s", figure.key);
    return true;
}
