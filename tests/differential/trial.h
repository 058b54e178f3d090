/* Runs a program in Rondo, and holds it to the reference's answer. */
#ifndef RONDO_TESTS_DIFFERENTIAL_TRIAL_H
#define RONDO_TESTS_DIFFERENTIAL_TRIAL_H

#include "tests/differential/reference.h"

/* X(identifier, name), in the order in which they are made. */
#define CHECKS(X)                                                                                  \
    X(NONE, "none")                                                                                \
    X(REFERENCE, "reference")                                                                      \
    X(HOST, "host")                                                                                \
    X(COMPILER, "compiler")                                                                        \
    X(AUDIT, "audit")                                                                              \
    X(ENGINES, "engines")                                                                          \
    X(ENDING, "ending")                                                                            \
    X(OUTPUT, "output")                                                                            \
    X(LEAKS, "leaks")

typedef enum {
#define X(identifier, name) CHECK_##identifier,
    CHECKS(X)
#undef X
} Check;

const char *check_name(Check check);

/* What a program is run on. Its seed decides the random machines, and where a run is stopped. */
enum {
    SETUP_COUNT = 24, /* two ways to compile; four ways to count; default, tiny or random machine */
    SETUP_ALL = SETUP_COUNT,
    SETUP_C /* and the next three: `--emit c`, compiled in two ways, with counts or tracing */
};

/* What runs have been through. X(identifier, description) */
#define EXERCISES(X)                                                                               \
    X(TRAP, "ended in a trap")                                                                     \
    X(LONG, "ran past 20,000 cycles")                                                              \
    X(ANCHORS, "nested anchors")                                                                   \
    X(NO_ANCHOR, "ran out of anchors")                                                             \
    X(DSTACK, "spilled the data stack")                                                            \
    X(ISTACK, "spilled the instruction stack")                                                     \
    X(COPY, "copied on write")                                                                     \
    X(TABLE, "searched a table")                                                                   \
    X(FULL, "filled a small heap first")

typedef enum {
#define X(identifier, description) EXERCISE_##identifier,
    EXERCISES(X)
#undef X
        EXERCISE_COUNT
} Exercise;

enum { OPTIONS_SIZE = 512, DETAIL_SIZE = 512 };

typedef struct {
    Check failed;
    unsigned setup;             /* the last one tried, */
    char options[OPTIONS_SIZE]; /* and the same for `rondo run` */
    char detail[DETAIL_SIZE];
    unsigned exercises; /* a bit for each */
    uint64_t cycles;
} Verdict;

typedef struct {
    uint64_t seed;
    unsigned setup;
    Buffer text;
    Answer answer;
    Buffer printed;
    Verdict verdict;
} Trial;

/* Gives each trial its verdict. The work is done in another process, so a crash or a hang is one
 * more verdict. A trial whose answer is ANSWER_TOO_LONG is passed over. */
void run_trials(Trial *trials, size_t count);

void trial_free(Trial *trial);

#endif
