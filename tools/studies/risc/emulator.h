/* Runs a program for the board in Unicorn, whose hooks feed any number of pipelines. */
#ifndef RONDO_TOOLS_STUDIES_RISC_EMULATOR_H
#define RONDO_TOOLS_STUDIES_RISC_EMULATOR_H

#include "tools/studies/risc/pipeline.h"

/* A pause is one call of the runtime's `reclaim` or `collect`. */
typedef struct {
    Pipeline pipeline;
    uint64_t pause_began;
    uint64_t worst_pause;
    uint64_t paused;
} Timing;

typedef struct {
    Timing *timings;
    size_t timing_count;
    uint64_t code_bytes;
    uint64_t instructions;
    uint64_t loads;
    uint64_t stores;
    uint64_t pauses;
    int status; /* the program's */
} Emulation;

/* What the program prints goes to standard error. Returns NULL, or what went wrong. */
const char *emulate(const char *path, Emulation *emulation);

#endif
