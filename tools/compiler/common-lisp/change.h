/* In other Lisps `sort`, `nsubstitute` and their like change a list in place, and some programs
 * call them for that alone. Here they make a new list, so a call whose value is dropped loses the
 * change. That is a warning where the standard only permits the change, and a trap where it
 * requires it. */
#ifndef RONDO_TOOLS_COMPILER_COMMON_LISP_CHANGE_H
#define RONDO_TOOLS_COMPILER_COMMON_LISP_CHANGE_H

#include "tools/compiler/common-lisp/front.h"

/* Marks the node that a call of the library has become, if the call is permitted to destroy. */
void change_note_call(Front *front, Node *node, const Datum *form);

/* Whether the form plainly makes a vector. Those do change in place, and need no warning. */
bool change_is_in_place(const Datum *form);

/* Passes each function's `change` on to those that give its value as their own. */
void change_find_callers(Front *front);

/* For a node whose value is dropped. */
void change_warn_if_lost(Front *front, const Node *node);

/* Whether the node is a call that may return with a required change that nobody has yet taken. */
bool change_may_be_pending(Front *front, const Node *node);

#endif
