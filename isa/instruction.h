/* The encoding. Code is made of 32-bit words, sixteen to a line; an address counts words.
 *
 *   | operand, 24 bits | opcode, 8 bits |       and, for a long operand, extension words
 *
 * A routine is stored in the order in which it is shifted into the instruction stack: its header,
 * then its last instruction, and its first instruction at the highest address. So execution moves
 * DOWN through the addresses, and an extension word lies just below the word that it extends.
 *
 * Distances count the words to be shifted out after the instruction itself. They are threaded: one
 * that would land on a `skip` goes where that `skip` goes, so that a call at the end of any arm
 * leaves nothing of its routine behind.
 *
 *   [A] [B] ifelse     if(len A + 1)  A  skip(len B)  B
 *   [A] [] ifelse      if(len A)  A
 *   [A] dlet1-R        dlet1(len A, R)  A
 *
 * R, the reach of an anchoring scope, is the number of words that the scope consumes of those on
 * the stack when it opens, its operand included. What lies in their place when it ends are its
 * results, and only those are made normal. */
#ifndef RONDO_ISA_INSTRUCTION_H
#define RONDO_ISA_INSTRUCTION_H

#include "isa/word.h"

typedef uint32_t Code;

typedef enum {
#define INSTRUCTION(identifier, opcode, ...) OP_##identifier = (opcode),
#include "isa/instructions.def"
#undef INSTRUCTION
    OPCODE_COUNT = 256
} Opcode;

typedef enum {
    OPERAND_NONE,
    OPERAND_INTERNAL,         /* made by the assembler or the hardware, never written */
    OPERAND_ROUTINE,          /* a header's address */
    OPERAND_FUNCALL,          /* | 0, 6 | Results, 2 | results, 8 | arguments, 8 | */
    OPERAND_CHOICE,           /* the distance to the second arm */
    OPERAND_SCOPE,            /* | 0, 8 | distance, 16 | */
    OPERAND_ANCHOR,           /* | reach, 8 | distance, 16 | */
    OPERAND_TRAP,             /* a Trap */
    OPERAND_ROLL,             /* N, at least 1 */
    OPERAND_ROTATE,           /* | M, 12 | N, 12 |, with M below N */
    OPERAND_PERMUTATION,      /* 8 sources of 3 bits, the top word's lowest */
    OPERAND_WIDE_PERMUTATION, /* 16 sources of 4 bits; two extension words */
    OPERAND_INTEGER,          /* signed */
    OPERAND_LONG_INTEGER,     /* the Word; two extension words */
    OPERAND_SYMBOL,           /* its number */
    OPERAND_LITERAL,          /* | payload or cell, 32 | Type, 8 |; one extension word */
    OPERAND_GLOBAL,           /* its number */
    OPERAND_TYPE,             /* a Type */
    OPERAND_COUNT,            /* a number of items */
    OPERAND_PAIRS             /* 1 to 8 */
} Operand;

/* X(identifier, name) */
#define GROUPS(X)                                                                                  \
    X(CONTROL, "control")                                                                          \
    X(PERMUTE, "permute")                                                                          \
    X(COPY, "copy")                                                                                \
    X(CONSTANT, "constant")                                                                        \
    X(ARITHMETIC, "arithmetic")                                                                    \
    X(TEST, "test")                                                                                \
    X(LIST, "list")                                                                                \
    X(VECTOR, "vector")                                                                            \
    X(TABLE, "table")                                                                              \
    X(PARALLEL, "parallel")                                                                        \
    X(DEVICE, "device")

typedef enum {
#define X(identifier, name) GROUP_##identifier,
    GROUPS(X)
#undef X
        GROUP_COUNT
} Group;

/* What a funcall leaves waiting behind the routine that it calls. */
typedef enum { RESULTS_ANY, RESULTS_CHECK, RESULTS_KEEP, RESULTS_COUNT } Results;

enum {
    LINE_BYTES = 64,
    LINE_CODES = 16,
    OPERAND_BITS = 24,
    OPERAND_MAX = (1 << OPERAND_BITS) - 1,
    INSTRUCTION_WORDS_MAX = 3,
    ROUTINE_LENGTH_MAX = 0xffff,
    ROTATE_MAX = 0xfff,
    PERMUTE_NARROW_MAX = 8,
    PERMUTE_MAX = 16,
    PAIRS_MAX = 8,
    ARGUMENTS_ANY = 255, /* a header: no check. A funcall: the count lies on top of the function */
    REACH_UNKNOWN = 255  /* the scope never anchors */
};

