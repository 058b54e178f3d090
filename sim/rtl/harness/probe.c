#include "sim/rtl/harness/probe.h"

#include "sim/units/allocator.h"
#include "sim/units/control_unit.h"
#include "sim/units/permutation_unit.h"
#include "sim/units/tag_unit.h"

/* The bits of chip::status_t, from the lowest. */
enum {
    PIN_FRESH_LINE,
    PIN_RING_TURN,
    PIN_SHIFTED_IN,
    PIN_LINE_FETCHED,
    PIN_ANCHOR_REFUSED,
    PIN_ANCHOR_MADE,
    PIN_ALLOCATOR_DONE,
    PIN_ALLOCATOR_CLAIM,
    PIN_ALLOCATOR_CLOCK,
    PIN_LOCATOR_PASSED,
    PIN_COUNT_UPDATE,
    PIN_REGION_ENDS,
    PIN_REGION_BEGINS,
    PIN_TABLE_PROBE,
    PIN_TABLE_ACCESS,
    PIN_COPY_ON_WRITE,
    PIN_ALLOCATION,
    PINS_OPCODE,
    PINS_STALL = PINS_OPCODE + 8,
    PINS_TRAP = PINS_STALL + 4,
    PIN_HALTED = PINS_TRAP + 5
};

/* From the sequencer's phase_e and the instruction stack's step_e; and the widths of an anchor. */
enum { CHIP_AT_BOUNDARY = 1, CHIP_IDLE = 0, CHIP_FETCHING = 3, CHIP_TURNING = 4 };
enum { DEPTH_BITS = 25, NUMBER_BITS = 26 };

static uint32_t pins(uint64_t status, unsigned lowest, unsigned count) {
    return (uint32_t)(status >> lowest) & ((1U << count) - 1);
}

static uint32_t pin(uint64_t status, unsigned which) {
    return pins(status, which, 1);
}

static uint32_t value_of(const Probe *probe, unsigned signal) {
    return (uint32_t)probe_signal(probe, signal);
}

static void note_instruction(Probe *probe) {
    Machine *view = probe->view;
    const MachineState *state = &view->state;
    uint32_t top = state->istack.depth - 1;
    Instruction instruction = instruction_decode(&view->istack[top]);
    view->state.sequencer.opcode = instruction.opcode;
    view->state.sequencer.operand = instruction.operand;
    view->state.sequencer.origin = view->origins[top];
    probe->entered = false;
    probe->reach = 0;
    if (instruction_table[instruction.opcode].group == GROUP_PERMUTE &&
        instruction.opcode != OP_ROLL_BY) {
        probe->reach = permutation_reach(instruction);
    }
}

static void count_transaction(Counters *counters, const Transaction *transaction, Stall stall) {
    counters->memory_transactions++;
    counters->memory_bytes += transaction->bytes;
    uint64_t address = transaction->address;
    bool writes = transaction->writes;
    if (address < MAP_BOOT) {
        counters->icache_misses++;
    } else if (address >= MAP_CELLS && address < MAP_DEVICE) {
        *(writes ? &counters->dcache_writebacks : &counters->dcache_misses) += 1;
    } else if (stall == STALL_ISTACK) {
        *(writes ? &counters->istack_spills : &counters->istack_fills) +=
            transaction->bytes / sizeof(Code);
    } else if (stall == STALL_DSTACK) {
        *(writes ? &counters->dstack_spills : &counters->dstack_fills) +=
            transaction->bytes / sizeof(Word);
    }
}

static void count_events(MachineState *state, uint64_t status) {
    Counters *counters = &state->counters;
    counters->dcache_fresh_lines += pin(status, PIN_FRESH_LINE);
    counters->istack_ring_turns += pin(status, PIN_RING_TURN);
    counters->istack_lines_fetched += pin(status, PIN_LINE_FETCHED);
    counters->anchor_refused += pin(status, PIN_ANCHOR_REFUSED);
    counters->anchor_made += pin(status, PIN_ANCHOR_MADE);
    counters->allocator_locators_passed += pin(status, PIN_LOCATOR_PASSED);
    counters->heap_count_updates += pin(status, PIN_COUNT_UPDATE);
    counters->table_probes += pin(status, PIN_TABLE_PROBE);
    counters->table_accesses += pin(status, PIN_TABLE_ACCESS);
    counters->heap_copies_on_write += pin(status, PIN_COPY_ON_WRITE);
    counters->heap_allocations += pin(status, PIN_ALLOCATION);
    state->allocator.elapsed +=
        pin(status, PIN_ALLOCATOR_CLOCK) + 2 * pin(status, PIN_ALLOCATOR_CLAIM);
    if (pin(status, PIN_ALLOCATOR_DONE)) {
        allocator_record_times(counters, state->allocator.elapsed, 1);
        state->allocator.elapsed = 0;
    }
    raise_peak(&counters->dstack_peak_depth, state->dstack.depth);
    raise_peak(&counters->anchor_peak_depth, state->tags.level);
    raise_peak(&counters->istack_peak_depth, pin(status, PIN_SHIFTED_IN) ? state->istack.depth : 0);
}

