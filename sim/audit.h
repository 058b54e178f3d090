/* Checks made from outside the machine. They cost it no cycle and change nothing in it. */
#ifndef RONDO_SIM_AUDIT_H
#define RONDO_SIM_AUDIT_H

#include "sim/machine.h"

/* Watches a run for --check: every anchor's release for a pointer that outlives it, and the heap,
 * at intervals that grow with its size, for a count that differs from the pointers to its cell. */
typedef struct Audit Audit;

Audit *audit_create(const Machine *machine); /* NULL if the host is out of memory */
/* Lets an object be held both as a value and as an array. That is a program's fault, or one that
 * release 1.0.0 allowed, and the machine can go on from it. */
void audit_allow_views(Audit *audit);
void audit_destroy(Audit *audit);

/* Call after every machine_tick. Returns NULL, or a description of the fault found, which lasts
 * as long as the audit. */
const char *audit_clock(Audit *audit, const Machine *machine);

/* For a halted machine: the objects that would still be counted after its results, globals and
 * constants were released. Returns false if the host is out of memory. */
bool audit_leaked(const Machine *machine, uint64_t *leaked);

#endif
