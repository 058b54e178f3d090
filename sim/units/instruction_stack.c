#include "sim/units/instruction_stack.h"

#include "sim/units/caches.h"
#include "sim/units/program_counter.h"

bool istack_fill(Machine *machine) {
    InstructionStack *stack = &machine->state.istack;
    uint32_t words = smaller(istack_chunk(&machine->config), stack->spilled);
    stack->spilled -= words;
    stack->ring_routine = stack->ring_base = 0;
    machine->state.counters.istack_fills += words;
    return memory_port_read(machine, STALL_ISTACK, map_istack(stack->spilled),
                            words * (uint32_t)sizeof(Code));
}

bool istack_spill(Machine *machine) {
    InstructionStack *stack = &machine->state.istack;
    uint32_t words = istack_chunk(&machine->config);
    machine->istack_low = smaller(machine->istack_low, stack->spilled);
    stack->spilled += words;
    if (stack->spilled > stack->ring_base) {
        stack->ring_routine = stack->ring_base = 0;
    }
    machine->state.counters.istack_spills += words;
    return memory_port_write(machine, STALL_ISTACK, map_istack(stack->spilled - words),
                             words * (uint32_t)sizeof(Code));
}

void istack_store(Machine *machine, uint32_t index, uint32_t address, uint32_t count) {
    uint32_t *origins = &machine->origins[index];
    memcpy(&machine->istack[index], &machine->image->code[address], count * sizeof(Code));
    for (uint32_t i = 0; i < count; i++) {
        origins[i] = address + i;
    }
}

void istack_enter(Machine *machine, uint32_t routine, Code waiting) {
    MachineState *state = &machine->state;
    InstructionStack *stack = &state->istack;
    uint32_t length = header_length(machine->image->code[routine]);
    if (waiting != 0) {
        machine->istack[stack->depth] = waiting;
        machine->origins[stack->depth++] = state->sequencer.origin;
    }
    if (machine->config.control == CONTROL_PC) {
        /* The slots then only record what the return addresses stand for, and cost nothing. */
        istack_store(machine, stack->depth, routine + 1, length);
        stack->depth += length;
        pc_transfer(machine, (Transfer){.ends = length == 0}); /* an empty routine just returns */
    } else {
        stack->ring_routine = routine;
        stack->ring_base = stack->depth;
        stack->fetch_next = routine;
        stack->fetch_end = routine + 1 + length;
    }
}

void istack_begin_turn(Machine *machine) {
    InstructionStack *stack = &machine->state.istack;
    uint32_t length = header_length(machine->image->code[stack->ring_routine]);
    stack->turning = stack->ring_base + length - stack->depth;
    machine->state.counters.istack_ring_turns++;
}

static bool turn(Machine *machine) {
    InstructionStack *stack = &machine->state.istack;
    uint32_t words = smaller(stack->turning, machine->config.istack_shift);
    stack->depth += words;
    stack->turning -= words;
    raise_peak(&machine->state.counters.istack_peak_depth, stack->depth);
    return stack->turning == 0 || stall(machine, STALL_FETCH);
}

bool istack_fetch(Machine *machine) {
    InstructionStack *stack = &machine->state.istack;
    if (stack->fetch_end == 0) {
        return machine->config.control == CONTROL_PC || turn(machine);
    }
    uint32_t line = stack->fetch_next / LINE_CODES;
    if (!icache_read(machine, line, &stack->fetch_line)) {
        return false;
    }
    uint32_t end = smaller(smaller((line + 1) * LINE_CODES, stack->fetch_end),
                           stack->fetch_next + istack_chunk(&machine->config));
    uint32_t start =
        stack->fetch_next + (code_opcode(machine->image->code[stack->fetch_next]) == OP_HEADER);
    if (stack->depth - stack->spilled + (end - start) > machine->config.istack_capacity) {
        return istack_spill(machine);
    }
    istack_store(machine, stack->depth, start, end - start);
    stack->depth += end - start;
    stack->fetch_next = end;
    raise_peak(&machine->state.counters.istack_peak_depth, stack->depth);
    if (end < stack->fetch_end) {
        return stall(machine, STALL_FETCH);
    }
    stack->fetch_next = stack->fetch_end = stack->fetch_line = 0;
    return true;
}
