/* The operations for arithmetic. */
#include "sim/fast/translator.h"

static bool is_small_constant(const Value *value) {
    return value->is_constant && word_is_integer(value->constant) &&
           word_integer(value->constant) != INTEGER_MIN;
}

/* An operation on numbers succeeds only on small ones, so its operands are not pointers. */
static Operation *compute(Translator *translator, Path *path, Selection *selection,
                          OperationKind kind, uint32_t count) {
    for (uint32_t place = 0; place < count; place++) {
        model_learn_uncounted(&path->stack, *model_at(&path->stack, place));
    }
    return select_replace(translator, path, selection, kind, count, true);
}

/* The same, with the constant on top of the stack as a part of the operation. */
static void compute_with(Translator *translator, Path *path, Selection *selection,
                         OperationKind kind, Word constant) {
    select_slot(translator, path, 1);
    translator_side(translator, path, selection);
    model_pop(&path->stack, 1);
    compute(translator, path, selection, kind, 1)->constant = constant;
}

/* An operation can add to a path's fixed clocks, but not take any back. */
static void select_multiplication(Translator *translator, Path *path, Selection *selection) {
    const Config *config = &translator->engine->machine->config;
    bool least = config->alu_multiply <= config->alu_float;
    selection->stall = least ? config->alu_multiply - 1 : 0;
    compute(translator, path, selection, least ? DO_MULTIPLY : DO_COMPUTE, 2);
}

static void select_division(Translator *translator, Path *path, Selection *selection) {
    selection->stall = translator->engine->machine->config.alu_divide - 1;
    Operation *operation = compute(translator, path, selection, DO_DIVIDE, 2);
    if (selection->instruction.opcode == OP_DIVMOD) {
        operation->e = select_result(translator, path, operation->b, true);
    }
}

static void select_shift(Translator *translator, Path *path, Selection *selection) {
    enum { BITS = 63 };
    const Value *top = model_at(&path->stack, 0);
    int64_t count = is_small_constant(top) ? word_integer(top->constant) : BITS;
    if (count <= -BITS || count >= BITS) {
        compute(translator, path, selection, DO_COMPUTE, 2);
    } else if (count > 0) {
        compute_with(translator, path, selection, DO_SHIFT_LEFT, (Word)count);
    } else {
        compute_with(translator, path, selection, DO_SHIFT_RIGHT, (Word)-count);
    }
}

void select_arithmetic(Translator *translator, Path *path, Selection *selection) {
    Opcode opcode = selection->instruction.opcode;
    const Value *top = model_at(&path->stack, 0);
    bool constant = is_small_constant(top);
    switch (opcode) {
    case OP_INCREMENT:
    case OP_DECREMENT:
        compute(translator, path, selection, DO_ADD_CONSTANT, 1)->constant =
            word_from_integer(opcode == OP_INCREMENT ? 1 : -1);
        return;
    case OP_ADD:
    case OP_SUBTRACT:
        if (constant) {
            compute_with(translator, path, selection, DO_ADD_CONSTANT,
                         opcode == OP_ADD ? top->constant : -top->constant);
        } else {
            compute(translator, path, selection, opcode == OP_ADD ? DO_ADD : DO_SUBTRACT, 2);
        }
        return;
    case OP_ABS:
        compute(translator, path, selection, DO_ABS, 1);
        return;
    case OP_MULTIPLY:
        select_multiplication(translator, path, selection);
        return;
    case OP_QUOTIENT:
    case OP_REM:
    case OP_MOD:
    case OP_DIVMOD:
        select_division(translator, path, selection);
        return;
    case OP_PAYLOAD:
    case OP_RETAG: {
        bool uncounted = opcode == OP_PAYLOAD || selection->instruction.operand < TYPE_CONS;
        selection->accesses = !uncounted;
        select_replace(translator, path, selection, DO_RETAG, 1, uncounted)->constant =
            selection->instruction.operand;
        return;
    }
    case OP_HASH:
        selection->accesses = 2;
        select_replace(translator, path, selection, DO_HASH, 2, true);
        return;
    case OP_ASH:
        select_shift(translator, path, selection);
        return;
    case OP_LOGAND:
        if (constant) {
            compute_with(translator, path, selection, DO_AND_CONSTANT, top->constant);
        } else {
            compute(translator, path, selection, DO_AND, 2);
        }
        return;
    case OP_LOGIOR:
    case OP_LOGXOR:
        compute(translator, path, selection, opcode == OP_LOGIOR ? DO_OR : DO_XOR, 2);
        return;
    default:
        compute(translator, path, selection, DO_COMPUTE, instruction_table[opcode].takes);
    }
}
