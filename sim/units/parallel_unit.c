#include "sim/units/parallel_unit.h"

#include "sim/units/alu.h"
#include "sim/units/arithmetic.h"
#include "sim/units/data_stack.h"

enum { STEP_LATCH, STEP_COMPUTE, STEP_RESULTS, STEP_COUNT };

static bool is_butterfly(Opcode opcode) {
    return opcode == OP_FFT4 || opcode == OP_FFT8;
}

static Opcode lane_opcode(Opcode opcode) {
    return opcode == OP_PAIR_ADD ? OP_ADD : OP_MULTIPLY;
}

static uint32_t butterfly_clocks(const Config *config, const Word *words, uint32_t count) {
    enum { TWIDDLED_WORDS = 4 };
    bool converts = false;
    for (uint32_t i = 0; i < count; i++) {
        converts = converts || word_is_integer(words[i]);
    }
    uint32_t rounds = (count + config->alu_lanes - 1) / config->alu_lanes;
    uint32_t twiddle_rounds = (TWIDDLED_WORDS + config->alu_lanes - 1) / config->alu_lanes;
    return (converts ? config->alu_convert * rounds : 0) +
           config->alu_float * (count == ALU_LATCHES
                                    ? 3 * rounds + config->alu_twiddle * twiddle_rounds
                                    : 2 * rounds);
}

uint32_t parallel_unit_clocks(const Config *config, Opcode opcode, const Word *words,
                              uint32_t count) {
    if (is_butterfly(opcode)) {
        return butterfly_clocks(config, words, count);
    }
    uint32_t clocks = 0;
    for (uint32_t i = count; i != 0;) { /* the first round takes the top pairs */
        uint32_t slowest = 1;
        for (uint32_t busy = 0; busy < config->alu_lanes && i != 0; busy++) {
            i -= 2;
            uint32_t lane = arithmetic_clocks(config, lane_opcode(opcode), words[i], words[i + 1]);
            slowest = lane > slowest ? lane : slowest;
        }
        clocks += slowest;
    }
    return clocks;
}

uint32_t parallel_unit_compute(Opcode opcode, Word *words, uint32_t *count) {
    Word results[ALU_LATCHES];
    uint32_t outcome = TRAP_NONE;
    uint32_t gives = is_butterfly(opcode) ? *count : *count / 2;
    if (is_butterfly(opcode)) {
        memcpy(results, words, gives * sizeof *words);
        outcome = arithmetic_butterfly(results, gives / 2);
    }
    for (size_t i = 0; !is_butterfly(opcode) && i < gives && outcome == TRAP_NONE; i++) {
        outcome =
            arithmetic_compute(lane_opcode(opcode), words[2 * i], words[2 * i + 1], &results[i]);
    }
    if (outcome == TRAP_NONE) {
        memcpy(words, results, gives * sizeof *words);
        *count = gives;
    }
    return outcome;
}

static bool latch_operands(Machine *machine, uint32_t count) {
    Alu *alu = &machine->state.alu;
    while (alu->latched < count) {
        if (!dstack_prepare(machine, (Demand){1, 0})) {
            return false;
        }
        alu->latches[count - ++alu->latched] = dstack_pop(machine);
        if (alu->latched >= machine->perm_reach && alu->latched < count) {
            return stall(machine, STALL_PERMUTE);
        }
    }
    return true;
}

static bool push_latches(Machine *machine) {
    const Alu *alu = &machine->state.alu;
    uint32_t *pushed = &machine->state.sequencer.index;
    while (*pushed < alu->latched) {
        if (!dstack_prepare(machine, (Demand){0, 1})) {
            return false;
        }
        dstack_push(machine, alu->latches[(*pushed)++]);
        if (*pushed >= machine->perm_reach && *pushed < alu->latched) {
            return stall(machine, STALL_PERMUTE);
        }
    }
    return true;
}

/* Goes on to `step`: in the next clock, if the latches take one. */
static bool pass_latches(Machine *machine, uint32_t step) {
    machine->state.sequencer.step = step;
    return machine->config.alu_latch == 0 || stall(machine, STALL_ALU);
}

bool parallel_unit_execute(Machine *machine, Instruction instruction) {
    Alu *alu = &machine->state.alu;
    const uint32_t *step = &machine->state.sequencer.step;
    uint32_t count = dstack_demand(instruction).need;
    if (*step == STEP_LATCH &&
        !(latch_operands(machine, count) && pass_latches(machine, STEP_COMPUTE))) {
        return false;
    }
    if (*step == STEP_COMPUTE) {
        if (!alu_wait(machine, parallel_unit_clocks(&machine->config, instruction.opcode,
                                                    alu->latches, count))) {
            return false;
        }
        /* On failure the operands go back, for the assist or the trap's report. */
        alu->outcome = parallel_unit_compute(instruction.opcode, alu->latches, &alu->latched);
        if (!pass_latches(machine, STEP_RESULTS)) {
            return false;
        }
    }
    uint32_t outcome = alu->outcome;
    if (*step == STEP_RESULTS &&
        !(push_latches(machine) && (outcome != ALU_ASSIST || pass_latches(machine, STEP_COUNT)))) {
        return false;
    }
    if (outcome == ALU_ASSIST) {
        if (!dstack_prepare(machine, (Demand){0, 1})) {
            return false;
        }
        dstack_push(machine, word_from_integer(count / 2));
    }
    *alu = (Alu){0};
    return outcome == TRAP_NONE || alu_fail(machine, outcome);
}
