#include "sim/fast/blocks.h"

#include "sim/fast/edges.h"
#include "sim/units/control_unit.h"
#include "sim/units/divider.h"
#include "sim/units/instruction_stack.h"
#include "sim/units/sequencer.h"
#include "sim/units/tag_unit.h"

#include <stdlib.h>

enum { FIRST_SLICE = 1 << 14 };

void fast_engine_destroy(FastEngine *engine) {
    if (engine != NULL) {
        profile_discard_blocks(engine);
        free(engine->blocks);
        free(engine->frames);
        free(engine->translator);
        free(engine->scope_ends);
        free(engine->cuts);
        free(engine);
    }
}

static FastEngine *create(Machine *machine) {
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
    const void *const *labels = run_labels();
    engine->check_code =
        (Operation){.label = labels == NULL ? NULL : labels[DO_CHECK], .kind = DO_CHECK};
    engine->check = (Block){.code = &engine->check_code, .cost = 1};
    engine->slice = FIRST_SLICE;
    engine->frames[0].block = &engine->bottom;
    engine->line_clocks = memory_port_clocks(&machine->config, LINE_BYTES);
    const Config *config = &machine->config;
    engine->latency = config->dcache_latency;
    engine->shift = config->control == CONTROL_PC ? UINT32_MAX : config->istack_shift;
    for (int32_t i = 0; i < (int32_t)sizeof engine->divide_steps; i++) {
        engine->divide_steps[i] = (uint8_t)divider_steps(config, i - 64 + 1);
    }
    engine->copies = machine->config.rc == RC_COPY;
    engine->eager = machine->config.allocator_release == RELEASE_EAGER;
    return engine;
}

void fast_engine_note_breakpoint(FastEngine *engine, uint32_t address) {
    if (engine == NULL) {
        return;
    }
    if (engine->cuts[address] & CUT_PASSED) {
        profile_discard_blocks(engine);
        for (uint32_t i = 0; i < engine->machine->image->code_count; i++) {
            engine->cuts[i] &= CUT_HERE;
        }
    }
    engine->cuts[address] = CUT_HERE;
    Block *block = &engine->blocks[address];
    block->cost = engine->machine->breakpoints[address] ? 0 : block->open_cost;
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
    uint32_t extent = machine_istack_extent(machine);
    if (extent > index) {
        istack_store(machine, index, stack->ring_routine + 1 + index - stack->ring_base,
                     extent - index);
    }
}

/* Tells the sequencer what the latest instruction was. */
static void note_last(FastEngine *engine) {
    Machine *machine = engine->machine;
    Sequencer *sequencer = &machine->state.sequencer;
    if (engine->last != NULL) {
        sequencer->origin = engine->last->last->address;
        Instruction instruction = instruction_decode(&machine->image->code[sequencer->origin]);
        sequencer->opcode = instruction.opcode;
        sequencer->operand = instruction.operand;
        engine->last = NULL;
    }
}

/* The budget is about to rise, so old stamps could pass for new. */
static void forget_stamps(FastEngine *engine) {
    for (size_t i = 0; i <= PATH_MAX_STEPS; i++) {
        engine->stamps[i] = INT64_MAX;
    }
}

/* Moves clocks from the reserve to the budget: a slice more than `wanted`, if there are as many. */
static void refill(FastEngine *engine, uint64_t wanted) {
    uint64_t clocks = (uint64_t)engine->slice + wanted;
    clocks = clocks < engine->reserve ? clocks : engine->reserve;
    forget_stamps(engine);
    engine->reserve -= clocks;
    engine->budget += (int64_t)clocks;
    engine->released += (int64_t)clocks;
}

