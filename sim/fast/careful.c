/* Exits that the run loop cannot take by itself. */
#include "sim/fast/edges.h"
#include "sim/fast/replay.h"
#include "sim/fast/vectors.h"
#include "sim/units/control_unit.h"
#include "sim/units/instruction_stack.h"

FetchCost fetch_cost(const Machine *machine, uint32_t routine) {
    uint32_t chunk = istack_chunk(&machine->config);
    uint32_t end = routine + header_length(machine->image->code[routine]) + 1;
    /* One piece is in the call's own clock. */
    FetchCost cost = {0, icache_latency(&machine->config) - 1};
    for (uint32_t next = routine; next < end; cost.lines++) {
        uint32_t words = smaller((next / LINE_CODES + 1) * LINE_CODES, end) - next;
        cost.stalls += (words + chunk - 1) / chunk;
        next += words;
    }
    return cost;
}

static void take_replayed(FastEngine *engine, Exit *exit) {
    Machine *machine = engine->machine;
    replay_path(engine, exit);
    engine->replaying = false;
    exit->count++;
    exit->replays++;
    engine->budget -= exit->cycles - exit->fetch_stalls;
    engine->top = machine->dstack + machine->state.dstack.depth;
    engine->istack_depth += exit->istack_change;
    exit_push_frames(engine, exit);
}

/* The function has been popped, and lies just above the top. A closure's words have room. */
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
        state->dstack.depth += callee.captured;
    }
    exit_push_check(engine, exit, waiting);
    state->clock = engine_clock(engine);
    state->istack.depth = (uint32_t)engine->istack_depth + exit->last->slots;
    replay_call(engine, exit->last->slots, callee.routine, waiting);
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
        take_replayed(engine, exit);
    }
    engine->last = exit->steps != 0 ? exit : engine->last;
    if (exit->kind == DO_GO) {
        (engine->frame++)->block = exit->target;
    } else if (exit->kind == DO_FUNCALL) {
        finish_funcall(engine, exit);
    }
}
