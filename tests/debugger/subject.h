/* A program under the debugger, and beside it a plain machine that only ever runs straight on. */
#ifndef RONDO_TESTS_DEBUGGER_SUBJECT_H
#define RONDO_TESTS_DEBUGGER_SUBJECT_H

#include "tests/sim/random_code.h"
#include "tests/support/support.h"
#include "tools/debugger/core/breakpoints.h"

enum { WHY_SIZE = 256 };

/* It must not move once it is open. */
typedef struct {
    Image image;
    Config config;
    Debugger *debugger;
    Machine *straight;
    const char *input;
    size_t read;
    Buffer printed; /* by the straight machine */
} Subject;

/* Uses tables, vectors, closures, anchors, big integers, the console and a measured region. */
extern const char busy_program[];
extern const char busy_input[];

/* `path` only says which language `text` is in. `settings` is KEY=VALUE, separated by spaces.
 * Unless `input` is NULL, the debugger is given it, and its end. */
void subject_open(Subject *subject, const char *path, const char *text, const char *settings,
                  const char *input);

/* A random machine, running the busy program for one seed in four and random assembly otherwise. */
void subject_open_random(Subject *subject, uint64_t *seed);
void subject_close(Subject *subject);

/* The straight machine at that cycle, or at its end; it starts afresh if need be. */
Machine *subject_straight(Subject *subject, uint64_t cycle);

/* Checks the debugger's machine and transcript against the straight run's. */
void assert_as_if_straight(Subject *subject);
void assert_same_machine(const Machine *one, const Machine *other);

Breakpoint *subject_break(Subject *subject, BreakTarget target, const char *condition);

#endif
