#include "sim/fast/edges.h"

#include "sim/fast/observe.h"
#include "sim/units/data_stack.h"
#include "sim/units/instruction_stack.h"

enum { CODES_PER_WORD = sizeof(Word) / sizeof(Code) };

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

HOT void find_dstack_edges(FastEngine *engine) {
    const Machine *machine = engine->machine;
    const MachineState *state = &machine->state;
    int64_t ceiling = least((int64_t)state->dstack.spilled + machine->config.dstack_capacity,
                            (int64_t)state->counters.dstack_peak_depth);
    engine->floor = (intptr_t)(machine->dstack + state->dstack.spilled);
    engine->ceiling = (intptr_t)machine->dstack +
                      (intptr_t)(least(ceiling, deepest(engine)) * (int64_t)sizeof(Word));
}

/* With a program counter the slots only record what the return addresses stand for. */
HOT void find_istack_edges(FastEngine *engine) {
    const MachineState *state = &engine->machine->state;
    int64_t ceiling =
        least((int64_t)state->istack.spilled + engine->machine->config.istack_capacity,
              (int64_t)state->counters.istack_peak_depth);
    engine->istack_floor = state->istack.spilled != 0 ? (int64_t)state->istack.spilled : INT32_MIN;
    engine->istack_ceiling = engine->has_pc ? longest(engine) : least(ceiling, longest(engine));
}

void edges_find(FastEngine *engine) {
    find_dstack_edges(engine);
    find_istack_edges(engine);
    edges_measure_room(engine);
}

/* The stacks have come to these depths. Slots that were discarded need not come back. */
HOT void note_depths(FastEngine *engine, uint32_t words, uint32_t slots) {
    MachineState *state = &engine->machine->state;
    raise_peak(&state->counters.dstack_peak_depth, words);
    raise_peak(&state->counters.istack_peak_depth, engine->has_pc ? 0 : slots);
    state->istack.spilled = smaller(state->istack.spilled, slots);
}

void edges_spill_istack(FastEngine *engine, int64_t clock) {
    Machine *machine = engine->machine;
    InstructionStack *stack = &machine->state.istack;
    machine->istack_low = smaller(machine->istack_low, stack->spilled);
    stack->spilled += engine->chunk;
    if (stack->spilled > stack->ring_base) {
        stack->ring_routine = stack->ring_base = 0;
    }
    machine->state.counters.istack_spills += engine->chunk;
    port_move(engine, STALL_ISTACK, clock, engine->chunk);
}

HOT void prepare_istack(FastEngine *engine, uint32_t depth, int64_t clock) {
    MachineState *state = &engine->machine->state;
    InstructionStack *stack = &state->istack;
    while (depth - stack->spilled < ISTACK_WINDOW && stack->spilled != 0) {
        uint32_t words = smaller(engine->chunk, stack->spilled);
        stack->spilled -= words;
        stack->ring_routine = stack->ring_base = 0;
        state->counters.istack_fills += words;
        port_move(engine, STALL_ISTACK, clock, words);
    }
}

HOT void prepare_dstack(FastEngine *engine, uint32_t depth, const Arrival *arrival) {
    Machine *machine = engine->machine;
    DataStack *stack = &machine->state.dstack;
    Counters *counters = &machine->state.counters;
    uint32_t room = machine->config.dstack_capacity - arrival->growth;
    uint32_t line = smaller(LINE_WORDS, machine->config.dstack_capacity / 2);
    for (uint32_t on_chip = depth - stack->spilled; on_chip < arrival->need;) {
        uint32_t words = smaller(line, smaller(stack->spilled, room - on_chip));
        stack->spilled -= words;
        on_chip += words;
        counters->dstack_fills += words;
        port_move(engine, STALL_DSTACK, arrival->clock, words * CODES_PER_WORD);
    }
    for (uint32_t on_chip = depth - stack->spilled; on_chip > room;) {
        uint32_t words = smaller(line, on_chip - arrival->need);
        machine->dstack_low = smaller(machine->dstack_low, stack->spilled);
        stack->spilled += words;
        on_chip -= words;
        counters->dstack_spills += words;
        port_move(engine, STALL_DSTACK, arrival->clock, words * CODES_PER_WORD);
    }
}

void edges_arrive(FastEngine *engine, const Arrival *arrival) {
    uint32_t words = (uint32_t)(engine->top - engine->machine->dstack + arrival->depth);
    uint32_t slots = (uint32_t)(engine->istack_depth + arrival->istack_depth);
    note_depths(engine, words, slots);
    prepare_istack(engine, slots, arrival->clock);
    prepare_dstack(engine, words, arrival);
    edges_find(engine);
}

/* The earliest of the `count` arrivals up to `last` that meets an edge, or NULL. */
HOT const Arrival *first_at_edge(const FastEngine *engine, const Arrival *last, int32_t count) {
    const Arrival *found = NULL;
    for (; count > 0; count--, last = last->before) {
        found = room_fits(engine->room, last->extent) ? found : last;
    }
    return found;
}

void edges_catch_up(FastEngine *engine, const Exit *exit) {
    if (engine->observer != NULL) {
        observe_catch_up(engine, exit);
        return;
    }
    int32_t done = exit_arrivals_done(engine, exit);
    for (const Arrival *arrival;
         (arrival = first_at_edge(engine, exit->arrival, exit->arrivals - done)) != NULL;) {
        edges_arrive(engine, arrival);
        done = arrival->number + 1;
    }
    engine->arrivals_done = exit->arrivals;
}

bool edges_settle(FastEngine *engine) {
    int64_t words = engine->top - engine->machine->dstack;
    note_depths(engine, (uint32_t)words, (uint32_t)engine->istack_depth);
    edges_find(engine);
    return words <= deepest(engine) && engine->istack_depth <= longest(engine);
}

bool edges_take_exit(FastEngine *engine, Exit *exit) {
    edges_catch_up(engine, exit);
    bool clear = room_fits(engine->room, exit->end);
    engine->top = exit_take(engine, exit, engine->top);
    observe_exit(engine, exit);
    return clear || edges_settle(engine);
}
