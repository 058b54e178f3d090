/* `rondo dap`: the Debug Adapter Protocol, over the debugger's core.
 *
 * There is one thread. A run goes on a slice at a time, and between two slices one request is
 * answered; so `pause` stops any program. requests.def lists the requests. */
#ifndef RONDO_TOOLS_DEBUGGER_DAP_DAP_H
#define RONDO_TOOLS_DEBUGGER_DAP_DAP_H

#include "sim/config.h"

#include <stdio.h>

typedef struct {
    int in; /* a file descriptor */
    FILE *out;

    /* For a `launch` that does not say. */
    Config config;
    bool automatic;
    bool unoptimized;
} DapOptions;

/* Until `disconnect`, or the end of the input. Returns false if the output could not be written. */
bool dap_serve(const DapOptions *options);

#endif
