#include "sim/units/control_unit.h"

#include "sim/units/allocator.h"
#include "sim/units/data_stack.h"
#include "sim/units/program_counter.h"
#include "sim/units/vector_unit.h"

/* Checks the operands, and latches the count of arguments and the word to leave waiting. */
static bool begin_funcall(Machine *machine, uint64_t operand) {
    MachineState *state = &machine->state;
    int64_t arguments = funcall_arguments(operand);
    uint32_t counted = arguments == ARGUMENTS_ANY;
    if (counted) {
        Word count = *dstack_at(machine, 0);
        arguments = word_integer(count);
        if (!word_is_integer(count) || arguments < 0) {
            return trap(machine, TRAP_TYPE);
        }
    }
    Word function = *dstack_at(machine, counted);
    int64_t words = arguments + 1 + counted;
    if (words > state->dstack.depth) {
        return trap_counting(machine, TRAP_UNDERFLOW, words, state->dstack.depth);
    }
    if (!word_is(function, TYPE_ROUTINE) && !word_is(function, TYPE_CLOSURE)) {
        return trap(machine, TRAP_TYPE);
    }
    state->sequencer.arguments = (uint32_t)arguments;
    state->sequencer.waiting = control_unit_waiting(operand, state->dstack.depth - (uint32_t)words);
    state->sequencer.callee = UINT32_MAX; /* begun, but not yet known */
    state->dstack.depth -= counted;
    return !counted || machine->config.dstack_count == 0 || stall(machine, STALL_PERMUTE);
}

bool control_unit_check_arguments(Machine *machine) {
    const Sequencer *sequencer = &machine->state.sequencer;
    uint32_t wanted = header_arguments(machine->image->code[sequencer->callee]);
    return wanted == ARGUMENTS_ANY || wanted == sequencer->arguments ||
           trap_counting(machine, TRAP_ARGUMENT_COUNT, wanted, sequencer->arguments);
}

static bool funcall(Machine *machine, uint64_t operand) {
    Sequencer *sequencer = &machine->state.sequencer;
    if (sequencer->callee == 0 && !begin_funcall(machine, operand)) {
        return false;
    }
    bool spreads = sequencer->step != 0 || word_is(*dstack_at(machine, 0), TYPE_CLOSURE);
    Word routine = spreads ? 0 : *dstack_at(machine, 0);
    if (spreads && !vector_unit_spread_closure(machine, &routine)) {
        return false;
    }
    if (!word_is(routine, TYPE_ROUTINE)) {
        return trap(machine, TRAP_TYPE);
    }
    sequencer->callee = word_payload(routine);
    if (machine->config.call_header == HEADER_KNOWN && !control_unit_check_arguments(machine)) {
        return false;
    }
    machine->state.dstack.depth -= !spreads;
    if (spreads && machine->config.dcache_latency != 0) {
        sequencer->phase = PHASE_SETTLE; /* the routine's address came late in the clock */
        return stall(machine, STALL_HEAP);
    }
    return true;
}

/* How much deeper the stack is than a waiting word says; that holds only the low 24 bits. */
static int32_t surplus(const Machine *machine, uint64_t operand) {
    const uint32_t sign = (OPERAND_MAX + 1) / 2;
    uint32_t difference = (machine->state.dstack.depth - (uint32_t)operand) & OPERAND_MAX;
    return (int32_t)(difference ^ sign) - (int32_t)sign;
}

static bool check_results(Machine *machine, uint64_t operand) {
    int32_t extra = surplus(machine, operand);
    if (extra == 0) {
        return true;
    }
    Code funcall = machine->image->code[machine->state.sequencer.origin];
    int64_t wanted = funcall_results(code_operand(funcall));
    return trap_counting(machine, TRAP_RESULT_COUNT, wanted, wanted + extra);
}

/* Drops or adds one word a clock. */
static bool keep_results(Machine *machine, uint64_t operand) {
    int32_t extra = surplus(machine, operand);
    if (!allocator_settle(machine) || !dstack_prepare(machine, (Demand){extra > 0, extra < 0})) {
        return false;
    }
    if (extra > 0) {
        allocator_owe(machine, dstack_pop(machine));
    } else if (extra < 0) {
        dstack_push(machine, WORD_NIL);
    }
    return surplus(machine, operand) == 0 || stall(machine, STALL_PERMUTE);
}

static bool unwind(Machine *machine) {
    MachineState *state = &machine->state;
    Word mark = *dstack_at(machine, 0);
    if (!word_is_integer(mark)) {
        return trap(machine, TRAP_TYPE);
    }
    int64_t depth = word_integer(mark);
    if (depth < 0 || depth >= state->istack.depth) {
        return trap_counting(machine, TRAP_INDEX, state->istack.depth, depth);
    }
    dstack_pop(machine);
    state->sequencer.distance = state->istack.depth - 1 - (uint32_t)depth;
    if (machine->config.control == CONTROL_PC) {
        pc_unwind(machine, (uint32_t)depth);
    }
    return true;
}

static bool push_count(Machine *machine, int64_t count) {
    dstack_push(machine, word_from_integer(count));
    return true;
}

bool control_unit_execute(Machine *machine, Instruction instruction) {
    MachineState *state = &machine->state;
    uint32_t operand = (uint32_t)instruction.operand;
    switch (instruction.opcode) {
    case OP_CALL:
        state->sequencer.callee = operand;
        return true;
    case OP_IF:
    case OP_UNLESS: {
        Word condition = dstack_pop(machine);
        allocator_owe(machine, condition);
        bool second = (condition == WORD_NIL) == (instruction.opcode == OP_IF);
        state->sequencer.distance = second ? operand : 0;
        return true;
    }
    case OP_SKIP:
        state->sequencer.distance = operand;
        return true;
    case OP_FUNCALL:
        return funcall(machine, operand);
    case OP_CHECK:
        return check_results(machine, operand);
    case OP_KEEP:
        return keep_results(machine, operand);
    case OP_COUNT:
        return push_count(machine, surplus(machine, operand));
    case OP_ARGUMENT_COUNT:
        return push_count(machine, state->sequencer.arguments);
    case OP_DEPTH:
        return push_count(machine, state->dstack.depth);
    case OP_MARK:
        return push_count(machine, state->istack.depth - 1 - scope_distance(operand));
    case OP_UNWIND:
        return unwind(machine);
    case OP_TRAP:
        return trap(machine, operand == TRAP_NONE ? TRAP_ILLEGAL : (Trap)operand);
    default:
        return trap(machine, TRAP_ILLEGAL);
    }
}
