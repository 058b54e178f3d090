/* The passes after conversion, in the order in which they run. */
#ifndef RONDO_TOOLS_COMPILER_LINEAR_PASSES_H
#define RONDO_TOOLS_COMPILER_LINEAR_PASSES_H

#include "tools/compiler/linear/core.h"

/* Makes what each lambda and `labels` captures explicit. Adds `function`, and every function
 * inside it, to `lifted`; they then share no values. */
void lift_closures(Core *core, Function *function, Functions *lifted);

/* Finds how many values each function gives, and checks each call against that. Whatever they call
 * is among them or has been through this pass. */
void infer_counts(Core *core, const Functions *functions);

/* Not at -O0. Erases every `dup` and `kill`, inlines, and folds what is known. */
void simplify(Core *core, Function *function);

/* Finds each value's last use, and lists the function's references. Unless at -O0, also removes
 * dead steps and chooses between instructions that keep and that consume their operands. */
void find_liveness(Core *core, Function *function);

/* A copy of the body in the order in which it is to run, with every `dup`, `drop` and permutation.
 * Settles the order of the function's arguments, if that is still open. */
Body schedule(Core *core, Function *function);

/* Gives a function its routines, with their headers and with nothing yet in `routine`. */
void define_routines(Core *core, Function *function);

/* The routine to `funcall` with the arguments and the captured values already on the stack. */
Routine *routine_to_funcall(Core *core, Function *function);

/* Fills the function's routine from a scheduled body. */
void emit(Core *core, Function *function, const Body *body);

/* Orders the arms of choices, and moves code to routines of its own where that saves fetching it
 * or where a routine would be too long. */
void lay_out(Core *core, Routine *routine);

#endif
