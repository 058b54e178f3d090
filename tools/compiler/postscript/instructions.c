/* Single instructions, as words of the prelude. */
#include "asm/mnemonic.h"
#include "isa/traps.h"
#include "tools/compiler/postscript/translator.h"

#include <inttypes.h>

/* Those whose operand, if they have one, makes no difference here. There are no counts to keep, so
 * an anchor is nothing, and `dlet1` is `carcdr`. */
static const char *const words[OPCODE_COUNT] = {
    [OP_ARGUMENT_COUNT] = "argument-count",
    [OP_DEPTH] = "count",
    [OP_ROLL_BY] = "roll-by",
    [OP_DUP] = "dup",
    [OP_DROP] = "pop",
    [OP_NORMALIZE] = "",
    [OP_ANCHOR] = "",
    [OP_CONSTANT] = "global",
    [OP_GLOBAL] = "global",
    [OP_DEFINE] = "set-global",
    [OP_SET_GLOBAL] = "set-global",
    [OP_ADD] = "plus",
    [OP_SUBTRACT] = "minus",
    [OP_MULTIPLY] = "times",
    [OP_DIVIDE] = "divide",
    [OP_QUOTIENT] = "quotient",
    [OP_REM] = "remainder",
    [OP_MOD] = "modulo",
    [OP_DIVMOD] = "divmod",
    [OP_NEGATE] = "negate",
    [OP_ABS] = "magnitude",
    [OP_INCREMENT] = "add1",
    [OP_DECREMENT] = "sub1",
    [OP_SQRT] = "root",
    [OP_FLOAT] = "cvr",
    [OP_FIX] = "fix",
    [OP_ASH] = "ash",
    [OP_LOGAND] = "logand",
    [OP_LOGIOR] = "logior",
    [OP_LOGXOR] = "logxor",
    [OP_LESS] = "less",
    [OP_GREATER] = "greater",
    [OP_LESS_EQUAL] = "at-most",
    [OP_GREATER_EQUAL] = "at-least",
    [OP_EQUAL] = "equals",
    [OP_EQ] = "same",
    [OP_EQL] = "same",
    [OP_NOT] = "negation",
    [OP_KEEP_LESS] = "less2",
    [OP_KEEP_GREATER] = "greater2",
    [OP_KEEP_LESS_EQUAL] = "at-most2",
    [OP_KEEP_GREATER_EQUAL] = "at-least2",
    [OP_KEEP_EQUAL] = "equals2",
    [OP_KEEP_EQ] = "same2",
    [OP_NULL2] = "null2",
    [OP_ATOM2] = "atom2",
    [OP_NUMBERP2] = "numberp2",
    [OP_SYMBOLP2] = "symbolp2",
    [OP_ZEROP2] = "zerop2",
    [OP_MINUSP2] = "minusp2",
    [OP_PLUSP2] = "plusp2",
    [OP_EVENP2] = "evenp2",
    [OP_ODDP2] = "oddp2",
    [OP_CONS] = "cons",
    [OP_CARCDR] = "carcdr",
    [OP_CAR] = "car",
    [OP_CDR] = "cdr",
    [OP_DLET1] = "carcdr",
    [OP_LIST_CARCDR] = "carcdr?",
    [OP_LIST_CAR] = "car?",
    [OP_LIST_CDR] = "cdr?",
    [OP_LIST_DLET1] = "carcdr?",
    [OP_MATCH_NIL] = "match-nil",
    [OP_VREF] = "element",
};

/* No value of any other type can exist. */
static const char *const type_tests[TYPE_COUNT] = {
    [TYPE_INTEGER] = "integer?", [TYPE_FLOAT] = "float?", [TYPE_SYMBOL] = "symbol?",
    [TYPE_ROUTINE] = "routine?", [TYPE_CONS] = "cons?",   [TYPE_CLOSURE] = "closure?"};

static void add_permutation(Buffer *out, Instruction instruction) {
    uint32_t reach = permutation_reach(instruction);
    translator_add(out, "{");
    for (uint32_t place = reach; place-- > 0;) {
        translator_add(out, "%" PRIu32, reach - 1 - permutation_source(instruction, place));
    }
    translator_add(out, "} permute");
}

static void add_roll(Buffer *out, Instruction instruction) {
    uint32_t reach = permutation_reach(instruction);
    uint32_t turns = reach - 1 - permutation_source(instruction, reach - 1);
    if (reach == 2 && turns == 1) {
        translator_add(out, "exch");
    } else {
        translator_add(out, "%" PRIu32 " -%" PRIu32 " roll", reach, turns);
    }
}

static void add_funcall(Buffer *out, uint64_t operand) {
    if (funcall_arguments(operand) != ARGUMENTS_ANY) {
        translator_add(out, "%" PRIu32, funcall_arguments(operand));
    }
    switch (funcall_mode(operand)) {
    case RESULTS_ANY:
        translator_add(out, "funcall");
        break;
    case RESULTS_COUNT:
        translator_add(out, "{} funcall-then");
        break;
    default:
        translator_add(out, "{%" PRIu32 " %s} funcall-then", funcall_results(operand),
                       funcall_mode(operand) == RESULTS_CHECK ? "check" : "keep");
    }
}

/* Closures and the environments of `labels` are the only vectors that are covered. */
static void add_gathering(Translator *translator, Instruction instruction) {
    const Item *previous = translator->previous;
    if (instruction.opcode == OP_VEC && previous != NULL && previous->kind == ITEM_CONSTANT &&
        datum_is(previous->datum, "funarg")) {
        translator_add(&translator->code, "%" PRIu64 " closure", instruction.operand);
    } else if (strcmp(translator_operator(translator, translator->item), "labels") == 0) {
        translator_add(&translator->code, "%" PRIu64 " environment", instruction.operand);
    } else {
        translator_refuse(translator, "`vector`");
    }
}

static void refuse(Translator *translator, Instruction instruction) {
    Buffer name = {.arena = translator->arena};
    mnemonic_print(&name, instruction);
    translator_refuse(translator, arena_format(translator->arena, "`%s`", buffer_text(&name)));
}

void translate_instruction(Translator *translator, Instruction instruction) {
    Buffer *out = &translator->code;
    switch (instruction.opcode) {
    case OP_ROLL:
    case OP_ROTATE:
        add_roll(out, instruction);
        break;
    case OP_PERMUTE:
    case OP_PERMUTE_WIDE:
        add_permutation(out, instruction);
        break;
    case OP_FUNCALL:
        add_funcall(out, instruction.operand);
        break;
    case OP_TRAP:
        translate_text(out, trap_cause((Trap)instruction.operand));
        translator_add(out, "trap");
        break;
    case OP_IS2:
        if (type_tests[instruction.operand] == NULL) {
            translator_add(out, "/nil");
        } else {
            translator_add(out, "dup %s truth", type_tests[instruction.operand]);
        }
        break;
    case OP_VEC:
    case OP_GATHER:
        add_gathering(translator, instruction);
        break;
    default:
        if (words[instruction.opcode] == NULL) {
            refuse(translator, instruction);
        } else if (words[instruction.opcode][0] != '\0') {
            translator_add(out, "%s", words[instruction.opcode]);
        }
    }
}
