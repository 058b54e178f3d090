#include "sim/fast/numbers.h"

#include "sim/fast/heap.h"
#include "sim/units/alu.h"
#include "sim/units/arithmetic.h"
#include "sim/units/mixer.h"
#include "sim/units/parallel_unit.h"

bool numbers_compute(FastEngine *engine, const Operation *operation, Word *top, Word b,
                     uint32_t charged) {
    Opcode opcode = (Opcode)operation->mode;
    Word a = top[operation->a];
    Word results[2];
    if (arithmetic_compute(opcode, a, b, results) != TRAP_NONE) {
        return false;
    }
    engine_catch_up(engine, operation);
    charge(engine, STALL_ALU,
           (int64_t)arithmetic_clocks(&engine->machine->config, opcode, a, b) - charged);
    top[operation->d] = results[0];
    if (opcode == OP_DIVMOD) {
        top[operation->e] = results[1];
    }
    return true;
}

Verdict numbers_compare(FastEngine *engine, const Operation *operation, Word a, Word b) {
    Opcode opcode = operation->kind == DO_GREATER_THAN ? OP_GREATER : OP_LESS;
    bool equality = operation->kind == DO_EQUAL || operation->kind == DO_EQUAL_TO;
    Word results[2] = {WORD_NIL};
    if (arithmetic_compute(equality ? OP_EQUAL : opcode, a, b, results) != TRAP_NONE) {
        return VERDICT_NONE;
    }
    engine_catch_up(engine, operation);
    charge(engine, STALL_ALU,
           arithmetic_clocks(&engine->machine->config, (Opcode)operation->mode, a, b) - 1);
    return (Verdict)(results[0] != WORD_NIL);
}

static bool compute_float_pairs(Opcode opcode, Word *words, size_t pairs) {
    Word results[PAIRS_MAX];
    for (size_t i = 0; i < pairs; i++) {
        if (!numbers_of_floats(opcode == OP_PAIR_ADD ? OP_ADD : OP_MULTIPLY, words[2 * i],
                               words[2 * i + 1], &results[i])) {
            return false;
        }
    }
    for (size_t i = 0; i < pairs; i++) {
        words[i] = results[i];
    }
    return true;
}

/* Words beyond the permutation unit go to and from the latches one in a clock. */
static uint32_t latching_stalls(const Machine *machine, uint32_t words) {
    return words - smaller(words, machine->perm_reach);
}

bool numbers_parallel(FastEngine *engine, const Operation *operation, Word *top) {
    Opcode opcode = (Opcode)operation->mode;
    const Machine *machine = engine->machine;
    const Config *config = &machine->config;
    uint32_t takes = (uint32_t)operation->b;
    uint32_t gives = takes / 2;
    uint32_t clocks = 0;
    if (opcode <= OP_PAIR_MULTIPLY && compute_float_pairs(opcode, &top[operation->a], gives)) {
        clocks = (gives + config->alu_lanes - 1) / config->alu_lanes * config->alu_float;
    } else {
        clocks = parallel_unit_clocks(config, opcode, &top[operation->a], takes);
        gives = takes;
        if (parallel_unit_compute(opcode, &top[operation->a], &gives) != TRAP_NONE) {
            return false;
        }
    }
    charge(engine, STALL_ALU, clocks + 2 * config->alu_latch - 1);
    charge(engine, STALL_PERMUTE,
           latching_stalls(machine, takes) + latching_stalls(machine, gives));
    return true;
}

bool numbers_hash(FastEngine *engine, const Operation *operation, Word *top) {
    Word seed = top[operation->a];
    Word word = top[operation->b];
    bool reads = heap_copies(engine, word);
    if (!word_is_integer(seed) || (reads && !heap_may_follow(engine, word)) ||
        !heap_may_kill(engine, word)) {
        return false;
    }
    Word identity = reads ? heap_cell(engine, word)->words[CONS_IDENTITY] : alu_identity(word);
    if (reads) {
        heap_read(engine, word_payload(word));
    }
    uint32_t mixing = MIXER_HASH * engine->machine->config.alu_mix;
    charge(engine, STALL_ALU, mixing + (mixing != 0));
    if (word_is_normal(word) && (!reads || mixing != 0)) {
        heap_begin(engine);
    }
    heap_kill_too(engine, word);
    top[operation->d] = word_from_integer(arithmetic_mix(seed, identity));
    return true;
}
