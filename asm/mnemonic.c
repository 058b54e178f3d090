#include "asm/mnemonic.h"

#include "isa/traps.h"
#include "isa/verify.h"

#include <inttypes.h>
#include <stdlib.h>

enum { ROTATE_TURNS_SHIFT = 12 };

static bool accept(const char **text, const char *prefix) {
    size_t length = strlen(prefix);
    bool found = strncmp(*text, prefix, length) == 0;
    *text += found ? length : 0;
    return found;
}

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static bool accept_number(const char **text, uint32_t most, uint32_t *number) {
    const char *start = *text;
    for (*number = 0; is_digit(**text) && *number <= most; ++*text) {
        *number = *number * 10 + (uint32_t)(**text - '0');
    }
    return *text != start && *number <= most;
}

static bool parse_roll(const char *text, Instruction *instruction) {
    uint32_t reach = 0;
    uint32_t turns = 0;
    if (!accept_number(&text, OPERAND_MAX, &reach) || reach == 0) {
        return false;
    }
    *instruction = (Instruction){OP_ROLL, reach};
    if (*text == '\0') {
        return true;
    }
    if (!accept(&text, "-") || !accept_number(&text, OPERAND_MAX, &turns) || *text != '\0') {
        return false;
    }
    if (reach > ROTATE_MAX) {
        return turns % reach == 1;
    }
    *instruction = (Instruction){OP_ROTATE, turns % reach << ROTATE_TURNS_SHIFT | reach};
    return true;
}

static bool parse_permutation(const char *letters, Instruction *instruction) {
    size_t count = strlen(letters);
    uint8_t sources[PERMUTE_MAX];
    if (count == 0 || count > PERMUTE_MAX) {
        return false;
    }
    for (size_t letter = 0; letter < count; letter++) {
        const char *found = strchr(letters, (int)('a' + letter));
        if (found == NULL) {
            return false;
        }
        sources[count - 1 - (size_t)(found - letters)] = (uint8_t)(count - 1 - letter);
    }
    *instruction = instruction_permuting(sources, (uint32_t)count);
    return true;
}

static bool parse_funcall(const char *text, uint64_t *operand) {
    uint32_t arguments = ARGUMENTS_ANY;
    uint32_t results = 0;
    if (!accept(&text, "any") && !accept_number(&text, ARGUMENTS_ANY - 1, &arguments)) {
        return false;
    }
    Results mode = accept(&text, "/count")   ? RESULTS_COUNT
                   : accept(&text, "/keep-") ? RESULTS_KEEP
                   : accept(&text, "/")      ? RESULTS_CHECK
                                             : RESULTS_ANY;
    if ((mode == RESULTS_KEEP || mode == RESULTS_CHECK) &&
        !accept_number(&text, UINT8_MAX, &results)) {
        return false;
    }
    *operand = funcall_operand(arguments, mode, results);
    return *text == '\0';
}

/* The name of a trap or a type; NULL for a number that has none. */
static const char *operand_name(Opcode opcode, uint64_t number) {
    if (opcode == OP_TRAP) {
        return number < TRAP_COUNT ? trap_name((Trap)number) : NULL;
    }
    return number < TYPE_COUNT ? type_name((Type)number) : NULL;
}

static bool parse_name(const char *text, Instruction *instruction) {
    for (uint64_t number = 0; number < (uint64_t)TRAP_COUNT + TYPE_COUNT; number++) {
        const char *name = operand_name(instruction->opcode, number);
        if (name != NULL && strcmp(name, text) == 0) {
            instruction->operand = number;
            return true;
        }
    }
    return false;
}

static bool parse_number(const char *text, uint32_t most, uint64_t *operand) {
    uint32_t number = 0;
    bool good = accept_number(&text, most, &number) && *text == '\0';
    *operand = number;
    return good;
}

/* `illegal-f0` is the code word 0xf0, whose opcode is not assigned. */
static bool parse_unassigned(const char *digits, Instruction *instruction) {
    size_t count = strspn(digits, "0123456789abcdef");
    Code code = (Code)strtoul(digits, NULL, 16);
    *instruction = (Instruction){code_opcode(code), code_operand(code)};
    return digits[count] == '\0' && count <= 2 * sizeof code &&
           instruction_table[instruction->opcode].mnemonic == NULL;
}

/* Whether `rest`, which follows the mnemonic, is meant as its operand and not as a longer name. */
static bool looks_like_operand(Opcode opcode, const char *rest) {
    switch (instruction_table[opcode].operand) {
    case OPERAND_NONE:
        return *rest == '\0' || (opcode == OP_ILLEGAL && *rest == '-');
    case OPERAND_CHOICE:
    case OPERAND_SCOPE:
    case OPERAND_GLOBAL:
        return *rest == '\0';
    case OPERAND_ROLL:
    case OPERAND_COUNT:
    case OPERAND_PAIRS:
        return *rest == '\0' || is_digit(*rest);
    case OPERAND_ANCHOR:
        return *rest == '\0' || (*rest == '-' && is_digit(rest[1]));
    case OPERAND_FUNCALL:
    case OPERAND_PERMUTATION:
    case OPERAND_TRAP:
    case OPERAND_TYPE:
        return *rest == '\0' || *rest == '-';
    default:
        return false;
    }
}

