/* The copier: a vector's copy on write, and a list's copy under rc=copy.
 *
 *   read a cell --> take a new one --> [ pending ] --> for each child: copy it, or count it
 *
 * The inner cells of a vector are copied, and so are conses under rc=copy; any other child is
 * shared, and counted. The cells still to be visited are linked through their own counts, so the
 * copier needs no stack, however deep the structure. */
#ifndef RONDO_SIM_UNITS_COPIER_H
#define RONDO_SIM_UNITS_COPIER_H

#include "sim/units/unit.h"

/* When it is done, stores a normal pointer to the copy. The original keeps its count. */
bool copier_copy(Machine *machine, Word original, Word *copy);

#endif
