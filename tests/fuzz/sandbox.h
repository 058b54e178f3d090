/* The linker sends Rondo's calls of open, fopen, mmap and munmap through sandbox.c.
 *
 * While a target runs, only files of the current folder can be opened, so neither `save` nor
 * `.include` reaches any other. And a machine's small memories come from calloc, so that
 * AddressSanitizer sees a step past their ends. */
#ifndef RONDO_TESTS_FUZZ_SANDBOX_H
#define RONDO_TESTS_FUZZ_SANDBOX_H

#include "tests/fuzz/targets.h"

/* The current folder must be a scratch one: the files in it are removed afterwards. */
bool sandbox_run(const Target *target, Input input);

#endif
