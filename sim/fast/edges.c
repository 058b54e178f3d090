#include "sim/fast/edges.h"

#include "sim/fast/observe.h"
#include "sim/units/data_stack.h"
#include "sim/units/instruction_stack.h"

/* Within these two depths no path can reach a limit of the machine, or run out of frames. */
static int64_t deepest(const FastEngine *engine) {
    return (int64_t)engine->machine->config.dstack_limit - MODEL_REACH - CAPTURED_MAX;
}

static int64_t longest(const FastEngine *engine) {
    return edges_least(engine->machine->config.istack_limit,
                       (int64_t)engine->slots + FRAMES_MAX - 4) -
           engine->longest_routine - INLINE_SLOTS - 1;
}

void edges_raise_peaks(FastEngine *engine, int64_t words, int64_t slots) {
    Counters *counters = &engine->machine->state.counters;
    raise_peak(&counters->dstack_peak_depth, (uint64_t)words);
    engine->most_words = edges_least((int64_t)counters->dstack_peak_depth, deepest(engine));
    engine->most_slots = longest(engine);
    if (!engine->has_pc) {
        raise_peak(&counters->istack_peak_depth, (uint64_t)slots);
        engine->most_slots = edges_least((int64_t)counters->istack_peak_depth, engine->most_slots);
    }
}

/* Slots that have been discarded need not come back. */
HOT void fill_istack(FastEngine *engine, uint32_t depth, int64_t clock) {
    MachineState *state = &engine->machine->state;
    InstructionStack *stack = &state->istack;
    stack->spilled = smaller(stack->spilled, depth);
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
    uint32_t on_chip = depth - stack->spilled;
    while (on_chip < arrival->need) {
        uint32_t words =
            smaller(engine->line_words, smaller(stack->spilled, arrival->room - on_chip));
        stack->spilled -= words;
        on_chip += words;
        counters->dstack_fills += words;
        port_move(engine, STALL_DSTACK, arrival->clock, words * CODES_PER_WORD);
    }
    while (on_chip > arrival->room) {
        uint32_t words = smaller(engine->line_words, on_chip - arrival->need);
        machine->dstack_low = smaller(machine->dstack_low, stack->spilled);
        stack->spilled += words;
        on_chip -= words;
        counters->dstack_spills += words;
        port_move(engine, STALL_DSTACK, arrival->clock, words * CODES_PER_WORD);
    }
}

/* `start` is the depth of the data stack when the block began. */
HOT void arrive(FastEngine *engine, int64_t start, const Arrival *arrival) {
    int64_t words = start + arrival->depth;
    int64_t slots = engine->istack_depth + arrival->istack_depth;
    if (!LIKELY(words <= engine->most_words && slots <= engine->most_slots)) {
        edges_raise_peaks(engine, words, slots);
    }
    if (slots - ISTACK_WINDOW < engine->machine->state.istack.spilled) {
        fill_istack(engine, (uint32_t)slots, arrival->clock);
    }
    prepare_dstack(engine, (uint32_t)words, arrival);
}

void edges_arrive(FastEngine *engine, const Arrival *arrival) {
    arrive(engine, engine->top - engine->machine->dstack, arrival);
    edges_find(engine);
}

void edges_catch_up(FastEngine *engine, const Exit *exit) {
    if (engine->observer != NULL) {
        observe_catch_up(engine, exit);
        return;
    }
    /* Those before the first that meets an edge need nothing. */
    const Arrival *arrivals[2 * PATH_MAX_STEPS + 2];
    const Arrival *arrival = exit->arrival;
    size_t count = 0;
    size_t wanted = 0;
    for (size_t left = (size_t)(exit->arrivals - exit_arrivals_done(engine, exit)); left != 0;
         left--) {
        arrivals[count++] = arrival;
        wanted = room_fits(engine->room, arrival->extent) ? wanted : count;
        arrival = arrival->before;
    }
    engine->arrivals_done = exit->arrivals;
    if (wanted != 0) {
        int64_t start = engine->top - engine->machine->dstack;
        do {
            arrive(engine, start, arrivals[--wanted]);
        } while (wanted != 0);
        edges_find(engine);
    }
}

bool edges_settle(FastEngine *engine) {
    InstructionStack *stack = &engine->machine->state.istack;
    int64_t words = engine->top - engine->machine->dstack;
    stack->spilled = smaller(stack->spilled, (uint32_t)engine->istack_depth);
    edges_raise_peaks(engine, words, engine->istack_depth);
    edges_find(engine);
    return words <= engine->most_words && engine->istack_depth <= engine->most_slots;
}

bool edges_take_exit(FastEngine *engine, Exit *exit) {
    edges_catch_up(engine, exit);
    bool clear = room_fits(engine->room, exit->end);
    engine->top = exit_take(engine, exit, engine->top);
    observe_exit(engine, exit);
    return clear || edges_settle(engine);
}
