/* Where the cycles go: every clock is charged to a line of a function, and to the calls that led
 * there. docs/measuring.md says how tail calls, recursion and inlining show. */
#ifndef RONDO_TOOLS_MEASURE_PROFILE_H
#define RONDO_TOOLS_MEASURE_PROFILE_H

#include "sim/machine.h"

#include <stdio.h>

typedef struct Profile Profile;

/* The profile follows the machine until it is finished, and must not outlive it. Folded stacks are
 * kept only on request: a tangled program has very many. Returns NULL if the host is out of memory.
 */
Profile *profile_create(Machine *machine, bool with_stacks);
void profile_destroy(Profile *profile);

/* The fast engine feeds the profile by itself. Call these on either side of any machine_tick. */
void profile_before_clock(Profile *profile, const Machine *machine);
void profile_after_clock(Profile *profile, const Machine *machine);

/* Ends the calls that are still open. Returns false if the host ran out of memory on the way. */
bool profile_finish(Profile *profile);

/* Where a viewer finds the text of the sources. */
typedef struct {
    const char *command;      /* names the run */
    const char *const *paths; /* a file is named by the shortest of these that ends in its name */
    size_t path_count;
    const char *library; /* the folder that holds the library's files; empty for the current one */
} ProfileSources;

/* For a finished profile. They return false if the host is out of memory. */
bool profile_write_callgrind(Profile *profile, const ProfileSources *sources, FILE *out);
bool profile_write_folded(Profile *profile, FILE *out);

#endif
