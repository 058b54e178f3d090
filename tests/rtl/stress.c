#include "tests/rtl/stress.h"

#include "sim/units/arithmetic.h"
#include "sim/units/parallel_unit.h"
#include "tests/sim/random_code.h"

#include <inttypes.h>

#define PICK(seed, array) ((array)[random_below(seed, sizeof(array) / sizeof((array)[0]))])

/* Runs of ones and zeros make carries, ties and cancellations that even bits seldom do. */
static uint64_t random_bits(uint64_t *seed) {
    uint64_t bits =
        (uint64_t)random_below(seed, UINT32_MAX) << 32U | random_below(seed, UINT32_MAX);
    bits = random_below(seed, 2) ? bits : 0;
    for (unsigned runs = random_below(seed, 4); runs != 0; runs--) {
        bits ^= UINT64_MAX << random_below(seed, 64);
    }
    return bits;
}

static Word random_float(uint64_t *seed, uint32_t usual_exponent) {
    static const uint32_t edges[] = {0, 0, 1, 2, 24, 103, 126, 127, 150, 188, 189, 190, 253, 254};
    uint32_t exponent = random_below(seed, 3)
                            ? usual_exponent + random_below(seed, 1U << random_below(seed, 6))
                            : PICK(seed, edges);
    uint32_t fraction = (uint32_t)(random_bits(seed) >> 20U) & 0x7fffffU;
    return WORD_IMMEDIATE(TYPE_FLOAT,
                          random_below(seed, 2) << 31U | smaller(exponent, 254) << 23U | fraction);
}

/* Its root is all but half way between two floats: a double's last place or two from that. */
static Word awkward_square(uint64_t *seed) {
    unsigned shift = 2 + random_below(seed, 5);
    int64_t root = (int64_t)(random_below(seed, 1U << 23U) * 2 + (1U << 24U) + 1) << shift;
    int64_t last_place = 1 << (2 * shift - 4);
    return word_from_integer(root * root - last_place * ((int64_t)random_below(seed, 4) - 1));
}

static Word random_integer(uint64_t *seed) {
    if (random_below(seed, 6) == 0) {
        return word_from_integer((int64_t)random_below(seed, 141) - 70);
    }
    return (Word)((int64_t)random_bits(seed) >> random_below(seed, 1U << random_below(seed, 7))) &
           ~(Word)1;
}

static Word random_number(uint64_t *seed, unsigned floats_in_four, uint32_t usual_exponent) {
    return random_below(seed, 4) < floats_in_four ? random_float(seed, usual_exponent)
                                                  : random_integer(seed);
}

static void push_number(Buffer *assembly, Word number) {
    if (word_is_integer(number)) {
        buffer_format(assembly, "'%" PRId64 " ", word_integer(number));
    } else {
        buffer_format(assembly, "'%u as-float ", word_payload(number));
    }
}

static bool is_numeric(unsigned opcode) {
    return (opcode >= OP_ADD && opcode <= OP_LOGXOR) || (opcode >= OP_LESS && opcode <= OP_EQUAL) ||
           (opcode >= OP_KEEP_LESS && opcode <= OP_KEEP_EQUAL) ||
           (opcode >= OP_ZEROP2 && opcode <= OP_ODDP2) ||
           (opcode >= OP_PAIR_ADD && opcode <= OP_FFT8);
}

/* Adds one operation if its trapping is as wanted. */
static bool try_operation(uint64_t *seed, Buffer *assembly, Opcode opcode, bool traps) {
    const InstructionInfo *info = &instruction_table[opcode];
    uint32_t pairs =
        opcode >= OP_FFT4 ? 4U << (opcode - OP_FFT4) : 1 + random_below(seed, PAIRS_MAX);
    uint32_t count = info->group == GROUP_PARALLEL ? 2 * pairs : info->takes;
    unsigned floats = random_below(seed, 5);
    uint32_t exponent = random_below(seed, 2) ? 120 : random_below(seed, 250);
    Word words[ALU_LATCHES] = {0};
    Word results[ALU_LATCHES] = {0};
    for (uint32_t i = 0; i < count; i++) {
        words[i] = results[i] = random_number(seed, floats, exponent);
    }
    if (opcode == OP_SQRT && random_below(seed, 2)) {
        words[0] = results[0] = awkward_square(seed);
    }
    if (count == 2 && random_below(seed, 8) == 0) { /* equal, or nearly so */
        arithmetic_compute(random_below(seed, 2) ? OP_FLOAT : OP_ABS, words[0], words[0], results);
        words[1] = results[1] = word_is_pointer(results[0]) ? 0 : results[0];
        results[0] = words[0];
    }
    uint32_t gives = count;
    uint32_t outcome = info->group == GROUP_PARALLEL
                           ? parallel_unit_compute(opcode, results, &gives)
                           : arithmetic_compute(opcode, words[0], words[count - 1], results);
    if ((outcome != TRAP_NONE && outcome != ALU_ASSIST) != traps) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        push_number(assembly, words[i]);
    }
    buffer_format(assembly, info->operand == OPERAND_PAIRS ? "%s%u clear\n" : "%s clear\n",
                  info->mnemonic, pairs);
    return true;
}

