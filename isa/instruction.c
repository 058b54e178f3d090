#include "isa/instruction.h"

#define EXTENSIONS(operand)                                                                        \
    (((operand) == OPERAND_LITERAL) + 2 * ((operand) == OPERAND_LONG_INTEGER) +                    \
     2 * ((operand) == OPERAND_WIDE_PERMUTATION))

const InstructionInfo instruction_table[OPCODE_COUNT] = {
#define INSTRUCTION(identifier, opcode, mnemonic, operand, group, takes, gives, effect, text)      \
    [opcode] = {mnemonic,      effect, text,  OPERAND_##operand,                                   \
                GROUP_##group, takes,  gives, EXTENSIONS(OPERAND_##operand)},
#include "isa/instructions.def"
#undef INSTRUCTION
};

const char *group_name(Group group) {
    static const char *const names[GROUP_COUNT] = {
#define X(identifier, name) name,
        GROUPS(X)
#undef X
    };
    return names[group];
}

unsigned instruction_encode(Instruction instruction, Code words[INSTRUCTION_WORDS_MAX]) {
    unsigned count = 1U + instruction_table[instruction.opcode].extensions;
    for (unsigned i = 0; i < count; i++) {
        uint32_t bits = instruction.operand >> (OPERAND_BITS * i) & OPERAND_MAX;
        words[i] = code_make(i == 0 ? instruction.opcode : OP_EXTENSION, bits);
    }
    return count;
}

enum { SHORT_SIGN = 1 << (OPERAND_BITS - 1) };

Instruction instruction_pushing(Word value) {
    Type type = word_type(value);
    if (type == TYPE_INTEGER) {
        int64_t integer = word_integer(value);
        return integer >= -SHORT_SIGN && integer < SHORT_SIGN
                   ? (Instruction){OP_INTEGER, (uint64_t)integer & OPERAND_MAX}
                   : (Instruction){OP_LONG_INTEGER, value};
    }
    if (type == TYPE_ROUTINE) {
        return (Instruction){OP_FUNCTION, word_payload(value)};
    }
    if (type == TYPE_SYMBOL && word_payload(value) <= OPERAND_MAX) {
        return (Instruction){OP_SYMBOL, word_payload(value)};
    }
    return (Instruction){OP_LITERAL, (uint64_t)word_payload(value) << 8U | type};
}

Word instruction_constant(Instruction instruction) {
    switch (instruction.opcode) {
    case OP_INTEGER:
        return word_from_integer((int64_t)(instruction.operand ^ SHORT_SIGN) - SHORT_SIGN);
    case OP_SYMBOL:
        return WORD_IMMEDIATE(TYPE_SYMBOL, instruction.operand);
    case OP_FUNCTION:
        return WORD_IMMEDIATE(TYPE_ROUTINE, instruction.operand);
    case OP_LITERAL: {
        Type type = (Type)(instruction.operand & 31U);
        uint32_t payload = (uint32_t)(instruction.operand >> 8U);
        return type >= TYPE_CONS ? word_pointer(type, payload) : WORD_IMMEDIATE(type, payload);
    }
    default:
        return instruction.operand;
    }
}

uint32_t permutation_source(Instruction instruction, uint32_t place) {
    switch (instruction.opcode) {
    case OP_ROLL:
        return place == 0 ? (uint32_t)instruction.operand - 1 : place - 1;
    case OP_ROTATE: {
        uint32_t reach = instruction.operand & ROTATE_MAX;
        uint32_t turns = (uint32_t)(instruction.operand >> 12U);
        return place < turns ? place + reach - turns : place - turns;
    }
    case OP_PERMUTE:
        return instruction.operand >> (3 * place) & 7U;
    default:
        return instruction.operand >> (4 * place) & 15U;
    }
}

uint32_t permutation_reach(Instruction instruction) {
    if (instruction.opcode == OP_ROLL) {
        return (uint32_t)instruction.operand;
    }
    if (instruction.opcode == OP_ROTATE) {
        return instruction.operand & ROTATE_MAX;
    }
    /* The deepest place whose source is not itself. */
    bool narrow = instruction.opcode == OP_PERMUTE;
    uint64_t moved = instruction.operand ^ (narrow ? 076543210U : 0xfedcba9876543210U);
    uint32_t reach = 1;
    while ((moved >>= narrow ? 3U : 4U) != 0) {
        reach++;
    }
    return reach;
}

Instruction instruction_permuting(const uint8_t *sources, uint32_t count) {
    while (count > 1 && sources[count - 1] == count - 1) {
        count--;
    }
    uint32_t turns = (count - sources[0]) % count;
    bool rotation = true;
    for (uint32_t place = 0; place < count; place++) {
        rotation = rotation && (sources[place] + turns) % count == place;
    }
    if (rotation) {
        return turns <= 1 ? (Instruction){OP_ROLL, count}
                          : (Instruction){OP_ROTATE, turns << 12U | count};
    }
    bool narrow = count <= PERMUTE_NARROW_MAX;
    Instruction instruction = {narrow ? OP_PERMUTE : OP_PERMUTE_WIDE, 0};
    for (uint32_t place = 0; place < (narrow ? PERMUTE_NARROW_MAX : PERMUTE_MAX); place++) {
        uint64_t source = place < count ? sources[place] : place;
        instruction.operand |= source << (place * (narrow ? 3 : 4));
    }
    return instruction;
}
