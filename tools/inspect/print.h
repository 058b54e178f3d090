/* Shows the machine's words as Lisp data, from outside the machine and at no cost to it.
 *
 * What Common Lisp can print comes out as its `prin1` gives it, with *print-case* :downcase and
 * *print-pretty* nil. Beyond that:
 *
 *   #1=(x . #1#)        a `forever` cell, or a mutable array that contains itself
 *   #<function name>    a routine; #<closure name> a closure, #<table 3> a table and its size
 *   #<stale cons>       a pointer whose cell no longer holds what it says
 *
 * Printing uses no host recursion and ends on any heap. */
#ifndef RONDO_TOOLS_INSPECT_PRINT_H
#define RONDO_TOOLS_INSPECT_PRINT_H

#include "sim/machine.h"

#include <stdio.h>

/* The whole value. Returns false, with errno set, if the stream or the host's memory fails. */
bool print_word(FILE *out, const Machine *machine, Word word);

/* As much as fits in `size` bytes, at least 8, in time bounded by that; it ends in "..." if cut.
 * Never holds a control character or a broken one. Returns `text`. */
const char *print_word_briefly(char *text, size_t size, const Machine *machine, Word word);

/* The shortest digits that read back as `value`, in Common Lisp's notation: 1.0, 1.5e10. */
enum { FLOAT_TEXT_SIZE = 24 };
const char *print_float(char text[FLOAT_TEXT_SIZE], float value);

#endif
