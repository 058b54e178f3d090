/* The code must be what the linker could have made: routines with padding between, whose bodies are
 * properly nested choices and scopes, with every distance threaded. */
#include "isa/verifier.h"

static bool verify_padding(Verifier *verifier, uint32_t from, uint32_t to) {
    for (uint32_t address = from; address < to; address++) {
        if (verifier->image->code[address] != code_make(OP_ILLEGAL, 0)) {
            return verifier_refuse(verifier, "address %u is in no routine, yet is not padding",
                                   address);
        }
    }
    return true;
}

bool verify_layout(Verifier *verifier) {
    const Image *image = verifier->image;
    if (image->code_count == 0 || image->code_count > OPERAND_MAX) {
        return verifier_refuse(verifier, "it must have from 1 to %d words of code", OPERAND_MAX);
    }
    uint32_t covered = 0;
    for (uint32_t i = 0; i < image->routine_count; i++) {
        uint32_t address = image->routines[i].address;
        if (address == 0 || address < covered || address >= image->code_count ||
            code_opcode(image->code[address]) != OP_HEADER) {
            return verifier_refuse(verifier, "routine %u does not begin with a header of its own",
                                   i);
        }
        if (image->routines[i].name >= image->strings_size) {
            return verifier_refuse(verifier, "the name of routine %u lies outside the strings", i);
        }
        if (!verify_padding(verifier, covered, address)) {
            return false;
        }
        covered = address + 1 + header_length(image->code[address]);
        if (covered > image->code_count) {
            return verifier_refuse(verifier, "routine %u runs past the end of the code", i);
        }
    }
    return verify_padding(verifier, covered, image->code_count);
}

bool verifier_is_header(const Verifier *verifier, uint32_t address) {
    const ImageRoutine *routine = image_routine_at(verifier->image, address);
    return routine != NULL && routine->address == address;
}

static bool refers_soundly(Verifier *verifier, Instruction instruction) {
    switch (instruction_table[instruction.opcode].operand) {
    case OPERAND_ROUTINE:
        return verifier_is_header(verifier, (uint32_t)instruction.operand);
    case OPERAND_SYMBOL:
        return instruction.operand < verifier->image->symbol_count;
    case OPERAND_GLOBAL:
        return instruction.operand < verifier->image->global_count;
    case OPERAND_LITERAL: {
        Word word = instruction_constant(instruction);
        return verifier_is_value(verifier, word) &&
               !(word_is_pointer(word) && verifier->uses[word_payload(word)].owned);
    }
    default:
        return true;
    }
}

/* Of the instruction that is first in `span`. */
static bool verify_instruction(Verifier *verifier, CodeSpan span) {
    const Code *first = &verifier->image->code[span.start];
    const InstructionInfo *info = &instruction_table[code_opcode(*first)];
    if (info->operand == OPERAND_INTERNAL) {
        return verifier_refuse(verifier, "the %s word at address %u is out of place",
                               info->mnemonic, span.start);
    }
    for (int i = 1; i <= info->extensions; i++) {
        if (span.start - (uint32_t)i == span.end || code_opcode(first[-i]) != OP_EXTENSION) {
            return verifier_refuse(verifier, "the %s at address %u lacks an extension word",
                                   info->mnemonic, span.start);
        }
    }
    Instruction instruction = instruction_decode(first);
    Code words[INSTRUCTION_WORDS_MAX];
    unsigned count = instruction_encode(instruction, words);
    /* Decoding drops what lies beyond 64 bits, which shows in the last word. */
    if (words[count - 1] != first[-info->extensions] || !instruction_is_well_formed(instruction)) {
        return verifier_refuse(verifier, "the %s at address %u has a bad operand", info->mnemonic,
                               span.start);
    }
    if (!refers_soundly(verifier, instruction)) {
        return verifier_refuse(verifier, "the %s at address %u names nothing that it may",
                               info->mnemonic, span.start);
    }
    return true;
}

/* Whether the distance at `address` leads to `end`, or on from there if that is a skip, which has
 * been checked already. */
static bool leads_to(const Code *code, uint32_t address, uint32_t end) {
    uint32_t onward = code_opcode(code[end]) == OP_SKIP ? 1 + code_operand(code[end]) : 0;
    return scope_distance(code_operand(code[address])) == address - 1 - end + onward;
}

static bool distances_agree(const Code *code, uint32_t address, Arms arms) {
    if (arms.first.end == arms.second.start) {
        return leads_to(code, address, arms.first.end);
    }
    return arms.second.start != arms.second.end &&
           code_operand(code[arms.first.end]) <= ROUTINE_LENGTH_MAX &&
           leads_to(code, arms.first.end, arms.second.end);
}

static bool verify_span(Verifier *verifier, CodeSpan span, unsigned depth) {
    const Code *code = verifier->image->code;
    if (depth > NESTING_MAX) {
        return verifier_refuse(verifier, "the code at address %u is nested more than %d deep",
                               span.start, NESTING_MAX);
    }
    while (span.start != span.end) {
        Opcode opcode = code_opcode(code[span.start]);
        if (!verify_instruction(verifier, span)) {
            return false;
        }
        if (!opcode_has_arms(opcode)) {
            span.start -= 1U + instruction_table[opcode].extensions;
            continue;
        }
        Arms arms = code_arms(code, span);
        if (!distances_agree(code, span.start, arms)) {
            return verifier_refuse(verifier, "the %s at address %u has a bad distance",
                                   instruction_table[opcode].mnemonic, span.start);
        }
        if (!verify_span(verifier, arms.first, depth + 1) ||
            !verify_span(verifier, arms.second, depth + 1)) {
            return false;
        }
        span.start = arms.second.end;
    }
    return true;
}

bool verify_bodies(Verifier *verifier) {
    const Image *image = verifier->image;
    for (uint32_t i = 0; i < image->routine_count; i++) {
        uint32_t header = image->routines[i].address;
        if (!verify_span(verifier, (CodeSpan){header + header_length(image->code[header]), header},
                         0)) {
            return false;
        }
    }
    return true;
}
