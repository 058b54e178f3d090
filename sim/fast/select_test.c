/* The operations for tests and choices. Each becomes a branch, with the truth a constant on either
 * side of it, so that a choice which follows a test needs no operation of its own. */
#include "sim/fast/translator.h"

#include "sim/units/alu.h"

static TestKind branch(Translator *translator, Path *path, Selection *selection, OperationKind kind,
                       uint32_t count, Word constant) {
    selection->branch = select_operation(translator, path, selection, kind, count);
    selection->branch->constant = constant;
    return TEST_BRANCHES;
}

/* The same, on the word at `place` alone. */
static TestKind branch_on(Translator *translator, Path *path, Selection *selection,
                          OperationKind kind, uint32_t place, Word constant) {
    int8_t slot = select_slot(translator, path, place);
    branch(translator, path, selection, kind, 0, constant);
    selection->branch->a = slot;
    return TEST_BRANCHES;
}

static TestKind is_word(Translator *translator, Path *path, Selection *selection, uint32_t place,
                        Word constant) {
    const Value *value = model_at(&path->stack, place);
    if (value->is_constant) {
        return value->constant == constant ? TEST_HOLDS : TEST_FAILS;
    }
    return branch_on(translator, path, selection, DO_IS, place, constant);
}

static TestKind test_tag(Translator *translator, Path *path, Selection *selection) {
    uint32_t types = 0;
    Type only = TYPE_INTEGER;
    selection->negated = selection->instruction.opcode == OP_ATOM2;
    for (uint32_t type = 0; type < TYPE_COUNT; type++) {
        Word sample = type == TYPE_INTEGER ? 0 : WORD_IMMEDIATE(type, 0);
        if (alu_tag_test(selection->instruction, sample) != selection->negated) {
            only = types == 0 ? (Type)type : TYPE_INTEGER;
            types |= 1U << type;
        }
    }
    return only != TYPE_INTEGER
               ? branch(translator, path, selection, DO_HAS_TAG, 1, WORD_IMMEDIATE(only, 0))
               : branch(translator, path, selection, DO_HAS_TYPES, 1, types);
}

static TestKind test_identity(Translator *translator, Path *path, Selection *selection) {
    for (uint32_t place = 0; place < 2; place++) {
        const Value *value = model_at(&path->stack, place);
        if (value->is_constant && !word_is_pointer(value->constant)) {
            return is_word(translator, path, selection, 1 - place, value->constant);
        }
    }
    selection->accesses = 4;
    return branch(translator, path, selection, DO_SAME, 2, 0);
}

static TestKind compare(Translator *translator, Path *path, Selection *selection) {
    /* The keeping comparisons are numbered in the same order as the plain ones. */
    Opcode opcode = selection->instruction.opcode;
    opcode = opcode >= OP_KEEP_LESS ? (Opcode)(opcode - OP_KEEP_LESS + OP_LESS) : opcode;
    bool greater = opcode == OP_GREATER || opcode == OP_LESS_EQUAL;
    selection->negated = opcode == OP_LESS_EQUAL || opcode == OP_GREATER_EQUAL;
    for (uint32_t place = 0; place < 2; place++) {
        const Value *value = model_at(&path->stack, place);
        if (value->is_constant && word_is_integer(value->constant)) {
            OperationKind kind = greater == (place == 0) ? DO_GREATER_THAN : DO_LESS_THAN;
            return branch_on(translator, path, selection, opcode == OP_EQUAL ? DO_EQUAL_TO : kind,
                             1 - place, value->constant);
        }
    }
    branch(translator, path, selection, opcode == OP_EQUAL ? DO_EQUAL : DO_LESS, 2, 0);
    if (greater) {
        int8_t first = selection->branch->a;
        selection->branch->a = selection->branch->b;
        selection->branch->b = first;
    }
    return TEST_BRANCHES;
}

TestKind select_test(Translator *translator, Path *path, Selection *selection) {
    Opcode opcode = selection->instruction.opcode;
    switch (opcode) {
    case OP_IF:
    case OP_UNLESS:
    case OP_NOT:
    case OP_NULL2:
    case OP_MATCH_NIL:
        return is_word(translator, path, selection, 0, WORD_NIL);
    case OP_ATOM2:
    case OP_NUMBERP2:
    case OP_SYMBOLP2:
    case OP_IS2:
        return test_tag(translator, path, selection);
    case OP_EQ:
    case OP_EQL:
    case OP_KEEP_EQ:
        return test_identity(translator, path, selection);
    case OP_ZEROP2:
        return branch(translator, path, selection, DO_EQUAL_TO, 1, 0);
    case OP_MINUSP2:
        return branch(translator, path, selection, DO_LESS_THAN, 1, 0);
    case OP_PLUSP2:
        return branch(translator, path, selection, DO_GREATER_THAN, 1, 0);
    case OP_EVENP2:
    case OP_ODDP2:
        selection->negated = opcode == OP_ODDP2;
        return branch(translator, path, selection, DO_EVEN, 1, 0);
    case OP_UNSHARED2:
    case OP_FOREVER2:
        selection->accesses = 1;
        return branch(translator, path, selection, DO_HEADER_TEST, 1, 0);
    default:
        return instruction_table[opcode].group == GROUP_TEST && opcode != OP_TYPE2
                   ? compare(translator, path, selection)
                   : TEST_NONE;
    }
}

/* Whether the branch, on this side of it, shows that its operands are not pointers. */
static bool shows_no_pointer(const Operation *branch, bool held) {
    switch (branch->kind) {
    case DO_IS:
        return held;
    case DO_HAS_TAG:
        return held && word_type(branch->constant) < TYPE_CONS;
    case DO_HAS_TYPES:
        return held && branch->constant < 1U << TYPE_CONS;
    case DO_SAME:
    case DO_HEADER_TEST:
        return false;
    default:
        return true;
    }
}

bool select_outcome(Translator *translator, Path *path, Selection *selection, bool held) {
    const InstructionInfo *info = &instruction_table[selection->instruction.opcode];
    const Operation *branch = selection->branch;
    bool keeps = info->gives > info->takes;
    for (uint32_t place = 0; branch != NULL && place < info->takes; place++) {
        if (shows_no_pointer(branch, held)) {
            model_learn_uncounted(&path->stack, *model_at(&path->stack, place));
        } else if (!keeps && branch->kind == DO_IS) {
            select_kill(translator, path, selection, place);
        }
    }
    model_pop(&path->stack, keeps ? 0 : info->takes);
    if (info->gives != 0) {
        model_push(&path->stack, value_constant(word_from_truth(held != selection->negated)));
    }
    return held != selection->negated;
}