/* Addresses for `port@` and `port!`. */
enum {
    PORT_CONSOLE_OUT = 0, /* write a byte */
    PORT_CONSOLE_IN = 1,  /* read a byte, or -1 at the end */
    PORT_CLOCK = 2,       /* read the clocks since reset */
    PORT_REGION = 3,      /* write 1 to zero every counter, 0 to hold them as they stand */
    PORT_CORE_NUMBER = 4, /* read which core this is, from 0 */
    PORT_CORE_COUNT = 5,  /* read how many there are */
    PORT_ENTER = 6,       /* write a symbol's number: whoever watches sees that region entered... */
    PORT_LEAVE = 7,       /* ...or left. Nothing in the machine changes */
    PORT_FIRST_ATTACHED = 256
};

typedef struct {
    const char *mnemonic; /* NULL for an opcode that is not assigned */
    const char *effect;
    const char *description;
    Operand operand;
    Group group;
    uint8_t takes;
    uint8_t gives;
    uint8_t extensions; /* words after the first */
} InstructionInfo;

extern const InstructionInfo instruction_table[OPCODE_COUNT];

const char *group_name(Group group);

static inline Opcode code_opcode(Code code) {
    return (Opcode)(code & 0xffU);
}

static inline uint32_t code_operand(Code code) {
    return code >> 8U;
}

/* `operand` is at most OPERAND_MAX. */
static inline Code code_make(Opcode opcode, uint32_t operand) {
    return operand << 8U | (uint32_t)opcode;
}

static inline Code header_make(uint32_t length, uint32_t arguments) {
    return code_make(OP_HEADER, arguments << 16U | length);
}

static inline uint32_t header_length(Code header) {
    return code_operand(header) & ROUTINE_LENGTH_MAX;
}

static inline uint32_t header_arguments(Code header) {
    return code_operand(header) >> 16U;
}

/* An instruction with its extension words gathered, the first word's bits lowest. */
typedef struct {
    Opcode opcode;
    uint64_t operand;
} Instruction;

/* Reads the instruction whose first word is at `first`, and its extensions below it. */
static inline Instruction instruction_decode(const Code *first) {
    Instruction instruction = {code_opcode(*first), code_operand(*first)};
    for (int i = 1; i <= instruction_table[instruction.opcode].extensions; i++) {
        instruction.operand |= (uint64_t)code_operand(first[-i]) << (OPERAND_BITS * i);
    }
    return instruction;
}

/* Stores the words in the order of execution and returns how many. The operand must fit. */
unsigned instruction_encode(Instruction instruction, Code words[INSTRUCTION_WORDS_MAX]);

static inline uint32_t funcall_operand(uint32_t arguments, Results mode, uint32_t results) {
    return (uint32_t)mode << 16U | results << 8U | arguments;
}

static inline uint32_t funcall_arguments(uint64_t operand) {
    return operand & 0xffU;
}

static inline uint32_t funcall_results(uint64_t operand) {
    return operand >> 8U & 0xffU;
}

static inline Results funcall_mode(uint64_t operand) {
    return (Results)(operand >> 16U & 3U);
}

static inline uint32_t scope_distance(uint64_t operand) {
    return operand & ROUTINE_LENGTH_MAX;
}

static inline uint32_t scope_reach(uint64_t operand) {
    return operand >> 16U & 0xffU;
}

/* The shortest instruction that pushes `value`, which is any word but the unbound mark. */
Instruction instruction_pushing(Word value);

/* What an integer, long-integer, symbol, function or literal pushes; a pointer comes normal. */
Word instruction_constant(Instruction instruction);

/* Places count from the top of the stack, which is place 0. For a roll, rotate or permute: how
 * many words it reaches, and the place from which `place`, one of those, gets its new word. */
uint32_t permutation_reach(Instruction instruction);
uint32_t permutation_source(Instruction instruction, uint32_t place);

/* The shortest instruction for a permutation of 1 to PERMUTE_MAX places. */
Instruction instruction_permuting(const uint8_t *sources, uint32_t count);

#endif
