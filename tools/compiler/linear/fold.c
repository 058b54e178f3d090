/* The simplifier's rules for single instructions. No rule changes a result, an object's identity,
 * or whether a program traps. */
#include "tools/compiler/linear/operations.h"
#include "tools/compiler/linear/simplify.h"

#include <assert.h>
#include <string.h>

Value *fold_constant(Simplifier *simplifier, const Step *like, const Datum *datum) {
    Step *step = step_constant(simplifier->core, like, datum);
    simplifier_add(simplifier, step);
    return step->outputs.items[0];
}

Value *fold_truth(Simplifier *simplifier, const Step *like, bool truth) {
    return fold_constant(
        simplifier, like,
        datum_named(simplifier->core->workspace, like->position, truth ? "t" : "nil"));
}

/* The last output of another instruction in the place of `like`. */
static Value *fold_as(Simplifier *simplifier, const Step *like, Opcode opcode, Values inputs) {
    Step *step = step_beside(simplifier->core, like, STEP_INSTRUCTION);
    step->instruction.opcode = opcode;
    step->inputs = inputs;
    Values outputs = fold_instruction(simplifier, step);
    assert(outputs.count > 0);
    return outputs.items[outputs.count - 1];
}

static Value *fold_unary_as(Simplifier *simplifier, const Step *like, Opcode opcode,
                            Value *operand) {
    return fold_as(simplifier, like, opcode, VALUES(simplifier->core, operand));
}

/* Integers so small that no product of two of them overflows. */
static bool small_integer(const Value *value, int64_t *integer) {
    const Datum *datum = value_constant(value);
    if (datum == NULL || datum->kind != DATUM_INTEGER || datum->integer < INT32_MIN ||
        datum->integer > INT32_MAX) {
        return false;
    }
    *integer = datum->integer;
    return true;
}

static bool compute_number(Opcode opcode, int64_t left, int64_t right, int64_t *result) {
    enum { SHIFT_MAX = 30 };
    switch (opcode) {
    case OP_INCREMENT:
    case OP_ADD:
        *result = left + (opcode == OP_ADD ? right : 1);
        return true;
    case OP_DECREMENT:
    case OP_SUBTRACT:
        *result = left - (opcode == OP_SUBTRACT ? right : 1);
        return true;
    case OP_NEGATE:
    case OP_ABS:
        *result = opcode == OP_NEGATE || left < 0 ? -left : left;
        return true;
    case OP_MULTIPLY:
        *result = left * right;
        return true;
    case OP_LOGAND:
        *result = left & right;
        return true;
    case OP_LOGIOR:
        *result = left | right;
        return true;
    case OP_DIVIDE:
    case OP_QUOTIENT:
        *result = right == 0 ? 0 : left / right;
        return right != 0 && (opcode == OP_QUOTIENT || left % right == 0);
    case OP_REM:
    case OP_MOD:
        *result = right == 0 ? 0 : left % right;
        return right > 0 && left >= 0;
    case OP_ASH:
        if (left < 0 || right < -SHIFT_MAX || right > SHIFT_MAX) {
            return false;
        }
        *result = right < 0 ? left >> -right : left << right;
        return true;
    default:
        return false;
    }
}

/* Each of these gives 1 or 0 for a test whose answer is known, else -1. */

static int compare_numbers(Opcode opcode, int64_t left, int64_t right) {
    switch (opcode) {
    case OP_LESS:
    case OP_MINUSP2:
        return left < right;
    case OP_GREATER:
    case OP_PLUSP2:
        return left > right;
    case OP_LESS_EQUAL:
        return left <= right;
    case OP_GREATER_EQUAL:
        return left >= right;
    case OP_EQUAL:
    case OP_EQ:
    case OP_ZEROP2:
        return left == right;
    case OP_EVENP2:
        return left % 2 == 0;
    case OP_ODDP2:
        return left % 2 != 0;
    default:
        return -1;
    }
}

static int classify(Opcode opcode, Values inputs) {
    const Datum *datum = value_constant(inputs.items[0]);
    if (datum == NULL) {
        int truth = known_truth(inputs.items[0]);
        if (opcode == OP_NOT && truth != 0) {
            return truth < 0;
        }
        return opcode == OP_ATOM2 && step_is(inputs.items[0]->maker, OP_CONS) ? 0 : -1;
    }
    const Datum *other = inputs.count == 2 ? value_constant(inputs.items[1]) : NULL;
    switch (opcode) {
    case OP_NOT:
        return datum_is_nil(datum);
    case OP_ATOM2:
        return datum->kind != DATUM_CONS;
    case OP_SYMBOLP2:
        return datum->kind == DATUM_SYMBOL;
    case OP_EQ:
        return other != NULL && other->kind == DATUM_SYMBOL
                   ? datum->kind == DATUM_SYMBOL && datum->symbol == other->symbol
                   : -1;
    default:
        return -1;
    }
}

