/* Tries a range of seeds, and reports each failure with its program shrunk. */
#ifndef RONDO_TESTS_DIFFERENTIAL_CAMPAIGN_H
#define RONDO_TESTS_DIFFERENTIAL_CAMPAIGN_H

#include "tests/differential/trial.h"

typedef struct {
    uint64_t first;
    uint64_t count;
    bool thorough;       /* every setup for each program, and not just one */
    bool translated;     /* run what `--emit c` makes of each, and not the machine */
    uint64_t shrunk_max; /* later failures are only named */
} Campaign;

typedef struct {
    uint64_t compared;
    uint64_t too_long;
    uint64_t failed;
    uint64_t cycles;
    uint64_t exercised[EXERCISE_COUNT]; /* programs */
} Tally;

Tally campaign_run(Campaign campaign, FILE *report);
void tally_print(const Tally *tally, FILE *report);

/* Adds the program to `out`, indented. */
void lay_out_program(const char *text, Buffer *out);

#endif
