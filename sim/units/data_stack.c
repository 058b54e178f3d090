#include "sim/units/data_stack.h"

#include "sim/units/memory_port.h"

bool dstack_adjust(Machine *machine, Demand demand) {
    DataStack *stack = &machine->state.dstack;
    Counters *counters = &machine->state.counters;
    if (!has_time(machine)) {
        return false;
    }
    if (stack->depth < demand.need) {
        return trap_counting(machine, TRAP_UNDERFLOW, demand.need, stack->depth);
    }
    if (stack->depth + demand.growth > machine->config.dstack_limit) {
        return trap(machine, TRAP_DSTACK_FULL);
    }
    uint32_t capacity = machine->config.dstack_capacity;
    uint32_t room = capacity - demand.growth;
    uint32_t wanted = smaller(demand.need, room);
    uint32_t on_chip = stack->depth - stack->spilled;
    uint32_t words = smaller(LINE_WORDS, capacity / 2);
    if (on_chip >= wanted && on_chip <= room) {
        return true;
    }
    if (machine->state.dcache.used != 0) {
        return stall(machine, STALL_HEAP); /* the data cache has this clock */
    }
    if (on_chip < wanted) {
        words = smaller(words, smaller(stack->spilled, room - on_chip));
        stack->spilled -= words;
        counters->dstack_fills += words;
        return memory_port_read(machine, STALL_DSTACK, map_dstack(stack->spilled),
                                words * (uint32_t)sizeof(Word));
    }
    words = smaller(words, on_chip - wanted);
    machine->dstack_low = smaller(machine->dstack_low, stack->spilled);
    stack->spilled += words;
    counters->dstack_spills += words;
    return memory_port_write(machine, STALL_DSTACK, map_dstack(stack->spilled - words),
                             words * (uint32_t)sizeof(Word));
}
