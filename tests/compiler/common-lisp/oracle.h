/* SBCL as the judge of what a Common Lisp program prints. */
#ifndef RONDO_TESTS_COMPILER_COMMON_LISP_ORACLE_H
#define RONDO_TESTS_COMPILER_COMMON_LISP_ORACLE_H

#include "tests/support/program.h"

#include <stdio.h>

/* Runs each file whose name matches the shell pattern, and leaves its output in FILE.expected. */
void oracle_run(const char *pattern);

/* What `--auto --emit linear` prints. The caller frees it. */
char *linear_text(const char *text);

/* Checks that the file prints what oracle_run() left for it, with a clean audit and no leak: on the
 * machine that `settings` describe, and either with --auto or through `--emit linear` and -O0. */
void assert_as_oracle(const char *path, const char *settings, bool through_text);

extern const char *const counting_modes[4];

#endif
