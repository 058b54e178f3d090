#include "tools/snapshot/history.h"

#include "sim/units/caches.h"

#include <stdlib.h>
#include <unistd.h>

enum { LIMIT_MAX = 1 << 30, NEIGHBOURS_KEPT = 3 };

static const Checkpoint nothing;

size_t history_usual_limit(void) {
    long pages = sysconf(_SC_PHYS_PAGES);
    uint64_t quarter = (uint64_t)pages * (uint64_t)sysconf(_SC_PAGESIZE) / 4;
    return pages > 0 && quarter < LIMIT_MAX ? (size_t)quarter : LIMIT_MAX;
}

static uint64_t cycle_of(const History *history, size_t index) {
    return history->checkpoints[index]->state.clock;
}

/* How many checkpoints are at or before `cycle`. */
static size_t count_through(const History *history, uint64_t cycle) {
    size_t low = 0;
    size_t high = history->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (cycle_of(history, middle) <= cycle) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const Checkpoint *history_before(const History *history, uint64_t cycle) {
    size_t count = count_through(history, cycle);
    return history->checkpoints[count > 0 ? count - 1 : 0];
}

static void note_everything_changed(Machine *machine) {
    memset(machine->visited, 1, machine->state.allocator.frontier / HEAP_PAGE_CELLS + 1);
    machine->dstack_low = machine->istack_low = 0;
}

/* The machine keeps note of what it may have changed off chip; all that is on chip may have. */
static void describe_memories(const Checkpoint *base, Machine *machine,
                              PagedMemory paged[MEMORY_COUNT]) {
    if (!base) {
        note_everything_changed(machine);
        base = &nothing;
    }
    Memory memories[MEMORY_COUNT];
    machine_memories(machine, memories);
    for (size_t i = 0; i < MEMORY_COUNT; i++) {
        paged[i] = (PagedMemory){memories[i].bytes, memories[i].used, &base->memories[i], 0, NULL};
    }
    uint32_t words = smaller(machine->dstack_low, machine->state.dstack.spilled);
    uint32_t slots = smaller(machine->istack_low, machine->state.istack.spilled);
    paged[MEMORY_DSTACK].same_below = words * sizeof(Word);
    paged[MEMORY_ISTACK].same_below = slots * sizeof(Code);
    paged[MEMORY_ORIGINS].same_below = slots * sizeof(uint32_t);
    paged[MEMORY_CELLS].used = memories[MEMORY_CELLS].size;
    paged[MEMORY_CELLS].changed = machine->visited;
}

static void rebase(History *history, const Checkpoint *checkpoint, Machine *machine) {
    history->base = checkpoint;
    memset(machine->visited, 0, machine->cell_limit / HEAP_PAGE_CELLS + 1);
    for (uint32_t line = 0; line < (machine->dcache_mask + 1) * machine->dcache_ways; line++) {
        uint32_t tag = machine->dcache_tags[line];
        if (tag != 0) {
            dcache_note_visit(machine, tag - 2);
        }
    }
    machine->dstack_low = machine->state.dstack.spilled;
    machine->istack_low = machine->state.istack.spilled;
    if (machine->state.permutation.reach != 0 || machine->state.sequencer.phase == PHASE_UNANCHOR) {
        machine->dstack_low = 0; /* it is at work off chip already */
    }
}

static void discard(History *history, Checkpoint *checkpoint) {
    for (size_t i = 0; i < MEMORY_COUNT; i++) {
        pages_free(&checkpoint->memories[i], &history->store);
    }
    history->store.held -= sizeof *checkpoint;
    free(checkpoint);
}

/* The checkpoint whose loss opens the smallest gap, for its distance from the present; 0 if none
 * can go. So they stay nearly evenly spread, but for the few just before the present. */
static size_t least_missed(const History *history) {
    uint64_t now = history->base->state.clock;
    size_t present = count_through(history, now) - 1;
    uint64_t last = cycle_of(history, history->count - 1);
    double extent = (double)(last - cycle_of(history, 0));
    size_t best = 0;
    double best_cost = 0;
    for (size_t i = 1; i < history->count; i++) {
        uint64_t cycle = cycle_of(history, i);
        uint64_t gap = (cycle == last ? last : cycle_of(history, i + 1)) - cycle_of(history, i - 1);
        double cost = (double)gap / ((double)(cycle > now ? cycle - now : now - cycle) + extent);
        if (i < present && present - i <= NEIGHBOURS_KEPT) {
            cost = 1 + (double)i; /* above any other */
        }
        if (i != present && (best == 0 || cost < best_cost)) {
            best = i;
            best_cost = cost;
        }
    }
    return best;
}

void history_thin(History *history) {
    while (history->count > CHECKPOINTS_MAX ||
           (history->store.held > history->heaviest &&
            history->store.held - history->heaviest > history->limit)) {
        size_t index = least_missed(history);
        if (index == 0) {
            return;
        }
        discard(history, history->checkpoints[index]);
        memmove(&history->checkpoints[index], &history->checkpoints[index + 1],
                (--history->count - index) * sizeof(Checkpoint *));
    }
}

bool history_save(History *history, Machine *machine, ConsolePosition console) {
    Checkpoint *checkpoint = calloc(1, sizeof *checkpoint);
    if (!checkpoint) {
        return false;
    }
    history->store.held += sizeof *checkpoint;
    checkpoint->state = machine->state;
    checkpoint->console = console;
    PagedMemory memories[MEMORY_COUNT];
    describe_memories(history->base, machine, memories);
    size_t weight = 0;
    for (size_t i = 0; i < MEMORY_COUNT; i++) {
        if (!pages_save(&checkpoint->memories[i], &memories[i], &history->store)) {
            discard(history, checkpoint);
            return false;
        }
        weight += checkpoint->memories[i].weight;
    }
    size_t index = count_through(history, machine->state.clock);
    memmove(&history->checkpoints[index + 1], &history->checkpoints[index],
            (history->count++ - index) * sizeof(Checkpoint *));
    history->checkpoints[index] = checkpoint;
    history->heaviest = weight > history->heaviest ? weight : history->heaviest;
    rebase(history, checkpoint, machine);
    history_thin(history);
    return true;
}

void checkpoint_restore(const Checkpoint *checkpoint, const Checkpoint *base, Machine *machine) {
    PagedMemory memories[MEMORY_COUNT];
    describe_memories(base, machine, memories);
    for (size_t i = 0; i < MEMORY_COUNT; i++) {
        pages_restore(&checkpoint->memories[i], &memories[i]);
    }
    machine->state = checkpoint->state;
    machine_state_replaced(machine);
}

void history_restore(History *history, const Checkpoint *checkpoint, Machine *machine) {
    checkpoint_restore(checkpoint, history->base, machine);
    rebase(history, checkpoint, machine);
}

const Checkpoint *history_rewind(History *history, Machine *machine) {
    history_restore(history, history->checkpoints[0], machine);
    while (history->count > 1) {
        discard(history, history->checkpoints[--history->count]);
    }
    return history->checkpoints[0];
}

void history_free(History *history) {
    while (history->count > 0) {
        discard(history, history->checkpoints[--history->count]);
    }
}
