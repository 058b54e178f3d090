/* Division by a power of two.  */
#include "tools/compiler/linear/simplify.h"

/* Adds `left opcode integer` as it stands. */
static Value *add_with_integer(Simplifier *simplifier, const Step *like, Opcode opcode, Value *left,
                               int64_t integer) {
    Core *core = simplifier->core;
    Value *right =
        fold_constant(simplifier, like, datum_integer(core->workspace, like->position, integer));
    Step *step = step_instruction(core, like, opcode, VALUES(core, left, right));
    step->settled = true;
    simplifier_add(simplifier, step);
    return step->outputs.items[0];
}

/* Division takes many clocks. By 2^bits it is a mask or a shift, for an operand that passes each
 * of `tests`; for any other, the division stays. */
static Value *add_guarded(Simplifier *simplifier, const Step *division, int64_t bits,
                          const Instruction *tests) {
    Core *core = simplifier->core;
    Opcode opcode = division->instruction.opcode;
    Value *left = division->inputs.items[0];
    int64_t divisor = (int64_t)1 << bits;
    if (tests->opcode == OP_ILLEGAL) {
        return opcode == OP_MOD || opcode == OP_REM
                   ? add_with_integer(simplifier, division, OP_LOGAND, left, divisor - 1)
                   : add_with_integer(simplifier, division, OP_ASH, left, -bits);
    }
    Step *test = step_instruction(core, division, tests->opcode, VALUES(core, left));
    test->instruction = *tests;
    simplifier_add(simplifier, test);
    test->outputs.items[0] = test->inputs.items[0];
    Step *choice = step_beside(core, division, STEP_CHOICE);
    choice->inputs = VALUES(core, test->outputs.items[1]);
    choice->arms = ARENA_ARRAY(core->arena, Body, 2);
    choice->want = WANT_ONE;
    Value *result = add_wanting(simplifier, choice).items[0];
    Body *outer = simplifier->body;
    simplifier->body = &choice->arms[0];
    Value *fast = add_guarded(simplifier, division, bits, tests + 1);
    simplifier->body = &choice->arms[1];
    Value *slow = add_with_integer(simplifier, division, opcode, left, divisor);
    simplifier->body = outer;
    choice->arms[0].results = VALUES(core, fast);
    choice->arms[1].results = VALUES(core, slow);

    return result;
}

Value *reduce_division(Simplifier *simplifier, const Step *step) {
    static const struct {
        Opcode opcode;
        int bits_max;
        Instruction tests[3];
    } rules[] = {
        {OP_MOD, 60, {{OP_IS2, TYPE_INTEGER}}},
        {OP_QUOTIENT, 60, {{OP_PLUSP2, 0}}},
        {OP_REM, 60, {{OP_IS2, TYPE_INTEGER}, {OP_PLUSP2, 0}}},
        {OP_DIVIDE, 1, {{OP_IS2, TYPE_INTEGER}, {OP_EVENP2, 0}}},
    };
    const Datum *divisor = value_constant(step->inputs.items[1]);
    if (step->settled || simplifier->function->runs_once) {
        return NULL;
    }
    for (size_t i = 0; divisor->kind == DATUM_INTEGER && i < sizeof rules / sizeof *rules; i++) {
        for (int bits = 1; rules[i].opcode == step->instruction.opcode && bits <= rules[i].bits_max;
             bits++) {
            if (divisor->integer == (int64_t)1 << bits) {
                return add_guarded(simplifier, step, bits, rules[i].tests);
            }
        }
    }
    return NULL;
}
