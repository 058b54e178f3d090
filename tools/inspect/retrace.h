/* Finds out what a machine keeps no record of, by running its program again from reset. */
#ifndef RONDO_TOOLS_INSPECT_RETRACE_H
#define RONDO_TOOLS_INSPECT_RETRACE_H

#include "sim/machine.h"

/* What the run read from the console, as far as that is known. */
typedef struct {
    const char *bytes;
    size_t size;
} PastInput;

/* For a trapped machine, the address of the latest instruction that has a line in the program's own
 * source. Returns 0 if the search would take more than a few seconds, or if the second run does not
 * come to the same trap. */
uint32_t retrace_latest_own_address(const Machine *machine, PastInput input);

#endif