/* While the machine waits, words may be on their way to their places. */
static void read_data_stack(Probe *probe, const Board *board) {
    Machine *view = probe->view;
    DataStack *stack = &view->state.dstack;
    uint32_t depth = smaller(value_of(probe, SIGNAL_DEPTH), view->config.dstack_limit);
    if (view->state.sequencer.opcode == OP_ROLL_BY && depth < stack->depth) {
        probe->reach = (uint32_t)word_integer(view->dstack[depth]);
    }
    uint32_t on_chip = smaller(smaller(value_of(probe, SIGNAL_WORDS_ON_CHIP), depth),
                               view->config.dstack_capacity);
    *stack = (DataStack){depth, depth - on_chip};
    const char *words = probe->signals[SIGNAL_WORDS].bytes;
    for (uint32_t place = value_of(probe, SIGNAL_WAITS) ? 0 : on_chip; place-- > 0;) {
        memcpy(&view->dstack[depth - 1 - place], words + place * sizeof(Word), sizeof(Word));
    }
    uint64_t index = (board->transaction.address - MAP_DSTACK) / sizeof(Word);
    if (board->ended && board->transaction.writes && index < depth &&
        board->transaction.bytes == sizeof(Word)) {
        memcpy(&view->dstack[index], board->data, sizeof(Word));
    }
}

/* The words that have come in so far are on top, and beneath them any that was left waiting. */
static void note_origins(Probe *probe) {
    Machine *view = probe->view;
    const Sequencer *sequencer = &view->state.sequencer;
    uint32_t depth = view->state.istack.depth;
    uint32_t next = value_of(probe, SIGNAL_NEXT_CODE);
    uint32_t count = smaller(next - smaller(next, sequencer->callee + 1), depth);
    for (uint32_t place = 0; place < smaller(count, LINE_CODES); place++) {
        view->origins[depth - 1 - place] = next - 1 - place;
    }
    if (!probe->entered && sequencer->opcode == OP_FUNCALL &&
        funcall_mode(sequencer->operand) != RESULTS_ANY && count < depth) {
        view->origins[depth - 1 - count] = sequencer->origin;
    }
    probe->entered = true;
}

static void read_instruction_stack(Probe *probe, uint64_t status) {
    Machine *view = probe->view;
    InstructionStack *stack = &view->state.istack;
    bool entering = view->state.sequencer.callee != 0;
    stack->depth = smaller(value_of(probe, SIGNAL_PENDING), view->config.istack_limit);
    uint32_t on_chip = smaller(smaller(value_of(probe, SIGNAL_CODES_ON_CHIP), stack->depth),
                               view->config.istack_capacity);
    stack->spilled = stack->depth - on_chip;
    stack->ring_routine = value_of(probe, SIGNAL_RING_ROUTINE);
    stack->ring_base = value_of(probe, SIGNAL_RING_BASE);
    const char *codes = probe->signals[SIGNAL_CODES].bytes;
    for (uint32_t place = value_of(probe, SIGNAL_WAITS) ? 0 : on_chip; place-- > 0;) {
        memcpy(&view->istack[stack->depth - 1 - place], codes + place * sizeof(Code), sizeof(Code));
    }
    uint32_t step = value_of(probe, SIGNAL_LEAVING);
    if (entering && (pin(status, PIN_SHIFTED_IN) || step == CHIP_FETCHING)) {
        note_origins(probe);
    }
    bool enters = step != CHIP_IDLE && step != CHIP_TURNING && value_of(probe, SIGNAL_CALLS);
    bool refused =
        pins(status, PINS_TRAP, 5) == TRAP_ARGUMENT_COUNT && value_of(probe, SIGNAL_CALLS);
    view->state.sequencer.callee = enters || refused ? value_of(probe, SIGNAL_CALLEE) : 0;
}

static uint32_t next_bits(const uint8_t *bytes, unsigned *at, unsigned count) {
    uint32_t value = 0;
    for (unsigned bit = 0; bit < count; bit++, ++*at) {
        value |= (uint32_t)(bytes[*at / 8] >> *at % 8 & 1) << bit;
    }
    return value;
}

