#include "tools/load/config_file.h"

#include "asm/base/map.h"
#include "asm/base/text.h"
#include "asm/syntax/report.h"
#include "asm/syntax/source.h"

#include <ctype.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { WHY_SIZE = 1024, SETTING_SIZE = 512 };

typedef struct {
    Workspace workspace;
    const char *path;
    const void *bytes;
    size_t size;
    Buffer text;
    size_t offset;         /* of the next piece */
    size_t line_start;     /* of the line that holds it */
    Position position;     /* of the piece in hand */
    LIST(Position) pieces; /* of all so far, which inih counts as lines */
    Map given;             /* the Position of each key so far, by its name in lower case */
    bool any_key_set;
    long version; /* 0 unless the file gives one */
    Config config;
} Reading;

/* Hands inih a piece at a time, without its comment, and without the indentation that inih would
 * take for a continued value. A piece is a line, but ends after a [section]: inih would drop the
 * rest. */
static char *next_piece(char *piece, int size, void *context) {
    Reading *reading = context;
    const char *text = reading->text.bytes;
    if (reading->offset >= reading->text.length || reading->workspace.messages.errors > 0) {
        return NULL;
    }
    if (reading->offset == 0 || text[reading->offset - 1] == '\n') {
        reading->position.line++;
        reading->line_start = reading->offset;
    }
    size_t start = reading->offset + strspn(text + reading->offset, " \t\f");
    size_t length = strcspn(text + start, text[start] == '[' ? "]#;\n" : "#;\n");
    bool section = text[start + length] == ']';
    length += section;
    reading->offset = start + (section ? length : strcspn(text + start, "\n") + 1);
    reading->position.column = (uint32_t)(start - reading->line_start) + 1;
    LIST_PUSH(&reading->workspace.arena, &reading->pieces, reading->position);
    while (length > 0 && isspace((unsigned char)text[start + length - 1])) {
        length--;
    }
    if (length + 2 > (size_t)size) {
        report_error(&reading->workspace, reading->position, "this line is too long for a setting");
        return NULL;
    }
    memcpy(piece, text + start, length);
    piece[length] = '\0';
    return piece;
}

static void warn_if_repeated(Reading *reading, const char *key) {
    Workspace *workspace = &reading->workspace;
    char *name = arena_copy(&workspace->arena, key, strlen(key));
    for (char *letter = name; *letter; letter++) {
        *letter = (char)tolower((unsigned char)*letter);
    }
    Position *earlier = map_get(&reading->given, name);
    if (earlier) {
        report_warning(workspace, reading->position, "`%s` is given twice, and this one counts",
                       key);
        report_note(workspace, *earlier, "it was given before here");
    } else {
        earlier = ARENA_NEW(&workspace->arena, Position);
        map_set(&workspace->arena, &reading->given, name, earlier);
    }
    *earlier = reading->position;
}

static bool check_version(Reading *reading, const char *value) {
    char *end = NULL;
    reading->version = strtol(value, &end, 10);
    if (*end == '\0' && reading->version >= 1 && reading->version <= CONFIG_FORMAT_VERSION) {
        return true;
    }
    return report_error(&reading->workspace, reading->position,
                        "this config is of version `%s`, and this rondo reads up to version %d",
                        value, CONFIG_FORMAT_VERSION);
}

static const char *unquoted(const char *value, char bare[SETTING_SIZE]) {
    size_t length = strlen(value);
    if (length < 2 || !strchr("\"'", value[0]) || value[length - 1] != value[0]) {
        return value;
    }
    snprintf(bare, SETTING_SIZE, "%.*s", (int)length - 2, value + 1);
    return bare;
}

