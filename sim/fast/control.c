#include "sim/fast/control.h"

#include "sim/units/program_counter.h"

enum { SURPLUS_MAX = 8 }; /* results that a `keep` drops or adds here */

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

/* `keep` drops a word a clock. Only a lone one may need releasing. */
static bool may_drop(FastEngine *engine, int64_t surplus) {
    const Machine *machine = engine->machine;
    const Word *first = engine->top - surplus;
    if (first < machine->dstack + machine->state.dstack.spilled) {
        return false;
    }
    for (const Word *word = first; surplus > 1 && word < engine->top; word++) {
        if (word_is_normal(*word)) {
            return false;
        }
    }
    return heap_may_kill(engine, *first);
}

/* `surplus` is how much deeper the stack is than the waiting word says. */
static bool may_wait(FastEngine *engine, Opcode opcode, int64_t surplus) {
    int64_t room = (engine->ceiling - (intptr_t)engine->top) / (intptr_t)sizeof(Word);
    if (opcode == OP_COUNT) {
        return surplus >= 0 && surplus <= ROOM_MOST && room > 0;
    }
    return surplus == 0 ||
           (opcode == OP_KEEP && surplus >= -SURPLUS_MAX && surplus <= SURPLUS_MAX &&
            engine_affords(engine, engine->check.cost + engine->heap.worst_access + SURPLUS_MAX) &&
            (surplus < 0 ? -surplus <= room : may_drop(engine, surplus)));
}

static void keep_results(FastEngine *engine, int64_t surplus) {
    charge(engine, STALL_PERMUTE, (surplus < 0 ? -surplus : surplus) - 1);
    if (surplus == 1 && word_is_normal(engine->top[-1])) {
        engine->doing = NULL;
        heap_begin(engine);
        heap_kill_too(engine, engine->top[-1]);
    }
    for (int64_t i = 0; i < -surplus; i++) {
        engine->top[i] = WORD_NIL;
    }
    engine->top -= surplus;
}

bool control_wait(FastEngine *engine) {
    Machine *machine = engine->machine;
    const Frame *frame = engine->frame;
    const Word *top = engine->top;
    Opcode opcode = code_opcode(frame->waiting);
    int64_t surplus = top - machine->dstack - (int64_t)code_operand(frame->waiting);
    if (!may_wait(engine, opcode, surplus)) {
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
    if (opcode == OP_COUNT) {
        *engine->top++ = word_from_integer(surplus);
    } else if (surplus != 0) {
        keep_results(engine, surplus);
    }
    control_count_waiting(engine);
    engine->room += room_moved((int32_t)(engine->top - top), -1);
    if (!fits) {
        edges_find(engine);
    }
    return true;
}
