/* Where the cycles go: every clock is charged to a line of a function, and to the calls that led
 * there. docs/measuring.md says how tail calls, recursion and inlining show. */
#ifndef RONDO_TOOLS_MEASURE_PROFILE_H
#define RONDO_TOOLS_MEASURE_PROFILE_H

#include "sim/machine.h"

#include <stdio.h>

typedef struct Profile Profile;

/* Folded stacks are kept only on request: a tangled program has very many. Returns NULL if the host
 * is out of memory. */
Profile *profile_create(const Machine *machine, bool with_stacks);
void profile_destroy(Profile *profile);

/* Call these on either side of every machine_tick. */
void profile_before_clock(Profile *profile, const Machine *machine);
void profile_after_clock(Profile *profile, const Machine *machine);

/* Ends the calls that are still open. Returns false if the host ran out of memory on the way. */
bool profile_finish(Profile *profile);

/* For a finished profile. They return false if the host is out of memory. The callgrind file names
 * each source by the shortest of `paths` that ends in its name, so that viewers can find it. */
bool profile_write_callgrind(Profile *profile, const char *const *paths, size_t path_count,
                             FILE *out);
bool profile_write_folded(Profile *profile, FILE *out);

#endif