void stress_numbers(uint64_t *seed, Buffer *assembly) {
    enum { OPERATIONS = 150 };
    for (unsigned opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        if (is_numeric(opcode) && opcode != OP_NEGATE) {
            buffer_format(assembly, "%%assist-%s: []\n", instruction_table[opcode].mnemonic);
        }
    }
    buffer_format(assembly, "clear: [depth zerop2 [drop] [drop drop clear] ifelse]\nmain: [\n");
    for (unsigned made = 0; made <= OPERATIONS;) {
        unsigned opcode = random_below(seed, OPCODE_COUNT);
        made += is_numeric(opcode) && (opcode != OP_NEGATE || made > OPERATIONS / 2) &&
                try_operation(seed, assembly, (Opcode)opcode, made == OPERATIONS);
    }
    buffer_format(assembly, "]\n");
}

void stress_tables(uint64_t *seed, Buffer *assembly) {
    static const char *const phrases[] = {
        "'%u 'key '(value) locator-add",
        "'%u '1 '2 'nil cons locator-add",
        "'%u '(key) '3 locator-add",
        "'%u '4 '5 locator-add",
        "'%u locate null2 [drop] [locator-remove] ifelse",
        "'%u locate all",
        "'%u locate null2 [drop] ['(new) locator-swap drop] ifelse",
        "'nil locator-newer null2 [drop] [locator-remove] ifelse",
        "'nil locator-older null2 [drop] [locator-older null2 [drop] [locator-remove] ifelse] "
        "ifelse",
        "'nil locator-older null2 [drop] [locator-hash drop locator-key drop drop] ifelse",
        "roll3",
        "roll3 table-size '%u > [drop '(info) new-table] [] ifelse",
        "table-info drop [table-info drop 'nil locator-newer all] anchor-1",
        "clone-table roll2 drop",
        "'%u '(x) make-vector set-global junk",
        "global junk 'nil cons 'nil cons dup cons drop"};
    uint32_t hashes = 2 + random_below(seed, 30);
    buffer_format(assembly, ".global junk 'nil\n"
                            "all: [null2 [drop] [locator-value drop locate-next all] ifelse]\n"
                            "main: ['a new-table 'b new-table 'c new-table\n");
    bool ends_in_trap = random_below(seed, 8) == 0;
    for (unsigned left = ends_in_trap ? 20 : 400; left != 0; left--) {
        buffer_format(assembly, PICK(seed, phrases), random_below(seed, hashes));
        buffer_format(assembly, "\n");
    }
    buffer_format(assembly, "%s]\n", ends_in_trap ? "dup '1 '2 '3 locator-add" : "");
}

static void repeat(Buffer *assembly, const char *text, uint32_t count) {
    for (; count != 0; count--) {
        buffer_format(assembly, "%s ", text);
    }
}

/* Each leaves the stack as deep as it was, which is `depth`. */
static void shuffle(uint64_t *seed, Buffer *assembly, uint32_t depth) {
    uint32_t count = 1 + random_below(seed, random_below(seed, 2) ? depth : 9);
    uint32_t other = random_below(seed, count);
    switch (random_below(seed, 12)) {
    case 0:
        buffer_format(assembly, "roll%u-%u '%u roll-by", count, other, count);
        break;
    case 1:
        buffer_format(assembly, "gather%u spread%u", count, count);
        break;
    case 2:
        buffer_format(assembly, "gather%u dup set-global kept spread%u", count, count);
        break;
    case 3:
        buffer_format(assembly, "gather%u %s [spread%u] anchor-1", count,
                      other % 2 ? "as-array" : "", count);
        break;
    case 4:
        buffer_format(assembly, "#'idle 'funarg vec%u %s funcall-0/%u", count + 2,
                      other % 2 ? "dup set-global kept" : "", count);
        break;
    case 5:
        buffer_format(assembly, "gather%u dup '%u '(new) vswap roll2 drop roll2 drop spread%u",
                      count, other, count);
        break;
    case 6:
        buffer_format(assembly,
                      "gather%u [as-array '%u vref roll2 drop as-vector] anchor-1 spread%u", count,
                      other, count);
        break;
    case 7:
        buffer_format(assembly, "'%u roll2 make-vector '%u vref drop", count * count % 700 + 1,
                      count * count % 700 * other / count);
        break;
    case 8:
        buffer_format(assembly, "#'idle funcall-%u/keep-%u #'idle funcall-%u/keep-%u", count, other,
                      other, count);
        break;
    case 9:
        buffer_format(assembly, "'%u evenp2 [", other);
        repeat(assembly, "1+", count);
        buffer_format(assembly, "] [");
        repeat(assembly, "1-", other);
        buffer_format(assembly, "] ifelse drop '%u long", other % 4);
        break;
    case 10:
        buffer_format(assembly, "['%u dive] mark '%u #'idle '0 funcall-any/0 drop", count, other);
        break;
    default:
        buffer_format(assembly,
                      "permute-dkaphbfjmcoeignl '0 'nil make-vector drop gather0 spread0");
    }
    buffer_format(assembly, "\n");
}

