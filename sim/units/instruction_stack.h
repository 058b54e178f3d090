/* The instruction stack: a return stack that holds instructions, not addresses.
 *
 *                      icache, a line a clock
 *                                |
 *                                v
 *   memory <--spill--  [ ... pending | routine ]  --shift out-->  the sequencer
 *           --fill-->                ^         |
 *                                    `--ring---'
 *
 * A call shifts the whole routine in; there is no return and no program counter. What has been
 * shifted out of the latest routine stays in the register until the next one comes, so a call of
 * that routine from its own last place only turns the ring back. Either way, the register moves by
 * at most `istack.shift` words in a clock. */
#ifndef RONDO_SIM_UNITS_INSTRUCTION_STACK_H
#define RONDO_SIM_UNITS_INSTRUCTION_STACK_H

#include "sim/units/unit.h"

/* The slots that the decoder sees: the longest instruction, and a `skip` behind it. */
enum { ISTACK_WINDOW = INSTRUCTION_WORDS_MAX + 1 };

/* The words that are shifted in, spilled or filled at a time. */
static inline uint32_t istack_chunk(const Config *config) {
    return smaller(smaller(LINE_CODES, config->istack_shift), config->istack_capacity / 2);
}

/* Each starts to move a chunk between the chip and memory. */
bool istack_fill(Machine *machine);
bool istack_spill(Machine *machine);

/* Brings the decoder's window on chip. */
static inline bool istack_prepare(Machine *machine) {
    const InstructionStack *stack = &machine->state.istack;
    return stack->spilled == 0 || stack->depth - stack->spilled >= ISTACK_WINDOW ||
           istack_fill(machine);
}

/* The slots that leave with the instruction whose first word is at `first`: its own, and then
 * `distance` more or, if that is 0, a `skip` behind it and all that the skip spans. `remaining`
 * is the words that may be looked at, from `first` down. They need not all be of one routine: every
 * distance is threaded, so what waits beneath a routine never begins with a `skip`. */
static inline uint32_t istack_slots_leaving(const Code *first, uint32_t remaining,
                                            uint32_t distance) {
    uint32_t words = 1U + instruction_table[code_opcode(*first)].extensions;
    if (distance == 0 && remaining > words && code_opcode(*(first - words)) == OP_SKIP) {
        return words + 1 + code_operand(*(first - words));
    }
    return words + distance;
}

/* Slots that are discarded need not come back from memory. */
static inline void istack_shift_out(Machine *machine, uint32_t slots) {
    InstructionStack *stack = &machine->state.istack;
    stack->depth -= slots;
    stack->spilled = smaller(stack->spilled, stack->depth);
}

/* Puts `count` code words from `address` up into the slots from `index` up. */
void istack_store(Machine *machine, uint32_t index, uint32_t address, uint32_t count);

/* Whether a call that takes `slots` with it is served by the ring. */
static inline bool istack_rings(const Machine *machine, uint32_t routine, Code waiting,
                                uint32_t slots) {
    const InstructionStack *stack = &machine->state.istack;
    return waiting == 0 && routine == stack->ring_routine &&
           stack->depth - slots == stack->ring_base;
}

/* Starts to bring back the words that have left the ring's routine; its call stays where it is. */
void istack_begin_turn(Machine *machine);

/* Starts on a routine, once its call has been shifted out. Unless `waiting` is 0, that word goes
 * into the call's slot first. */
void istack_enter(Machine *machine, uint32_t routine, Code waiting);

/* Shifts in one more line, or turns the ring further; true when that was the last. */
bool istack_fetch(Machine *machine);

#endif
