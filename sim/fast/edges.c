#include "sim/fast/edges.h"

#include "sim/units/data_stack.h"
#include "sim/units/instruction_stack.h"

static int64_t least(int64_t one, int64_t other) {
    return one < other ? one : other;
}

/* Within these two depths no path can reach a limit of the machine, or run out of frames. */
static int64_t deepest(const FastEngine *engine) {
    return (int64_t)engine->machine->config.dstack_limit - MODEL_REACH - CAPTURED_MAX;
}

static int64_t longest(const FastEngine *engine) {
    return least(engine->machine->config.istack_limit, (int64_t)engine->slots + FRAMES_MAX - 4) -
           engine->longest_routine - INLINE_SLOTS - 1;
}

static void find_dstack_edges(FastEngine *engine) {
    const Machine *machine = engine->machine;
    const MachineState *state = &machine->state;
    int64_t ceiling = least((int64_t)state->dstack.spilled + machine->config.dstack_capacity,
                            (int64_t)state->counters.dstack_peak_depth);
    engine->floor = (intptr_t)(machine->dstack + state->dstack.spilled);
    engine->ceiling =
        (intptr_t)machine->dstack + least(ceiling, deepest(engine)) * (int64_t)sizeof(Word);
}

static void find_istack_edges(FastEngine *engine) {
    const MachineState *state = &engine->machine->state;
    const Config *config = &engine->machine->config;
    engine->istack_floor = state->istack.spilled != 0 ? (int64_t)state->istack.spilled : INT32_MIN;
    if (config->control == CONTROL_PC) {
        engine->istack_floor = INT32_MAX; /* every instruction may read a line */
    }
    engine->istack_ceiling = least(least((int64_t)state->istack.spilled + config->istack_capacity,
                                         (int64_t)state->counters.istack_peak_depth),
                                   longest(engine));
}

bool edges_find(FastEngine *engine) {
    const MachineState *state = &engine->machine->state;
    find_dstack_edges(engine);
    find_istack_edges(engine);
    return state->dstack.depth <= deepest(engine) && state->istack.depth <= longest(engine);
}

bool edges_is_resident(const Machine *machine, uint32_t routine) {
    uint32_t last = (routine + header_length(machine->image->code[routine])) / LINE_CODES;
    uint32_t line = routine / LINE_CODES;
    while (line <= last && icache_holds(machine, line)) {
        line++;
    }
    return line > last;
}

bool edges_renew_epoch(const Machine *machine, Exit *exit) {
    for (const Step *call = exit->last_call; call != NULL; call = call->call_before) {
        if (!edges_is_resident(machine, call->callee)) {
            return false;
        }
    }
    exit->epoch = machine->icache_epoch;
    return true;
}

/* If all that the path touches fits on chip with a line to spare, the stack moves whole lines in
 * one direction only: just as it would for a single instruction with the path's demand. */
static bool cross_dstack(FastEngine *engine, const Exit *exit, const Word *top) {
    Machine *machine = engine->machine;
    Demand demand = {(uint32_t)-exit->low / sizeof(Word), (uint32_t)exit->high / sizeof(Word)};
    uint32_t depth = (uint32_t)(top - machine->dstack);
    if (demand.need + demand.growth + LINE_WORDS > machine->config.dstack_capacity ||
        depth + demand.growth > deepest(engine)) {
        return false;
    }
    machine->state.dstack.depth = depth;
    while (!dstack_prepare(machine, demand)) {
        edges_absorb(engine);
    }
    raise_peak(&machine->state.counters.dstack_peak_depth, depth + demand.growth);
    find_dstack_edges(engine);
    return true;
}

/* Makes the fills of the steps up to the path's first call. A fill breaks the ring, so the path
 * must not count on that call turning it. */
static bool fill_istack(FastEngine *engine, const Exit *exit) {
    Machine *machine = engine->machine;
    const Step *step = exit->last;
    for (const Step *call = exit->last_call; call != NULL; call = call->call_before) {
        step = call;
    }
    if (exit->last_call != NULL && step->held) {
        return false;
    }
    uint32_t slots[PATH_MAX_STEPS];
    uint32_t count = 0;
    for (; step != NULL; step = step->before) {
        slots[count++] = step->slots;
    }
    machine->state.istack.depth = (uint32_t)engine->istack_depth;
    while (count != 0) {
        while (!istack_prepare(machine)) {
            edges_absorb(engine);
        }
        istack_shift_out(machine, slots[--count]);
    }
    find_istack_edges(engine);
    return engine->istack_depth + exit->istack_low >= engine->istack_floor &&
           engine->istack_depth + exit->istack_high <= engine->istack_ceiling;
}

/* If the path's slots fit on chip with a chunk to spare, none that it spills has to come back. */
static bool spill_istack(FastEngine *engine, const Exit *exit) {
    Machine *machine = engine->machine;
    uint32_t capacity = machine->config.istack_capacity;
    int64_t high = engine->istack_depth + exit->istack_high;
    if ((uint32_t)(exit->istack_high - exit->istack_low) + LINE_CODES > capacity ||
        high > longest(engine)) {
        return false;
    }
    while (high > machine->state.istack.spilled + capacity) {
        istack_spill(machine);
        edges_absorb(engine);
    }
    raise_peak(&machine->state.counters.istack_peak_depth, (uint64_t)high);
    find_istack_edges(engine);
    return true;
}

bool edges_cross(FastEngine *engine, Exit *exit, const Word *top) {
    Machine *machine = engine->machine;
    if (machine->config.control == CONTROL_PC || engine->replaying ||
        (exit->epoch < machine->icache_epoch && !edges_renew_epoch(machine, exit))) {
        return false;
    }
    /* The order of the transactions matters only if the write buffer has been in use. */
    machine->state.clock = engine_clock(engine) - (uint64_t)(engine->entered - engine->budget) + 1;
    if (memory_port_backlog(&machine->state) != 0) {
        return exit_is_clear(engine, exit, top);
    }
    if (!exit_is_within_dstack(engine, exit, top) && !cross_dstack(engine, exit, top)) {
        return false;
    }
    if (engine->istack_depth + exit->istack_low < engine->istack_floor) {
        return fill_istack(engine, exit);
    }
    return engine->istack_depth + exit->istack_high <= engine->istack_ceiling ||
           spill_istack(engine, exit);
}
