#include "sim/fast/blocks.h"

#include "sim/fast/edges.h"
#include "sim/fast/observe.h"
#include "sim/units/control_unit.h"
#include "sim/units/data_stack.h"
#include "sim/units/divider.h"
#include "sim/units/instruction_stack.h"
#include "sim/units/sequencer.h"
#include "sim/units/tag_unit.h"

#include <stdlib.h>

enum { FIRST_SLICE = 1 << 14 };

void fast_engine_destroy(FastEngine *engine) {
    if (engine != NULL) {
        profile_discard_blocks(engine);
        heap_close(engine);
        free(engine->blocks);
        free(engine->frames);
        free(engine->translator);
        free(engine->scope_ends);
        free(engine->cuts);
        free(engine);
    }
}

static void read_keys(FastEngine *engine, const Config *config) {
    engine->has_pc = config->control == CONTROL_PC;
    engine->plain_cache = engine->machine->dcache_ways == 1 && config->dcache_write_buffer != 0;
    engine->copies = config->rc == RC_COPY;
    engine->eager = config->allocator_release == RELEASE_EAGER;
    engine->latency = config->dcache_latency;
    engine->icache_latency = icache_latency(config);
    engine->chunk = istack_chunk(config);
    engine->line_words = smaller(LINE_WORDS, config->dstack_capacity / 2);
    engine->slot_capacity = engine->has_pc ? UINT32_MAX : config->istack_capacity;
    engine->shift = engine->has_pc ? UINT32_MAX : config->istack_shift;
    engine->line_clocks = memory_port_clocks(config, LINE_BYTES);
    for (uint32_t codes = 1; codes <= LINE_CODES; codes++) {
        engine->port_clocks[codes] = memory_port_clocks(config, codes * (uint32_t)sizeof(Code));
    }
    for (int32_t i = 0; i < (int32_t)sizeof engine->divide_steps; i++) {
        engine->divide_steps[i] = (uint8_t)divider_steps(config, i - 64 + 1);
    }
}

/* Blocks are translated for an observer, or for none. */
static void adopt_observer(FastEngine *engine) {
    profile_discard_blocks(engine);
    engine->observer = engine->machine->observer;
    const void *const *labels = run_labels();
    bool careful = engine->has_pc || engine->observer != NULL;
    engine->check_extent = room_pack((Extent){.istack_below = ISTACK_WINDOW});
    engine->check_code = (Operation){.label = labels == NULL ? NULL : labels[DO_CHECK],
                                     .kind = DO_CHECK,
                                     .extent = careful ? ROOM_NEVER : engine->check_extent};
    engine->check =
        (Block){.code = &engine->check_code, .cost = 1 + translate_worst_issue(engine, 0)};
}

