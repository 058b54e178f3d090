/* The help that follows an error in the use of variables. Where it can, it rewrites the program's
 * own text, so that it works when followed to the letter:
 *
 *   help: every path uses the same variables: replace the form at 4:3 with (progn (kill x) 0) */
#ifndef RONDO_TOOLS_COMPILER_LINEAR_ADVICE_H
#define RONDO_TOOLS_COMPILER_LINEAR_ADVICE_H

#include "tools/compiler/linear/convert.h"

/* For an arm that lacks a use of each of `names`, a list. */
void advise_lopsided(Converter *converter, const Arm *arm, Datum *names);

/* For a variable that is never used; `look` is a test of it, or NULL. */
void advise_unused(Converter *converter, const Variable *variable, const Datum *look);

void advise_reuse(Converter *converter, const Variable *variable);

/* For a name that is not bound. Returns false, in silence, unless it ends a binding that was closed
 * too soon, as in (let* ((n m) (dup n)) ...). */
bool advise_parenthesis(Converter *converter, const Datum *name);

/* For the name of an operand in a binding such as (a b less (l< a b)). */
void advise_truth_first(Converter *converter, const Datum *binding, const Datum *name);

#endif
