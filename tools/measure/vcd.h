/* Waveforms of every unit's registers, in the Value Change Dump format of IEEE 1364. A time unit
 * is one clock, and the values at time N are those that clock N leaves. No name in the file comes
 * from the program. */
#ifndef RONDO_TOOLS_MEASURE_VCD_H
#define RONDO_TOOLS_MEASURE_VCD_H

#include "sim/machine.h"

#include <stdio.h>

typedef struct Vcd Vcd;

/* Writes the declarations. Returns NULL if the host is out of memory. */
Vcd *vcd_create(FILE *out);

/* Writes what has changed since the last call; the first time, everything. */
void vcd_clock(Vcd *vcd, const Machine *machine);

void vcd_destroy(Vcd *vcd);

#endif
