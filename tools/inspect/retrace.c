#include "tools/inspect/retrace.h"

#include "sim/storage.h"

/* A run of up to RUN_MAX cycles is repeated on the fast engine, but for a window at its end. */
static const uint64_t RUN_MAX = 1ULL << 31U;
enum { FIRST_WINDOW = 1 << 18, LAST_WINDOW = 1 << 26, WIDENING = 256, WHY_SIZE = 256 };

static bool read_port(void *context, int64_t address, int64_t *value) {
    PastInput *input = context;
    *value = input->size > 0 ? (unsigned char)*input->bytes : -1;
    if (input->size > 0) {
        *input = (PastInput){input->bytes + 1, input->size - 1};
    }
    return address == PORT_CONSOLE_IN;
}

static bool write_port(void *context, int64_t address, int64_t value) {
    (void)context;
    (void)value;
    return address == PORT_CONSOLE_OUT;
}

static bool is_own(const Image *image, uint32_t address) {
    const ImagePlace *place = &image->places[address];
    return place->line != 0 && !image->files[place->file].library;
}

static uint32_t search(const Machine *trapped, PastInput input, uint64_t window) {
    char why[WHY_SIZE];
    Machine *machine = machine_create(trapped->image, &trapped->config, why, sizeof why);
    if (!machine) {
        return 0;
    }
    const MachineState *state = &machine->state;
    uint64_t end = trapped->state.clock;
    machine->devices = (Devices){.context = &input, .read = read_port, .write = write_port};
    machine_run(machine, ENGINE_FAST, end > window ? end - window : 0);
    uint32_t latest = 0;
    while (state->status == MACHINE_RUNNING && state->clock <= end) {
        uint32_t address = machine_at_boundary(machine) ? machine_address(machine) : 0;
        latest = is_own(machine->image, address) ? address : latest;
        storage_make_room(machine, state->clock + 1);
        machine_tick(machine);
    }
    bool same = state->status == MACHINE_TRAPPED && state->clock == end &&
                state->trap.origin == trapped->state.trap.origin;
    machine_destroy(machine);
    return same ? latest : 0;
}

uint32_t retrace_latest_own_address(const Machine *machine, PastInput input) {
    uint64_t end = machine->state.clock;
    uint32_t latest = 0;
    for (uint64_t window = FIRST_WINDOW; latest == 0 && window <= LAST_WINDOW && end <= RUN_MAX;
         window *= WIDENING) {
        latest = search(machine, input, window);
    }
    return latest;
}
