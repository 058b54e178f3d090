#include "tests/measure/figures.h"

#include <string.h>

json_t *figures_read(const char *path) {
    json_error_t error;
    json_t *figures = json_load_file(path, JSON_REJECT_DUPLICATES, &error);
    if (!figures) {
        fail_msg("%s:%d: %s", path, error.line, error.text);
    }
    return figures;
}

json_t *figure_at(json_t *figures, const char *key) {
    for (const char *rest = key; *rest;) {
        size_t length = strcspn(rest, ".");
        figures = json_object_getn(figures, rest, length);
        rest += length + (rest[length] == '.');
    }
    if (!figures) {
        fail_msg("the statistics have no %s", key);
    }
    return figures;
}

uint64_t figure(json_t *figures, const char *key) {
    assert_true(json_is_integer(figure_at(figures, key)));
    return (uint64_t)json_integer_value(figure_at(figures, key));
}
