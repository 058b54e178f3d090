#include "sim/fast/blocks.h"

#include "sim/control_unit.h"
#include "sim/instruction_stack.h"
#include "sim/permutation_unit.h"
#include "sim/sequencer.h"
#include "sim/tag_unit.h"

#include <stdlib.h>

static void discard_blocks(FastEngine *engine) {
    while (engine->translated != NULL) {
        Translated *translated = engine->translated;
        engine->translated = translated->next;
        translated->block->code = NULL;
        translated->block->cost = translated->block->open_cost = 0;
        free(translated);
    }
}

void fast_engine_destroy(FastEngine *engine) {
    if (engine != NULL) {
        discard_blocks(engine);
        free(engine->blocks);
        free(engine->frames);
        free(engine->translator);
        free(engine->scope_ends);
        free(engine->cuts);
        free(engine);
    }
}

static FastEngine *create(Machine *machine) {
    static const Operation check = {.kind = DO_CHECK};
    FastEngine *engine = calloc(1, sizeof *engine);
    if (engine == NULL) {
        return NULL;
    }
    uint32_t words = machine->image->code_count;
    engine->machine = machine;
    engine->blocks = calloc(words, sizeof *engine->blocks);
    engine->frames = malloc(FRAMES_MAX * sizeof *engine->frames);
    engine->scope_ends = calloc(words, sizeof *engine->scope_ends);
    engine->cuts = malloc(words);
    if (engine->blocks == NULL || engine->frames == NULL || engine->scope_ends == NULL ||
        engine->cuts == NULL || !translate_survey(engine)) {
        fast_engine_destroy(engine);
        return NULL;
    }
    memcpy(engine->cuts, machine->breakpoints, words); /* a breakpoint's 1 is CUT_HERE */
    engine->check = (Block){.code = &check, .cost = 1};
    engine->frames[0].block = &engine->bottom;
    engine->line_clocks = memory_port_clocks(&machine->config, LINE_BYTES);
    engine->copies = machine->config.rc == RC_COPY;
    engine->eager = machine->config.allocator_release == RELEASE_EAGER;
    return engine;
}

void fast_engine_note_breakpoint(FastEngine *engine, uint32_t address) {
    if (engine == NULL) {
        return;
    }
    if (engine->cuts[address] & CUT_PASSED) {
        discard_blocks(engine);
        for (uint32_t i = 0; i < engine->machine->image->code_count; i++) {
            engine->cuts[i] &= CUT_HERE;
        }
    }
    engine->cuts[address] = CUT_HERE;
    Block *block = &engine->blocks[address];
    block->cost = engine->machine->breakpoints[address] ? 0 : block->open_cost;
}

static void count_exit(Machine *machine, Exit *exit) {
    Counters *counters = &machine->state.counters;
    for (const Step *step = exit->last; step != NULL; step = step->before) {
        bool permutes = instruction_table[step->opcode].group == GROUP_PERMUTE;
        counters->executed[step->opcode] += exit->count;
        counters->stalls[permutes ? STALL_PERMUTE : STALL_ALU] += exit->count * step->stall;
        if (permutes) {
            counters->roll_depths[roll_depth_bucket(step->need)] += exit->count;
        }
    }
    if (exit->fetches != 0) {
        counters->istack_lines_fetched += exit->fetches * exit->target->lines;
        counters->stalls[STALL_FETCH] += exit->fetches * exit->target->fetch_stalls;
    }
    counters->istack_ring_turns += exit->turns;
    exit->count = exit->fetches = exit->turns = 0;
}

/* Adds what the exits have counted to the machine's counters. */
static void update_counters(FastEngine *engine) {
    for (Translated *block = engine->translated; block != NULL; block = block->next) {
        for (size_t i = 0; i < block->exit_count; i++) {
            if (block->exits[i].count != 0) {
                count_exit(engine->machine, &block->exits[i]);
            }
        }
    }
    Counters *counters = &engine->machine->state.counters;
    raise_peak(&counters->allocator_worst_cycles, counters->allocator_times[0] != 0);
}

/* Makes a frame of the top run of slots. */
static bool lift_frame(FastEngine *engine) {
    const Machine *machine = engine->machine;
    if (engine->slots == 0 || machine->origins[engine->slots - 1] == 0) {
        return false;
    }
    uint32_t top = engine->slots - 1;
    uint32_t origin = machine->origins[top];
    bool waiting = control_unit_is_waiting(code_opcode(machine->istack[top]));
    *engine->frame++ =
        (Frame){waiting ? &engine->check : &engine->blocks[origin], machine->istack[top], origin};
    engine->slots -= waiting ? 1 : machine->remaining[origin];
    return true;
}

