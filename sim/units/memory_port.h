/* The memory port: the one way off the chip, for both caches, both stacks and the devices.
 *
 *   address, bytes, cause --> [ remaining ] --> the whole machine waits until this reaches 0
 *   a dirty line --> [ write buffer ] --------> written while the machine goes on, until `free_at`
 *
 * It carries one transaction at a time, so any other waits until the write buffer is empty. */
#ifndef RONDO_SIM_UNITS_MEMORY_PORT_H
#define RONDO_SIM_UNITS_MEMORY_PORT_H

#include "sim/memory_map.h"
#include "sim/units/unit.h"

/* The latency, and a clock for each further `memory.width` bytes; never less than one clock. */
static inline uint32_t memory_port_clocks(const Config *config, uint32_t bytes) {
    uint32_t clocks = config->memory_latency + (bytes - 1) / config->memory_width;
    return clocks == 0 ? 1 : clocks;
}

/* The clocks, from this one on, for which the write buffer still has the port. */
static inline uint32_t memory_port_backlog(const MachineState *state) {
    return state->port.free_at > state->clock ? (uint32_t)(state->port.free_at - state->clock) : 0;
}

/* Passes at one stroke so many of the clocks that the machine has yet to wait. */
static inline void memory_port_pass(MachineState *state, uint32_t clocks) {
    state->port.remaining -= clocks;
    state->clock += clocks;
    state->counters.stalls[state->sequencer.stall] += clocks;
}

/* Each starts a transaction, of which this clock is the first unless the port has a backlog.
 * They always return false. */
bool memory_port_read(Machine *machine, Stall cause, uint64_t address, uint32_t bytes);
bool memory_port_write(Machine *machine, Stall cause, uint64_t address, uint32_t bytes);

/* The same for a read and then a write of the same bytes. */
bool memory_port_exchange(Machine *machine, Stall cause, uint64_t address, uint32_t bytes);

/* Hands a line to the write buffer. Its transaction starts in the first clock in which the machine
 * no longer waits for the port. */
void memory_port_buffer(Machine *machine, uint64_t address);

#endif
