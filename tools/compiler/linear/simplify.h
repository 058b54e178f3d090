/* The simplifier builds a new body from the old, step by step. Each old value has an image in the
 * new code, so erasing a `dup`, binding an inlined function's parameters and folding a step are all
 * one thing: giving a value an image that exists already. This header joins its files. */
#ifndef RONDO_TOOLS_COMPILER_LINEAR_SIMPLIFY_H
#define RONDO_TOOLS_COMPILER_LINEAR_SIMPLIFY_H

#include "tools/compiler/linear/core.h"

enum { INLINE_DEPTH_MAX = 4 };

typedef struct {
    Core *core;
    Function *function;
    Body *body;       /* being built */
    Space source;     /* of the function being copied */
    const Step *site; /* the program's call whose place inlined library code takes, or NULL */
    unsigned depth;   /* of inlining */
    Value *closure;   /* the one for which `function` is a copy of its general function, or NULL */
    uint32_t closure_index; /* among that function's parameters */
} Simplifier;

/* Adds a step whose inputs are new values. A constant among them is pushed afresh if it is far
 * away or has another user, since that is never dearer than keeping a copy. */
void simplifier_add(Simplifier *simplifier, Step *step);

/* The same for a call or a choice, which is given the outputs that it wants. */
Values add_wanting(Simplifier *simplifier, Step *step);

/* The part of that which concerns constants, for values that are the results of the body. */
void claim_constants(Simplifier *simplifier, Values values, const Step *user);

void mention_all(Values values, int32_t change);

/* Adds a copy to the body being built, and returns its results. `want` is what becomes of the
 * values of a step that wanted them all. */
Values copy_body(Simplifier *simplifier, const Body *body, Want want);

/* Makes a copy of `source`, for those arguments, the body of the simplifier's function. */
void simplify_into(Simplifier *simplifier, Function *source, Values arguments);

/* branches.c */

/* `choice` is a copy with a new value as its input, and with the old arms. */
Values copy_choice(Simplifier *simplifier, const Step *choice);

/* 1 if the value is known not to be nil, -1 if it is known to be, else 0. */
int known_truth(const Value *value);

/* fold.c */

/* Adds an instruction, or whatever does the same for less, and returns its outputs. `step` is a
 * copy, with new values as its inputs. */
Values fold_instruction(Simplifier *simplifier, Step *step);

/* The same for a call, if it is one that an instruction can replace. Else gives NULL. */
Value *fold_call(Simplifier *simplifier, const Step *call);

Value *fold_constant(Simplifier *simplifier, const Step *like, const Datum *datum);
Value *fold_truth(Simplifier *simplifier, const Step *like, bool truth);

/* division.c */

/* A faster way to do a step whose second input is a constant, if it is a division, or NULL. */
Value *reduce_division(Simplifier *simplifier, const Step *step);

/* inlining.c */

/* Whether the function, which is about to be simplified, is known to lie on a cycle of calls. */
bool function_loops(const Function *function);

bool should_inline(const Function *caller, const Step *call);

/* The step that made a closure which need never exist if this use of it can do without, or NULL. */
const Step *known_closure(const Simplifier *simplifier, const Value *value);

/* If the call hands a known closure to a loop, makes it a call of a copy of the loop that has the
 * closure's code in line. */
void specialise_call(Simplifier *simplifier, Step *call);

#endif
