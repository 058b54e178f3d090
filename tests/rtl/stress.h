/* Seeded assembly programs that each press on one part of the chip, harder than programs that
 * compute something would. */
#ifndef RONDO_TESTS_RTL_STRESS_H
#define RONDO_TESTS_RTL_STRESS_H

#include "asm/base/buffer.h"

#include <stdint.h>

/* Arithmetic on the numbers at the edges of both formats. It traps only at its end. */
void stress_numbers(uint64_t *seed, Buffer *assembly);

/* Tables that grow, shrink and die among conses and vectors. Best in a small heap. */
void stress_tables(uint64_t *seed, Buffer *assembly);

/* Deep permutations, long vectors, closures, scopes with many results, and long arms. */
void stress_stacks(uint64_t *seed, Buffer *assembly);

/* One instruction on operands of any type, which mostly traps. */
void stress_operands(uint64_t *seed, Buffer *assembly);

#endif
