/* Checks a state that came from a file for everything that the engines and the tools take on trust.
 * Each returns NULL, or what is wrong. */
#ifndef RONDO_TOOLS_SNAPSHOT_SOUNDNESS_H
#define RONDO_TOOLS_SNAPSHOT_SOUNDNESS_H

#include "sim/machine.h"

/* First: after this, machine_memories stays within the memories. */
const char *soundness_of_registers(const Machine *machine);

/* Then, once the memories are filled. */
const char *soundness_of_stacks(const Machine *machine);
const char *soundness_of_heap(const Machine *machine);

/* A value that a program could hold. If it is anchored, its cell may have been freed since. */
bool word_is_sound(const Machine *machine, Word word);

#endif
