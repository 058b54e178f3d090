#include "tools/compiler/linear/operations.h"

static Effect opcode_effect(Opcode opcode) {
    switch (opcode) {
    case OP_EQ:
    case OP_EQL:
    case OP_NOT:
    case OP_KEEP_EQ:
    case OP_NULL2:
    case OP_ATOM2:
    case OP_NUMBERP2:
    case OP_SYMBOLP2:
    case OP_IS2:
    case OP_TYPE2:
    case OP_CONS:
    case OP_FOREVER:
    case OP_GATHER:
    case OP_VEC:
        return EFFECT_NONE;
    case OP_VLENGTH:
    case OP_CONSTANT:
        return EFFECT_TRAPS;
    case OP_UNSHARED2:
    case OP_RETAG:
        return EFFECT_ORDERED;
    default:
        break;
    }
    /* Arrays are mutable, but their updates are ordered, and `vref` passes no ordered step. */
    Group group = instruction_table[opcode].group;
    return group == GROUP_ARITHMETIC || group == GROUP_TEST || group == GROUP_LIST ||
                   group == GROUP_PARALLEL || opcode == OP_VREF
               ? EFFECT_TRAPS
               : EFFECT_ORDERED;
}

Effect step_effect(const Step *step) {
    switch (step->kind) {
    case STEP_INSTRUCTION:
        return opcode_effect(step->instruction.opcode);
    case STEP_CONSTANT:
    case STEP_CLOSURE:
        return EFFECT_NONE;
    default:
        return EFFECT_ORDERED;
    }
}

bool step_needs_kills(const Step *step) {
    if (step->kind != STEP_INSTRUCTION) {
        return step->kind != STEP_CONSTANT && step->kind != STEP_CLOSURE &&
               step->kind != STEP_CHOICE;
    }
    switch (step->instruction.opcode) {
    case OP_VSET:
    case OP_VSWAP:
    case OP_MAKE_VECTOR:
    case OP_SPREAD:
    case OP_RETAG:
    case OP_UNSHARED2:
    case OP_LOCATOR_SWAP:
    case OP_LOCATOR_ADD:
    case OP_LOCATOR_REMOVE:
    case OP_DEPTH:
        return true;
    default:
        return false;
    }
}

bool instruction_shape(Instruction instruction, uint32_t *takes, uint32_t *gives) {
    const InstructionInfo *info = &instruction_table[instruction.opcode];
    uint32_t operand = (uint32_t)instruction.operand;
    *takes = info->takes;
    *gives = info->gives;
    switch (instruction.opcode) {
    case OP_VEC:
    case OP_GATHER:
        *takes = operand;
        return true;
    case OP_SPREAD:
        *gives = operand;
        return true;
    case OP_PAIR_ADD:
    case OP_PAIR_MULTIPLY:
        *takes = 2 * operand;
        *gives = operand;
        return true;
    case OP_FFT4:
    case OP_FFT8:
        *takes = *gives = instruction.opcode == OP_FFT4 ? 8 : 16;
        return true;
    case OP_TRAP:
    case OP_DEPTH:
    case OP_ARGUMENT_COUNT:
        return true;
    default:
        return info->group != GROUP_CONTROL && info->group != GROUP_PERMUTE &&
               (info->operand == OPERAND_NONE || info->operand == OPERAND_TYPE ||
                info->operand == OPERAND_GLOBAL);
    }
}

/* `unshared2` is left out on purpose: its answer holds for the copy that it gives back, and would
 * not hold for a value that might be copied afterwards. */
int opcode_gives_back(Opcode opcode, uint32_t output) {
    if (opcode_consuming(opcode) != OP_ILLEGAL) {
        return output < 2 ? (int)output : -1;
    }
    if (opcode == OP_VLENGTH || opcode == OP_VREF) {
        return output == 1 ? 0 : -1;
    }
    bool test = instruction_table[opcode].group == GROUP_TEST &&
                instruction_table[opcode].gives == 2 && opcode != OP_UNSHARED2;
    bool table = opcode >= OP_TABLE_INFO && opcode <= OP_LOCATOR_HASH;
    return (test || table) && output == 0 ? 0 : -1;
}

static const struct {
    Opcode consuming;
    Opcode keeping;
    Opcode mirrored;
} comparisons[] = {
    {OP_LESS, OP_KEEP_LESS, OP_GREATER},
    {OP_GREATER, OP_KEEP_GREATER, OP_LESS},
    {OP_LESS_EQUAL, OP_KEEP_LESS_EQUAL, OP_GREATER_EQUAL},
    {OP_GREATER_EQUAL, OP_KEEP_GREATER_EQUAL, OP_LESS_EQUAL},
    {OP_EQUAL, OP_KEEP_EQUAL, OP_EQUAL},
    {OP_EQ, OP_KEEP_EQ, OP_EQ},
};

_Static_assert(OP_EQ - OP_LESS == 5 && OP_KEEP_EQ - OP_KEEP_LESS == 5,
               "the comparisons are numbered as they stand in the table");

Opcode opcode_keeping(Opcode opcode) {
    return opcode >= OP_LESS && opcode <= OP_EQ ? comparisons[opcode - OP_LESS].keeping
                                                : OP_ILLEGAL;
}

Opcode opcode_consuming(Opcode opcode) {
    return opcode >= OP_KEEP_LESS && opcode <= OP_KEEP_EQ
               ? comparisons[opcode - OP_KEEP_LESS].consuming
               : OP_ILLEGAL;
}

Opcode opcode_commuted(Opcode opcode) {
    if (opcode_keeping(opcode) != OP_ILLEGAL) {
        return comparisons[opcode - OP_LESS].mirrored;
    }
    if (opcode_consuming(opcode) != OP_ILLEGAL) {
        return opcode_keeping(comparisons[opcode - OP_KEEP_LESS].mirrored);
    }
    bool symmetric = opcode == OP_ADD || opcode == OP_MULTIPLY || opcode == OP_LOGAND ||
                     opcode == OP_LOGIOR || opcode == OP_LOGXOR || opcode == OP_EQL;
    return symmetric ? opcode : OP_ILLEGAL;
}