/* The last output of an instruction on constants, or NULL. */
static Value *evaluate(Simplifier *simplifier, const Step *step) {
    Opcode opcode = step->instruction.opcode;
    Values inputs = step->inputs;
    int64_t left = 0;
    int64_t right = 0;
    int64_t result = 0;
    int truth = classify(opcode, inputs);
    if (truth < 0 && small_integer(inputs.items[0], &left) &&
        (inputs.count == 1 || small_integer(inputs.items[1], &right))) {
        if (compute_number(opcode, left, right, &result)) {
            return fold_constant(
                simplifier, step,
                datum_integer(simplifier->core->workspace, step->position, result));
        }
        truth = compare_numbers(opcode, left, right);
    }
    return truth < 0 ? NULL : fold_truth(simplifier, step, truth);
}

/* Whether `eq`, `eql` and `equal` agree when one operand is this. */
static bool is_immediate(const Value *value) {
    const Datum *datum = value_constant(value);
    return datum != NULL && (datum->kind == DATUM_SYMBOL || datum->kind == DATUM_INTEGER ||
                             datum->kind == DATUM_CHARACTER);
}

/* A cheaper way to combine a value with a constant on its right, or NULL. */
static Value *reduce(Simplifier *simplifier, const Step *step) {
    static const struct {
        Opcode opcode;
        int constant;
        Opcode instead;
        bool negated;
    } rules[] = {
        {OP_ADD, 1, OP_INCREMENT, false},      {OP_ADD, -1, OP_DECREMENT, false},
        {OP_SUBTRACT, 1, OP_DECREMENT, false}, {OP_SUBTRACT, -1, OP_INCREMENT, false},
        {OP_EQUAL, 0, OP_ZEROP2, false},       {OP_LESS, 0, OP_MINUSP2, false},
        {OP_GREATER, 0, OP_PLUSP2, false},     {OP_GREATER_EQUAL, 0, OP_MINUSP2, true},
        {OP_LESS_EQUAL, 0, OP_PLUSP2, true},
    };
    Opcode opcode = step->instruction.opcode;
    Value *left = step->inputs.items[0];
    Value *right = step->inputs.items[1];
    if (opcode == OP_EQL && is_immediate(right)) {
        return fold_as(simplifier, step, OP_EQ, step->inputs);
    }
    if (opcode == OP_EQ && datum_is_nil(value_constant(right))) {
        return fold_unary_as(simplifier, step, OP_NOT, left);
    }
    int64_t constant = 0;
    Value *quotient = reduce_division(simplifier, step);
    if (quotient != NULL || !small_integer(right, &constant)) {
        return quotient;
    }
    if (opcode == OP_MULTIPLY && constant == 2) {
        left->mentions++;
        return fold_as(simplifier, step, OP_ADD, VALUES(simplifier->core, left, left));
    }
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++) {
        if (rules[i].opcode == opcode && rules[i].constant == constant) {
            Value *result = fold_unary_as(simplifier, step, rules[i].instead, left);
            return rules[i].negated ? fold_unary_as(simplifier, step, OP_NOT, result) : result;
        }
    }
    return NULL;
}

static Value *fold_last_output(Simplifier *simplifier, Step *step) {
    Values inputs = step->inputs;
    if (inputs.count != 1 && inputs.count != 2) {
        return NULL;
    }
    Opcode commuted = opcode_commuted(step->instruction.opcode);
    Step *first = inputs.items[0]->maker;
    if (commuted != OP_ILLEGAL && first != NULL && first->kind == STEP_CONSTANT &&
        value_constant(inputs.items[1]) == NULL) {
        /* The constant goes last, and is pushed last. */
        first->home = NULL;
        step->inputs = VALUES(simplifier->core, inputs.items[1], inputs.items[0]);
        step->instruction.opcode = commuted;
    }
    Value *result = evaluate(simplifier, step);
    if (result == NULL && inputs.count == 2 && value_constant(step->inputs.items[1]) != NULL) {
        result = reduce(simplifier, step);
    }
    return result;
}

