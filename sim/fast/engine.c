#include "sim/fast/engine.h"

#include "sim/sequencer.h"

#include <stdlib.h>

Stop fast_engine_run(Machine *machine, uint64_t until) {
    const MachineState *state = &machine->state;
    while (state->status == MACHINE_RUNNING && state->clock < until) {
        sequencer_step(machine, until);
        if (sequencer_at_breakpoint(machine)) {
            return STOP_BREAKPOINT;
        }
    }
    return machine_stop(machine);
}

void fast_engine_destroy(FastEngine *engine) {
    free(engine);
}
