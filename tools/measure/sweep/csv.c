#include "tools/measure/sweep/csv.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    Buffer text;
    bool header;
} Line;

/* In decimal: strtod alone would also take -inf and -0x1. */
static bool is_negative_number(const char *text) {
    char *end = NULL;
    (void)strtod(text, &end);
    return *text == '-' && *end == '\0' && strspn(text, "0123456789.eE+-") == strlen(text);
}

static bool looks_like_formula(const char *text) {
    text += strspn(text, " ");
    return *text != '\0' && strchr("=+-@", *text) && !is_negative_number(text);
}

static void add_text(Buffer *out, const char *raw) {
    Buffer visible = {0};
    buffer_add_visible(&visible, raw, strlen(raw));
    const char *text = buffer_text(&visible);
    const char *quote = strpbrk(text, ",;\"") ? "\"" : "";
    buffer_format(out, "%s%s", quote, looks_like_formula(text) ? "'" : "");
    for (; *text; text++) {
        buffer_add_repeated(out, *text, *text == '"' ? 2 : 1);
    }
    buffer_add_text(out, quote);
    out->failed |= visible.failed;
    buffer_free(&visible);
}

/* The machine's keys are named as --vary names them. */
static const char *column_name(const Field *field) {
    static const char config[] = "config.";
    return field->key + (strncmp(field->key, config, strlen(config)) == 0 ? strlen(config) : 0);
}

static void add_field(void *context, const Field *field) {
    Line *line = context;
    if (line->header) {
        add_text(&line->text, column_name(field));
    } else if (field->kind == FIELD_COUNT) {
        buffer_format(&line->text, "%" PRIu64, field->count);
    } else if (field->kind == FIELD_RATIO) {
        buffer_format(&line->text, "%.6f", field->ratio);
    } else if (field->kind == FIELD_TEXT && field->text) {
        add_text(&line->text, field->text);
    }
    buffer_add_byte(&line->text, ',');
}

static void visit_row(const CsvRow *row, void (*visit)(void *, const Field *), void *context) {
    visit(context, &(Field){"program", .kind = FIELD_TEXT, .text = row->program});
    visit(context, &(Field){"preset", .kind = FIELD_TEXT, .text = row->preset});
    statistics_visit(&row->statistics, visit, context);
    visit(context, &(Field){"results", .kind = FIELD_TEXT, .text = row->results});
    visit(context, &(Field){"message", .kind = FIELD_TEXT, .text = row->message});
    visit(context, &(Field){"region", .kind = FIELD_TEXT, .text = row->region});
    visit(context, &(Field){"version", .kind = FIELD_TEXT, .text = RONDO_VERSION});
    const Compilation *compilation = &row->compilation;
    visit(context, &(Field){"optimize", .kind = FIELD_TEXT, .text = compilation->optimize});
    visit(context, &(Field){"auto", .kind = FIELD_TEXT, .text = compilation->automatic});
    visit(context, &(Field){"eval", .kind = FIELD_TEXT, .text = compilation->eval});
}

static char *finish_line(Line *line) {
    char *text = line->text.failed ? NULL : strndup(line->text.bytes, line->text.length - 1);
    buffer_free(&line->text);
    return text;
}

/* The constants' columns have no fixed names: their text is the name, or else the value. */
static void add_row(Line *line, const CsvRow *row) {
    visit_row(row, add_field, line);
    for (size_t i = 0; i < row->compilation.constants.count; i++) {
        add_text(&line->text, row->compilation.constants.items[i]);
        buffer_add_byte(&line->text, ',');
    }
}

const char *csv_header(Arena *arena, const TextList *constants) {
    Config config = config_default();
    Line line = {.text.arena = arena, .header = true};
    add_row(&line, &(CsvRow){.compilation.constants = *constants, .statistics.config = &config});
    if (line.text.failed) {
        arena_exhausted(arena);
    }
    return arena_copy(arena, line.text.bytes, line.text.length - 1);
}

char *csv_row(const CsvRow *row) {
    Line line = {0};
    add_row(&line, row);
    return finish_line(&line);
}

char *csv_region(const Region *region) {
    static const Region none;
    Line line = {.header = !region};
    region = region ? region : &none;
    add_field(&line, &(Field){"region", .kind = FIELD_TEXT, .text = region->name});
    add_field(&line, &(Field){"core", .kind = FIELD_COUNT, .count = region->core});
    add_field(&line, &(Field){"entries", .kind = FIELD_COUNT, .count = region->entries});
    statistics_visit_counters(&region->counters, add_field, &line);
    return finish_line(&line);
}

char *csv_interval(const Interval *interval) {
    static const Interval none;
    Line line = {.header = !interval};
    interval = interval ? interval : &none;
    add_field(&line, &(Field){"start", .kind = FIELD_COUNT, .count = interval->start});
    add_field(&line, &(Field){"end", .kind = FIELD_COUNT, .count = interval->end});
    add_field(&line, &(Field){"core", .kind = FIELD_COUNT, .count = interval->core});
    statistics_visit_counters(&interval->counters, add_field, &line);
    return finish_line(&line);
}

int csv_column(const char *header, const char *name) {
    for (int column = 0; *header; column++, header = csv_field(header, 1)) {
        if (csv_field_is(header, 0, name)) {
            return column;
        }
    }
    return -1;
}

typedef struct {
    const char *name;
    bool is_text;
} Question;

static void answer(void *context, const Field *field) {
    Question *question = context;
    question->is_text |= field->text && strcmp(column_name(field), question->name) == 0;
}

bool csv_column_is_text(const char *name) {
    Config config = config_default();
    CsvRow wordy = {.program = "",
                    .preset = "",
                    .message = "",
                    .region = "",
                    .compilation = {.optimize = "", .automatic = "", .eval = ""},
                    .statistics = {.config = &config, .trap = TRAP_HEAP_FULL}};
    Question question = {.name = name};
    visit_row(&wordy, answer, &question);
    return question.is_text;
}

const char *csv_field(const char *row, int column) {
    for (bool quoted = false; *row && column > 0; row++) {
        quoted ^= *row == '"';
        column -= *row == ',' && !quoted;
    }
    return row;
}

bool csv_field_is(const char *row, int column, const char *text) {
    const char *field = csv_field(row, column);
    size_t length = strcspn(field, ",");
    return length == strlen(text) && strncmp(field, text, length) == 0;
}
