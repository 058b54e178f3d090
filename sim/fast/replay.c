#include "sim/fast/replay.h"

#include "sim/fast/edges.h"
#include "sim/units/data_stack.h"
#include "sim/units/instruction_stack.h"
#include "sim/units/program_counter.h"

static void prepare(FastEngine *engine, uint32_t address, Demand demand) {
    Machine *machine = engine->machine;
    bool pc = machine->config.control == CONTROL_PC;
    while (!(pc ? pc_prepare(machine, address) : istack_prepare(machine)) ||
           !dstack_prepare(machine, demand)) {
        edges_absorb(engine);
    }
}

void replay_call(FastEngine *engine, uint32_t slots, uint32_t routine, Code waiting) {
    Machine *machine = engine->machine;
    MachineState *state = &machine->state;
    if (routine != 0 && istack_rings(machine, routine, waiting, slots)) {
        istack_begin_turn(machine);
    } else {
        while (routine != 0 && machine->config.control != CONTROL_PC &&
               !icache_seek(machine, routine / LINE_CODES, &state->istack.fetch_line)) {
            edges_absorb(engine);
        }
        uint32_t stalls = shift_stalls(engine, slots);
        charge(engine, STALL_FETCH, stalls);
        state->clock += stalls;
        istack_shift_out(machine, slots);
        if (routine != 0) {
            istack_enter(machine, routine, waiting);
        }
    }
    while (routine != 0 && !istack_fetch(machine)) {
        edges_absorb(engine);
    }
}

static void replay_step(FastEngine *engine, const Step *step, bool checks) {
    Machine *machine = engine->machine;
    MachineState *state = &machine->state;
    prepare(engine, step->address, (Demand){step->need, step->growth});
    state->dstack.depth = (uint32_t)((int32_t)state->dstack.depth + step->change);
    raise_peak(&state->counters.dstack_peak_depth, state->dstack.depth);
    if (machine->config.control == CONTROL_PC) {
        pc_transfer(machine, (Transfer){.ends = step->slots >= machine->remaining[step->address],
                                        .jumps = step->jumps,
                                        .calls = step->callee != 0 || step->opcode == OP_FUNCALL,
                                        .checks = checks && step->opcode == OP_FUNCALL});
    }
    if (step->opcode != OP_FUNCALL) {
        replay_call(engine, step->slots, step->callee, 0);
    }
}

void replay_path(FastEngine *engine, const Exit *exit) {
    if (!engine->replaying) {
        edges_note_depths(engine);
        engine->replaying = true;
        engine->replayed = 0;
        engine->istack_floor = INT32_MAX; /* no exit of this block is clear any more */
    }
    /* Backward, for each step: the clocks that are fixed before it, less those that have been
     * charged since it began. */
    const Step *steps[PATH_MAX_STEPS];
    int64_t offsets[PATH_MAX_STEPS];
    int64_t fixed = exit->cycles - exit->fetch_stalls;
    int64_t charged = 0;
    const Step *step = exit->last;
    for (uint32_t i = exit->steps; i-- > engine->replayed; step = step->before) {
        fixed -= 1 + step->stall;
        charged =
            engine->stamps[i] <= engine->entered ? engine->stamps[i] - engine->budget : charged;
        steps[i] = step;
        offsets[i] = fixed - charged;
    }
    for (; engine->replayed < exit->steps; engine->replayed++) {
        engine->machine->state.clock =
            engine_clock(engine) + (uint64_t)offsets[engine->replayed] + 1;
        replay_step(engine, steps[engine->replayed], funcall_mode(exit->operand) != RESULTS_ANY);
    }
}

/* What the instruction has been charged comes after all of this. Its own step is replayed later,
 * and then finds everything on chip. */
void replay_so_far(FastEngine *engine) {
    const Exit *side = engine->doing->exit;
    int64_t charged = engine->stamps[side->steps] - engine->budget;
    engine->budget += charged;
    replay_path(engine, side);
    engine->machine->state.clock =
        engine_clock(engine) + (uint64_t)(side->cycles - side->fetch_stalls) + 1;
    prepare(engine, side->next_address, (Demand){side->next_need, side->next_growth});
    engine->stamps[side->steps] = engine->budget;
    engine->budget -= charged;
}
