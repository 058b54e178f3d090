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

/* The stacks' `spilled` as a crossing is worked out. */
typedef struct {
    uint32_t words;
    uint32_t slots;
} Spilled;

static uint32_t add_transaction(const FastEngine *engine, Crossing *crossing,
                                const Arrival *arrival, Stall cause, uint32_t codes) {
    if (crossing->transactions++ == 0) {
        crossing->first_clock = (uint32_t)arrival->clock;
        crossing->first_cause = (uint8_t)cause;
    }
    return engine->port_clocks[codes];
}

/* istack_prepare. Slots that have been discarded need not come back. */
static void plan_istack(const FastEngine *engine, const Arrival *arrival, Spilled *spilled,
                        Crossing *crossing) {
    uint32_t depth = (uint32_t)(engine->istack_depth + arrival->istack_depth);
    spilled->slots = smaller(spilled->slots, depth);
    while (depth - spilled->slots < ISTACK_WINDOW && spilled->slots != 0) {
        uint32_t slots = smaller(engine->chunk, spilled->slots);
        spilled->slots -= slots;
        crossing->breaks_ring = true;
        crossing->istack_fills += (uint16_t)slots;
        crossing->istack_clocks += add_transaction(engine, crossing, arrival, STALL_ISTACK, slots);
    }
    crossing->istack_drop = engine->machine->state.istack.spilled - spilled->slots;
}

/* dstack_prepare. */
static void plan_dstack(const FastEngine *engine, const Arrival *arrival, Spilled *spilled,
                        Crossing *crossing) {
    const Machine *machine = engine->machine;
    uint32_t depth = (uint32_t)(engine->top - machine->dstack + arrival->depth);
    for (uint32_t on_chip;
         (on_chip = depth - spilled->words) < arrival->need || on_chip > arrival->room;) {
        uint32_t words = engine->line_words;
        if (on_chip < arrival->need) {
            words = smaller(words, smaller(spilled->words, arrival->room - on_chip));
            spilled->words -= words;
            crossing->dstack_fills += (uint16_t)words;
        } else {
            words = smaller(words, on_chip - arrival->need);
            int16_t place = (int16_t)(spilled->words - machine->state.dstack.spilled);
            if (crossing->dstack_spills == 0 || place < crossing->lowest_spill) {
                crossing->lowest_spill = place;
            }
            spilled->words += words;
            crossing->dstack_spills += (uint16_t)words;
        }
        crossing->dstack_clocks +=
            add_transaction(engine, crossing, arrival, STALL_DSTACK, words * CODES_PER_WORD);
    }
}

static void plan_arrivals(const FastEngine *engine, const Arrival *last, int32_t count,
                          Spilled *spilled, Crossing *crossing) {
    if (count > 1) {
        plan_arrivals(engine, last->before, count - 1, spilled, crossing);
    }
    plan_istack(engine, last, spilled, crossing);
    plan_dstack(engine, last, spilled, crossing);
}

/* For the `count` arrivals up to `last`, of which there is at least one. */
static void plan(const FastEngine *engine, const Arrival *last, int32_t count, Crossing *crossing) {
    const MachineState *state = &engine->machine->state;
    *crossing = (Crossing){0};
    plan_arrivals(engine, last, count, &(Spilled){state->dstack.spilled, state->istack.spilled},
                  crossing);
}

HOT void cross(FastEngine *engine, const Crossing *crossing) {
    Machine *machine = engine->machine;
    MachineState *state = &machine->state;
    Counters *counters = &state->counters;
    state->istack.spilled -= crossing->istack_drop;
    if (crossing->transactions == 0) {
        return;
    }
    port_wait(engine, crossing->first_cause, crossing->first_clock, 0);
    counters->memory_transactions += crossing->transactions;
    if (crossing->breaks_ring) {
        state->istack.ring_routine = state->istack.ring_base = 0;
        counters->istack_fills += crossing->istack_fills;
        charge(engine, STALL_ISTACK, crossing->istack_clocks);
    }
    if (crossing->dstack_clocks != 0) {
        uint32_t lowest = (uint32_t)((int64_t)state->dstack.spilled + crossing->lowest_spill);
        machine->dstack_low =
            smaller(machine->dstack_low, crossing->dstack_spills != 0 ? lowest : UINT32_MAX);
        state->dstack.spilled =
            state->dstack.spilled + crossing->dstack_spills - crossing->dstack_fills;
        counters->dstack_spills += crossing->dstack_spills;
        counters->dstack_fills += crossing->dstack_fills;
        charge(engine, STALL_DSTACK, crossing->dstack_clocks);
    }
}

void edges_arrive(FastEngine *engine, const Arrival *arrival) {
    Crossing crossing;
    edges_raise_peaks(engine, engine->top - engine->machine->dstack + arrival->depth,
                      engine->istack_depth + arrival->istack_depth);
    plan(engine, arrival, 1, &crossing);
    cross(engine, &crossing);
    edges_find(engine);
}

HOT void cross_stretch(FastEngine *engine, const Exit *exit) {
    const MachineState *state = &engine->machine->state;
    int64_t words = engine->top - engine->machine->dstack;
    int32_t count = exit->arrivals - exit_arrivals_done(engine, exit);
    engine->arrivals_done = exit->arrivals;
    if (count == 0) {
        return;
    }
    if (!LIKELY(words + exit->highest_word <= engine->most_words &&
                engine->istack_depth + exit->highest_slot <= engine->most_slots)) {
        edges_raise_peaks(engine, words + exit->highest_word,
                          engine->istack_depth + exit->highest_slot);
    }
    uint64_t on_chip = (uint64_t)(words - state->dstack.spilled) +
                       ((uint64_t)(engine->istack_depth - state->istack.spilled) << 32U);
    uint64_t place = exit->serial + (uint64_t)count +
                     ((uint64_t)smaller(state->dstack.spilled, exit->word_reach) << 8U) +
                     ((uint64_t)smaller(state->istack.spilled, exit->slot_reach) << 16U);
    KnownCrossing *known =
        &engine->crossings[(on_chip * 0x9e3779b1U + place) * 0x9e3779b97f4a7c15U >>
                           (64 - KNOWN_CROSSING_BITS)];
    if (!LIKELY(known->on_chip == on_chip && known->place == place)) {
        known->on_chip = on_chip;
        known->place = exit->slot_reach < UINT8_MAX ? place : 0;
        plan(engine, exit->arrival, count, &known->crossing);
    }
    cross(engine, &known->crossing);
}

void edges_cross(FastEngine *engine, const Exit *exit) {
    cross_stretch(engine, exit);
}

void edges_catch_up(FastEngine *engine, const Exit *exit) {
    if (engine->observer != NULL) {
        observe_catch_up(engine, exit);
    } else {
        cross_stretch(engine, exit);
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
