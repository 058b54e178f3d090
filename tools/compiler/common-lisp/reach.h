/* Finds what a program uses of the library, which variables its closures capture, and how many
 * values each function gives. */
#ifndef RONDO_TOOLS_COMPILER_COMMON_LISP_REACH_H
#define RONDO_TOOLS_COMPILER_COMMON_LISP_REACH_H

#include "tools/compiler/common-lisp/front.h"

/* From the top-level forms and all of the program's own functions. */
void reach_program(Front *front);

/* One more function of the library, which lowering has found that it needs. */
Function *reach_helper(Front *front, const char *name);

/* Marks a function of the library that stands for a fact about the program, for %if-reached. */
void reach_feature(Front *front, const char *name);

/* Whether the program uses that function of the library. */
bool reach_has(Front *front, const char *name);

/* Whether anything in the program can throw, so that special bindings must be recorded. */
bool reach_throws(Front *front);

/* The arm of a NODE_IF_REACHED that is compiled. */
static inline Node *reach_choice(const Node *node) {
    return node_part(node, node->function && node->function->reached ? 0 : 1);
}

/* A number, VALUES_ANY or VALUES_NEVER. */
int reach_value_count(Front *front, const Node *node);

/* The constant that a global always holds, if it is one word; else NULL. */
Datum *global_literal(const GlobalVariable *global);

/* constant.c: refuses what the machine cannot hold, and notes the symbols. A constant with a vector
 * or a ratio in it becomes the reading of a global, since those must be built; and so does an
 * uninterned symbol. One with a literal that is refused becomes a trap. */
void constant_prepare(Front *front, Node *node);

#endif
