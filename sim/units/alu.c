#include "sim/units/alu.h"

#include "sim/units/allocator.h"
#include "sim/units/arithmetic.h"
#include "sim/units/data_stack.h"
#include "sim/units/mixer.h"
#include "sim/units/tag_unit.h"
#include "sim/units/vector_unit.h"

bool alu_wait(Machine *machine, uint32_t clocks) {
    Alu *alu = &machine->state.alu;
    if (++alu->elapsed < clocks) {
        return stall(machine, STALL_ALU);
    }
    alu->elapsed = 0;
    return true;
}

bool alu_fail(Machine *machine, uint32_t outcome) {
    Sequencer *sequencer = &machine->state.sequencer;
    if (outcome != ALU_ASSIST) {
        return trap(machine, (Trap)outcome);
    }
    if (machine->config.boot == BOOT_MEMORY) {
        sequencer->phase = PHASE_ASSIST;
        return memory_port_read(machine, STALL_ALU, MAP_ASSISTS + sequencer->opcode * sizeof(Code),
                                sizeof(Code));
    }
    return alu_take_assist(machine) &&
           stall(machine, STALL_ALU); /* the call follows in the next clock */
}

bool alu_take_assist(Machine *machine) {
    Sequencer *sequencer = &machine->state.sequencer;
    sequencer->callee = machine->image->assists[sequencer->opcode];
    if (sequencer->callee == 0) {
        return trap(machine, TRAP_OVERFLOW);
    }
    sequencer->phase = PHASE_SETTLE;
    return true;
}

static bool compute(Machine *machine, Opcode opcode) {
    const InstructionInfo *info = &instruction_table[opcode];
    Word a = *dstack_at(machine, info->takes - 1U);
    Word b = *dstack_at(machine, 0);
    if (!alu_wait(machine, arithmetic_clocks(&machine->config, opcode, a, b))) {
        return false;
    }
    Word results[2];
    uint32_t outcome = arithmetic_compute(opcode, a, b, results);
    if (outcome != TRAP_NONE) {
        return alu_fail(machine, outcome);
    }
    if (info->gives <= info->takes) {
        machine->state.dstack.depth -= info->takes;
    }
    dstack_push(machine, results[0]);
    if (opcode == OP_DIVMOD) {
        dstack_push(machine, results[1]);
    }
    return true;
}

/* Latches the identities of the top `count` words. Under rc=copy a cons carries its own, which
 * its copies share, so that a program cannot tell that it was copied. */
static bool latch_identities(Machine *machine, uint32_t count, bool read_cells) {
    Alu *alu = &machine->state.alu;
    for (; alu->latched < count; alu->latched++) {
        Word word = *dstack_at(machine, alu->latched);
        alu->latches[alu->latched] = alu_identity(word);
        if (read_cells) {
            const Cell *cell = tag_unit_follow(machine, word);
            if (cell == NULL) {
                return false;
            }
            alu->latches[alu->latched] = cell->words[CONS_IDENTITY];
        }
    }
    return true;
}

static bool carries_identity(const Machine *machine, uint32_t place) {
    return machine->config.rc == RC_COPY && word_is(*dstack_at(machine, place), TYPE_CONS);
}

static bool finish_identities(Machine *machine, uint32_t killed, Word result) {
    Alu *alu = &machine->state.alu;
    alu->latches[0] = alu->latches[1] = alu->latched = 0;
    for (uint32_t i = 0; i < killed; i++) {
        allocator_owe(machine, dstack_pop(machine));
    }
    dstack_push(machine, result);
    return true;
}

static bool compare_identities(Machine *machine, Opcode opcode) {
    Word a = *dstack_at(machine, 1);
    Word b = *dstack_at(machine, 0);
    if (opcode == OP_EQL && word_is(a, TYPE_BIGNUM) && word_is(b, TYPE_BIGNUM) &&
        word_payload(a) != word_payload(b)) {
        return alu_fail(machine, ALU_ASSIST);
    }
    const Word *latches = machine->state.alu.latches;
    return latch_identities(machine, 2,
                            carries_identity(machine, 0) && carries_identity(machine, 1)) &&
           finish_identities(machine, opcode == OP_KEEP_EQ ? 0 : 2,
                             word_from_truth(latches[0] == latches[1]));
}

static bool hash(Machine *machine) {
    Word seed = *dstack_at(machine, 1);
    if (!word_is_integer(seed)) {
        return trap(machine, TRAP_TYPE);
    }
    const Word *latches = machine->state.alu.latches;
    if (!latch_identities(machine, 1, carries_identity(machine, 0))) {
        return false;
    }
    if (machine->state.sequencer.step++ == 0 && mixer_start(machine, MIXER_HASH)) {
        return stall(machine, STALL_ALU);
    }
    return finish_identities(machine, 2, word_from_integer(arithmetic_mix(seed, latches[0])));
}

/* The tests that must look at a cell's header. */
static bool test_header(Machine *machine, Opcode opcode, Word word) {
    bool truth = opcode == OP_UNSHARED2 ? word_is_normal(word) : word_is(word, TYPE_CONS);
    if (truth) {
        const Cell *cell = tag_unit_follow(machine, word);
        if (cell == NULL) {
            return false;
        }
        truth = opcode == OP_UNSHARED2 ? cell->count == 1 : cell_kind(cell) == CELL_FOREVER;
    }
    dstack_push(machine, word_from_truth(truth));
    return true;
}

static bool retag(Machine *machine, Instruction instruction) {
    if (vector_unit_converts(instruction, *dstack_at(machine, 0))) {
        return vector_unit_execute(machine, instruction);
    }
    Word result = 0;
    Trap outcome = arithmetic_retag(instruction, *dstack_at(machine, 0), &result);
    if (outcome != TRAP_NONE) {
        return trap(machine, outcome);
    }
    *dstack_at(machine, 0) = result;
    return true;
}

bool alu_execute(Machine *machine, Instruction instruction) {
    Word *top = dstack_at(machine, 0);
    switch (instruction.opcode) {
    case OP_NULL2:
    case OP_ATOM2:
    case OP_NUMBERP2:
    case OP_SYMBOLP2:
    case OP_IS2:
        dstack_push(machine, word_from_truth(alu_tag_test(instruction, *top)));
        return true;
    case OP_TYPE2:
        dstack_push(machine, word_from_integer(word_type(*top)));
        return true;
    case OP_NOT:
        allocator_owe(machine, *top);
        *top = word_from_truth(*top == WORD_NIL);
        return true;
    case OP_EQ:
    case OP_EQL:
    case OP_KEEP_EQ:
        return compare_identities(machine, instruction.opcode);
    case OP_HASH:
        return hash(machine);
    case OP_UNSHARED2:
    case OP_FOREVER2:
        return test_header(machine, instruction.opcode, *top);
    case OP_PAYLOAD:
    case OP_RETAG:
        return retag(machine, instruction);
    default:
        return compute(machine, instruction.opcode);
    }
}
