/* The vector unit: it walks the tree of cells that holds a vector, a level an access.
 *
 *   up to 3 elements   [ a b c ]
 *   more               [ 5 parts, length ] --> [ 6 parts ] --> ... --> [ a b c ]
 *
 * Strings, mutable arrays, big integers and closures are vectors under other tags. */
#ifndef RONDO_SIM_UNITS_VECTOR_UNIT_H
#define RONDO_SIM_UNITS_VECTOR_UNIT_H

#include "sim/units/unit.h"

enum { VECTOR_LEVELS = 12 }; /* enough for a vector that fills the largest heap */

/* Whether `vref` and its kin take this word. */
static inline bool vector_unit_takes(Word word) {
    uint8_t above = (uint8_t)(word - word_pointer(TYPE_VECTOR, 0));
    return (above & 3U) == 0 && above < (TYPE_ARRAY + 1 - TYPE_VECTOR) << WORD_TYPE_SHIFT;
}

/* Whether `as-TYPE` would turn a value into a mutable array, or an array into a value. No object
 * may be held as both, so this unit does that, and copies one that is shared. */
static inline bool vector_unit_converts(Instruction instruction, Word word) {
    Type from = word_type(word);
    Type to = (Type)instruction.operand;
    return instruction.opcode == OP_RETAG && type_is_vector_flavour(from) &&
           type_is_vector_flavour(to) && (from == TYPE_ARRAY) != (to == TYPE_ARRAY);
}

/* The vector group, and an `as-TYPE` that it converts. */
bool vector_unit_execute(Machine *machine, Instruction instruction);

/* Replaces the closure on top of the stack by what it captured, and stores its last element. */
bool vector_unit_spread_closure(Machine *machine, Word *routine);

#endif
