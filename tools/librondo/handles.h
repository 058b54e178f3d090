/* What lies behind the library's handles. */
#ifndef RONDO_TOOLS_LIBRONDO_HANDLES_H
#define RONDO_TOOLS_LIBRONDO_HANDLES_H

/* All else is compiled hidden. */
#pragma GCC visibility push(default)
#include "tools/librondo/rondo.h"
#pragma GCC visibility pop

#include "asm/base/why.h"
#include "tools/snapshot/snapshot.h"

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
};

static inline Why why_of(RondoError *error) {
    return error ? (Why){error->message, sizeof error->message} : (Why){NULL, 0};
}

/* Zeroed memory for a handle, or NULL with the error filled in. */
void *handle_new(size_t size, RondoError *error);

/* Connects handle->machine to the handle's devices. */
void handle_connect(RondoMachine *handle);

bool handle_has_input_device(const RondoMachine *handle);

#endif
