/* The registers and counters that hold anything between instructions, as lines of "name=value".
 * One that is zero is left out, so a file from before a register was added gives it that value. */
#ifndef RONDO_TOOLS_SNAPSHOT_REGISTERS_H
#define RONDO_TOOLS_SNAPSHOT_REGISTERS_H

#include "asm/base/buffer.h"
#include "sim/state.h"

void registers_write(const MachineState *state, Buffer *out);

/* The registers alone, those that are zero too. */
void registers_write_units(const MachineState *state, Buffer *out);

/* Takes one line. Returns false if it names no register, or the value does not fit. */
bool registers_assign(MachineState *state, const char *line);

#endif
