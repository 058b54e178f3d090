/* Seeded random Common Lisp programs that always end, never signal an error, and mix assignment,
 * closures, special bindings, loops and every kind of exit as no person would. */
#ifndef RONDO_TESTS_COMPILER_COMMON_LISP_GENERATOR_H
#define RONDO_TESTS_COMPILER_COMMON_LISP_GENERATOR_H

#include "asm/base/buffer.h"

void random_program(uint64_t seed, Buffer *out);

#endif