static void read_tag_unit(Probe *probe) {
    Machine *view = probe->view;
    TagUnit *tags = &view->state.tags;
    tags->level = smaller(value_of(probe, SIGNAL_LEVEL), view->config.anchor_levels);
    tags->owed = value_of(probe, SIGNAL_OWED);
    if (tags->level != 0) {
        const uint8_t *bytes = probe->signals[SIGNAL_ANCHORS].bytes;
        Anchor *anchor = &view->anchors[tags->level - 1];
        unsigned at = 0;
        anchor->mark = next_bits(bytes, &at, DEPTH_BITS);
        anchor->siblings = next_bits(bytes, &at, doublings(view->config.anchor_per_scope + 1));
        anchor->floor = next_bits(bytes, &at, DEPTH_BITS);
        uint32_t number = next_bits(bytes, &at, NUMBER_BITS);
        anchor->escrow = word_pointer((Type)(TYPE_CONS + next_bits(bytes, &at, 3)), number);
    }
}

/* The cache's arrays still show the cell of the clock that has ended, as it was written back. */
static void read_heap(Probe *probe, uint64_t status) {
    Machine *view = probe->view;
    MachineState *state = &view->state;
    bool granted = value_of(probe, SIGNAL_GRANTED);
    probe->reached = granted || probe->asked >= view->cell_limit ? 0 : probe->asked;
    probe->asked = granted ? value_of(probe, SIGNAL_NUMBER) : 0;
    if (probe->reached != 0) {
        bool unused = cell_state(machine_cell(view, probe->reached)) == CELL_UNUSED;
        if (value_of(probe, SIGNAL_FRONTIER) > state->allocator.frontier &&
            state->allocator.frontier < view->cell_limit) {
            far_cells_advance_frontier(view);
            state->counters.heap_new_cells += unused;
        }
        memcpy(far_cells_claim(view, probe->reached), probe->signals[SIGNAL_CONTENTS].bytes,
               sizeof(Cell));
        far_cells_tidy(view, probe->reached);
        if (unused && pin(status, PIN_ALLOCATOR_CLAIM)) {
            allocator_note_far_cell(state, probe->reached);
        }
    }
    state->allocator.free_list = value_of(probe, SIGNAL_FREE_LIST);
    state->allocator.garbage_stack = value_of(probe, SIGNAL_GARBAGE_STACK);
    state->tables = value_of(probe, SIGNAL_TABLES) - 1;
}

/* The chip does not keep how many results a funcall asked for; only by how many it was wrong. */
static void read_trap(Probe *probe, Trap cause) {
    Machine *view = probe->view;
    TrapRecord *record = &view->state.trap;
    *record = (TrapRecord){cause, view->state.sequencer.origin,
                           (int64_t)probe_signal(probe, SIGNAL_WANTED),
                           (int64_t)probe_signal(probe, SIGNAL_FOUND)};
    if (cause == TRAP_RESULT_COUNT && view->state.sequencer.opcode == OP_CHECK) {
        record->wanted = funcall_results(code_operand(view->image->code[record->origin]));
        record->found += record->wanted;
    }
    view->state.status = MACHINE_TRAPPED;
}

void probe_clock(Probe *probe, const Board *board, uint64_t status) {
    Machine *view = probe->view;
    MachineState *state = &view->state;
    Stall stall = (Stall)smaller(pins(status, PINS_STALL, 4), STALL_NONE);
    if (machine_at_boundary(view) && state->istack.depth != 0) {
        note_instruction(probe);
    }
    state->clock++;
    if (pin(status, PIN_REGION_BEGINS) || pin(status, PIN_REGION_ENDS)) {
        machine_switch_region(view, pin(status, PIN_REGION_BEGINS));
    }
    if (board->began) {
        count_transaction(&state->counters, &board->transaction, stall);
    }
    probe->booted |= board->ended;
    read_data_stack(probe, board);
    read_instruction_stack(probe, status);
    read_tag_unit(probe);
    read_heap(probe, status);
    count_events(state, status);
    state->sequencer.stall = stall;
    state->sequencer.arguments = value_of(probe, SIGNAL_ARGUMENTS);
    state->sequencer.phase =
        value_of(probe, SIGNAL_PHASE) == CHIP_AT_BOUNDARY ? PHASE_BOUNDARY : PHASE_EXECUTE;
    if (stall != STALL_NONE) {
        state->counters.stalls[stall]++;
    } else {
        state->counters.executed[pins(status, PINS_OPCODE, 8)]++;
        if (probe->reach != 0) {
            state->counters.roll_depths[roll_depth_bucket(probe->reach)]++;
        }
    }
    if (pins(status, PINS_TRAP, 5) != TRAP_NONE) {
        read_trap(probe, (Trap)smaller(pins(status, PINS_TRAP, 5), TRAP_COUNT - 1));
    } else if (pin(status, PIN_HALTED)) {
        state->status = MACHINE_HALTED;
    }
}
