#include "sim/fast/heap_allocator.h"

#include "sim/units/locator_chain.h"
#include "sim/units/mixer.h"

/* One allocation or release: the allocator's queue, and the clocks so far. */
typedef struct {
    Word queue[RELEASE_QUEUE_SIZE];
    unsigned count;
    uint64_t clocks;
} Job;

uint32_t heap_find_home(FastEngine *engine) {
    uint32_t clocks = MIXER_HOME * engine->machine->config.alu_mix;
    charge(engine, STALL_ALU, clocks);
    return clocks;
}

HOT Cell *any_cell(Machine *machine, uint32_t number) {
    return LIKELY(number < machine->state.allocator.frontier) ? &machine->cells[number]
                                                              : far_cells_claim(machine, number);
}

HOT void queue_children(Job *job, const Cell *cell) {
    if (!heap_holds_words(cell_kind(cell))) {
        job->count += cell_children(cell, &job->queue[job->count]);
        return;
    }
    for (unsigned i = 0; i < CELL_WORDS; i++) {
        job->queue[job->count] = cell->words[i];
        job->count += word_is_pointer(cell->words[i]);
    }
}

HOT void release_queued(FastEngine *engine, Job *job) {
    Machine *machine = engine->machine;
    Word pointer = job->queue[--job->count];
    uint32_t number = word_payload(pointer);
    job->clocks += heap_write_too(engine, number);
    Cell *cell = any_cell(machine, number);
    CellKind kind = cell_kind(cell);
    if (cell->count > 1 && kind != CELL_LOCATOR) { /* a listed locator's count is a link */
        cell->count--;
        machine->state.counters.heap_count_updates++;
    } else if (engine->eager && kind != CELL_LOCATOR &&
               job->count + CELL_PARTS <= RELEASE_QUEUE_SIZE) {
        queue_children(job, cell);
        heap_recycle(engine, number, kind);
    } else {
        if (!(cell->info & CELL_LISTED)) {
            cell->count = machine->state.allocator.garbage_stack;
            machine->state.allocator.garbage_stack = number;
        }
        cell_set_state(cell, kind | CELL_DEAD);
    }
}

static void leave_chain(FastEngine *engine, Job *job, uint32_t number, uint32_t home) {
    Machine *machine = engine->machine;
    uint32_t successor = any_cell(machine, number)->parts[LOCATOR_CHAIN];
    uint32_t at = home;
    for (uint32_t next = cell_chain(machine_cell(machine, home)); next != number;
         next = machine_cell(machine, at)->parts[LOCATOR_CHAIN]) {
        job->clocks += heap_read_too(engine, at);
        at = next;
    }
    job->clocks += heap_write_too(engine, at);
    if (at == home) {
        cell_set_chain(any_cell(machine, home), successor);
        far_cells_tidy(machine, home);
    } else {
        any_cell(machine, at)->parts[LOCATOR_CHAIN] = successor;
    }
}

/* Disowns a dead locator, which has just been reached, and leaves it reached. */
static Cell *detach(FastEngine *engine, Job *job, uint32_t number, Cell *cell) {
    uint32_t home =
        locator_chain_home(engine->machine, cell->parts[LOCATOR_OWNER], cell->parts[LOCATOR_HASH]);
    cell->parts[LOCATOR_OWNER] = 0;
    uint32_t mixing = heap_find_home(engine);
    job->clocks += mixing;
    if (home != number) {
        leave_chain(engine, job, number, home);
        cell = any_cell(engine->machine, number);
    }
    if (mixing != 0 || home != number) {
        job->clocks += heap_write_too(engine, number);
    }
    return cell;
}

/* Takes the first cell off a list and queues its children. Returns 0 if the cell cannot be reused:
 * a locator has moved into it, or it lies beyond the frontier. */
HOT uint32_t pop(FastEngine *engine, Job *job, uint32_t *list) {
    Machine *machine = engine->machine;
    uint32_t number = *list;
    job->clocks += heap_write_too(engine, number);
    Cell *cell = any_cell(machine, number);
    *list = cell->count;
    if (cell->info & CELL_LISTED) {
        cell->count = 1;
        cell_set_state(cell, CELL_LOCATOR);
        machine->state.counters.allocator_locators_passed++;
        return 0;
    }
    if (locator_chain_is_attached(cell)) {
        cell = detach(engine, job, number, cell);
    }
    queue_children(job, cell);
    if (number < machine->state.allocator.frontier) {
        return number;
    }
    *cell = (Cell){.info = cell->info & ~(uint32_t)CELL_STATE_MASK};
    far_cells_tidy(machine, number);
    return 0;
}

HOT void drain(FastEngine *engine, Job *job) {
    Machine *machine = engine->machine;
    uint32_t *garbage_stack = &machine->state.allocator.garbage_stack;
    while (job->count != 0 || (engine->eager && *garbage_stack != 0)) {
        if (job->count != 0) {
            release_queued(engine, job);
            continue;
        }
        uint32_t number = pop(engine, job, garbage_stack);
        if (number != 0) {
            heap_recycle(engine, number, cell_state(&machine->cells[number]));
        }
    }
    allocator_record_times(&machine->state.counters, job->clocks, 1);
    job->clocks = 0;
}

void heap_free_too(FastEngine *engine, Word pointer) {
    Job job;
    job.queue[0] = pointer;
    job.count = 1;
    job.clocks = 0;
    drain(engine, &job);
}

/* Returns 0 if a locator has the cell. */
static uint32_t advance_frontier(FastEngine *engine, Job *job) {
    Machine *machine = engine->machine;
    Allocator *allocator = &machine->state.allocator;
    uint32_t number = allocator->frontier;
    const Cell *far = far_cells_find(machine, number);
    bool passes = far != NULL && cell_state(far) != CELL_UNUSED;
    job->clocks += passes ? heap_read_too(engine, number) : heap_write_new_too(engine, number);
    far_cells_advance_frontier(machine);
    machine->state.counters.allocator_locators_passed += passes;
    machine->state.counters.heap_new_cells += !passes;
    return passes ? 0 : number;
}

static uint32_t take_past_anything(FastEngine *engine) {
    Allocator *allocator = &engine->machine->state.allocator;
    Job job;
    job.count = 0;
    job.clocks = 0;
    uint32_t number = 0;
    while (number == 0) {
        uint32_t *list =
            allocator->free_list != 0 ? &allocator->free_list : &allocator->garbage_stack;
        number = *list != 0 ? pop(engine, &job, list) : advance_frontier(engine, &job);
        if (number != 0 || job.count != 0) {
            drain(engine, &job);
        }
    }
    return number;
}

uint32_t heap_take_any_too(FastEngine *engine, CellKind kind) {
    Machine *machine = engine->machine;
    Allocator *allocator = &machine->state.allocator;
    uint32_t number = allocator->frontier;
    if ((allocator->free_list | allocator->garbage_stack) == 0 &&
        heap_is_clear_to(allocator, number + 1)) {
        heap_record_time(engine, heap_write_new_too(engine, number));
        dcache_note_visit(machine, allocator->frontier++);
        machine->state.counters.heap_new_cells++;
    } else {
        number = take_past_anything(engine);
    }
    Cell *cell = &engine->heap.cells[number];
    cell->count = 1;
    cell_set_state(cell, kind);
    return number;
}
