#include "asm/base/text.h"
#include "isa/elf_image.h"
#include "tools/load/message.h"
#include "tools/measure/sweep/digest.h"
#include "tools/measure/sweep/manifest.h"

#include <stdlib.h>

enum { WHY_SIZE = 1024, MANIFEST_BYTES_MAX = 1 << 30 };

#define MENDING "copy the folder again, or repeat the command that made it"

static int digest_piece(const char *bytes, size_t size, void *digest) {
    *(uint64_t *)digest = digest_bytes(*(uint64_t *)digest, bytes, size);
    return 0;
}

uint64_t manifest_digest(const Plan *plan) {
    uint64_t digest = DIGEST_START;
    if (json_dump_callback(plan->manifest, digest_piece, &digest, JSON_COMPACT | JSON_SORT_KEYS)) {
        arena_exhausted(plan->arena);
    }
    return digest;
}

/* NULL if it is not there, or is not text. It lasts as long as the manifest. */
static const char *text_at(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

static bool text_is(const json_t *object, const char *key, const char *wanted) {
    return text_at(object, key) && strcmp(text_at(object, key), wanted) == 0;
}

static size_t count_at(const json_t *object, const char *key) {
    return (size_t)json_integer_value(json_object_get(object, key));
}

static uint64_t number_at(const json_t *object, const char *key, int base) {
    return text_at(object, key) ? strtoull(text_at(object, key), NULL, base) : 0;
}

static TextList texts_at(const Plan *plan, const json_t *object, const char *key) {
    const json_t *array = json_object_get(object, key);
    TextList texts = {0};
    for (size_t i = 0; i < json_array_size(array); i++) {
        const char *text = json_string_value(json_array_get(array, i));
        LIST_PUSH(plan->arena, &texts, text ? text : "");
    }
    return texts;
}

static bool complain_of_damage(const Plan *plan, const char *name) {
    message_line(plan->messages, "rondo sweep: %s is damaged or has been changed; " MENDING,
                 plan_path(plan, name));
    return false;
}

/* Jansson's parser can take a lack of memory for bad syntax, or pass over it and drop a letter.
 * Its allocator has no context, but a plan is read before there are other threads. */
static bool starved;

static void *allocate_noting_failure(size_t size) {
    void *bytes = malloc(size);
    starved = starved || !bytes;
    return bytes;
}

static bool read_manifest(Plan *plan) {
    const char *path = plan_path(plan, MANIFEST_NAME);
    Buffer text = {.arena = plan->arena};
    const char *cause = file_read(path, MANIFEST_BYTES_MAX, &text);
    if (cause) {
        message_line(plan->messages, "rondo sweep: cannot read the plan %s: %s", path, cause);
        return false;
    }
    starved = false;
    json_set_alloc_funcs(allocate_noting_failure, free);
    plan->manifest = json_loadb(buffer_text(&text), text.length, 0, NULL);
    json_set_alloc_funcs(malloc, free);
    if (starved) {
        arena_exhausted(plan->arena);
    }
    if (!text_is(plan->manifest, "format", MANIFEST_FORMAT)) {
        return complain_of_damage(plan, MANIFEST_NAME);
    }
    if (count_at(plan->manifest, "version") != PLAN_FORMAT_VERSION) {
        message_line(plan->messages,
                     "rondo sweep: %s is a plan of version %zu, and this rondo reads version %d",
                     plan->folder, count_at(plan->manifest, "version"), PLAN_FORMAT_VERSION);
        return false;
    }
    plan->id = number_at(plan->manifest, "id", 16);
    json_object_del(plan->manifest, "id");
    return plan->id == manifest_digest(plan) || complain_of_damage(plan, MANIFEST_NAME);
}

static bool read_axes(const Plan *plan) {
    const json_t *axes = json_object_get(plan->manifest, "axes");
    for (size_t i = 0; i < json_array_size(axes); i++) {
        const json_t *object = json_array_get(axes, i);
        SweepAxis axis = {.key = text_at(object, "key"),
                          .values = texts_at(plan, object, "values")};
        if (!axis.key || axis.values.count == 0) {
            return false;
        }
        axis.kind = axis_kind(axis.key);
        LIST_PUSH(plan->arena, &plan->sweep->axes, axis);
    }
    return true;
}

static bool read_programs(const Plan *plan) {
    Sweep *sweep = plan->sweep;
    const json_t *programs = json_object_get(plan->manifest, "programs");
    for (size_t i = 0; i < json_array_size(programs); i++) {
        const json_t *object = json_array_get(programs, i);
        SweepProgram program = {.name = text_at(object, "name"),
                                .compilation = {text_at(object, "optimize"),
                                                text_at(object, "auto"), text_at(object, "eval"),
                                                texts_at(plan, object, "constants")},
                                .error = text_at(object, "error")};
        if (!program.name || program.compilation.constants.count != sweep->constants.count) {
            return false;
        }
        LIST_PUSH(plan->arena, &sweep->programs, program);
    }
    return sweep->programs.count == sweep->file_count * sweep->variants;
}

bool plan_read(Plan *plan) {
    if (!read_manifest(plan)) {
        return false;
    }
    Sweep *sweep = plan->sweep;
    plan->parts = count_at(plan->manifest, "parts");
    plan->jobs = count_at(plan->manifest, "jobs");
    sweep->file_count = count_at(plan->manifest, "files");
    sweep->header = text_at(plan->manifest, "header");
    sweep->constants = texts_at(plan, plan->manifest, "constants");
    return (plan->parts >= 1 && plan->parts <= SWEEP_RUNS_MAX && sweep->file_count >= 1 &&
            sweep->header && read_axes(plan) && sweep_count_runs(sweep) && read_programs(plan)) ||
           complain_of_damage(plan, MANIFEST_NAME);
}

/* Between releases, two builds of one version may still differ in their timing or their columns. */
static bool check_rondo(const Plan *plan) {
    const char *version = text_at(plan->manifest, "rondo");
    size_t timing_model = count_at(plan->manifest, "timing_model");
    bool same_name =
        text_is(plan->manifest, "rondo", RONDO_VERSION) && timing_model == TIMING_MODEL_VERSION;
    if (same_name &&
        strcmp(plan->sweep->header, csv_header(plan->arena, &plan->sweep->constants)) == 0) {
        return true;
    }
    message_line(plan->messages,
                 "rondo sweep: %s was planned by rondo %s with timing model %zu, and this is %s "
                 "rondo %s with timing model %d; install the same one here, or plan again",
                 plan->folder, version ? version : "", timing_model,
                 same_name ? "another build of" : "the different", RONDO_VERSION,
                 TIMING_MODEL_VERSION);
    return false;
}

static bool read_machines(const Plan *plan) {
    Sweep *sweep = plan->sweep;
    const json_t *machines = json_object_get(plan->manifest, "machines");
    for (size_t i = 0; i < json_array_size(machines); i++) {
        const json_t *object = json_array_get(machines, i);
        SweepMachine machine = {text_at(object, "preset"), config_default()};
        for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
            const char *value = text_at(json_object_get(object, "keys"), key->name);
            char why[WHY_SIZE];
            if (!value || !config_set(&machine.config, key->name, value, why, sizeof why)) {
                return false;
            }
        }
        LIST_PUSH(plan->arena, &sweep->machines, machine);
    }
    bool enough = sweep->machines.count > 0;
    for (size_t i = 0; i < sweep->axes.count; i++) {
        const SweepAxis *axis = &sweep->axes.items[i];
        enough =
            enough && (axis->kind != AXIS_PRESET || axis->values.count == sweep->machines.count);
    }
    return enough;
}

