/* A table's key may be hashed by where it lies in the heap, so a key that moves may need a new
 * hash. This mirrors the two hashes of firmware/runtime/equal.lisp, and a test holds it to them. */
#ifndef RONDO_TOOLS_REPL_REHASH_H
#define RONDO_TOOLS_REPL_REHASH_H

#include "sim/machine.h"

/* The hash of `key` in `machine`, given the one that it had as `old_key` in `old`. A hash that
 * neither of the two gives is a program's own, and is taken not to depend on any address. */
uint32_t rehash(const Machine *old, Word old_key, uint32_t old_hash, const Machine *machine,
                Word key);

#endif
