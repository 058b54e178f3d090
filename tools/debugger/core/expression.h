/* Expressions over a stopped machine, for conditions and `print`. They only look.
 *
 *   n   +limit+          a variable of the frame, or a global; case is ignored
 *   12  0xff  1.5  'done  nil  t
 *   $0  $1               words of the data stack, from the top
 *   $cycle  $depth       the clock; the words on the data stack
 *   heap.allocations     any figure of the statistics, with or without a $
 *   a + b * 2 > 7 && !c  as in C; + - * / % need spaces round them, since names may hold them
 *   (> (car xs) 7)       the same operators in Lisp's notation, and the functions of evaluate.c
 *
 * Only nil is false. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_EXPRESSION_H
#define RONDO_TOOLS_DEBUGGER_CORE_EXPRESSION_H

#include "tools/inspect/frames.h"

typedef struct Expression Expression;

/* One block from malloc, for machines of that image; or NULL, with the reason in `why`. */
Expression *expression_parse(const Image *image, const char *text, char *why, size_t why_size);

/* `frame` is NULL if there is none. */
bool expression_evaluate(const Expression *expression, const Machine *machine, const Frame *frame,
                         Word *value, char *why, size_t why_size);

#endif
