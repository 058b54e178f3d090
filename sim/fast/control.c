#include "sim/fast/control.h"

#include "sim/units/program_counter.h"

static void enter_with_pc(FastEngine *engine, const Exit *exit, uint32_t length, Code waiting) {
    const Step *step = exit->last;
    bool ends = step->slots >= engine->machine->remaining[step->address];
    fetch_transfer(engine, !ends + (waiting != 0), step->slots > 1 && !ends);
    if (length == 0) {
        fetch_transfer(engine, -1, 1);
    }
}

static void enter_with_istack(FastEngine *engine, const Exit *exit, uint32_t routine,
                              Code waiting) {
    Machine *machine = engine->machine;
    MachineState *state = &machine->state;
    uint32_t length = header_length(machine->image->code[routine]);
    uint32_t below = (uint32_t)engine->istack_depth;
    uint32_t slots = exit->last->slots;
    if (waiting == 0 && fetch_is_in_ring(engine, routine, below)) {
        state->counters.istack_ring_turns++;
        charge(engine, STALL_FETCH, shift_stalls(engine, length - slots));
        return;
    }
    Block *block = &engine->blocks[routine + length];
    if (block->lines == 0) {
        FetchCost cost = fetch_cost(machine, routine);
        block->fetch_stalls = cost.stalls;
        block->lines = cost.lines;
    }
    state->istack.spilled = smaller(state->istack.spilled, below);
    if (fetch_routine(engine, (Call){routine, below + (waiting != 0), slots, -1})) {
        block->epoch = machine->icache_epoch;
    }
    state->counters.istack_lines_fetched += block->lines;
    charge(engine, STALL_FETCH, block->fetch_stalls + shift_stalls(engine, slots));
}

void control_enter(FastEngine *engine, const Exit *exit, uint32_t routine, Code waiting) {
    uint32_t length = header_length(engine->machine->image->code[routine]);
    if (engine->has_pc) {
        enter_with_pc(engine, exit, length, waiting);
    } else {
        enter_with_istack(engine, exit, routine, waiting);
    }
}

bool control_wait(FastEngine *engine) {
    Machine *machine = engine->machine;
    const Frame *frame = engine->frame;
    int64_t surplus = engine->top - machine->dstack - (int64_t)code_operand(frame->waiting);
    bool counts = code_opcode(frame->waiting) == OP_COUNT;
    if (counts ? surplus < 0 || surplus > ROOM_MOST || (intptr_t)engine->top >= engine->ceiling
               : surplus != 0) {
        return false;
    }
    if (engine->observer != NULL) {
        observe_waiting(engine, frame->origin);
    }
    bool fits = room_fits(engine->room, engine->check_extent);
    if (engine->has_pc) {
        fetch_line(engine, frame->origin / LINE_CODES, &(int64_t){0});
        pc_check_done(machine);
    } else if (!fits) {
        edges_arrive(engine, &(Arrival){.room = UINT32_MAX});
    }
    if (counts) {
        *engine->top++ = word_from_integer(surplus);
    }
    control_count_waiting(engine);
    engine->room += room_moved(counts, -1);
    if (!fits) {
        edges_find(engine);
    }
    return true;
}
