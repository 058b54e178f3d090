/* Shows the machine's words as Lisp data, from outside the machine and at no cost to it.
 *
 * What Common Lisp can print comes out as its `prin1` gives it, with *print-case* :downcase and
 * *print-pretty* nil. Beyond that:
 *
 *   #1=(x . #1#)        a `forever` cell, or a mutable array that contains itself
 *   #<function>         a routine or a closure; the brief form tells which, and its name
 *   #<table 3>          a table, and its size
 *   #<stale cons>       a pointer whose cell no longer holds what it says
 *
 * Common Lisp's structures, arrays and hash tables are known by their layouts (see print.c).
 * Printing uses no host recursion and ends on any heap. Values that sharing would swell past
 * EXPANSION_MAX items (see survey.h) have every shared part labelled, as under *print-circle*.
 * On a terminal, control characters are shown as escapes. */
#ifndef RONDO_TOOLS_INSPECT_PRINT_H
#define RONDO_TOOLS_INSPECT_PRINT_H

#include "sim/machine.h"

#include <stdio.h>

/* The whole value. Returns false, with errno set, if the stream or the host's memory fails. */
bool print_word(FILE *out, const Machine *machine, Word word);

/* As much as fits in `size` bytes, at least 8, in time bounded by that; it ends in "..." if cut.
 * Never holds a control character or a broken one. Returns `text`; or, if the host is out of
 * memory, print_no_memory, of which `text` is then a copy. */
const char *print_word_briefly(char *text, size_t size, const Machine *machine, Word word);
extern const char print_no_memory[];

/* The same, but a string shows without its quotes: for the message of an error. */
const char *print_message_briefly(char *text, size_t size, const Machine *machine, Word word);

/* The values on the stack, bottom first, one a line. Fails as print_word does. */
bool print_results(FILE *out, const Machine *machine);

#endif
