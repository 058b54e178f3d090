#include "sim/units/values.h"

#include "sim/units/allocator.h"
#include "sim/units/data_stack.h"
#include "sim/units/tag_unit.h"

/* Pushes one more reference to `word`, counted before the next instruction. */
static bool push_counted(Machine *machine, Word word) {
    dstack_push(machine, 0);
    tag_unit_hand_out(machine, 0, word, WORD_NIL);
    return true;
}

static bool push_constant(Machine *machine, Word word) {
    if (machine->config.rc == RC_CLASSIC) {
        return push_counted(machine, word);
    }
    dstack_push(machine, word_anchored(word, 0));
    return true;
}

static Word *reach_global(Machine *machine, uint64_t global) {
    Cell *cell = dcache_access(machine, global_cell((uint32_t)global));
    return cell == NULL ? NULL : &cell->words[global % CELL_WORDS];
}

static bool read_global(Machine *machine, Instruction instruction) {
    const Word *global = reach_global(machine, instruction.operand);
    if (global == NULL) {
        return false;
    }
    if (*global == WORD_UNBOUND) {
        return trap(machine, TRAP_UNBOUND);
    }
    return instruction.opcode == OP_CONSTANT ? push_constant(machine, *global)
                                             : push_counted(machine, *global);
}

static bool write_global(Machine *machine, Instruction instruction) {
    Word *top = dstack_at(machine, 0);
    Word *global =
        tag_unit_normalize(machine, top) ? reach_global(machine, instruction.operand) : NULL;
    if (global == NULL) {
        return false;
    }
    Word old = *global;
    if (instruction.opcode == OP_DEFINE && old != WORD_UNBOUND) {
        return trap(machine, TRAP_REDEFINED);
    }
    *global = *top;
    *top = old;
    dcache_write(machine);
    if (instruction.opcode != OP_SWAP_GLOBAL) {
        allocator_owe(machine, dstack_pop(machine));
    }
    return true;
}

static bool copy_or_kill(Machine *machine, Opcode opcode) {
    Word *top = dstack_at(machine, 0);
    switch (opcode) {
    case OP_DUP:
        if (word_is_normal(*top)) {
            return push_counted(machine, *top);
        }
        dstack_push(machine, *top);
        return true;
    case OP_DROP:
        allocator_owe(machine, dstack_pop(machine));
        return true;
    case OP_ANCHOR:
        if (word_is_normal(*top) && tag_unit_anchor(machine, *top)) {
            *top = word_anchored(*top, tag_unit_level(machine));
        }
        return true;
    default:
        return tag_unit_normalize(machine, top);
    }
}

bool values_execute(Machine *machine, Instruction instruction) {
    switch (instruction.opcode) {
    case OP_DUP:
    case OP_DROP:
    case OP_ANCHOR:
    case OP_NORMALIZE:
        return copy_or_kill(machine, instruction.opcode);
    case OP_CONSTANT:
    case OP_GLOBAL:
        return read_global(machine, instruction);
    case OP_DEFINE:
    case OP_SET_GLOBAL:
    case OP_SWAP_GLOBAL:
        return write_global(machine, instruction);
    default:
        return push_constant(machine, instruction_constant(instruction));
    }
}
