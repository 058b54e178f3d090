#include "sim/units/caches.h"

void dcache_miss(Machine *machine, uint32_t cell) {
    MachineState *state = &machine->state;
    uint32_t *entry = dcache_entry(machine, cell);
    if (*entry & DCACHE_DIRTY) {
        *entry &= ~(uint32_t)DCACHE_DIRTY;
        state->counters.dcache_writebacks++;
    } else {
        *entry = dcache_clean_tag(cell);
        state->counters.dcache_misses++;
        dcache_note_visit(machine, cell);
    }
    memory_port_start(machine, STALL_DCACHE, LINE_BYTES);
    state->dcache.waited += state->port.remaining + 1;
}

bool icache_read(Machine *machine, uint32_t line, uint32_t *buffer) {
    if (*buffer == line + 1) {
        return true;
    }
    *buffer = line + 1;
    machine->state.counters.istack_lines_fetched++;
    if (icache_holds(machine, line)) {
        return true;
    }
    if (machine->config.icache_size != 0) {
        uint32_t *tag = &machine->icache_tags[line & machine->icache_mask];
        machine->icache_epoch += *tag != 0;
        *tag = line + 1;
    }
    machine->state.counters.icache_misses++;
    return memory_port_start(machine, STALL_ICACHE, LINE_BYTES);
}
