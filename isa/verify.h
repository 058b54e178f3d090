/* What image_verify() holds code to, for the tools that make code or take it apart. */
#ifndef RONDO_ISA_VERIFY_H
#define RONDO_ISA_VERIFY_H

#include "isa/image.h"

enum {
    NESTING_MAX = 4000,             /* of choices and scopes in a routine */
    IMAGE_CELLS_MAX = (1 << 22) - 1 /* constants and globals, with the unused cell 0 */
};

/* Whether the operand is in range and its unused bits are zero. What it refers to is not checked.
 */
bool instruction_is_well_formed(Instruction instruction);

/* Whether an image may name an assist for the opcode. */
bool opcode_takes_assist(Opcode opcode);

/* Whether it is a choice or a scope. */
bool opcode_has_arms(Opcode opcode);

/* The instructions from address `start` down to `end`, which is the first word that is not one of
 * them. A routine's body ends at its header. */
typedef struct {
    uint32_t start;
    uint32_t end;
} CodeSpan;

typedef struct {
    CodeSpan first;
    CodeSpan second; /* empty for a scope. What follows the whole construct is at its end */
} Arms;

/* Undoes the threading of the choice or scope that is first in `span`. */
Arms code_arms(const Code *code, CodeSpan span);

#endif
