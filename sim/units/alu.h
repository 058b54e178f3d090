/* The ALU, wired to the top two busses of the data stack.
 *
 *   bus 1 --\                      integer add, logic, compare   1 clock
 *            [ ALU ] --> bus 0     multiply, float, divide       alu.multiply, .float, .divide
 *   bus 0 --/    `--> assist: an overflow or a big integer becomes a call of the firmware
 */
#ifndef RONDO_SIM_UNITS_ALU_H
#define RONDO_SIM_UNITS_ALU_H

#include "sim/units/unit.h"

/* The arithmetic and test groups. */
bool alu_execute(Machine *machine, Instruction instruction);

/* True in the last clock of an operation that takes `clocks`. */
bool alu_wait(Machine *machine, uint32_t clocks);

/* Traps, or hands the instruction to its assist, for an outcome that is not TRAP_NONE. */
bool alu_fail(Machine *machine, uint32_t outcome);

/* Makes the assist the routine to call, once its address is on chip. Traps if there is none. */
bool alu_take_assist(Machine *machine);

/* A test of the tag alone. */
static inline bool alu_tag_test(Instruction instruction, Word word) {
    Type type = word_type(word);
    switch (instruction.opcode) {
    case OP_NULL2:
        return word == WORD_NIL;
    case OP_ATOM2:
        return type != TYPE_CONS;
    case OP_NUMBERP2:
        return type == TYPE_INTEGER || type == TYPE_FLOAT || type == TYPE_BIGNUM;
    case OP_SYMBOLP2:
        return type == TYPE_SYMBOL;
    default:
        return type == (Type)instruction.operand;
    }
}

/* What `eq` compares and `hash` mixes, but for a cons under rc=copy. */
static inline Word alu_identity(Word word) {
    return word_is_pointer(word) ? word_unanchored(word) : word;
}

#endif
