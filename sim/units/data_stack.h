/* The data stack: no frames and no frame pointer.
 *
 *    memory          |  stack cache  | registers: busses to the ALU and the permutation unit
 *   [0 ... spilled)  | [spilled ...                                              ... depth)
 *                    `------------- at most dstack.capacity words -------------------------'
 *
 * An instruction starts only when its operands are on chip and there is room for its results.
 * Words move to and from memory a line at a time, and only on demand. */
#ifndef RONDO_SIM_UNITS_DATA_STACK_H
#define RONDO_SIM_UNITS_DATA_STACK_H

#include "sim/units/unit.h"

enum { LINE_WORDS = LINE_BYTES / sizeof(Word), SPREAD_AT_ONCE = 6 };

/* What an instruction asks of the stack before it starts. */
typedef struct {
    uint32_t need;   /* words that must be there; as many as fit come on chip */
    uint32_t growth; /* words that it will add */
} Demand;

static inline Demand dstack_demand(Instruction instruction) {
    const InstructionInfo *info = &instruction_table[instruction.opcode];
    uint32_t operand = (uint32_t)instruction.operand;
    switch (instruction.opcode) {
    case OP_ROLL:
        return (Demand){operand, 0};
    case OP_ROTATE:
    case OP_PERMUTE:
    case OP_PERMUTE_WIDE:
        return (Demand){permutation_reach(instruction), 0};
    case OP_FUNCALL:
        return (Demand){funcall_arguments(operand) == ARGUMENTS_ANY ? 2 : 1, 0};
    case OP_VEC:
    case OP_GATHER:
        return (Demand){operand, operand == 0};
    case OP_SPREAD: /* a longer vector's elements find room one by one */
        return (Demand){1, operand > 1 && operand <= SPREAD_AT_ONCE ? operand - 1 : 0};
    case OP_PAIR_ADD:
    case OP_PAIR_MULTIPLY:
        return (Demand){2 * operand, 0};
    case OP_FFT4:
        return (Demand){8, 0};
    case OP_FFT8:
        return (Demand){16, 0};
    default:
        return (Demand){info->takes, info->gives - smaller(info->takes, info->gives)};
    }
}

/* Spills, fills or traps. */
bool dstack_adjust(Machine *machine, Demand demand);

static inline bool dstack_prepare(Machine *machine, Demand demand) {
    const DataStack *stack = &machine->state.dstack;
    uint32_t on_chip = stack->depth - stack->spilled;
    return (on_chip >= demand.need && on_chip + demand.growth <= machine->config.dstack_capacity &&
            stack->depth + demand.growth <= machine->config.dstack_limit) ||
           dstack_adjust(machine, demand);
}

/* Place 0 is the top. These three are for words, and room, that dstack_prepare has seen to. */
static inline Word *dstack_at(const Machine *machine, uint32_t place) {
    return &machine->dstack[machine->state.dstack.depth - 1 - place];
}

static inline Word dstack_pop(Machine *machine) {
    return machine->dstack[--machine->state.dstack.depth];
}

static inline void dstack_push(Machine *machine, Word word) {
    MachineState *state = &machine->state;
    machine->dstack[state->dstack.depth++] = word;
    raise_peak(&state->counters.dstack_peak_depth, state->dstack.depth);
}

#endif
