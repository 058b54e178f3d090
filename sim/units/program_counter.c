#include "sim/units/program_counter.h"

#include "sim/units/caches.h"
#include "sim/units/instruction_stack.h"

bool pc_prepare(Machine *machine, uint32_t address) {
    ProgramCounter *pc = &machine->state.pc;
    Counters *counters = &machine->state.counters;
    uint32_t words = istack_chunk(&machine->config);
    if (pc->returns < pc->spilled) {
        words = smaller(words, pc->spilled);
        pc->spilled -= words;
        counters->istack_fills += words;
        return memory_port_read(machine, STALL_ISTACK, map_istack(pc->spilled),
                                words * (uint32_t)sizeof(Code));
    }
    if (pc->returns - pc->spilled > machine->config.istack_capacity) {
        pc->spilled += words;
        counters->istack_spills += words;
        return memory_port_write(machine, STALL_ISTACK, map_istack(pc->spilled - words),
                                 words * (uint32_t)sizeof(Code));
    }
    if (pc->jumps != 0) {
        pc->jumps--;
        return stall(machine, STALL_JUMP);
    }
    uint32_t line = address / LINE_CODES;
    bool in_order = pc->line == line + 2; /* execution moves down */
    return address == 0 || (in_order ? icache_read : icache_seek)(machine, line, &pc->line);
}

void pc_transfer(Machine *machine, Transfer transfer) {
    ProgramCounter *pc = &machine->state.pc;
    if (transfer.calls) {
        pc->returns += (uint32_t)!transfer.ends + (uint32_t)transfer.checks;
        raise_peak(&machine->state.counters.istack_peak_depth, pc->returns);
    } else if (transfer.ends && pc->returns != 0) {
        pc->returns--;
        pc->jumps++;
    }
    pc->jumps += transfer.jumps && !transfer.ends;
}

void pc_check_done(Machine *machine) {
    machine->state.pc.returns -= machine->state.pc.returns != 0;
}

void pc_unwind(Machine *machine, uint32_t depth) {
    ProgramCounter *pc = &machine->state.pc;
    uint32_t returns = pc->returns;
    for (uint32_t top = machine->state.istack.depth; pc->returns != 0; pc->returns--) {
        top -= machine_run_length(machine, top - 1);
        if (top < depth) {
            break;
        }
    }
    pc->spilled = smaller(pc->spilled, pc->returns + 1);
    pc->jumps += 1 + (returns - pc->returns) / machine->config.istack_shift;
}