/* Writes the frames out as slots, and the rest of the ring above them. */
static void lower_frames(FastEngine *engine) {
    Machine *machine = engine->machine;
    uint32_t index = engine->slots;
    for (const Frame *frame = engine->frames + 1; frame < engine->frame; frame++) {
        if (frame->block == &engine->check) {
            machine->istack[index] = frame->waiting;
            machine->origins[index++] = frame->origin;
        } else {
            uint32_t address = block_address(engine, frame->block);
            uint32_t words = machine->remaining[address];
            istack_store(machine, index, address + 1 - words, words);
            index += words;
        }
    }
    const InstructionStack *stack = &machine->state.istack;
    istack_store(machine, index, stack->ring_routine + 1 + index - stack->ring_base,
                 machine_istack_extent(machine) - index);
}

static void note_depths(FastEngine *engine) {
    MachineState *state = &engine->machine->state;
    state->dstack.depth = (uint32_t)(engine->top - engine->machine->dstack);
    state->istack.depth = (uint32_t)engine->istack_depth;
}

/* Deals with whatever stopped the run loop. False if that takes the clock engine. */
static bool carry_on(FastEngine *engine, Exit *exit) {
    if (exit != NULL) {
        careful_exit(engine, exit);
        return exit->kind != DO_SIDE && careful_limits(engine);
    }
    Block *block = engine->frame[-1].block;
    note_depths(engine);
    if (engine->istack_depth <= engine->mark) {
        return false;
    }
    if (block == &engine->bottom) {
        return lift_frame(engine) && careful_limits(engine);
    }
    if (block->code != NULL) {
        return false;
    }
    translate_block(engine, block);
    return block->code != NULL;
}

/* From one boundary to another, as far as the blocks can go. */
static void run_fast(FastEngine *engine, uint64_t until) {
    Machine *machine = engine->machine;
    MachineState *state = &machine->state;
    uint32_t level = state->tags.level;
    int64_t budget = until - state->clock < INT64_MAX ? (int64_t)(until - state->clock) : INT64_MAX;
    engine->budget = budget;
    engine->top = machine->dstack + state->dstack.depth;
    engine->istack_depth = engine->slots = state->istack.depth;
    engine->frame = engine->frames + 1;
    engine->mark = level == 0 ? -1 : (int64_t)machine->anchors[level - 1].mark;
    if (!lift_frame(engine) || !careful_limits(engine)) {
        return;
    }
    while (carry_on(engine, run_blocks(engine))) {
    }
    lower_frames(engine);
    careful_note_last(engine);
    state->clock += (uint64_t)(budget - engine->budget);
    if (state->istack.depth == 0 && state->tags.level == 0) {
        state->status = MACHINE_HALTED;
    }
}

/* Whether the next instruction resets the counters, or reaches a device that might read them. */
static bool needs_counters(const Machine *machine) {
    const MachineState *state = &machine->state;
    if (state->istack.depth == 0 || state->dstack.depth == 0 ||
        instruction_table[code_opcode(machine->istack[state->istack.depth - 1])].group !=
            GROUP_DEVICE) {
        return false;
    }
    return word_integer(machine->dstack[state->dstack.depth - 1]) >= PORT_REGION;
}

Stop fast_engine_run(Machine *machine, uint64_t until) {
    const MachineState *state = &machine->state;
    if (machine->fast == NULL) {
        machine->fast = create(machine);
    }
    FastEngine *engine = machine->fast;
    if (engine == NULL) {
        return sequencer_run(machine, until);
    }
    bool at_breakpoint = false;
    bool turn_of_blocks = true;
    while (!at_breakpoint && state->status == MACHINE_RUNNING && state->clock < until) {
        uint64_t before = state->clock;
        if (!turn_of_blocks) {
            if (needs_counters(machine)) {
                update_counters(engine);
            }
            sequencer_step(machine, until);
        } else if (state->sequencer.phase == PHASE_BOUNDARY) {
            run_fast(engine, until);
        }
        turn_of_blocks = !turn_of_blocks;
        at_breakpoint = state->clock != before && sequencer_at_breakpoint(machine);
    }
    update_counters(engine);
    return at_breakpoint ? STOP_BREAKPOINT : machine_stop(machine);
}
