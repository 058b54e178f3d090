#include "sim/units/sequencer.h"

#include "sim/units/allocator.h"
#include "sim/units/alu.h"
#include "sim/units/control_unit.h"
#include "sim/units/data_stack.h"
#include "sim/units/devices.h"
#include "sim/units/instruction_stack.h"
#include "sim/units/list_unit.h"
#include "sim/units/locator_unit.h"
#include "sim/units/parallel_unit.h"
#include "sim/units/permutation_unit.h"
#include "sim/units/program_counter.h"
#include "sim/units/reset.h"
#include "sim/units/tag_unit.h"
#include "sim/units/values.h"
#include "sim/units/vector_unit.h"

static inline bool issue(Machine *machine) {
    Sequencer *sequencer = &machine->state.sequencer;
    uint32_t top = machine->state.istack.depth - 1;
    Instruction instruction = instruction_decode(&machine->istack[top]);
    sequencer->opcode = instruction.opcode;
    sequencer->operand = instruction.operand;
    sequencer->origin = machine->origins[top];
    bool in_hand = machine->config.control == CONTROL_PC ? pc_prepare(machine, sequencer->origin)
                                                         : istack_prepare(machine);
    return in_hand && dstack_prepare(machine, dstack_demand(instruction));
}

static inline bool execute(Machine *machine) {
    const Sequencer *sequencer = &machine->state.sequencer;
    Instruction instruction = {(Opcode)sequencer->opcode, sequencer->operand};
    switch (instruction_table[instruction.opcode].group) {
    case GROUP_PERMUTE:
        return permutation_unit_execute(machine, instruction);
    case GROUP_COPY:
    case GROUP_CONSTANT:
        return values_execute(machine, instruction);
    case GROUP_ARITHMETIC:
    case GROUP_TEST:
        return alu_execute(machine, instruction);
    case GROUP_LIST:
        return list_unit_execute(machine, instruction.opcode);
    case GROUP_VECTOR:
        return vector_unit_execute(machine, instruction);
    case GROUP_TABLE:
        return locator_unit_execute(machine, instruction.opcode);
    case GROUP_PARALLEL:
        return parallel_unit_execute(machine, instruction);
    case GROUP_DEVICE:
        return devices_execute(machine, instruction.opcode);
    default: /* an unassigned opcode too */
        return control_unit_execute(machine, instruction);
    }
}

static inline bool settle(Machine *machine) {
    const MachineState *state = &machine->state;
    if ((state->tags.owed | state->allocator.owed_count | state->allocator.draining) == 0) {
        return true;
    }
    return (!state->allocator.draining || allocator_drain(machine)) && tag_unit_settle(machine) &&
           allocator_settle(machine);
}

static void transfer_pc(Machine *machine, uint32_t slots) {
    const Sequencer *sequencer = &machine->state.sequencer;
    if (control_unit_is_waiting((Opcode)sequencer->opcode)) {
        pc_check_done(machine);
    } else if (sequencer->opcode != OP_UNWIND) {
        /* The slots stand for return addresses: where they end, the code has a return. */
        uint32_t words = 1U + instruction_table[sequencer->opcode].extensions;
        pc_transfer(machine, (Transfer){.ends = slots >= machine->remaining[sequencer->origin],
                                        .jumps = sequencer->distance == 0 && slots > words,
                                        .calls = sequencer->callee != 0,
                                        .checks = sequencer->waiting != 0});
    }
}

static bool may_enter(Machine *machine, uint32_t slots) {
    const MachineState *state = &machine->state;
    uint32_t length = header_length(machine->image->code[state->sequencer.callee]);
    return (state->sequencer.opcode != OP_FUNCALL || control_unit_check_arguments(machine)) &&
           (state->istack.depth - slots + (state->sequencer.waiting != 0) + length <=
                machine->config.istack_limit ||
            trap(machine, TRAP_ISTACK_FULL));
}