/* Deals with whatever stopped the run loop. False if that takes the clock engine. */
static bool carry_on(FastEngine *engine, Exit *exit) {
    if (exit != NULL) {
        careful_exit(engine, exit);
        return exit->kind != DO_SIDE && edges_find(engine);
    }
    Block *block = engine->frame[-1].block;
    edges_note_depths(engine);
    if (engine->istack_depth <= engine->mark) {
        return false;
    }
    if (block == &engine->bottom) {
        return lift_frame(engine) && edges_find(engine);
    }
    if (block->code != NULL && (intptr_t)engine->top < block->floor) {
        /* Some path reaches below the stack, though it need not be one that is taken here. */
        block->shallowest = engine->machine->state.dstack.depth + 1;
        block->code = NULL;
        block->cost = block->open_cost = 0;
    }
    if (block->code == NULL) {
        translate_block(engine, block);
        return block->code != NULL;
    }
    if (block->cost <= (uint64_t)engine->budget || engine->reserve == 0) {
        return false;
    }
    refill(engine, block->cost);
    note_last(engine);
    profile_review(engine);
    return true;
}

/* From one boundary to another, as far as the blocks can go. */
static void run_fast(FastEngine *engine, uint64_t until) {
    Machine *machine = engine->machine;
    MachineState *state = &machine->state;
    uint64_t start = state->clock;
    uint64_t left = until - start;
    forget_stamps(engine);
    engine->until = until;
    /* What was left of the slice carries over, so that reviews come however short the runs. */
    engine->budget = (uint64_t)engine->budget < left ? engine->budget : (int64_t)left;
    engine->reserve = left - (uint64_t)engine->budget;
    engine->released = engine->budget + 1;
    engine->top = machine->dstack + state->dstack.depth;
    engine->istack_depth = engine->slots = state->istack.depth;
    engine->frame = engine->frames + 1;
    engine_note_mark(engine);
    if (!lift_frame(engine) || !edges_find(engine)) {
        return;
    }
    while (carry_on(engine, run_blocks(engine))) {
    }
    lower_frames(engine);
    note_last(engine);
    state->clock = engine_clock(engine);
    if (state->clock != start) {
        state->sequencer.stall = engine->released == engine->budget ? STALL_ANCHOR : STALL_NONE;
    }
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

static void note_uncounted(FastEngine *engine) {
    const MachineState *state = &engine->machine->state;
    engine->uncounted = state->clock - counters_cycles(&state->counters);
}

static void step_on_clock_engine(FastEngine *engine, uint64_t until) {
    bool counts = needs_counters(engine->machine);
    if (counts) {
        profile_finish_counters(engine);
    }
    sequencer_step(engine->machine, until);
    if (counts) {
        note_uncounted(engine);
    }
}

enum { EXITS_PER_CLOCK = 8, HEAD_START_MIN = 64 };

Stop fast_engine_run(Machine *machine, uint64_t until) {
    const MachineState *state = &machine->state;
    if (machine->fast == NULL) {
        machine->fast = create(machine);
    }
    FastEngine *engine = machine->fast;
    if (engine == NULL) {
        return sequencer_run(machine, until);
    }
    /* Any use of the blocks ends with a look at all their exits. Where those are many, a short run
     * is cheaper on the clock engine. */
    uint64_t head_start = engine->exit_count / EXITS_PER_CLOCK;
    if (head_start >= HEAD_START_MIN && state->clock < until) {
        Stop stop = sequencer_run(
            machine, until - state->clock > head_start ? state->clock + head_start : until);
        if (stop == STOP_BREAKPOINT || state->status != MACHINE_RUNNING || state->clock == until) {
            return stop;
        }
    }
    note_uncounted(engine);
    bool at_breakpoint = false;
    bool turn_of_blocks = true;
    while (!at_breakpoint && state->status == MACHINE_RUNNING && state->clock < until) {
        uint64_t before = state->clock;
        if (!turn_of_blocks) {
            step_on_clock_engine(engine, until);
        } else if (state->sequencer.phase == PHASE_BOUNDARY) {
            run_fast(engine, until);
        }
        turn_of_blocks = !turn_of_blocks;
        at_breakpoint = state->clock != before && sequencer_at_breakpoint(machine);
    }
    profile_finish_counters(engine);
    return at_breakpoint ? STOP_BREAKPOINT : machine_stop(machine);
}
