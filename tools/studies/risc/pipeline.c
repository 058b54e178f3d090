#include "tools/studies/risc/pipeline.h"

#include "sim/units/caches.h"
#include "sim/units/divider.h"

enum { FLOAT_QUOTIENT_BITS = 26 };

/* A unit has begun a wait in this clock; the instruction goes on in the one after it. */
static void wait_for_port(MachineState *state) {
    state->clock += state->port.remaining + 1;
    state->port.remaining = 0;
}

static uint32_t latency(const Config *config, RiscUnit unit, const uint64_t operands[2]) {
    switch (unit) {
    case UNIT_MULTIPLY:
        return config->alu_multiply;
    case UNIT_DIVIDE:
        return config->alu_divide + divider_whole_steps(config, operands[0], operands[1]);
    case UNIT_FLOAT:
        return config->alu_float;
    case UNIT_FLOAT_DIVIDE:
        return config->alu_divide + divider_steps(config, FLOAT_QUOTIENT_BITS);
    default:
        return 1;
    }
}

void pipeline_issue(Pipeline *pipeline, uint64_t address, const RiscInstruction *instruction,
                    const uint64_t operands[2]) {
    Machine *machine = pipeline->machine;
    MachineState *state = &machine->state;
    state->clock += 1 + (address != pipeline->next_address ? pipeline->taken_branch : 0);
    pipeline->next_address = address + instruction->bytes;
    for (uint64_t half = address; half < pipeline->next_address; half += 2) {
        if (!icache_read(machine, (uint32_t)(half / LINE_BYTES), &pipeline->line)) {
            wait_for_port(state);
        }
    }
    for (size_t i = 0; i < sizeof instruction->reads / sizeof *instruction->reads; i++) {
        raise_peak(&state->clock, pipeline->ready[instruction->reads[i]]);
    }
    pipeline->ready[instruction->writes] =
        state->clock + latency(&machine->config, instruction->unit, operands);
    pipeline->ready[0] = 0;
    pipeline->loading = instruction->unit == UNIT_LOAD ? instruction->writes : 0;
}

void pipeline_access(Pipeline *pipeline, uint64_t address, bool writes, bool fresh) {
    Machine *machine = pipeline->machine;
    uint32_t cell = (uint32_t)(address / CELL_BYTES);
    while (!dcache_holds(machine, cell) && !dcache_promote(machine, cell)) {
        dcache_miss(machine, cell, fresh && machine->config.dcache_fresh == FRESH_CLEAR);
        wait_for_port(&machine->state);
    }
    *dcache_entry(machine, cell) |= writes ? DCACHE_DIRTY : 0;
    if (pipeline->loading != 0) {
        pipeline->ready[pipeline->loading] =
            machine->state.clock + 1 + machine->config.dcache_latency;
    }
}

void pipeline_write_device(Pipeline *pipeline) {
    memory_port_write(pipeline->machine, STALL_DEVICE, map_device(0), sizeof(Word));
    wait_for_port(&pipeline->machine->state);
}
