/* The memory port: the one way off the chip, for both caches, both stacks and the devices.
 *
 *   bytes, cause --> [ remaining ] --> the whole machine waits until this reaches 0
 *
 * It carries one transaction at a time, and nothing goes on behind it. */
#ifndef RONDO_SIM_UNITS_MEMORY_PORT_H
#define RONDO_SIM_UNITS_MEMORY_PORT_H

#include "sim/units/unit.h"

/* The latency, and a clock for each further `memory.width` bytes; never less than one clock. */
static inline uint32_t memory_port_clocks(const Config *config, uint32_t bytes) {
    uint32_t clocks = config->memory_latency + (bytes - 1) / config->memory_width;
    return clocks == 0 ? 1 : clocks;
}

/* Starts a transaction, of which this clock is the first. Always returns false. */
static inline bool memory_port_start(Machine *machine, Stall cause, uint32_t bytes) {
    MachineState *state = &machine->state;
    state->counters.memory_transactions++;
    state->counters.memory_bytes += bytes;
    state->port.remaining = memory_port_clocks(&machine->config, bytes) - 1;
    return stall(machine, cause);
}

/* The same for a read and then a write of the same bytes. */
static inline bool memory_port_exchange(Machine *machine, Stall cause, uint32_t bytes) {
    memory_port_start(machine, cause, bytes);
    uint32_t read = machine->state.port.remaining + 1;
    memory_port_start(machine, cause, bytes);
    machine->state.port.remaining += read;
    return false;
}

#endif
