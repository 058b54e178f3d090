#include "sim/fast/far_permutation.h"

#include "sim/fast/edges.h"
#include "sim/units/permutation_unit.h"

enum { FARTHEST = 64 };

/* Runs the real unit on a stack of no values, with a port that takes no time. */
static void rehearse(const Machine *machine, Instruction instruction, Counters *counters) {
    Word words[FARTHEST] = {0};
    Machine stage = {.config = machine->config, .dstack = words, .perm_reach = machine->perm_reach};
    uint32_t reach = permutation_reach(instruction);
    stage.state.sequencer.opcode = instruction.opcode;
    stage.state.dstack = (DataStack){reach, reach - machine->config.dstack_capacity};
    while (!permutation_unit_execute(&stage, instruction)) {
        stage.state.counters.stalls[stage.state.sequencer.stall]++;
    }
    *counters = stage.state.counters;
}

bool far_permutation_select(Translator *translator, Path *path, Selection *selection) {
    const FastEngine *engine = translator->engine;
    const Config *config = &engine->machine->config;
    Instruction instruction = selection->instruction;
    if (instruction_table[instruction.opcode].group != GROUP_PERMUTE ||
        instruction.opcode == OP_ROLL_BY || config->perm_off_chip != OFF_CHIP_WORDS) {
        return false;
    }
    uint32_t reach = permutation_reach(instruction);
    if (reach <= config->dstack_capacity || reach > FARTHEST) {
        return false;
    }
    Counters counters;
    rehearse(engine->machine, instruction, &counters);
    Operation *operation = translator_checkpoint(translator, path, DO_FAR_PERMUTATION);
    operation->a = (int8_t)(path->stack.depth - (int32_t)reach);
    operation->mode = (uint8_t)counters.dstack_fills; /* each of which is written back */
    selection->stall = (uint32_t)counters.stalls[STALL_PERMUTE];
    selection->accesses = operation->mode;
    model_permute(&path->stack, instruction);
    return true;
}

bool far_permutation_charge(FastEngine *engine, const Operation *operation) {
    Machine *machine = engine->machine;
    Counters *counters = &machine->state.counters;
    uint32_t transactions = 2U * operation->mode;
    machine->dstack_low =
        smaller(machine->dstack_low, (uint32_t)(engine->top - machine->dstack + operation->a));
    counters->dstack_fills += operation->mode;
    counters->dstack_spills += operation->mode;
    counters->memory_transactions += transactions;
    port_wait(engine, STALL_DSTACK, operation->exit->cycles,
              (int64_t)transactions * engine->port_clocks[CODES_PER_WORD]);
    return true;
}
