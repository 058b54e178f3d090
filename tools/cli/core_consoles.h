/* One console for several cores. Each reads the whole of the input. What core 0 writes goes out at
 * once, and what the others write is kept until their turn. */
#ifndef RONDO_TOOLS_CLI_CORE_CONSOLES_H
#define RONDO_TOOLS_CLI_CORE_CONSOLES_H

#include "asm/base/buffer.h"
#include "sim/cluster.h"

typedef struct CoreConsoles CoreConsoles;

typedef struct {
    CoreConsoles *all;
    size_t read;
    Buffer written;
} CoreConsole;

/* Zeroed at first, but for `quiet`. It must not move once it is attached. */
struct CoreConsoles {
    Devices console;
    Buffer input;
    bool quiet;  /* the console drops what is written, so nothing need be kept */
    bool failed; /* the host is out of memory */
    CoreConsole cores[CORES_MAX];
};

void core_consoles_attach(CoreConsoles *consoles, Cluster *cluster, Devices console);

/* Writes what has been kept for that core. */
void core_consoles_release(const CoreConsoles *consoles, uint32_t core);

void core_consoles_free(CoreConsoles *consoles);

#endif
