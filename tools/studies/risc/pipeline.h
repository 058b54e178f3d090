/* The timing of a simple RISC: in order, one instruction a clock, with Rondo's caches, memory port
 * and latencies.
 *
 * An instruction waits only for a result that it reads, so the multiplier, the float unit and the
 * data cache all overlap with what follows. A miss stops everything, as on Rondo. */
#ifndef RONDO_TOOLS_STUDIES_RISC_PIPELINE_H
#define RONDO_TOOLS_STUDIES_RISC_PIPELINE_H

#include "sim/machine.h"
#include "tools/studies/risc/decode.h"

typedef struct {
    Machine *machine;      /* it runs nothing: only its clock, caches, port and counters are used */
    uint32_t taken_branch; /* the clocks that one adds */
    uint32_t line;         /* as icache_read() keeps it */
    uint32_t loading;      /* the register that the instruction in hand loads, or 0 */
    uint64_t next_address;
    uint64_t ready[RISC_REGISTERS]; /* the first clock in which each can be read */
} Pipeline;

/* `operands` are the magnitudes of a division's. */
void pipeline_issue(Pipeline *pipeline, uint64_t address, const RiscInstruction *instruction,
                    const uint64_t operands[2]);

/* The instruction in hand reaches memory. A `fresh` line has never been used, and is not read. */
void pipeline_access(Pipeline *pipeline, uint64_t address, bool writes, bool fresh);

void pipeline_write_device(Pipeline *pipeline);

static inline uint64_t pipeline_clock(const Pipeline *pipeline) {
    return pipeline->machine->state.clock;
}

#endif
