#include "asm/base/text.h"
#include "isa/elf_image.h"
#include "tools/load/message.h"
#include "tools/load/output.h"
#include "tools/measure/sweep/digest.h"
#include "tools/measure/sweep/manifest.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { WHY_SIZE = 256 };

/* The files of scripts/, in which @ID@ and @PARTS@ stand for the plan's. */
extern const char plan_script_run[], plan_script_slurm[], plan_script_parallel[];

typedef struct {
    Plan *plan;
    Buffer *images; /* each program's file */
    TextList made;  /* the files and folders that were not there before */
    bool whole;
} Writing;

/* These two take over `value`, and give it back as long as it lasts in the manifest. */
static json_t *put(const Plan *plan, json_t *object, const char *key, json_t *value) {
    if (json_object_set_new(object, key, value) != 0) {
        arena_exhausted(plan->arena);
    }
    return value;
}

static json_t *append(const Plan *plan, json_t *array, json_t *value) {
    if (json_array_append_new(array, value) != 0) {
        arena_exhausted(plan->arena);
    }
    return value;
}

/* JSON holds only UTF-8, so a name is kept as the CSV will show it. */
static json_t *text_value(const Plan *plan, const char *text) {
    Buffer visible = {.arena = plan->arena};
    buffer_add_visible(&visible, text ? text : "", text ? strlen(text) : 0);
    return text ? json_string(buffer_text(&visible)) : json_null();
}

static json_t *digest_value(const Plan *plan, uint64_t digest) {
    return json_string(arena_format(plan->arena, DIGEST_FORMAT, digest));
}

static void put_texts(const Plan *plan, json_t *object, const char *key, const TextList *texts) {
    json_t *array = put(plan, object, key, json_array());
    for (size_t i = 0; i < texts->count; i++) {
        append(plan, array, text_value(plan, texts->items[i]));
    }
}

static void put_axes(const Plan *plan) {
    json_t *axes = put(plan, plan->manifest, "axes", json_array());
    for (size_t i = 0; i < plan->sweep->axes.count; i++) {
        const SweepAxis *axis = &plan->sweep->axes.items[i];
        json_t *object = append(plan, axes, json_object());
        put(plan, object, "key", text_value(plan, axis->key));
        put_texts(plan, object, "values", &axis->values);
    }
}

static void put_machines(const Plan *plan) {
    json_t *machines = put(plan, plan->manifest, "machines", json_array());
    for (size_t i = 0; i < plan->sweep->machines.count; i++) {
        const SweepMachine *machine = &plan->sweep->machines.items[i];
        json_t *object = append(plan, machines, json_object());
        put(plan, object, "preset", text_value(plan, machine->preset));
        json_t *keys = put(plan, object, "keys", json_object());
        for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
            char text[CONFIG_TEXT_SIZE];
            config_text(&machine->config, key, text);
            put(plan, keys, key->name, json_string(text));
        }
    }
}

static void encode_image(const Plan *plan, const Image *image, Buffer *file) {
    char why[WHY_SIZE];
    void *bytes = NULL;
    size_t size = 0;
    if (!image_to_elf(image, &bytes, &size, why, sizeof why)) {
        arena_exhausted(plan->arena);
    }
    *file = (Buffer){.bytes = bytes, .length = size, .capacity = size};
}

static void put_programs(Writing *writing) {
    const Plan *plan = writing->plan;
    json_t *programs = put(plan, plan->manifest, "programs", json_array());
    for (size_t i = 0; i < plan->sweep->programs.count; i++) {
        const SweepProgram *program = &plan->sweep->programs.items[i];
        json_t *object = append(plan, programs, json_object());
        put(plan, object, "name", text_value(plan, program->name));
        put(plan, object, "optimize", text_value(plan, program->compilation.optimize));
        put(plan, object, "auto", text_value(plan, program->compilation.automatic));
        put(plan, object, "eval", text_value(plan, program->compilation.eval));
        put_texts(plan, object, "constants", &program->compilation.constants);
        if (program->error) {
            put(plan, object, "error", text_value(plan, program->error));
        } else {
            Buffer *file = &writing->images[i];
            encode_image(plan, &program->image, file);
            put(plan, object, "image",
                digest_value(plan, digest_bytes(DIGEST_START, file->bytes, file->length)));
        }
    }
}

static void make_manifest(Writing *writing) {
    Plan *plan = writing->plan;
    const Sweep *sweep = plan->sweep;
    json_t *root = plan->manifest = json_object();
    put(plan, root, "format", json_string(MANIFEST_FORMAT));
    put(plan, root, "version", json_integer(PLAN_FORMAT_VERSION));
    put(plan, root, "rondo", json_string(RONDO_VERSION));
    put(plan, root, "timing_model", json_integer(TIMING_MODEL_VERSION));
    put(plan, root, "parts", json_integer((json_int_t)plan->parts));
    put(plan, root, "jobs", json_integer((json_int_t)plan->jobs));
    put(plan, root, "engine", json_string(engine_name(sweep->plan.engine)));
    put(plan, root, "max_cycles", /* as text, since JSON's integers are signed */
        json_string(arena_format(plan->arena, "%" PRIu64, sweep->plan.max_cycles)));
    put(plan, root, "check", json_boolean(sweep->checks));
    put(plan, root, "region", text_value(plan, sweep->region));
    put(plan, root, "files", json_integer((json_int_t)sweep->file_count));
    put_texts(plan, root, "constants", &sweep->constants);
    put_axes(plan);
    put_machines(plan);
    put_programs(writing);
    put(plan, root, "header", json_string(sweep->header));
    plan->id = manifest_digest(plan);
    put(plan, root, "id", digest_value(plan, plan->id));
}

