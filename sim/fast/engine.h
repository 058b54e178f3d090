/* The fast engine. */
#ifndef RONDO_SIM_FAST_ENGINE_H
#define RONDO_SIM_FAST_ENGINE_H

#include "sim/machine.h"

/* machine_run, on the fast engine. */
Stop fast_engine_run(Machine *machine, uint64_t until);

void fast_engine_destroy(FastEngine *engine);

#endif
