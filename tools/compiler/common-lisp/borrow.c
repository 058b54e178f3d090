/* Borrow inference. A parameter is borrowed if a loop or a recursion follows its cars and cdrs, and
 * nothing stores it. A caller that goes on using the argument then lends it under an anchor, and
 * the walk changes no count. Anchoring is always safe, so a few rounds are enough. */
#include "tools/compiler/common-lisp/flow.h"

enum { ROUNDS = 4 };

static void pass_back(const ValueList *arguments, const ValueList *parameters) {
    for (size_t i = 0; i < arguments->count && i < parameters->count; i++) {
        arguments->items[i]->walked |= parameters->items[i]->walked;
        arguments->items[i]->kept |= parameters->items[i]->kept;
    }
}

static void keep_all(const ValueList *values) {
    for (size_t i = 0; i < values->count; i++) {
        values->items[i]->kept = true;
    }
}

static void visit_step(const Family *family, const Step *step) {
    if (step->kind == STEP_SPLIT || step_is_accessor(step)) {
        step->operands.items[0]->walked |= family->iterates;
    } else if (step->kind == STEP_CALL) {
        pass_back(&step->operands, &step->callee->entry->parameters);
    } else if (step->kind == STEP_CLOSURE) {
        keep_all(&step->callee->entry->live);
    } else if (step->kind == STEP_PRIMITIVE && step->primitive->traits & STORES) {
        keep_all(&step->operands);
    }
}

static void visit_family(const Family *family) {
    for (size_t i = family->stretches.count; i-- > 0;) {
        const Stretch *stretch = family->stretches.items[i];
        if (stretch->end == END_JUMP) {
            pass_back(&stretch->values, &stretch->first->parameters);
        }
        for (size_t s = stretch->steps.count; s-- > 0;) {
            visit_step(family, stretch->steps.items[s]);
        }
    }
}

void flow_find_borrowed(Flow *flow) {
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = flow->families.count; i-- > 0;) {
            visit_family(flow->families.items[i]);
        }
    }
}