static FastEngine *create(Machine *machine) {
    FastEngine *engine = calloc(1, sizeof *engine);
    if (engine == NULL) {
        return NULL;
    }
    uint32_t words = machine->image->code_count;
    engine->machine = machine;
    engine->blocks = calloc(2 * (size_t)words, sizeof *engine->blocks);
    engine->frames = malloc(FRAMES_MAX * sizeof *engine->frames);
    engine->scope_ends = calloc(words, sizeof *engine->scope_ends);
    engine->cuts = malloc(words);
    if (engine->blocks == NULL || engine->frames == NULL || engine->scope_ends == NULL ||
        engine->cuts == NULL || !translate_survey(engine)) {
        fast_engine_destroy(engine);
        return NULL;
    }
    engine->brief_blocks = engine->blocks + words;
    memcpy(engine->cuts, machine->breakpoints, words); /* a breakpoint's 1 is CUT_HERE */
    engine->slice = FIRST_SLICE;
    engine->frames[0].block = &engine->bottom;
    read_keys(engine, &machine->config);
    adopt_observer(engine);
    heap_open(engine);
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
    bool barred = engine->machine->breakpoints[address];
    engine->blocks[address].cost = barred ? 0 : engine->blocks[address].open_cost;
    engine->brief_blocks[address].cost = barred ? 0 : engine->brief_blocks[address].open_cost;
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

bool engine_borrow(FastEngine *engine, uint64_t clocks) {
    if (clocks > engine->reserve) {
        return false;
    }
    engine->reserve -= clocks;
    engine->horizon += clocks;
    engine->budget += (int64_t)clocks;
    engine->released += (int64_t)clocks;
    engine->observed += (int64_t)clocks;
    return true;
}

/* Deals with a top frame that the run loop could not enter. False if that takes the clock engine.
 */
static bool carry_on(FastEngine *engine) {
    Block *block = engine->frame[-1].block;
    if (engine->istack_depth <= engine->mark) {
        return false;
    }
    if (block == &engine->bottom) {
        return lift_frame(engine) && edges_settle(engine);
    }
    if (block->code != NULL && (intptr_t)engine->top < block->floor) {
        /* Some path reaches below the stack, though it need not be one that is taken here. */
        block->shallowest = (uint32_t)(engine->top - engine->machine->dstack) + 1;
        block->code = NULL;
        block->cost = block->open_cost = 0;
    }
    if (block->code == NULL) {
        translate_block(engine, block);
        return block->code != NULL;
    }
    if (block->cost <= (uint64_t)engine->budget) {
        return false;
    }
    if (engine->reserve == 0) {
        engine->out_of_time = block == &engine->check || block_is_brief(engine, block);
        if (!engine->out_of_time) {
            engine->frame[-1].block = &engine->brief_blocks[block_address(engine, block)];
        }
        return !engine->out_of_time;
    }
    uint64_t wanted = (uint64_t)engine->slice + block->cost;
    engine_borrow(engine, wanted < engine->reserve ? wanted : engine->reserve);
    note_last(engine);
    profile_review(engine);
    return true;
}

/* The blocks leave the bytes through the port, and the caches' transactions, to be told from these.
 */
static uint64_t stack_bytes_moved(const Counters *counters) {
    return (counters->dstack_spills + counters->dstack_fills) * sizeof(Word) +
           (counters->istack_spills + counters->istack_fills) * sizeof(Code);
}

static uint64_t lines_moved(const Counters *counters) {
    return counters->icache_misses + counters->dcache_misses + counters->dcache_writebacks;
}

/* Takes up the machine's state at a boundary. False if the blocks cannot start from there. */
static bool enter_blocks(FastEngine *engine, uint64_t until) {
    Machine *machine = engine->machine;
    const MachineState *state = &machine->state;
    uint64_t left = until - state->clock;
    /* What was left of the slice carries over, so that reviews come however short the runs. */
    engine->budget = (uint64_t)engine->budget < left ? engine->budget : (int64_t)left;
    engine->reserve = left - (uint64_t)engine->budget;
    engine->horizon = until - engine->reserve;
    engine->released = engine->budget + 1;
    engine->top = machine->dstack + state->dstack.depth;
    engine->istack_depth = engine->slots = state->istack.depth;
    engine->frame = engine->frames + 1;
    engine_note_mark(engine);
    return state->pc.jumps <= JUMPS_MAX && lift_frame(engine) && edges_settle(engine);
}

/* From one boundary to another, as far as the blocks can go. */
static void run_fast(FastEngine *engine, uint64_t until) {
    Machine *machine = engine->machine;
    MachineState *state = &machine->state;
    uint64_t start = state->clock;
    uint64_t lines = lines_moved(&state->counters);
    uint64_t bytes = stack_bytes_moved(&state->counters);
    if (!enter_blocks(engine, until)) {
        return;
    }
    if (engine->observer != NULL) {
        observe_begin(engine);
    }
    while (run_blocks(engine) && carry_on(engine)) {
    }
    if (engine->observer != NULL) {
        observe_end(engine);
    }
    lines = lines_moved(&state->counters) - lines;
    state->counters.memory_transactions += lines;
    state->counters.memory_bytes +=
        lines * LINE_BYTES + stack_bytes_moved(&state->counters) - bytes;
    state->dstack.depth = (uint32_t)(engine->top - machine->dstack);
    state->istack.depth = (uint32_t)engine->istack_depth;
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

/* `arrived` if the observer has been told of the instruction. */
static void step(Machine *machine, uint64_t until, bool arrived, bool counted) {
    Observer *observer = machine->observer;
    uint64_t start = machine->state.clock;
    if (observer != NULL && !arrived) {
        observer->before_clocks(observer, machine);
    }
    sequencer_step(machine, until);
    if (observer != NULL) {
        observer->after_clocks(observer, machine, machine->state.clock - start, counted);
    }
}

static void step_on_clock_engine(FastEngine *engine, uint64_t until) {
    bool counts = needs_counters(engine->machine);
    if (counts) {
        profile_finish_counters(engine);
    }
    step(engine->machine, until, engine->arrived, counts);
    engine->arrived = false;
    if (counts) {
        note_uncounted(engine);
    }
}

static Stop run_without_blocks(Machine *machine, uint64_t until) {
    while (machine_is_running(machine) && machine->state.clock < until) {
        step(machine, until, false, needs_counters(machine));
        if (sequencer_at_breakpoint(machine)) {
            return STOP_BREAKPOINT;
        }
    }
    return machine_stop(machine);
}

enum { EXITS_PER_CLOCK = 8, HEAD_START_MIN = 64 };

Stop fast_engine_run(Machine *machine, uint64_t until) {
    const MachineState *state = &machine->state;
    if (machine->fast == NULL) {
        machine->fast = create(machine);
    }
    FastEngine *engine = machine->fast;
    if (engine == NULL) {
        return run_without_blocks(machine, until);
    }
    if (engine->observer != machine->observer) {
        adopt_observer(engine);
    }
    /* Any use of the blocks ends with a look at all their exits. Where those are many, a short run
     * is cheaper on the clock engine. */
    uint64_t head_start = engine->exit_count / EXITS_PER_CLOCK;
    if (head_start >= HEAD_START_MIN && state->clock < until) {
        Stop stop = run_without_blocks(
            machine, until - state->clock > head_start ? state->clock + head_start : until);
        if (stop == STOP_BREAKPOINT || state->status != MACHINE_RUNNING || state->clock == until) {
            return stop;
        }
    }
    heap_begin_run(engine);
    note_uncounted(engine);
    engine->out_of_time = false;
    bool at_breakpoint = false;
    bool turn_of_blocks = true;
    while (!at_breakpoint && !engine->out_of_time && state->status == MACHINE_RUNNING &&
           state->clock < until) {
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
    return at_breakpoint ? STOP_BREAKPOINT : run_without_blocks(machine, until);
}