static bool read_image(const Plan *plan, size_t index) {
    const json_t *object = json_array_get(json_object_get(plan->manifest, "programs"), index);
    const char *name = plan_image_name(plan, index);
    const char *path = plan_path(plan, name);
    char why[WHY_SIZE];
    Buffer file = {0};
    const char *cause = file_read(path, IMAGE_FILE_BYTES_MAX, &file);
    bool same =
        digest_bytes(DIGEST_START, file.bytes, file.length) == number_at(object, "image", 16);
    Image *image = &plan->sweep->programs.items[index].image;
    if (!cause && same && !image_from_elf(file.bytes, file.length, image, why, sizeof why)) {
        cause = why;
    }
    buffer_free(&file);
    if (cause) {
        message_line(plan->messages, "rondo sweep: cannot read %s: %s", path, cause);
    }
    return !cause && (same || complain_of_damage(plan, name));
}

bool plan_read_work(Plan *plan) {
    Sweep *sweep = plan->sweep;
    if (!check_rondo(plan) || !(read_machines(plan) || complain_of_damage(plan, MANIFEST_NAME))) {
        return false;
    }
    bool ticks = text_is(plan->manifest, "engine", engine_name(ENGINE_CLOCK));
    sweep->plan = (RunPlan){.engine = ticks ? ENGINE_CLOCK : ENGINE_FAST,
                            .max_cycles = number_at(plan->manifest, "max_cycles", 10),
                            .last = UINT64_MAX};
    sweep->checks = json_is_true(json_object_get(plan->manifest, "check"));
    sweep->region = text_at(plan->manifest, "region");
    for (size_t run = sweep->first; run < sweep->first + sweep->count; run++) {
        size_t index = sweep_program_index(sweep, run);
        const SweepProgram *program = &sweep->programs.items[index];
        if (!program->error && !program->image.code && !read_image(plan, index)) {
            return false;
        }
    }
    return true;
}

void plan_free(Plan *plan) {
    json_decref(plan->manifest);
}
