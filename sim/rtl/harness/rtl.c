#include "sim/rtl/harness/rtl.h"

#include "sim/rtl/harness/lockstep.h"

#include <stdlib.h>

enum { DEEPEST_ISTACK = 1 << 24 };

struct Rtl {
    const struct ChipModel *model;
    void *chip;
    struct ChipPins pins;
    Board board;
    Probe probe;
    Lockstep lockstep; /* in use if it has a reference */
    FILE *waves;
};

bool rtl_is_built(void) {
    return chip_models[0] != NULL;
}

/* The nearest machine that the chip can be. The memories' sizes and latency are the board's. */
static Config config_of_chip(const Probe *probe, const Config *wanted) {
    Config config = config_default();
    const uint32_t *sizes = probe->signals[SIGNAL_SIZES].bytes;
#define X(field) config.field = *sizes++;
    CHIP_SIZES(X)
#undef X
    config.heap_cells = wanted->heap_cells;
    config.dstack_limit = wanted->dstack_limit;
    config.istack_limit =
        wanted->istack_limit < DEEPEST_ISTACK ? wanted->istack_limit : DEEPEST_ISTACK;
    config.memory_latency =
        wanted->memory_latency > BOARD_LEAST_LATENCY ? wanted->memory_latency : BOARD_LEAST_LATENCY;
    return config;
}

/* Lists the keys in which `one` differs from `other`, with its values, and returns how many. */
static unsigned list_differences(const Config *one, const Config *other, char *text, size_t size) {
    unsigned count = 0;
    for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
        if (config_value(one, key) != config_value(other, key)) {
            char value[CONFIG_TEXT_SIZE];
            size_t used = size == 0 ? 0 : strlen(text);
            config_text(one, key, value);
            (void)snprintf(text + used, size - used, " %s=%s", key->name, value);
            count++;
        }
    }
    return count;
}

static void refuse(const Config *wanted, const Config *nearest, char *why, size_t size) {
    (void)snprintf(why, size, "the Verilog was not built for");
    list_differences(wanted, nearest, why, size);
    size_t used = strlen(why);
    (void)snprintf(why + used, size - used, "; the nearest machine that it was built for has");
    list_differences(nearest, wanted, why, size);
}

/* The chip powers up in a state that varies with the program, and that reset must make harmless. */
static bool choose_model(Rtl *rtl, const Machine *machine, char *why, size_t why_size) {
    uint32_t seed = machine->image->code_count * 31 + machine->image->cell_count;
    unsigned fewest = CONFIG_KEY_COUNT + 1;
    for (const struct ChipModel *const *model = chip_models; *model != NULL; model++) {
        rtl->chip = (*model)->create(seed, rtl->probe.signals);
        if (rtl->chip == NULL) {
            (void)snprintf(why, why_size, "out of memory");
            return false;
        }
        Config config = config_of_chip(&rtl->probe, &machine->config);
        char none[1];
        unsigned count = list_differences(&machine->config, &config, none, 0);
        if (count == 0) {
            rtl->model = *model;
            return true;
        }
        (*model)->destroy(rtl->chip);
        if (count < fewest) {
            fewest = count;
            refuse(&machine->config, &config, why, why_size);
        }
    }
    return false;
}

Rtl *rtl_create(Machine *machine, bool lockstep, char *why, size_t why_size) {
    Rtl *rtl = rtl_is_built() ? calloc(1, sizeof *rtl) : NULL;
    (void)snprintf(why, why_size, "%s",
                   rtl_is_built()
                       ? "out of memory"
                       : "this build has no Verilog: install Verilator 5 and a C++ compiler "
                         "(tools/setup rtl), and build again");
    if (rtl == NULL || !choose_model(rtl, machine, why, why_size)) {
        free(rtl);
        return NULL;
    }
    rtl->board =
        (Board){.image = machine->image, .config = machine->config, .devices = machine->devices};
    rtl->probe.view =
        lockstep ? machine_create(machine->image, &machine->config, why, why_size) : machine;
    if (rtl->probe.view == NULL) {
        rtl_destroy(rtl);
        return NULL;
    }
    if (lockstep) {
        lockstep_begin(&rtl->lockstep, machine, &rtl->board);
    }
    return rtl;
}

void rtl_destroy(Rtl *rtl) {
    if (rtl == NULL) {
        return;
    }
    if (rtl->lockstep.reference != NULL) {
        lockstep_end(&rtl->lockstep);
        machine_destroy(rtl->probe.view);
    }
    rtl->model->destroy(rtl->chip);
    board_free(&rtl->board);
    free(rtl);
}

const char *rtl_tick(Rtl *rtl) {
    rtl->model->clock(rtl->chip, &rtl->pins);
    board_clock(&rtl->board, &rtl->pins, rtl->probe.view->state.clock + 1);
    probe_clock(&rtl->probe, &rtl->board, rtl->pins.status);
    if (rtl->board.out_of_memory) {
        return "the host has no more memory for the chip's";
    }
    return rtl->lockstep.reference != NULL ? lockstep_clock(&rtl->lockstep, &rtl->probe) : NULL;
}

void rtl_record(Rtl *rtl, FILE *out) {
    if (out != rtl->waves) {
        rtl->waves = out;
        rtl->model->record(rtl->chip, out, rtl->probe.view->state.clock);
    }
}
