/* What lies behind the library's handles. */
#ifndef RONDO_TOOLS_LIBRONDO_HANDLES_H
#define RONDO_TOOLS_LIBRONDO_HANDLES_H

/* All else is compiled hidden. */
#pragma GCC visibility push(default)
#include "tools/librondo/rondo.h"
#pragma GCC visibility pop

#include "asm/base/why.h"
#include "tools/measure/statistics.h"
#include "tools/snapshot/snapshot.h"

#include <stdlib.h>

struct RondoImage {
    Image image;
};

struct RondoConfig {
    Config config;
};

typedef struct {
    int64_t first;
    int64_t last;
    RondoDevice device;
} Attachment;

struct RondoMachine {
    Machine *machine;
    Snapshot *resumed;  /* if it came from a file: owns the machine, and input that is read first */
    size_t input_read;  /* from that, and then from a device */
    bool input_drained; /* the device's latest answer was the end of the input */
    bool starved;       /* the latest read found the input that `resumed` lacks */
    bool line_open;
    Attachment *attachments;
    size_t attachment_count;
    RondoError trap;
    char *json;     /* the latest statistics, from malloc */
    double seconds; /* spent in rondo_run */
};

static inline Why why_of(RondoError *error) {
    return error ? (Why){error->message, sizeof error->message} : (Why){NULL, 0};
}

/* The next two are inline, since both halves of the static library need them (CMakeLists.txt). */

/* Zeroed memory for a handle, or NULL with the error filled in. */
static inline void *handle_new(size_t size, RondoError *error) {
    void *handle = calloc(1, size);
    if (!handle) {
        because(why_of(error), "out of memory");
    }
    return handle;
}

/* As `rondo run` would give them if it stopped here. Returns false if the host is out of memory. */
static inline bool handle_statistics(const RondoMachine *handle, bool with_leaks,
                                     Statistics *statistics) {
    static const Ending endings[] = {[MACHINE_RUNNING] = ENDING_CYCLE_LIMIT,
                                     [MACHINE_HALTED] = ENDING_HALTED,
                                     [MACHINE_TRAPPED] = ENDING_TRAP};
    RunResult result = {.ending = endings[handle->machine->state.status],
                        .engine = ENGINE_FAST,
                        .seconds = handle->seconds};
    bool whole = !with_leaks || run_find_leaks(handle->machine, &result);
    *statistics = statistics_of(handle->machine, result);
    return whole;
}

/* Connects handle->machine to the handle's devices. */
void handle_connect(RondoMachine *handle);

bool handle_has_input_device(const RondoMachine *handle);

#endif
