#include "sim/units/memory_port.h"

/* Returns the transaction's clocks. */
static uint32_t announce(Machine *machine, Transaction transaction) {
    machine->state.counters.memory_transactions++;
    machine->state.counters.memory_bytes += transaction.bytes;
    if (machine->watch_port != NULL) {
        machine->watch_port(machine->watcher, &transaction);
    }
    return memory_port_clocks(&machine->config, transaction.bytes);
}

static bool start(Machine *machine, Stall cause, uint64_t address, uint32_t bytes, bool writes) {
    MachineState *state = &machine->state;
    uint32_t backlog = memory_port_backlog(state);
    Transaction transaction = {state->clock + backlog, address, bytes, writes};
    state->port.remaining = backlog + announce(machine, transaction) - 1;
    return stall(machine, cause);
}

bool memory_port_read(Machine *machine, Stall cause, uint64_t address, uint32_t bytes) {
    return start(machine, cause, address, bytes, false);
}

bool memory_port_write(Machine *machine, Stall cause, uint64_t address, uint32_t bytes) {
    return start(machine, cause, address, bytes, true);
}

bool memory_port_exchange(Machine *machine, Stall cause, uint64_t address, uint32_t bytes) {
    MachineState *state = &machine->state;
    memory_port_read(machine, cause, address, bytes);
    Transaction write = {state->clock + state->port.remaining + 1, address, bytes, true};
    state->port.remaining += announce(machine, write);
    return false;
}

void memory_port_buffer(Machine *machine, uint64_t address) {
    MachineState *state = &machine->state;
    Transaction write = {state->clock + state->port.remaining + 1, address, LINE_BYTES, true};
    state->port.free_at = write.clock + announce(machine, write);
}
