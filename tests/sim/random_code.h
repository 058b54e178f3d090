/* Seeded random assembly programs, and random machines to run them on. */
#ifndef RONDO_TESTS_SIM_RANDOM_CODE_H
#define RONDO_TESTS_SIM_RANDOM_CODE_H

#include "asm/base/buffer.h"

#include <stdint.h>

/* A number below `bound`, which advances `*seed`. */
uint32_t random_below(uint64_t *seed, uint32_t bound);

/* A tame program halts on any machine with room for it, and leaves the same integer on top. A wild
 * one may also look at the machine, misstate a scope's reach, or trap in any way. */
void random_code(uint64_t *seed, bool wild, Buffer *assembly);

/* Settings for bench_open. If `cramped`, the heap and the stacks may be too small. */
void random_machine(uint64_t *seed, bool cramped, Buffer *settings);

#endif
