/* The control instructions: calls, choices, the counts of arguments and results, unwinding.
 *
 * They move no instruction themselves. They set the sequencer's `distance`, `callee` and `waiting`,
 * which it hands to the instruction stack when the instruction ends.
 *
 * There is no return at which to set a count of results. So `funcall-N/M` works out how deep the
 * data stack should be afterwards, and leaves that in a `check` beneath the routine it calls. */
#ifndef RONDO_SIM_UNITS_CONTROL_UNIT_H
#define RONDO_SIM_UNITS_CONTROL_UNIT_H

#include "sim/units/unit.h"

/* The word that a funcall leaves waiting, or 0, when `below` words lie under its arguments. */
static inline Code control_unit_waiting(uint64_t operand, uint32_t below) {
    Results mode = funcall_mode(operand);
    uint32_t depth = below + (mode == RESULTS_COUNT ? 0 : funcall_results(operand));
    Opcode opcode = (Opcode)(OP_CHECK + mode - RESULTS_CHECK);
    return mode == RESULTS_ANY ? 0 : code_make(opcode, depth & OPERAND_MAX);
}

static inline bool control_unit_is_waiting(Opcode opcode) {
    return opcode >= OP_CHECK && opcode <= OP_COUNT;
}

/* Compares a funcall's count with the one in its routine's header. */
bool control_unit_check_arguments(Machine *machine);

bool control_unit_execute(Machine *machine, Instruction instruction);

#endif
