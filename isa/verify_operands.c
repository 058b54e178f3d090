/* The rules that need no image: the range of each operand, and how choices and scopes nest. */
#include "isa/traps.h"
#include "isa/verify.h"

static bool is_permutation(Instruction instruction, uint32_t count) {
    uint32_t seen = 0;
    for (uint32_t place = 0; place < count; place++) {
        seen |= 1U << permutation_source(instruction, place);
    }
    return seen == (1U << count) - 1;
}

static bool is_funcall(uint64_t operand) {
    Results mode = funcall_mode(operand);
    uint32_t results = mode == RESULTS_CHECK || mode == RESULTS_KEEP ? funcall_results(operand) : 0;
    return operand == funcall_operand(funcall_arguments(operand), mode, results);
}

static bool is_type_operand(Opcode opcode, uint64_t type) {
    enum {
        RETAGGABLE = 1 << TYPE_FLOAT | 1 << TYPE_CHARACTER | 1 << TYPE_SYMBOL | 1 << TYPE_VECTOR |
                     1 << TYPE_STRING | 1 << TYPE_ARRAY | 1 << TYPE_BIGNUM
    };
    return type < TYPE_COUNT && type_name((Type)type) != NULL &&
           (opcode != OP_RETAG || (RETAGGABLE >> type & 1) != 0);
}

static bool is_literal(uint64_t operand) {
    uint64_t type = operand & 0xffU;
    return operand >> 40U == 0 && (type == TYPE_FLOAT || type == TYPE_CHARACTER ||
                                   (type >= TYPE_CONS && type < TYPE_COUNT));
}

bool instruction_is_well_formed(Instruction instruction) {
    const InstructionInfo *info = &instruction_table[instruction.opcode];
    uint64_t operand = instruction.operand;
    if (info->extensions == 0 && operand > OPERAND_MAX) {
        return false;
    }
    switch (info->operand) {
    case OPERAND_NONE:
        return operand == 0 || info->mnemonic == NULL;
    case OPERAND_INTERNAL:
        return false;
    case OPERAND_FUNCALL:
        return is_funcall(operand);
    case OPERAND_CHOICE:
    case OPERAND_SCOPE:
        return operand <= ROUTINE_LENGTH_MAX;
    case OPERAND_TRAP:
        return operand > TRAP_NONE && operand < TRAP_COUNT;
    case OPERAND_ROLL:
        return operand != 0;
    case OPERAND_ROTATE:
        return operand >> 12U < (operand & ROTATE_MAX);
    case OPERAND_PERMUTATION:
        return is_permutation(instruction, PERMUTE_NARROW_MAX);
    case OPERAND_WIDE_PERMUTATION:
        return is_permutation(instruction, PERMUTE_MAX);
    case OPERAND_LONG_INTEGER:
        return word_is_integer(operand);
    case OPERAND_LITERAL:
        return is_literal(operand);
    case OPERAND_TYPE:
        return is_type_operand(instruction.opcode, operand);
    case OPERAND_PAIRS:
        return operand >= 1 && operand <= PAIRS_MAX;
    default:
        return true;
    }
}

bool opcode_takes_assist(Opcode opcode) {
    Group group = instruction_table[opcode].group;
    return group == GROUP_ARITHMETIC || group == GROUP_TEST || group == GROUP_PARALLEL;
}

bool opcode_has_arms(Opcode opcode) {
    Operand operand = instruction_table[opcode].operand;
    return operand == OPERAND_CHOICE || operand == OPERAND_SCOPE || operand == OPERAND_ANCHOR;
}

/* Where the distance in the word at `address` leads, but no further than `end`. */
static uint32_t landing_within(const Code *code, uint32_t address, uint32_t end) {
    uint32_t distance = scope_distance(code_operand(code[address]));
    return distance < address - 1 - end ? address - 1 - distance : end;
}

Arms code_arms(const Code *code, CodeSpan span) {
    uint32_t landing = landing_within(code, span.start, span.end);
    if (instruction_table[code_opcode(code[span.start])].operand == OPERAND_CHOICE &&
        landing != span.end && code_opcode(code[landing + 1]) == OP_SKIP) {
        return (Arms){{span.start - 1, landing + 1},
                      {landing, landing_within(code, landing + 1, span.end)}};
    }
    return (Arms){{span.start - 1, landing}, {landing, landing}};
}
