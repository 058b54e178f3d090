/* Exits that edges.c cannot clear. The values are right already, since where a word lives changes
 * only the timing; so the path's steps are put through the real stack units, with no data. */
#include "sim/fast/edges.h"
#include "sim/fast/vectors.h"
#include "sim/units/control_unit.h"
#include "sim/units/data_stack.h"
#include "sim/units/instruction_stack.h"
#include "sim/units/program_counter.h"

static void change_depth(FastEngine *engine, Demand demand, int change) {
    MachineState *state = &engine->machine->state;
    while (!dstack_prepare(engine->machine, demand)) {
        edges_absorb(engine);
    }
    state->dstack.depth += (uint32_t)change;
    raise_peak(&state->counters.dstack_peak_depth, state->dstack.depth);
}

static void call(FastEngine *engine, uint32_t routine, Code waiting) {
    if (istack_rings(engine->machine, routine, waiting, 0)) {
        istack_begin_turn(engine->machine);
    } else {
        istack_enter(engine->machine, routine, waiting);
    }
    while (!istack_fetch(engine->machine)) {
        edges_absorb(engine);
    }
}

static void replay(FastEngine *engine, const Step *step, bool checks) {
    Machine *machine = engine->machine;
    bool pc = machine->config.control == CONTROL_PC;
    while (!(pc ? pc_prepare(machine, step->address) : istack_prepare(machine))) {
        edges_absorb(engine);
    }
    change_depth(engine, (Demand){step->need, step->growth}, step->change);
    istack_shift_out(machine, step->slots);
    if (pc) {
        pc_transfer(machine, (Transfer){.ends = step->slots >= machine->remaining[step->address],
                                        .jumps = step->jumps,
                                        .calls = step->callee != 0 || step->opcode == OP_FUNCALL,
                                        .checks = checks && step->opcode == OP_FUNCALL});
    }
    if (step->callee != 0) {
        call(engine, step->callee, 0);
    }
}

FetchCost fetch_cost(const Machine *machine, uint32_t routine) {
    uint32_t chunk = istack_chunk(&machine->config);
    uint32_t end = routine + header_length(machine->image->code[routine]) + 1;
    FetchCost cost = {0, UINT32_MAX}; /* one piece goes in the call's own clock */
    for (uint32_t next = routine; next < end; cost.lines++) {
        uint32_t words = smaller((next / LINE_CODES + 1) * LINE_CODES, end) - next;
        cost.stalls += (words + chunk - 1) / chunk;
        next += words;
    }
    return cost;
}

static void replay_path(FastEngine *engine, Exit *exit) {
    Machine *machine = engine->machine;
    const Step *steps[PATH_MAX_STEPS];
    uint32_t count = 0;
    for (const Step *step = exit->last; step != NULL; step = step->before) {
        steps[count++] = step;
    }
    edges_note_depths(engine);
    while (count != 0) {
        replay(engine, steps[--count], funcall_mode(exit->operand) != RESULTS_ANY);
    }
    exit->count++;
    exit->replays++;
    engine->budget -= exit->cycles - exit->fetch_stalls;
    engine->top = machine->dstack + machine->state.dstack.depth;
    engine->istack_depth = machine->state.istack.depth;
    exit_push_frames(engine, exit);
}

/* The function has been popped, and lies just above the top. */
static void finish_funcall(FastEngine *engine, const Exit *exit) {
    Machine *machine = engine->machine;
    MachineState *state = &machine->state;
    state->sequencer.arguments = funcall_arguments(exit->operand);
    Code waiting =
        control_unit_waiting(exit->operand, state->dstack.depth - state->sequencer.arguments);
    Callee callee = {word_payload(*engine->top), 0};
    if (!word_is(*engine->top, TYPE_ROUTINE)) {
        callee = vectors_callee(engine, *engine->top);
        vectors_spread_closure(engine, engine->top);
        for (uint32_t i = 0; i < callee.captured; i++) {
            change_depth(engine, (Demand){0, 1}, 1);
        }
    }
    exit_push_check(engine, exit, waiting);
    call(engine, callee.routine, waiting);
    Block *block =
        &engine->blocks[callee.routine + header_length(machine->image->code[callee.routine])];
    if (block->epoch != machine->icache_epoch && edges_is_resident(machine, callee.routine)) {
        FetchCost cost = fetch_cost(machine, callee.routine);
        block->epoch = machine->icache_epoch;
        block->fetch_stalls = cost.stalls;
        block->lines = cost.lines;
    }
    (engine->frame++)->block = block;
    engine->top += callee.captured;
    engine->istack_depth = state->istack.depth;
}

void careful_exit(FastEngine *engine, Exit *exit) {
    if (exit->kind == DO_SIDE) {
        run_moves(exit, engine->top);
    }
    if (exit_is_clear(engine, exit, engine->top) || edges_cross(engine, exit, engine->top)) {
        engine->top = exit_take(engine, exit, engine->top);
        edges_note_depths(engine);
    } else {
        replay_path(engine, exit);
    }
    engine->last = exit->last != NULL ? exit : engine->last;
    if (exit->kind == DO_GO) {
        (engine->frame++)->block = exit->target;
    } else if (exit->kind == DO_FUNCALL) {
        finish_funcall(engine, exit);
    }
}
