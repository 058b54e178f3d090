/* What is fuzzed. A target takes any bytes, aborts if Rondo breaks a promise about them, and
 * returns whether they were accepted. The fuzzer and the test that replays its findings share them.
 */
#ifndef RONDO_TESTS_FUZZ_TARGETS_H
#define RONDO_TESTS_FUZZ_TARGETS_H

#include <stdbool.h>
#include <stddef.h>

#define FUZZ_TARGETS(X)                                                                            \
    X(reader)                                                                                      \
    X(compiler) X(auto) X(assembler) X(image) X(config) X(snapshot) X(debugger) X(execution)

typedef struct {
    const char *bytes;
    size_t size;
} Input;

typedef void (*SeedTaker)(void *context, Input seed);

/* seed_NAME gives inputs to start from, made of the project's own files. */
#define X(name)                                                                                    \
    bool fuzz_##name(Input input);                                                                 \
    void seed_##name(SeedTaker take, void *context);
FUZZ_TARGETS(X)
#undef X

typedef struct {
    const char *name;
    bool (*fuzz)(Input input);
    void (*seed)(SeedTaker take, void *context);
} Target;

extern const Target targets[]; /* ends with a NULL name */

/* NULL if there is none. */
const Target *target_named(const char *name);

#endif
