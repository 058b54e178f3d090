/* How single instructions are spelt: `roll4-2`, `funcall-3/1`, `trap-index`, `dlet1-2`. */
#ifndef RONDO_ASM_MNEMONIC_H
#define RONDO_ASM_MNEMONIC_H

#include "asm/base/buffer.h"
#include "isa/instruction.h"

typedef enum { MNEMONIC_FOUND, MNEMONIC_UNKNOWN, MNEMONIC_BAD_OPERAND } MnemonicResult;

/* `word` is in lower case. For a bad operand, *problem says what would be right. The operand is
 * that of an Item: 0 for a choice or a global, and the reach alone for an anchoring scope. */
MnemonicResult mnemonic_parse(const char *word, Instruction *instruction, const char **problem);

/* The reverse. Of a call, a constant or a global it gives only the bare mnemonic. */
void mnemonic_print(Buffer *out, Instruction instruction);

#endif
