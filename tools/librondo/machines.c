#include "asm/base/text.h"
#include "isa/elf_image.h"
#include "tools/inspect/print.h"
#include "tools/inspect/trap_report.h"
#include "tools/librondo/handles.h"
#include "tools/snapshot/input.h"

#include <stdlib.h>

enum { BRIEF_SIZE_MIN = 8, TIMED_CYCLES_MIN = 1000 };

_Static_assert((int)RONDO_HALTED == (int)MACHINE_HALTED &&
                   (int)RONDO_TRAPPED == (int)MACHINE_TRAPPED,
               "the statuses must agree");

const char *rondo_version(void) {
    return RONDO_VERSION;
}

static RondoImage *decode_image(const char *name, const void *bytes, size_t size,
                                RondoError *error) {
    RondoError cause;
    RondoImage *handle = handle_new(sizeof *handle, error);
    if (handle &&
        !image_from_elf(bytes, size, &handle->image, cause.message, sizeof cause.message)) {
        because(why_of(error), "cannot load %s: %s", name, cause.message);
        free(handle);
        return NULL;
    }
    return handle;
}

RondoImage *rondo_image_from_bytes(const void *bytes, size_t size, RondoError *error) {
    return decode_image("the image", bytes, size, error);
}

RondoImage *rondo_image_load(const char *path, RondoError *error) {
    Buffer file = {0};
    RondoImage *image = NULL;
    const char *cause = file_read(path, IMAGE_FILE_BYTES_MAX, &file);
    if (cause) {
        because(why_of(error), "cannot read %s: %s", path, cause);
    } else {
        image = decode_image(path, buffer_text(&file), file.length, error);
    }
    buffer_free(&file);
    return image;
}

void rondo_image_free(RondoImage *image) {
    if (image) {
        image_free(&image->image);
        free(image);
    }
}

RondoConfig *rondo_config_new(RondoError *error) {
    RondoConfig *handle = handle_new(sizeof *handle, error);
    if (handle) {
        handle->config = config_default();
    }
    return handle;
}

bool rondo_config_set(RondoConfig *config, const char *key, const char *value, RondoError *error) {
    RondoError cause;
    return config_set(&config->config, key, value, cause.message, sizeof cause.message) ||
           because(why_of(error), "%s", cause.message);
}

void rondo_config_free(RondoConfig *config) {
    free(config);
}

RondoMachine *rondo_machine_new(const RondoImage *image, const RondoConfig *config,
                                RondoError *error) {
    Config keys = config ? config->config : config_default();
    Why why = why_of(error);
    RondoMachine *handle = handle_new(sizeof *handle, error);
    if (!handle) {
        return NULL;
    }
    handle->machine = machine_create(&image->image, &keys, why.text, why.size);
    if (!handle->machine) {
        free(handle);
        return NULL;
    }
    handle_connect(handle);
    return handle;
}

void rondo_machine_free(RondoMachine *machine) {
    if (!machine) {
        return;
    }
    if (machine->resumed) {
        snapshot_free(machine->resumed);
    } else {
        machine_destroy(machine->machine);
    }
    free(machine->attachments);
    free(machine->json);
    free(machine);
}

RondoStatus rondo_tick(RondoMachine *machine) {
    machine_tick(machine->machine);
    return rondo_status(machine);
}

RondoStatus rondo_step(RondoMachine *machine) {
    while (rondo_tick(machine) == RONDO_RUNNING && !machine_at_boundary(machine->machine)) {
    }
    return rondo_status(machine);
}

RondoStatus rondo_run(RondoMachine *machine, uint64_t cycles) {
    uint64_t now = rondo_cycle(machine);
    /* Reading the host's clock would take longer than a short run does. */
    double start = cycles >= TIMED_CYCLES_MIN ? processor_seconds() : 0;
    machine_run(machine->machine, ENGINE_FAST,
                cycles < UINT64_MAX - now ? now + cycles : UINT64_MAX);
    machine->seconds += cycles >= TIMED_CYCLES_MIN ? processor_seconds() - start : 0;
    return rondo_status(machine);
}

RondoStatus rondo_status(const RondoMachine *machine) {
    return (RondoStatus)machine->machine->state.status;
}

uint64_t rondo_cycle(const RondoMachine *machine) {
    return machine->machine->state.clock;
}

const char *rondo_trap(RondoMachine *machine) {
    if (machine->starved) {
        because(why_of(&machine->trap), "%s: attach a device that gives the rest",
                input_lack(machine->resumed->input_before + machine->input_read).text);
        return machine->trap.message;
    }
    return rondo_status(machine) == RONDO_TRAPPED
               ? trap_describe(machine->trap.message, sizeof machine->trap.message,
                               machine->machine)
               : NULL;
}

size_t rondo_stack_depth(const RondoMachine *machine) {
    return machine->machine->state.dstack.depth;
}

static const Word *word_at(const RondoMachine *machine, size_t place) {
    size_t depth = rondo_stack_depth(machine);
    return place < depth ? &machine->machine->dstack[depth - 1 - place] : NULL;
}

const char *rondo_stack_type(const RondoMachine *machine, size_t place) {
    const Word *word = word_at(machine, place);
    return word ? type_name(word_type(*word)) : NULL;
}

bool rondo_stack_integer(const RondoMachine *machine, size_t place, int64_t *value) {
    const Word *word = word_at(machine, place);
    if (!word || !word_is_integer(*word)) {
        return false;
    }
    *value = word_integer(*word);
    return true;
}

bool rondo_stack_float(const RondoMachine *machine, size_t place, float *value) {
    const Word *word = word_at(machine, place);
    if (!word || !word_is(*word, TYPE_FLOAT)) {
        return false;
    }
    *value = word_float(*word);
    return true;
}

bool rondo_stack_text(const RondoMachine *machine, size_t place, char *text, size_t size) {
    const Word *word = word_at(machine, place);
    return word && size >= BRIEF_SIZE_MIN &&
           print_word_briefly(text, size, machine->machine, *word);
}