enum { PART_CAR = 1, PART_CDR = 2, PART_BOTH = 3 };

/* The parts of a cell that an instruction gives, or 0. */
static unsigned parts_given(Opcode opcode) {
    switch (opcode) {
    case OP_CAR:
    case OP_LIST_CAR:
        return PART_CAR;
    case OP_CDR:
    case OP_LIST_CDR:
        return PART_CDR;
    case OP_CARCDR:
    case OP_DLET1:
    case OP_LIST_CARCDR:
    case OP_LIST_DLET1:
        return PART_BOTH;
    default:
        return 0;
    }
}

static bool is_lenient(Opcode opcode) {
    return opcode == OP_LIST_CAR || opcode == OP_LIST_CDR;
}

/* The parts of a cell that need not be taken apart here, or no values. Either it has just been made
 * for this step alone, or the other part was taken a little earlier. */
static Values known_parts(Simplifier *simplifier, Step *step, unsigned parts) {
    Core *core = simplifier->core;
    Value *cell = step->inputs.items[0];
    Values both = {0};
    Step *earlier = cell->selector;
    if (step_is(cell->maker, OP_CONS) && cell->mentions == 1) {
        both = cell->maker->inputs;
        mention_all(both, -1);
    } else if (earlier != NULL && earlier->home == simplifier->body &&
               (parts_given(earlier->instruction.opcode) | parts) == PART_BOTH &&
               is_lenient(earlier->instruction.opcode) == is_lenient(step->instruction.opcode) &&
               parts != PART_BOTH) {
        Value *taken = earlier->outputs.items[0];
        earlier->instruction.opcode =
            is_lenient(step->instruction.opcode) ? OP_LIST_CARCDR : OP_CARCDR;
        step_give(core, earlier, 2, 0);
        earlier->outputs.items[parts == PART_CAR] = taken;
        both = earlier->outputs;
        cell->selector = NULL;
    } else {
        cell->selector = parts == PART_BOTH ? NULL : step;
        return both;
    }
    cell->mentions--;
    return parts == PART_BOTH ? both : VALUES(core, both.items[parts == PART_CDR]);
}

/* Liveness chooses afresh between the instructions that keep their operands and those that consume
 * them, so here there is one form of each: `<` for `l<`, `not` for `null2`. */
static Values fold_keeping(Simplifier *simplifier, const Step *step, Opcode consuming) {
    Core *core = simplifier->core;
    Values inputs = step->inputs;
    Value *truth =
        fold_as(simplifier, step, consuming, values_copy(core, inputs.items, inputs.count));
    return values_join(core, inputs, VALUES(core, truth));
}

Values fold_instruction(Simplifier *simplifier, Step *step) {
    Core *core = simplifier->core;
    Opcode opcode = step->instruction.opcode;
    if (opcode == OP_NULL2 || opcode_consuming(opcode) != OP_ILLEGAL) {
        return fold_keeping(simplifier, step,
                            opcode == OP_NULL2 ? OP_NOT : opcode_consuming(opcode));
    }
    uint32_t takes = 0;
    uint32_t gives = instruction_table[opcode].gives;
    instruction_shape(step->instruction, &takes, &gives);
    if (opcode == OP_MATCH_NIL && known_truth(step->inputs.items[0]) < 0) {
        return (Values){0};
    }
    if (parts_given(opcode) != 0) {
        Values parts = known_parts(simplifier, step, parts_given(opcode));
        if (parts.count > 0) {
            return parts;
        }
    }
    Value *last = fold_last_output(simplifier, step);
    if (last != NULL) {
        return gives == 1 ? VALUES(core, last) : VALUES(core, step->inputs.items[0], last);
    }
    step_give(core, step, gives, 0);
    simplifier_add(simplifier, step);
    for (uint32_t i = 0; i < gives && i < 2; i++) {
        int input = opcode_gives_back(opcode, i);
        if (input >= 0) {
            step->outputs.items[i] = step->inputs.items[input];
        }
    }
    return step->outputs;
}

Value *fold_call(Simplifier *simplifier, const Step *call) {
    const Function *callee = call->function;
    bool equality = callee->space == SPACE_LIBRARY && strcmp(callee->name->name, "equal") == 0;
    return equality && (is_immediate(call->inputs.items[0]) || is_immediate(call->inputs.items[1]))
               ? fold_as(simplifier, call, OP_EQ, call->inputs)
               : NULL;
}
