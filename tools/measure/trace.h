/* A line of text for each instruction, written as it completes. */
#ifndef RONDO_TOOLS_MEASURE_TRACE_H
#define RONDO_TOOLS_MEASURE_TRACE_H

#include "asm/base/buffer.h"
#include "sim/machine.h"

#include <stdio.h>

/* Start from {.out = stream}. */
typedef struct {
    FILE *out;
    Buffer line;
} Trace;

/* Call after each clock. */
void trace_clock(Trace *trace, const Machine *machine);

/* Frees what the trace took. Returns false if a line was lost for lack of memory. */
bool trace_finish(Trace *trace);

#endif
