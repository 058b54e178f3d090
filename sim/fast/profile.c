/* What the exits have counted: the machine's counters, and which blocks are worth more care. */
#include "sim/fast/blocks.h"

#include "sim/observer.h"
#include "sim/units/allocator.h"
#include "sim/units/permutation_unit.h"

#include <stdlib.h>

enum {
    RETRANSLATE_FACTOR = 40,
    OUTCOMES_MAX = 1 << 20,
    LONGEST_SLICE = 1 << 25,
    CLOCKS_PER_EXIT = 64
};

/* Old outcomes fade, so that the translator sees what the program does now. */
static void note_outcome(Block *block, bool held, uint64_t count) {
    block->outcomes[held] += count < OUTCOMES_MAX ? (uint32_t)count : OUTCOMES_MAX;
    if (block->outcomes[held] > OUTCOMES_MAX) {
        block->outcomes[0] /= 2;
        block->outcomes[1] /= 2;
    }
}

static void attribute_exit(Cost *costs, const Exit *exit) {
    for (const Step *step = exit->last; step != NULL; step = step->before) {
        costs[step->address].cycles += exit->count * step->clocks;
        costs[step->address].instructions += exit->count;
    }
    for (const Arrival *arrival = exit->arrival; arrival != NULL; arrival = arrival->before) {
        costs[arrival->address].cycles += exit->count * arrival->stalls;
    }
}

static void count_exit(FastEngine *engine, Exit *exit) {
    Counters *counters = &engine->machine->state.counters;
    for (const Step *step = exit->last; step != NULL; step = step->before) {
        bool permutes = instruction_table[step->opcode].group == GROUP_PERMUTE;
        counters->executed[step->opcode] += exit->count;
        counters->stalls[permutes ? STALL_PERMUTE : STALL_ALU] += exit->count * step->stall;
        if (permutes) {
            counters->roll_depths[roll_depth_bucket(step->need)] += exit->count;
        }
        note_outcome(&engine->blocks[step->address], step->held, exit->count);
    }
    if (engine->observer != NULL) {
        attribute_exit(engine->observer->costs, exit);
    }
    counters->stalls[STALL_JUMP] += exit->count * exit->jump_stalls;
    counters->istack_lines_fetched += exit->count * exit->lines;
    counters->stalls[STALL_FETCH] += exit->count * exit->fetch_stalls;
    counters->istack_ring_turns += exit->count * exit->turns;
    exit->count = 0;
}

void profile_update_counters(FastEngine *engine) {
    engine->exit_count = 0;
    for (Translated *translated = engine->translated; translated != NULL;
         translated = translated->next) {
        engine->exit_count += translated->exit_count;
        for (Exit *exit = translated->exits; exit < translated->exits + translated->exit_count;
             exit++) {
            if (exit->count != 0) {
                translated->block->runs += exit->count;
                count_exit(engine, exit);
            }
        }
    }
    Counters *counters = &engine->machine->state.counters;
    if (engine->heap.quick_takes != 0) {
        allocator_record_times(counters, 1 + engine->latency, engine->heap.quick_takes);
        engine->heap.quick_takes = 0;
    }
}

void profile_finish_counters(FastEngine *engine) {
    MachineState *state = &engine->machine->state;
    profile_update_counters(engine);
    state->counters.stalls[STALL_HEAP] +=
        state->clock - engine->uncounted - counters_cycles(&state->counters);
}

static void discard(Translated **link) {
    Translated *translated = *link;
    *link = translated->next;
    translated->block->code = NULL;
    translated->block->cost = translated->block->open_cost = 0;
    free(translated);
}

void profile_review(FastEngine *engine) {
    profile_update_counters(engine);
    for (Translated **link = &engine->translated; *link != NULL;) {
        uint64_t runs = (*link)->block->runs;
        if (runs >= ((*link)->runs < HOT_RUNS ? HOT_RUNS : (*link)->runs * RETRANSLATE_FACTOR)) {
            discard(link);
        } else {
            link = &(*link)->next;
        }
    }
    if (engine->slice < LONGEST_SLICE ||
        engine->slice < (int64_t)engine->exit_count * CLOCKS_PER_EXIT) {
        engine->slice += engine->slice / 2;
    }
}

void profile_discard_blocks(FastEngine *engine) {
    while (engine->translated != NULL) {
        discard(&engine->translated);
    }
}
