/* The rtl engine: the Verilog of sim/rtl, under Verilator.
 *
 *   board.c  memory, devices  <--pins-->  model.cpp  the chip  --registers-->  probe.c  a Machine
 *                                                                                          |
 *                                        if asked for: the clock engine  <--  lockstep.c --'
 */
#ifndef RONDO_SIM_RTL_HARNESS_RTL_H
#define RONDO_SIM_RTL_HARNESS_RTL_H

#include "sim/machine.h"

#include <stdio.h>

typedef struct Rtl Rtl;

/* Whether this build has the Verilog in any size. */
bool rtl_is_built(void);

/* Resets a chip for `machine`, which has not run and has its devices already. From then on the
 * machine shows the chip's state; or, in `lockstep`, is run by the clock engine and compared with
 * it. Returns NULL, with the reason in `why`, if the Verilog was not built for this machine. */
Rtl *rtl_create(Machine *machine, bool lockstep, char *why, size_t why_size);
void rtl_destroy(Rtl *rtl);

/* One clock. Returns NULL, or why the run cannot go on: in lockstep, the first difference. */
const char *rtl_tick(Rtl *rtl);

/* Writes every signal to `out` as a VCD file, from now until this is called with NULL. */
void rtl_record(Rtl *rtl, FILE *out);

#endif
