/* Exits near an edge. The values are right already, since where a word lives changes only the
 * timing; so the path's steps are put through the real stack units, with no data. */
#include "sim/control_unit.h"
#include "sim/data_stack.h"
#include "sim/fast/heap.h"
#include "sim/instruction_stack.h"
#include "sim/program_counter.h"

/* Charges the clock in which a unit has just stalled, and the memory port's clocks after it. */
static void absorb(FastEngine *engine) {
    MachineState *state = &engine->machine->state;
    charge(engine, (Stall)state->sequencer.stall, 1 + (int64_t)state->port.remaining);
    state->port.remaining = 0;
}

static void change_depth(FastEngine *engine, Demand demand, int change) {
    MachineState *state = &engine->machine->state;
    while (!dstack_prepare(engine->machine, demand)) {
        absorb(engine);
    }
    state->dstack.depth += (uint32_t)change;
    raise_peak(&state->counters.dstack_peak_depth, state->dstack.depth);
}

static void replay(FastEngine *engine, const Step *step, bool checks) {
    Machine *machine = engine->machine;
    bool pc = machine->config.control == CONTROL_PC;
    while (!(pc ? pc_prepare(machine, step->address) : istack_prepare(machine))) {
        absorb(engine);
    }
    change_depth(engine, (Demand){step->need, step->growth}, step->change);
    istack_shift_out(machine, step->slots);
    if (pc) {
        pc_transfer(machine,
                    (Transfer){.ends = step->slots >= machine->remaining[step->address],
                               .jumps = step->jumps,
                               .calls = step->opcode == OP_CALL || step->opcode == OP_FUNCALL,
                               .checks = checks && step->opcode == OP_FUNCALL});
    }
}

static void replay_path(FastEngine *engine, const Exit *exit, bool checks) {
    const Step *steps[PATH_MAX_STEPS];
    uint32_t count = 0;
    for (const Step *step = exit->last; step != NULL; step = step->before) {
        steps[count++] = step;
    }
    while (count != 0) {
        replay(engine, steps[--count], checks);
    }
}

/* Notes what a call of the routine costs while it stays in the icache. */
static void note_resident(const Machine *machine, Block *block, uint32_t routine, uint32_t length) {
    uint32_t chunk = istack_chunk(&machine->config);
    uint32_t end = routine + length + 1;
    uint32_t pieces = 0;
    uint32_t lines = 0;
    for (uint32_t next = routine; next < end; lines++) {
        uint32_t words = smaller((next / LINE_CODES + 1) * LINE_CODES, end) - next;
        if (!icache_holds(machine, next / LINE_CODES)) {
            return;
        }
        pieces += (words + chunk - 1) / chunk;
        next += words;
    }
    block->epoch = machine->icache_epoch;
    block->fetch_stalls = pieces - 1;
    block->lines = lines;
}

static void call(FastEngine *engine, uint32_t routine, Code waiting) {
    Machine *machine = engine->machine;
    uint32_t length = header_length(machine->image->code[routine]);
    Block *block = &engine->blocks[routine + length];
    istack_enter(machine, routine, waiting);
    while (!istack_fetch(machine)) {
        absorb(engine);
    }
    if (block->epoch != machine->icache_epoch) {
        note_resident(machine, block, routine, length);
    }
    (engine->frame++)->block = block;
}

/* The function is at the top of the stack. Returns its routine. */
static uint32_t spread_function(FastEngine *engine) {
    Word *function = &engine->machine->dstack[engine->machine->state.dstack.depth];
    if (word_is(*function, TYPE_ROUTINE)) {
        return word_payload(*function);
    }
    uint32_t captured = 0;
    uint32_t routine = heap_callee(engine, *function, &captured);
    heap_spread_closure(engine, function);
    for (uint32_t i = 0; i < captured; i++) {
        change_depth(engine, (Demand){0, 1}, 1);
    }
    return routine;
}

void careful_exit(FastEngine *engine, Exit *exit) {
    Machine *machine = engine->machine;
    MachineState *state = &machine->state;
    bool funcall = exit->kind == DO_FUNCALL;
    if (exit->kind == DO_SIDE) {
        run_moves(exit, engine->top);
    }
    state->dstack.depth = (uint32_t)(engine->top - machine->dstack);
    state->istack.depth = (uint32_t)engine->istack_depth;
    if (exit_is_clear(engine, exit, engine->top, engine->istack_depth)) {
        state->dstack.depth += (uint32_t)(exit->change / (int32_t)sizeof(Word));
        state->istack.depth -= (uint32_t)exit->consumed;
    } else {
        replay_path(engine, exit, funcall && funcall_mode(exit->operand) != RESULTS_ANY);
    }
    exit->count++;
    engine->budget -= exit->cycles;
    engine->last = exit->last != NULL ? exit : engine->last;
    uint32_t routine = exit->routine;
    Code waiting = 0;
    if (funcall) {
        state->sequencer.arguments = funcall_arguments(exit->operand);
        waiting =
            control_unit_waiting(exit->operand, state->dstack.depth - state->sequencer.arguments);
        routine = spread_function(engine);
    }
    engine->frame = push_frames(engine, engine->frame, exit, waiting);
    if (routine != 0) {
        call(engine, routine, waiting);
    }
    engine->top = machine->dstack + state->dstack.depth;
    engine->istack_depth = state->istack.depth;
}

static int64_t least(int64_t one, int64_t other) {
    return one < other ? one : other;
}

bool careful_limits(FastEngine *engine) {
    const Machine *machine = engine->machine;
    const MachineState *state = &machine->state;
    const Config *config = &machine->config;
    /* Within these no path can reach a limit of the machine, or run out of frames. */
    int64_t deepest = (int64_t)config->dstack_limit - MODEL_REACH - CELL_WORDS;
    int64_t longest = least(config->istack_limit, (int64_t)engine->slots + FRAMES_MAX - 4) -
                      engine->longest_routine - 1;
    int64_t ceiling = least((int64_t)state->dstack.spilled + config->dstack_capacity,
                            (int64_t)state->counters.dstack_peak_depth);
    engine->floor = (intptr_t)(machine->dstack + state->dstack.spilled);
    engine->ceiling = (intptr_t)machine->dstack + least(ceiling, deepest) * (int64_t)sizeof(Word);
    engine->istack_floor = state->istack.spilled != 0 ? (int64_t)state->istack.spilled : INT32_MIN;
    if (config->control == CONTROL_PC) {
        engine->istack_floor = INT32_MAX; /* every instruction may read a line */
    }
    engine->istack_ceiling = least(least((int64_t)state->istack.spilled + config->istack_capacity,
                                         (int64_t)state->counters.istack_peak_depth),
                                   longest);
    return state->dstack.depth <= deepest && state->istack.depth <= longest;
}

void careful_note_last(FastEngine *engine) {
    if (engine->last == NULL) {
        return;
    }
    Machine *machine = engine->machine;
    Sequencer *sequencer = &machine->state.sequencer;
    Instruction instruction =
        instruction_decode(&machine->image->code[engine->last->last->address]);
    sequencer->opcode = instruction.opcode;
    sequencer->operand = instruction.operand;
    sequencer->origin = engine->last->last->address;
    sequencer->stall = STALL_NONE;
    engine->last = NULL;
}
