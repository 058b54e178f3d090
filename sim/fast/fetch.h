/* Reading code: a call's whole routine into the instruction stack, or with control=pc a line at a
 * time. A direct call's clocks on a hit are among its path's fixed ones. */
#ifndef RONDO_SIM_FAST_FETCH_H
#define RONDO_SIM_FAST_FETCH_H

#include "sim/fast/edges.h"

/* What a call costs when its routine is in the icache. */
typedef struct {
    uint32_t lines;
    uint32_t stalls;
} FetchCost;

FetchCost fetch_cost(const Machine *machine, uint32_t routine);

typedef struct {
    uint32_t routine;
    uint32_t base;  /* the slots beneath the routine */
    uint32_t slots; /* that leave with the call */
    int32_t clock;  /* the fixed clocks that come before the call's own */
} Call;

/* Charges a call's misses and spills, after which the edges must be found again. True if the
 * routine is now whole in the icache's first way.
 */
bool fetch_routine(FastEngine *engine, Call call);

/* A DO_FETCH that meets an edge, or may miss. */
void fetch_carefully(FastEngine *engine, const Operation *operation);

/* A DO_NEXT_LINE that may spill, fill or miss. */
void fetch_next_line_carefully(FastEngine *engine, const Operation *operation);

/* These are for a program counter. Each takes the path's fixed clocks so far. */
void fetch_missing_line(FastEngine *engine, uint32_t line, int64_t clock);
void fetch_return_addresses(FastEngine *engine, int64_t clock);

HOT void fetch_open_ring(FastEngine *engine, uint32_t routine, int64_t base) {
    InstructionStack *stack = &engine->machine->state.istack;
    stack->ring_routine = routine;
    stack->ring_base = (uint32_t)base;
}

HOT bool fetch_is_in_ring(const FastEngine *engine, uint32_t routine, int64_t base) {
    const InstructionStack *stack = &engine->machine->state.istack;
    return stack->ring_routine == routine && stack->ring_base == base;
}

HOT bool do_fetch(FastEngine *engine, const Operation *operation) {
    if (LIKELY(room_fits(engine->room, operation->extent) &&
               operation->exit->epoch == engine->machine->icache_epoch)) {
        fetch_open_ring(engine, (uint32_t)operation->floor, engine->istack_depth + operation->mark);
    } else {
        fetch_carefully(engine, operation);
    }
    return true;
}

/* Charges the misses of a routine of so many lines, on a machine with no icache. */
HOT void fetch_all_from_memory(FastEngine *engine, uint32_t lines, int64_t clock) {
    engine->machine->state.counters.icache_misses += lines;
    port_wait(engine, STALL_ICACHE, clock, (int64_t)lines * engine->line_clocks);
}

HOT bool do_fetch_uncached(FastEngine *engine, const Operation *operation) {
    if (LIKELY(room_fits(engine->room, operation->extent))) {
        fetch_open_ring(engine, (uint32_t)operation->floor, engine->istack_depth + operation->mark);
        fetch_all_from_memory(engine, operation->exit->call_lines, operation->exit->cycles);
    } else {
        fetch_carefully(engine, operation);
    }
    return true;
}

/* pc_transfer, for `returns` more return addresses and `jumps` more clocks. A return with no
 * address to go to is the end of the run. */
HOT void fetch_transfer(FastEngine *engine, int32_t returns, uint32_t jumps) {
    MachineState *state = &engine->machine->state;
    uint32_t pending = state->pc.returns + (uint32_t)returns;
    if (LIKELY(pending != UINT32_MAX)) {
        state->pc.returns = pending;
        state->pc.jumps += jumps;
        raise_peak(&state->counters.istack_peak_depth, pending);
    }
}

/* pc_prepare. */
HOT void fetch_line(FastEngine *engine, uint32_t line, const int64_t *clock) {
    Machine *machine = engine->machine;
    ProgramCounter *pc = &machine->state.pc;
    if (!LIKELY(pc->returns - pc->spilled <= machine->config.istack_capacity)) {
        fetch_return_addresses(engine, *clock);
    }
    charge(engine, STALL_JUMP, pc->jumps);
    pc->jumps = 0;
    if (pc->line != line + 1) {
        charge(engine, STALL_FETCH, pc->line == line + 2 ? 0 : engine->icache_latency);
        pc->line = line + 1;
        machine->state.counters.istack_lines_fetched++;
        if (!LIKELY(icache_holds(machine, line))) {
            fetch_missing_line(engine, line, *clock);
        }
    }
}

HOT bool do_transfer(FastEngine *engine, const Operation *operation) {
    fetch_transfer(engine, operation->a, (uint32_t)operation->b);
    return true;
}

HOT bool do_first_line(FastEngine *engine, const Operation *operation) {
    fetch_line(engine, operation->line, &operation->exit->cycles);
    return true;
}

/* Within a path the clocks of a jump and of a hit are fixed, and a return has an address. */
HOT bool do_next_line(FastEngine *engine, const Operation *operation) {
    Machine *machine = engine->machine;
    ProgramCounter *pc = &machine->state.pc;
    pc->returns = (uint32_t)((int64_t)pc->returns + operation->a);
    pc->line = operation->line + 1;
    if (!LIKELY(pc->returns - pc->spilled <= machine->config.istack_capacity &&
                pc->returns <= machine->state.counters.istack_peak_depth &&
                icache_holds(machine, operation->line))) {
        fetch_next_line_carefully(engine, operation);
    }
    return true;
}

#endif
