/* What the compiler knows of each instruction, beyond the instruction table. */
#ifndef RONDO_TOOLS_COMPILER_LINEAR_OPERATIONS_H
#define RONDO_TOOLS_COMPILER_LINEAR_OPERATIONS_H

#include "tools/compiler/linear/core.h"

/* How freely a step may move. */
typedef enum {
    EFFECT_NONE,  /* anywhere, and it goes if nothing uses it */
    EFFECT_TRAPS, /* past anything but an ordered step */
    EFFECT_ORDERED
} Effect;

Effect step_effect(const Step *step);

/* Whether what the step does, or costs, depends on an object's being unshared, so that dead values
 * must be killed before it. */
bool step_needs_kills(const Step *step);

/* The words that an instruction takes and gives. Returns false if they are not fixed. */
bool instruction_shape(Instruction instruction, uint32_t *takes, uint32_t *gives);

/* The input that an instruction gives back untouched as that output, or -1. */
int opcode_gives_back(Opcode opcode, uint32_t output);

/* Each of these gives OP_ILLEGAL if there is none. */

/* The instruction that gives the same result from the two operands exchanged. */
Opcode opcode_commuted(Opcode opcode);

/* `l<` for `<`, and `<` for `l<`. */
Opcode opcode_keeping(Opcode opcode);
Opcode opcode_consuming(Opcode opcode);

#endif
