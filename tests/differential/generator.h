/* Random programs in Linear Lisp. Every one is linear and ends; a few trap. */
#ifndef RONDO_TESTS_DIFFERENTIAL_GENERATOR_H
#define RONDO_TESTS_DIFFERENTIAL_GENERATOR_H

#include "asm/base/buffer.h"
#include "tests/differential/dice.h"

/* Adds the program to `out`, and lists its parts unless `parts` is NULL. */
void generate_program(const Recipe *recipe, Parts *parts, Buffer *out);

#endif
