/* The simplifier builds a new body from the old, step by step. Each old value has an image in the
 * new code, so erasing a `dup`, binding an inlined function's parameters and folding a step are all
 * one thing: giving a value an image that exists already. This header joins its two files. */
#ifndef RONDO_TOOLS_COMPILER_SIMPLIFY_H
#define RONDO_TOOLS_COMPILER_SIMPLIFY_H

#include "tools/compiler/core.h"

typedef struct {
    Core *core;
    Function *function;
    Body *body;     /* being built */
    unsigned depth; /* of inlining */
} Simplifier;

/* Adds a step whose inputs are new values. A constant among them is pushed afresh if it is far
 * away or has another user, since that is never dearer than keeping a copy. */
void simplifier_add(Simplifier *simplifier, Step *step);

/* Adds an instruction, or whatever does the same for less, and returns its outputs. `step` is a
 * copy, with new values as its inputs. */
Values fold_instruction(Simplifier *simplifier, Step *step);

/* The same for a call, if it is one that an instruction can replace. Else gives NULL. */
Value *fold_call(Simplifier *simplifier, const Step *call);

#endif