/* Reads the routine's first line, unless the ring has it, and checks its header. */
static bool open_routine(Machine *machine, uint32_t slots, bool rings) {
    MachineState *state = &machine->state;
    if (state->dcache.used != 0) {
        return stall(machine, STALL_HEAP); /* the address came out of a closure in this clock */
    }
    bool known = machine->config.call_header == HEADER_KNOWN;
    return (!known || may_enter(machine, slots)) &&
           (rings || machine->config.control == CONTROL_PC ||
            icache_seek(machine, state->sequencer.callee / LINE_CODES,
                        &state->istack.fetch_line)) &&
           (known || may_enter(machine, slots));
}

/* Most instructions leave with nothing behind them, and call nothing. That takes no further clock.
 */
static inline bool leave_simply(Machine *machine) {
    MachineState *state = &machine->state;
    const Sequencer *sequencer = &state->sequencer;
    uint32_t words = 1U + instruction_table[sequencer->opcode].extensions;
    bool simply = (sequencer->callee | sequencer->distance) == 0 &&
                  machine->config.control != CONTROL_PC && state->istack.depth > words &&
                  code_opcode(machine->istack[state->istack.depth - words - 1]) != OP_SKIP;
    if (simply) {
        istack_shift_out(machine, words);
    }
    return simply;
}

/* Decides what leaves with the instruction, and how the routine that it calls comes in. */
static inline bool leave(Machine *machine) {
    MachineState *state = &machine->state;
    Sequencer *sequencer = &state->sequencer;
    bool alone =
        control_unit_is_waiting((Opcode)sequencer->opcode) || sequencer->opcode == OP_UNWIND;
    uint32_t slots = istack_slots_leaving(&machine->istack[state->istack.depth - 1],
                                          alone ? 1 : state->istack.depth, sequencer->distance);
    if (sequencer->callee != 0) {
        bool rings = istack_rings(machine, sequencer->callee, sequencer->waiting, slots);
        if (!open_routine(machine, slots, rings)) {
            return false;
        }
        tag_unit_note_call(machine, state->istack.depth - slots);
        if (rings) {
            istack_begin_turn(machine);
            sequencer->phase = PHASE_FETCH;
            return true;
        }
    }
    if (machine->config.control == CONTROL_PC) {
        transfer_pc(machine, slots);
    }
    sequencer->distance = slots;
    sequencer->phase = PHASE_SHIFT;
    return true;
}

static inline bool shift_out(Machine *machine) {
    Sequencer *sequencer = &machine->state.sequencer;
    uint32_t most = machine->config.istack_shift;
    if (sequencer->distance > most && machine->config.control != CONTROL_PC) {
        istack_shift_out(machine, most);
        sequencer->distance -= most;
        return stall(machine, STALL_FETCH);
    }
    istack_shift_out(machine, sequencer->distance);
    sequencer->distance = 0;
    if (sequencer->callee != 0) {
        istack_enter(machine, sequencer->callee, sequencer->waiting);
    }
    sequencer->phase = PHASE_FETCH;
    return true;
}

/* The phases in which no instruction is being executed. True if the clock goes on to one. */
static bool interlude(Machine *machine) {
    Sequencer *sequencer = &machine->state.sequencer;
    switch (sequencer->phase) {
    case PHASE_UNANCHOR:
        if (tag_unit_release(machine)) {
            sequencer->phase = PHASE_BOUNDARY;
            stall(machine, STALL_ANCHOR);
        }
        return false;
    case PHASE_ASSIST:
        return alu_take_assist(machine);
    default:
        if (!reset_step(machine)) {
            return false;
        }
        sequencer->phase = PHASE_ISSUE;
        return true;
    }
}

