#include "sim/fast/fetch.h"

#include "sim/fast/observe.h"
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

void fetch_missing_line(FastEngine *engine, uint32_t line, int64_t clock) {
    if (!icache_bring(engine->machine, line)) {
        engine->machine->state.counters.icache_misses++;
        port_wait(engine, STALL_ICACHE, clock, engine->line_clocks);
    }
}

void fetch_return_addresses(FastEngine *engine, int64_t clock) {
    Machine *machine = engine->machine;
    ProgramCounter *pc = &machine->state.pc;
    while (pc->returns < pc->spilled) {
        uint32_t words = smaller(engine->chunk, pc->spilled);
        pc->spilled -= words;
        machine->state.counters.istack_fills += words;
        machine->state.counters.memory_transactions++;
        port_wait(engine, STALL_ISTACK, clock, engine->port_clocks[words]);
    }
    while (pc->returns - pc->spilled > machine->config.istack_capacity) {
        pc->spilled += engine->chunk;
        machine->state.counters.istack_spills += engine->chunk;
        machine->state.counters.memory_transactions++;
        port_wait(engine, STALL_ISTACK, clock, engine->port_clocks[engine->chunk]);
    }
}

/* `b` is its fixed clocks, and `mode` is set if it leaves the line that it held. */
void fetch_next_line_carefully(FastEngine *engine, const Operation *operation) {
    MachineState *state = &engine->machine->state;
    engine_catch_up(engine, operation);
    raise_peak(&state->counters.istack_peak_depth, state->pc.returns);
    fetch_return_addresses(engine, operation->exit->cycles);
    if (operation->mode && !icache_holds(engine->machine, operation->line)) {
        fetch_missing_line(engine, operation->line, operation->exit->cycles + operation->b);
    }
}

/* The clocks after the call's first in which it comes to shift in the piece with word `next`. */
static int64_t clocks_before(const FastEngine *engine, Call call, uint32_t next) {
    int64_t clocks = engine->icache_latency + shift_stalls(engine, call.slots);
    for (uint32_t word = call.routine;; clocks++) {
        word = smaller((word / LINE_CODES + 1) * LINE_CODES, word + engine->chunk);
        if (word > next) {
            return clocks;
        }
    }
}

/* Only a call's first transaction can find the write buffer busy, so only its clock matters. */
static void wait_for_port(FastEngine *engine, Call call, uint32_t missing, uint32_t overflowing) {
    bool misses_first = missing <= overflowing;
    int64_t clocks = missing == call.routine
                         ? engine->icache_latency
                         : clocks_before(engine, call, smaller(missing, overflowing));
    port_wait(engine, misses_first ? STALL_ICACHE : STALL_ISTACK, call.clock + clocks, 0);
}

/* Makes room for `excess` more slots. Any wait for the write buffer has been charged. */
HOT void spill_for_routine(FastEngine *engine, int64_t excess) {
    Machine *machine = engine->machine;
    InstructionStack *stack = &machine->state.istack;
    Counters *counters = &machine->state.counters;
    for (; excess > 0; excess -= engine->chunk) {
        machine->istack_low = smaller(machine->istack_low, stack->spilled);
        stack->spilled += engine->chunk;
        if (stack->spilled > stack->ring_base) {
            stack->ring_routine = stack->ring_base = 0;
        }
        counters->istack_spills += engine->chunk;
        counters->memory_transactions++;
        charge(engine, STALL_ISTACK, engine->port_clocks[engine->chunk]);
    }
}

HOT bool read_routine(FastEngine *engine, Call call) {
    Machine *machine = engine->machine;
    MachineState *state = &machine->state;
    uint64_t epoch = machine->icache_epoch;
    uint32_t length = header_length(machine->image->code[call.routine]);
    uint32_t missing = UINT32_MAX; /* the first word that is read from memory */
    uint32_t misses = 0;
    for (uint32_t line = call.routine / LINE_CODES; line * LINE_CODES <= call.routine + length;
         line++) {
        if (!icache_holds(machine, line) && !icache_bring(machine, line)) {
            missing = smaller(missing, line * LINE_CODES);
            misses++;
        }
    }
    int64_t depth = call.base + length;
    int64_t excess = depth - state->istack.spilled - engine->slot_capacity;
    if (state->port.free_at > engine_clock(engine) + (uint64_t)call.clock &&
        (misses != 0 || excess > 0)) {
        /* A waiting word may overflow by itself, in the clock of the routine's header. */
        uint32_t overflowing =
            excess > 0 ? call.routine + (uint32_t)(length + 1 - edges_least(excess, length + 1))
                       : UINT32_MAX;
        wait_for_port(engine, call, missing < call.routine ? call.routine : missing, overflowing);
    }
    state->counters.icache_misses += misses;
    charge(engine, STALL_ICACHE, (int64_t)misses * engine->line_clocks);
    fetch_open_ring(engine, call.routine, call.base);
    spill_for_routine(engine, excess);
    if (!LIKELY(depth <= engine->most_slots)) {
        edges_raise_peaks(engine, 0, depth);
    }
    return machine->icache_epoch == epoch && machine->config.icache_size != 0;
}

bool fetch_routine(FastEngine *engine, Call call) {
    return read_routine(engine, call);
}

void fetch_carefully(FastEngine *engine, const Operation *operation) {
    Machine *machine = engine->machine;
    Exit *exit = operation->exit;
    bool fits = room_fits(engine->room, exit->extent);
    if (engine->observer != NULL) {
        observe_catch_up(engine, exit);
        if (exit->epoch == machine->icache_epoch && fits) {
            fetch_open_ring(engine, (uint32_t)operation->floor,
                            engine->istack_depth + operation->mark);
            return;
        }
    } else if (!room_fits(engine->room, exit->issue)) {
        edges_cross(engine, exit);
    }
    engine->arrivals_done = exit->arrivals;
    uint32_t base = (uint32_t)(engine->istack_depth + operation->mark);
    machine->state.istack.spilled = smaller(machine->state.istack.spilled, base);
    Call call = {(uint32_t)operation->floor, base,
                 (uint32_t)(exit->istack_change - operation->mark), (int32_t)exit->cycles};
    if (read_routine(engine, call)) {
        exit->epoch = machine->icache_epoch;
    }
    if (!fits) {
        edges_find(engine);
    }
}
