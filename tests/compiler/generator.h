/* Random programs in Linear Lisp, made to give the optimiser trouble: many live values, copies and
 * kills in odd places, choices in the middle of expressions, loops, recursion and closures. Every
 * one is linear and ends; a few trap. */
#ifndef RONDO_TESTS_COMPILER_GENERATOR_H
#define RONDO_TESTS_COMPILER_GENERATOR_H

#include "asm/buffer.h"

void generate_program(uint64_t seed, Buffer *out);

#endif