/* Returns true if this clock completes an instruction. */
static inline bool advance(Machine *machine) {
    Sequencer *sequencer = &machine->state.sequencer;
    if (sequencer->phase == PHASE_BOUNDARY) {
        sequencer->phase = tag_unit_is_due(machine)    ? PHASE_UNANCHOR
                           : machine->state.clock == 1 ? PHASE_RESET
                                                       : PHASE_ISSUE;
    } else if (machine->state.allocator.draining &&
               (!allocator_drain(machine) ||
                (sequencer->phase == PHASE_EXECUTE && !has_time(machine)))) {
        return false;
    }
    if ((sequencer->phase == PHASE_UNANCHOR || sequencer->phase >= PHASE_ASSIST) &&
        !interlude(machine)) {
        return false;
    }
    switch (sequencer->phase) {
    case PHASE_ISSUE:
        if (!issue(machine)) {
            return false;
        }
        sequencer->phase = PHASE_EXECUTE;
        /* fall through */
    case PHASE_EXECUTE:
        if (!execute(machine)) {
            return false;
        }
        sequencer->phase = PHASE_SETTLE;
        /* fall through */
    case PHASE_SETTLE:
        if (!settle(machine)) {
            return false;
        }
        if (leave_simply(machine)) {
            break;
        }
        if (!leave(machine)) {
            return false;
        }
        /* fall through */
    default:
        if ((sequencer->phase == PHASE_SHIFT && !shift_out(machine)) ||
            (sequencer->callee != 0 && !istack_fetch(machine))) {
            return false;
        }
    }
    sequencer->phase = PHASE_BOUNDARY;
    sequencer->step = sequencer->index = sequencer->distance = 0;
    sequencer->callee = sequencer->waiting = 0;
    return true;
}

/* The machine waits for the memory port, and after that for the mixer. The port's clocks pass at
 * one stroke, as far as `until`. */
static void pass_wait(Machine *machine, uint64_t until) {
    MachineState *state = &machine->state;
    if (state->port.remaining != 0) {
        uint64_t left = until - state->clock;
        memory_port_pass(state,
                         state->port.remaining < left ? state->port.remaining : (uint32_t)left);
        return;
    }
    state->clock++;
    state->mixer.remaining--;
    stall(machine, STALL_ALU);
    state->counters.stalls[STALL_ALU]++;
}

/* One clock in which the units work. Returns the cell that it has reached, or 0. */
static inline uint32_t work(Machine *machine) {
    MachineState *state = &machine->state;
    state->clock++;
    if (advance(machine)) {
        state->counters.executed[state->sequencer.opcode]++;
        state->sequencer.stall = STALL_NONE;
    } else {
        state->counters.stalls[state->sequencer.stall]++;
    }
    uint32_t reached = state->dcache.used;
    state->dcache.used = 0;
    if (state->istack.depth == 0 && state->tags.level == 0 &&
        state->sequencer.phase == PHASE_BOUNDARY) {
        state->status = MACHINE_HALTED;
    }
    return reached;
}

/* Takes a running machine on to `until` or, if it `pauses`, to a boundary. Returns the cell that
 * the last clock has reached, or 0. */
static uint32_t run(Machine *machine, uint64_t until, bool pauses) {
    const MachineState *state = &machine->state;
    uint32_t reached = 0;
    do {
        if ((state->port.remaining | state->mixer.remaining) != 0) {
            pass_wait(machine, until);
            reached = 0;
        } else {
            reached = work(machine);
        }
    } while (state->clock < until && state->status == MACHINE_RUNNING &&
             !(pauses && state->sequencer.phase == PHASE_BOUNDARY));
    return reached;
}

uint32_t machine_tick(Machine *machine) {
    return machine_is_running(machine) ? run(machine, machine->state.clock + 1, false) : 0;
}

Stop sequencer_run(Machine *machine, uint64_t until) {
    bool may_break = machine->breakpoint_count != 0 || machine->stop_below != 0;
    while (machine_is_running(machine) && machine->state.clock < until) {
        run(machine, until, may_break);
        if (sequencer_at_breakpoint(machine)) {
            return STOP_BREAKPOINT;
        }
    }
    return machine_stop(machine);
}

void sequencer_step(Machine *machine, uint64_t until) {
    run(machine, until, true);
}
