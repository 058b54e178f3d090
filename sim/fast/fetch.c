#include "sim/fast/fetch.h"

#include "sim/units/instruction_stack.h"

FetchCost fetch_cost(const Machine *machine, uint32_t routine) {
    uint32_t chunk = istack_chunk(&machine->config);
    uint32_t end = routine + header_length(machine->image->code[routine]) + 1;
    /* One piece is in the call's own clock. */
    FetchCost cost = {0, icache_latency(&machine->config) - 1};
    for (uint32_t next = routine; next < end; cost.lines++) {
        uint32_t words = smaller((next / LINE_CODES + 1) * LINE_CODES, end) - next;
        cost.stalls += (words + chunk - 1) / chunk;
        next += words;
    }
    return cost;
}

HOT void read_missing_line(FastEngine *engine, uint32_t line, int64_t clock) {
    if (!icache_bring(engine->machine, line)) {
        engine->machine->state.counters.icache_misses++;
        port_wait(engine, STALL_ICACHE, clock, engine->line_clocks);
    }
}

void fetch_missing_line(FastEngine *engine, uint32_t line, int64_t clock) {
    read_missing_line(engine, line, clock);
}

void fetch_return_addresses(FastEngine *engine, int64_t clock) {
    Machine *machine = engine->machine;
    ProgramCounter *pc = &machine->state.pc;
    while (pc->returns < pc->spilled) {
        uint32_t words = smaller(engine->chunk, pc->spilled);
        pc->spilled -= words;
        machine->state.counters.istack_fills += words;
        port_move(engine, STALL_ISTACK, clock, words);
    }
    while (pc->returns - pc->spilled > machine->config.istack_capacity) {
        pc->spilled += engine->chunk;
        machine->state.counters.istack_spills += engine->chunk;
        port_move(engine, STALL_ISTACK, clock, engine->chunk);
    }
}

bool fetch_routine(FastEngine *engine, Call call) {
    Machine *machine = engine->machine;
    MachineState *state = &machine->state;
    uint64_t epoch = machine->icache_epoch;
    uint32_t length = header_length(machine->image->code[call.routine]);
    uint32_t end = call.routine + 1 + length;
    int64_t clock = call.clock + (int64_t)engine->icache_latency;
    int64_t shifting = shift_stalls(engine, call.slots);
    fetch_open_ring(engine, call.routine, call.base);
    for (uint32_t next = call.routine; next < end; shifting = 0) {
        uint32_t line = next / LINE_CODES;
        if (!icache_holds(machine, line)) {
            read_missing_line(engine, line, clock);
        }
        clock += shifting;
        for (uint32_t stop = smaller((line + 1) * LINE_CODES, end); next < stop; clock++) {
            next = smaller(stop, next + engine->chunk);
            uint32_t depth = call.base + (next - call.routine - 1);
            while (depth - state->istack.spilled > machine->config.istack_capacity) {
                edges_spill_istack(engine, clock);
            }
        }
    }
    if (call.base + length > engine->istack_ceiling || call.base <= engine->istack_floor) {
        raise_peak(&state->counters.istack_peak_depth, call.base + length);
        edges_find(engine);
    }
    return machine->icache_epoch == epoch && machine->config.icache_size != 0;
}

void fetch_carefully(FastEngine *engine, const Operation *operation) {
    Machine *machine = engine->machine;
    Exit *exit = operation->exit;
    engine_catch_up(engine, operation);
    engine->arrivals_done = exit->arrivals;
    uint32_t base = (uint32_t)(engine->istack_depth + operation->mark);
    if (exit->epoch == machine->icache_epoch && room_fits(engine->room, exit->extent)) {
        fetch_open_ring(engine, (uint32_t)operation->floor, base);
        return;
    }
    machine->state.istack.spilled = smaller(machine->state.istack.spilled, base);
    Call call = {(uint32_t)operation->floor, base,
                 (uint32_t)(exit->istack_change - operation->mark), (int32_t)exit->cycles};
    if (fetch_routine(engine, call)) {
        exit->epoch = machine->icache_epoch;
    }
}