void stress_stacks(uint64_t *seed, Buffer *assembly) {
    static const char *const words[] = {"'1",           "'(constant)", "'2 'nil cons",
                                        "'3 'nil cons", "dup",         "'symbol"};
    uint32_t depth = 16 + random_below(seed, 110);
    buffer_format(assembly, ".global kept 'nil\nidle: []\n"
                            "dive: [zerop2 [drop unwind] [1- dive '1 '2 + drop] ifelse]\n"
                            "long: [zerop2 [drop] [");
    repeat(assembly, "1+ 1-", random_below(seed, 1U << random_below(seed, 9)));
    buffer_format(assembly, "1- long] ifelse]\nmain: ['0 ");
    for (uint32_t i = 1; i < depth; i++) {
        buffer_format(assembly, "%s ", PICK(seed, words));
    }
    for (unsigned left = 20; left != 0; left--) {
        shuffle(seed, assembly, depth);
    }
    buffer_format(assembly, "]\n");
}

void stress_operands(uint64_t *seed, Buffer *assembly) {
    static const char *const operands[] = {
        "'0",
        "'1",
        "'2",
        "'3",
        "'-1",
        "'300",
        "'4611686018427387903",
        "'-4611686018427387904",
        "'1.5",
        "'-0.0",
        "'#\\a",
        "'nil",
        "'(1 2)",
        "'1 '(2) cons",
        "'(1) forever",
        "'1 '2 cons dup set-global kept",
        "'#(1 2 3 4)",
        "'\"ab\"",
        "'2 '(0) make-vector",
        "'99999999999999999999999",
        "'-99999999999999999999999",
        "#'two",
        "'1 #'two 'funarg vec3",
        "'nil new-table",
        "'nil new-table '1 '2 '3 locator-add dup set-global kept",
        "'nil new-table '1 '2 '3 locator-add '1 locate",
        "stale",
        "'7 '0 make-vector as-array"};
    static const char *const written[] = {"funcall-0",
                                          "funcall-1/2",
                                          "funcall-2/1",
                                          "funcall-9",
                                          "funcall-any",
                                          "funcall-2/keep-9",
                                          "trap-error",
                                          "trap-undefined",
                                          "illegal",
                                          "as-float",
                                          "as-character",
                                          "as-symbol",
                                          "as-vector",
                                          "as-string",
                                          "as-array",
                                          "as-bignum",
                                          "is-float",
                                          "spread2",
                                          "spread4",
                                          "vec2",
                                          "gather9",
                                          "pair+1",
                                          "pair*2",
                                          "roll9",
                                          "define kept",
                                          "define unset",
                                          "constant unset",
                                          "swap-global unset",
                                          "[] dlet1-1",
                                          "[] anchor-1",
                                          "[] [] ifelse",
                                          "grow",
                                          "funcall-2/keep-2",
                                          "'99999999999999999999999 '99999999999999999999998 eql",
                                          "'nil new-table 'key locate",
                                          "recur",
                                          "'1 '1 cons stale roll2 [roll2 car] anchor-2",
                                          "'12 '0 make-vector spread12"};
    buffer_format(assembly, ".global kept 'nil\n.global unset\n.arguments 2\ntwo: [cons]\n"
                            "grow: [dup grow]\nrecur: [recur drop]\n%%assist-eql: [drop]\n"
                            "stale: ['0 '1 '2 cons [roll2 '0] anchor-1 drop drop]\n"
                            "main: [");
    for (unsigned count = random_below(seed, 6); count != 0; count--) {
        buffer_format(assembly, "%s ", PICK(seed, operands));
    }
    const InstructionInfo *info = NULL;
    while (info == NULL || info->mnemonic == NULL || info->operand != OPERAND_NONE) {
        info = &instruction_table[random_below(seed, OPCODE_COUNT)];
    }
    buffer_format(assembly, "%s]\n", random_below(seed, 3) ? info->mnemonic : PICK(seed, written));
}