static int take_setting(void *context, const char *section, const char *name, const char *value) {
    Reading *reading = context;
    char key[SETTING_SIZE];
    char why[WHY_SIZE];
    snprintf(key, sizeof key, "%s%s%s", section, *section ? "." : "", name);
    char bare[SETTING_SIZE];
    value = unquoted(value, bare);
    if (strcasecmp(key, "preset") == 0 && reading->any_key_set) {
        return report_error(&reading->workspace, reading->position,
                            "a preset replaces the whole machine: put it before the other keys");
    }
    warn_if_repeated(reading, key);
    if (strcasecmp(key, "version") == 0) {
        return check_version(reading, value);
    }
    reading->any_key_set = true;
    return config_set(&reading->config, key, value, why, sizeof why) ||
           report_error(&reading->workspace, reading->position, "%s", why);
}

/* Version 1 had only these keys. */
static bool is_old_key(const char *name) {
    static const char *const names[] = {"rc",
                                        "perm.unit",
                                        "perm.width",
                                        "dstack.capacity",
                                        "dstack.limit",
                                        "control",
                                        "istack.capacity",
                                        "istack.limit",
                                        "anchor.levels",
                                        "anchor.per_scope",
                                        "icache.size",
                                        "dcache.size",
                                        "memory.latency",
                                        "memory.width",
                                        "heap.cells",
                                        "allocator.release",
                                        "alu.multiply",
                                        "alu.divide",
                                        "alu.float"};
    bool old = false;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        old = old || strcmp(name, names[i]) == 0;
    }
    return old;
}

/* A file of version 1 describes a machine of timing model 1, so the keys that it could not name are
 * the ideal machine's. So is alu.divide, if it was only the part of a division that model 2 fixes.
 */
static void migrate(Reading *reading) {
    const Config ideal = config_ideal();
    Config config = reading->config;
    bool names_new_key = false;
    for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
        if (!is_old_key(key->name) && map_get(&reading->given, key->name)) {
            names_new_key = true;
        } else if (!is_old_key(key->name)) {
            memcpy((char *)&config + key->offset, (const char *)&ideal + key->offset,
                   sizeof(uint32_t));
        }
    }
    if (config.alu_divide_bits != reading->config.alu_divide_bits &&
        !map_get(&reading->given, "alu.divide")) {
        config.alu_divide = ideal.alu_divide;
    }
    if (reading->version == 1 || (reading->version == 0 && !names_new_key)) {
        reading->config = config;
    }
}

static void read_settings(void *context) {
    Reading *reading = context;
    Workspace *workspace = &reading->workspace;
    const Source *source =
        reading->bytes ? source_from_bytes(workspace, reading->path, reading->bytes, reading->size)
                       : source_load(workspace, reading->path, (Position){0});
    if (!source) {
        return;
    }
    reading->position.source = source;
    reading->text = (Buffer){.arena = &workspace->arena};
    buffer_add(&reading->text, source->text, source->length);
    text_make_plain(&reading->text);
    int bad_piece = ini_parse_stream(next_piece, reading, take_setting, reading);
    if (bad_piece != 0 && workspace->messages.errors == 0) {
        report_error(workspace,
                     bad_piece > 0 ? reading->pieces.items[bad_piece - 1]
                                   : (Position){source, 1, 1},
                     "expected `key = value` or `[section]`");
        report_help(workspace, "`rondo config` prints a file to start from");
    }
    migrate(reading);
}

bool config_file_read(const char *path, const void *bytes, size_t size, Config *config,
                      FILE *messages) {
    Reading reading = {.path = path, .bytes = bytes, .size = size, .config = *config};
    bool done = workspace_guard(&reading.workspace, read_settings, &reading);
    fputs(report_text(&reading.workspace), messages);
    workspace_free(&reading.workspace);
    if (done) {
        *config = reading.config;
    }
    return done;
}

void config_file_write(FILE *out, const Config *config) {
    fprintf(out, "# A machine for `rondo --config`.\nversion = %d\n", CONFIG_FORMAT_VERSION);
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        const ConfigKey *key = &config_keys[i];
        char range[SETTING_SIZE];
        char value[CONFIG_TEXT_SIZE];
        config_describe_range(key, range, sizeof range);
        config_text(config, key, value);
        fprintf(out, "\n# %s (%s)\n%s = %s\n", key->meaning, range, key->name, value);
    }
}
