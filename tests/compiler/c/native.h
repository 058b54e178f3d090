/* Translates a program to C, compiles that with `cc`, and runs it. */
#ifndef RONDO_TESTS_COMPILER_C_NATIVE_H
#define RONDO_TESTS_COMPILER_C_NATIVE_H

#include "tests/support/support.h"

enum { NATIVE_LEAKED = 5 };

typedef struct {
    const char *text;
    const char *input;
    const char *options; /* for `cc`, separated by spaces */
    bool automatic;
    bool unoptimized;
    bool audited; /* with counts, a leak gives the status NATIVE_LEAKED */
} Native;

/* The collector, with a heap so small that it runs all the time. */
#define CRAMPED_TRACING "-DRONDO_TRACING -DRONDO_HEAP_BYTES=8192"

/* A failure to translate or compile gives the status 1. */
Outcome native_run(Native native);

#endif