static Buffer manifest_text(const Plan *plan) {
    size_t size = json_dumpb(plan->manifest, NULL, 0, JSON_INDENT(2));
    char *bytes = ARENA_ARRAY(plan->arena, char, size + 1);
    if (size == 0 || json_dumpb(plan->manifest, bytes, size, JSON_INDENT(2)) != size) {
        arena_exhausted(plan->arena);
    }
    bytes[size] = '\n';
    return (Buffer){.bytes = bytes, .length = size + 1};
}

/* Returns false after a complaint. */
static bool find_whether_empty(const Plan *plan, bool *empty) {
    DIR *listing = opendir(plan->folder);
    if (!listing) {
        message_line(plan->messages, "rondo: cannot read %s: %s", plan->folder, strerror(errno));
        return false;
    }
    *empty = true;
    for (const struct dirent *entry; *empty && (entry = readdir(listing));) {
        *empty = strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0;
    }
    closedir(listing);
    return true;
}

static bool holds(const Plan *plan, const char *name, const Buffer *wanted) {
    Buffer found = {.arena = plan->arena};
    return !file_read(plan_path(plan, name), wanted->length, &found) &&
           found.length == wanted->length && memcmp(found.bytes, wanted->bytes, found.length) == 0;
}

/* Noted beforehand, so that no lack of memory can leave it behind. */
static void note_if_new(Writing *writing, const char *path) {
    struct stat status;
    if (lstat(path, &status) != 0) {
        LIST_PUSH(writing->plan->arena, &writing->made, path);
    }
}

static bool make_folder(Writing *writing, const char *path) {
    note_if_new(writing, path);
    return output_make_folder(path, writing->plan->messages);
}

static bool write_file(Writing *writing, const char *name, const Buffer *bytes, bool executable) {
    const char *path = plan_path(writing->plan, name);
    note_if_new(writing, path);
    Output output;
    if (!output_open(&output, path, writing->plan->messages)) {
        return false;
    }
    fwrite(bytes->bytes, 1, bytes->length, output.stream);
    if (executable) {
        output_make_executable(&output);
    }
    return output_commit(&output, writing->plan->messages);
}

static bool write_script(Writing *writing, const char *name, const char *text) {
    Buffer script = {.arena = writing->plan->arena};
    while (*text) {
        if (strncmp(text, "@ID@", strlen("@ID@")) == 0) {
            buffer_format(&script, DIGEST_FORMAT, writing->plan->id);
            text += strlen("@ID@");
        } else if (strncmp(text, "@PARTS@", strlen("@PARTS@")) == 0) {
            buffer_format(&script, "%zu", writing->plan->parts);
            text += strlen("@PARTS@");
        } else {
            buffer_add_byte(&script, *text++);
        }
    }
    return write_file(writing, name, &script, true);
}

/* plan.json comes first and `run` last. So a folder that a kill has left half made cannot be run,
 * and the same command completes it. */
static bool write_folder(Writing *writing) {
    const Plan *plan = writing->plan;
    Buffer manifest = manifest_text(plan);
    bool fresh = false;
    if (!make_folder(writing, plan->folder) || !find_whether_empty(plan, &fresh)) {
        return false;
    }
    if (!fresh && !holds(plan, MANIFEST_NAME, &manifest)) {
        message_line(plan->messages,
                     "rondo sweep: %s holds another plan, or other files; name a new folder, or "
                     "remove that one",
                     plan->folder);
        return false;
    }
    bool whole = (!fresh || write_file(writing, MANIFEST_NAME, &manifest, false)) &&
                 make_folder(writing, plan_path(plan, "images")) &&
                 make_folder(writing, plan_path(plan, PARTS_FOLDER));
    for (size_t i = 0; whole && i < plan->sweep->programs.count; i++) {
        whole = !writing->images[i].bytes ||
                write_file(writing, plan_image_name(plan, i), &writing->images[i], false);
    }
    return whole && write_script(writing, "slurm.sh", plan_script_slurm) &&
           write_script(writing, "parallel.sh", plan_script_parallel) &&
           write_script(writing, "run", plan_script_run);
}

static void write_all(void *context) {
    Writing *writing = context;
    make_manifest(writing);
    writing->whole = write_folder(writing);
}

bool plan_write(Plan *plan) {
    size_t count = plan->sweep->programs.count;
    Writing writing = {.plan = plan, .images = ARENA_ARRAY(plan->arena, Buffer, count)};
    if (!arena_guard(plan->arena, write_all, &writing)) {
        message_no_memory(plan->messages);
    }
    for (size_t i = 0; i < count; i++) {
        buffer_free(&writing.images[i]);
    }
    for (size_t i = writing.made.count; !writing.whole && i-- > 0;) {
        remove(writing.made.items[i]);
    }
    return writing.whole;
}
