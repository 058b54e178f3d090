#include "sim/units/permutation_unit.h"

#include "sim/units/data_stack.h"
#include "sim/units/memory_port.h"

static void exchange(Word *one, Word *other) {
    Word word = *one;
    *one = *other;
    *other = word;
}

static bool is_rolling(const Machine *machine) {
    uint32_t opcode = machine->state.sequencer.opcode;
    return opcode != OP_PERMUTE && opcode != OP_PERMUTE_WIDE;
}

static uint32_t source_of(const PermutationUnit *unit, uint32_t place) {
    return unit->sources >> (4 * place) & 15U;
}

static void load(Machine *machine, Instruction instruction, uint32_t reach) {
    PermutationUnit *unit = &machine->state.permutation;
    unit->reach = reach;
    if (is_rolling(machine)) {
        uint32_t source = permutation_source(instruction, reach - 1);
        unit->middle = unit->next = machine->state.dstack.depth - 1 - source;
        return;
    }
    for (uint32_t place = 0; place < reach; place++) {
        unit->sources |= (uint64_t)permutation_source(instruction, place) << (4 * place);
    }
}

/* The index of the word that belongs in the deepest place not yet settled. */
static uint32_t partner(const Machine *machine) {
    const PermutationUnit *unit = &machine->state.permutation;
    return is_rolling(machine) ? unit->next
                               : machine->state.dstack.depth - 1 - source_of(unit, unit->reach - 1);
}

static void settle_deepest(Machine *machine) {
    PermutationUnit *unit = &machine->state.permutation;
    uint32_t depth = machine->state.dstack.depth;
    uint32_t first = depth - unit->reach;
    uint32_t second = partner(machine);
    exchange(&machine->dstack[first], &machine->dstack[second]);
    unit->reach--;
    if (!is_rolling(machine)) {
        for (uint32_t place = 0; place < unit->reach; place++) {
            if (source_of(unit, place) == unit->reach) {
                unit->sources ^= (uint64_t)(unit->reach ^ (depth - 1 - second)) << (4 * place);
            }
        }
    } else if (first == second) {
        unit->next = unit->middle = first + 1; /* the roll came out early: all is in place */
    } else if (++unit->next == depth) {
        unit->next = unit->middle;
    } else if (first + 1 == unit->middle) {
        unit->middle = unit->next;
    }
}

static bool buffer_line(Machine *machine, unsigned buffer, uint32_t index) {
    MachineState *state = &machine->state;
    uint32_t *lines = state->permutation.lines;
    uint32_t line = index / LINE_WORDS + 1;
    if (index >= state->dstack.spilled || lines[buffer] == line) {
        return true;
    }
    lines[buffer] = line;
    if (lines[1 - buffer] == line) {
        return true;
    }
    machine->dstack_low = smaller(machine->dstack_low, index);
    state->counters.dstack_fills += LINE_WORDS;
    state->counters.dstack_spills += LINE_WORDS;
    return memory_port_exchange(machine, STALL_DSTACK, map_dstack((line - 1) * LINE_WORDS),
                                LINE_BYTES);
}

static bool buffer_word(Machine *machine, unsigned buffer, uint32_t index) {
    MachineState *state = &machine->state;
    if (index >= state->dstack.spilled || state->permutation.lines[buffer] != 0) {
        return true;
    }
    state->permutation.lines[buffer] = index + 1;
    machine->dstack_low = smaller(machine->dstack_low, index);
    state->counters.dstack_fills++;
    return memory_port_read(machine, STALL_DSTACK, map_dstack(index), sizeof(Word));
}

static bool write_words_back(Machine *machine) {
    PermutationUnit *unit = &machine->state.permutation;
    for (unsigned buffer = 0; unit->written && buffer < 2; buffer++) {
        uint32_t held = unit->lines[buffer];
        if (held != 0) {
            unit->lines[buffer] = 0;
            machine->state.counters.dstack_spills++;
            return memory_port_write(machine, STALL_DSTACK, map_dstack(held - 1), sizeof(Word));
        }
    }
    unit->written = 0;
    return true;
}

static bool permute_beyond_network(Machine *machine, Instruction instruction, uint32_t reach) {
    PermutationUnit *unit = &machine->state.permutation;
    if (unit->reach == 0) {
        load(machine, instruction, reach);
    }
    if (!write_words_back(machine)) {
        return false;
    }
    if (unit->reach > machine->perm_reach) {
        bool singly = machine->config.perm_off_chip == OFF_CHIP_WORDS;
        bool (*buffer)(Machine *, unsigned, uint32_t) = singly ? buffer_word : buffer_line;
        if (!buffer(machine, 0, machine->state.dstack.depth - unit->reach) ||
            !buffer(machine, 1, partner(machine))) {
            return false;
        }
        settle_deepest(machine);
        unit->written = singly;
        return stall(machine, STALL_PERMUTE);
    }
    while (unit->reach > 1) {
        settle_deepest(machine); /* together these are one setting of the network */
    }
    *unit = (PermutationUnit){0};
    return true;
}

/* The deepest word comes to the top, and each of the others sinks by one place. */
static void roll_in_network(Machine *machine, uint32_t reach) {
    Word *top = dstack_at(machine, 0);
    Word sinking = *(top - (reach - 1));
    for (uint32_t place = 0; place < reach; place++) {
        exchange(top - place, &sinking);
    }
}

static void permute_in_network(Machine *machine, Instruction instruction, uint32_t reach) {
    Word *top = dstack_at(machine, 0);
    Word before[PERMUTE_MAX];
    for (uint32_t place = 0; place < reach; place++) {
        before[place] = *(top - permutation_source(instruction, place));
    }
    for (uint32_t place = 0; place < reach; place++) {
        *(top - place) = before[place];
    }
}

/* Turns `roll-by` into the roll that its operand names. */
static bool take_count(Machine *machine, Instruction *instruction) {
    Sequencer *sequencer = &machine->state.sequencer;
    if (sequencer->index == 0) {
        Word count = *dstack_at(machine, 0);
        int64_t below = (int64_t)machine->state.dstack.depth - 1;
        if (!word_is_integer(count) || word_integer(count) < 1) {
            return trap(machine, TRAP_TYPE);
        }
        if (word_integer(count) > below) {
            return trap_counting(machine, TRAP_UNDERFLOW, word_integer(count), below);
        }
        sequencer->index = (uint32_t)word_integer(dstack_pop(machine));
        if (machine->config.dstack_count != 0) {
            return stall(machine, STALL_PERMUTE);
        }
    }
    *instruction = (Instruction){OP_ROLL, sequencer->index};
    return dstack_prepare(machine, dstack_demand(*instruction));
}

static bool permute(Machine *machine, Instruction instruction) {
    if (instruction.opcode == OP_ROLL_BY && !take_count(machine, &instruction)) {
        return false;
    }
    uint32_t reach = permutation_reach(instruction);
    if (reach <= smaller(machine->perm_reach, PERMUTE_MAX)) {
        permute_in_network(machine, instruction, reach);
    } else if (!permute_beyond_network(machine, instruction, reach)) {
        return false;
    }
    machine->state.counters.roll_depths[roll_depth_bucket(reach)]++;
    return true;
}

bool permutation_unit_execute(Machine *machine, Instruction instruction) {
    if (instruction.opcode != OP_ROLL || instruction.operand > machine->perm_reach) {
        return permute(machine, instruction);
    }
    roll_in_network(machine, (uint32_t)instruction.operand);
    machine->state.counters.roll_depths[roll_depth_bucket((uint32_t)instruction.operand)]++;
    return true;
}
