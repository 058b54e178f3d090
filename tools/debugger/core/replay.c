#include "tools/debugger/core/replay.h"

#include "tools/debugger/core/core.h"

void debugger_replay(Debugger *debugger, uint64_t from, uint64_t to, ClockWatcher observe,
                     void *context) {
    Machine *machine = debugger->machine;
    uint64_t present = debugger_cycle(debugger);
    if (to > debugger_furthest_cycle(debugger)) {
        debugger_goto(debugger, to); /* so that the timeline hears of every clock */
    }
    debugger_goto(debugger, from);
    observe(context, machine, 0);
    while (machine->state.clock < to && machine->state.clock < debugger_furthest_cycle(debugger)) {
        uint32_t cell = machine_tick(machine);
        observe(context, machine, cell);
    }
    debugger_goto(debugger, present);
}