static bool parse_operand(const char *rest, Instruction *instruction) {
    bool hyphen = accept(&rest, "-");
    switch (instruction_table[instruction->opcode].operand) {
    case OPERAND_ROLL:
        return parse_roll(rest, instruction);
    case OPERAND_COUNT:
    case OPERAND_PAIRS:
        return parse_number(rest, OPERAND_MAX, &instruction->operand);
    case OPERAND_ANCHOR:
        instruction->operand = REACH_UNKNOWN;
        return !hyphen || parse_number(rest, REACH_UNKNOWN - 1, &instruction->operand);
    case OPERAND_FUNCALL:
        return parse_funcall(rest, &instruction->operand);
    case OPERAND_PERMUTATION:
        return parse_permutation(rest, instruction);
    case OPERAND_TRAP:
    case OPERAND_TYPE:
        return parse_name(rest, instruction);
    default:
        return !hyphen || parse_unassigned(rest, instruction);
    }
}

static const char *operand_rule(Opcode opcode) {
    switch (instruction_table[opcode].operand) {
    case OPERAND_ROLL:
        return "write rollN with N from 1 to 16777215, or rollN-M with N up to 4095";
    case OPERAND_COUNT:
        return "end it with the number of items, from 0 to 16777215, as in vec3";
    case OPERAND_PAIRS:
        return "end it with the number of pairs, from 1 to 8, as in pair+4";
    case OPERAND_ANCHOR:
        return "end it with the number of words that the scope consumes, up to 254, as in dlet1-2";
    case OPERAND_FUNCALL:
        return "write funcall-N with N up to 254, or funcall-any; then, if you like, /M or /keep-M "
               "with M up to 255, or /count";
    case OPERAND_PERMUTATION:
        return "give the first 1 to 16 letters, each once, in their new order, as in permute-cba";
    case OPERAND_TRAP:
        return "write trap-NAME, as in trap-error, trap-index, trap-type or trap-domain";
    case OPERAND_TYPE:
        return opcode == OP_RETAG
                   ? "write as-float, as-character, as-symbol, as-vector, as-string, as-array or "
                     "as-bignum"
                   : "write is-TYPE, with integer, float, character, symbol, routine, unbound, "
                     "cons, vector, string, array, bignum, closure or table";
    default:
        return "end it with a code word in hexadecimal whose opcode is not assigned";
    }
}

MnemonicResult mnemonic_parse(const char *word, Instruction *instruction, const char **problem) {
    MnemonicResult result = MNEMONIC_UNKNOWN;
    for (unsigned number = 0; number < OPCODE_COUNT; number++) {
        Opcode opcode = (Opcode)number;
        const char *mnemonic = instruction_table[opcode].mnemonic;
        const char *rest = word;
        if (mnemonic == NULL || *mnemonic != *word || !accept(&rest, mnemonic) ||
            !looks_like_operand(opcode, rest)) {
            continue;
        }
        *instruction = (Instruction){opcode, 0};
        if (parse_operand(rest, instruction) && instruction_is_well_formed(*instruction)) {
            return MNEMONIC_FOUND;
        }
        result = MNEMONIC_BAD_OPERAND;
        if (problem != NULL) {
            *problem = operand_rule(opcode);
        }
    }
    return result;
}

static void print_funcall(Buffer *out, uint64_t operand) {
    if (funcall_arguments(operand) == ARGUMENTS_ANY) {
        buffer_add_text(out, "-any");
    } else {
        buffer_format(out, "-%u", funcall_arguments(operand));
    }
    Results mode = funcall_mode(operand);
    if (mode == RESULTS_COUNT) {
        buffer_add_text(out, "/count");
    } else if (mode != RESULTS_ANY) {
        buffer_format(out, "/%s%u", mode == RESULTS_KEEP ? "keep-" : "", funcall_results(operand));
    }
}

static void print_permutation(Buffer *out, Instruction instruction) {
    uint32_t reach = permutation_reach(instruction);
    buffer_add_byte(out, '-');
    for (uint32_t place = reach; place-- > 0;) {
        buffer_add_byte(out, (char)('a' + reach - 1 - permutation_source(instruction, place)));
    }
}

void mnemonic_print(Buffer *out, Instruction instruction) {
    const InstructionInfo *info = &instruction_table[instruction.opcode];
    uint64_t operand = instruction.operand;
    if (info->mnemonic == NULL) {
        buffer_format(out, "illegal-%" PRIx32, code_make(instruction.opcode, (uint32_t)operand));
        return;
    }
    buffer_add_text(out, info->mnemonic);
    switch (info->operand) {
    case OPERAND_ROLL:
    case OPERAND_COUNT:
    case OPERAND_PAIRS:
        buffer_format(out, "%" PRIu64, operand);
        break;
    case OPERAND_ROTATE:
        buffer_format(out, "%" PRIu64 "-%" PRIu64, operand & ROTATE_MAX,
                      operand >> ROTATE_TURNS_SHIFT);
        break;
    case OPERAND_ANCHOR:
        if (operand != REACH_UNKNOWN) {
            buffer_format(out, "-%" PRIu64, operand);
        }
        break;
    case OPERAND_FUNCALL:
        print_funcall(out, operand);
        break;
    case OPERAND_PERMUTATION:
    case OPERAND_WIDE_PERMUTATION:
        print_permutation(out, instruction);
        break;
    case OPERAND_TRAP:
    case OPERAND_TYPE: {
        const char *name = operand_name(instruction.opcode, operand);
        buffer_format(out, "-%s", name != NULL ? name : "?");
        break;
    }
    default:
        break;
    }
}
