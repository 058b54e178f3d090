/* What the tests of the firmware share. */
#ifndef RONDO_TESTS_FIRMWARE_COMMON_H
#define RONDO_TESTS_FIRMWARE_COMMON_H

#include "asm/base/buffer.h"
#include "firmware/embedded.h"
#include "tests/support/program.h"

/* A seeded stream: the next number below `limit`. */
uint32_t random_below(uint64_t *state, uint32_t limit);

/* The embedded file at `path`, such as "examples/sort.lisp". */
const char *firmware_text(const char *path);

/* A Lisp file of this folder. The caller frees it. */
char *read_driver(const char *name);

/* Fails at the first line that differs, and shows only that. */
void assert_same_lines(const char *actual, const char *expected);

/* Runs the program in every rc mode, on the fast engine and, audited, on the clock engine. Each run
 * must print `out` and leak nothing, and the engines must take the same cycles. */
void assert_prints_everywhere(TestProgram program, const char *out);

/* The program must stop with a trap whose report contains `cause`. */
void assert_traps(TestProgram program, const char *cause);

/* The counters of a run that halts and leaks nothing. */
Counters counters_of(TestProgram program);

#endif
