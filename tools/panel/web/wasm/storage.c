/* sim/storage.h for WebAssembly, whose whole address space would hold only two default machines.
 * The heap cannot just be made smaller, since its size decides where table elements lie and so how
 * many cycles they cost. So the heap grows. The stacks are allocated whole but never cleared, and
 * the browser supplies only the pages that are touched. */
#include "sim/storage.h"

#include "sim/far_cells.h"
#include "sim/fast/engine.h"

#include <malloc.h>
#include <stdlib.h>

enum {
    CELLS_PER_CLOCK = 2, /* more than any unit takes from the heap */
    LEAST_RUN_CLOCKS = 1 << 16,
    LEAST_SPARE_CELLS = LEAST_RUN_CLOCKS * CELLS_PER_CLOCK
};

static size_t lesser(size_t one, size_t other) {
    return one < other ? one : other;
}

/* The new part is zeroed. On failure, returns `bytes` as they were and clears `*done`. */
static void *enlarge(void *bytes, size_t size, bool *done) {
    size_t old_size = malloc_usable_size(bytes);
    if (size <= old_size) {
        return bytes;
    }
    char *larger = realloc(bytes, size);
    if (!larger) {
        *done = false;
        return bytes;
    }
    memset(larger + old_size, 0, malloc_usable_size(larger) - old_size);
    return larger;
}

/* How many more cells fit in a memory; SIZE_MAX once it is whole. A page is left over, as history
 * reads the whole page that the frontier is in. */
static size_t spare_cells(Memory memory, size_t cell_bytes) {
    size_t size = malloc_usable_size(memory.bytes);
    size_t taken = memory.used + HEAP_PAGE_CELLS * cell_bytes;
    if (size >= memory.size) {
        return SIZE_MAX;
    }
    return size > taken ? (size - taken) / cell_bytes : 0;
}

static size_t spare_in_heap(const Machine *machine) {
    Memory memories[MEMORY_COUNT];
    machine_memories(machine, memories);
    return lesser(spare_cells(memories[MEMORY_CELLS], sizeof(Cell)),
                  spare_cells(memories[MEMORY_FAR_CELLS], sizeof(FarCell)));
}

static size_t next_size(Memory memory, size_t cell_bytes) {
    if (spare_cells(memory, cell_bytes) >= LEAST_SPARE_CELLS) {
        return 0;
    }
    size_t more = memory.used / 2 + 2 * LEAST_SPARE_CELLS * cell_bytes;
    return memory.used + lesser(more, memory.size - memory.used);
}

static bool grow_heap(Machine *machine) {
    Memory memories[MEMORY_COUNT];
    machine_memories(machine, memories);
    bool done = true;
    machine->cells =
        enlarge(machine->cells, next_size(memories[MEMORY_CELLS], sizeof(Cell)), &done);
    machine->far_cells =
        enlarge(machine->far_cells, next_size(memories[MEMORY_FAR_CELLS], sizeof(FarCell)), &done);
    size_t entries = far_cells_index_size(malloc_usable_size(machine->far_cells) / sizeof(FarCell));
    machine->far_index = enlarge(machine->far_index, entries * sizeof(FarEntry), &done);
    return done;
}

/* Nothing above the top of a stack is ever read, but reset relies on a zero in the first slot. */
static void *allocate_stack(Memory memory) {
    void *bytes = malloc(memory.size);
    return bytes ? memset(bytes, 0, sizeof(Word)) : NULL;
}

bool storage_create(Machine *machine) {
    Memory memories[MEMORY_COUNT];
    machine_memories(machine, memories);
    machine->dstack = allocate_stack(memories[MEMORY_DSTACK]);
    machine->istack = allocate_stack(memories[MEMORY_ISTACK]);
    machine->origins = allocate_stack(memories[MEMORY_ORIGINS]);
    machine->anchors = calloc(1, memories[MEMORY_ANCHORS].size);
    machine->icache_tags = calloc(1, memories[MEMORY_ICACHE].size);
    machine->dcache_tags = calloc(1, memories[MEMORY_DCACHE].size);
    machine->state.allocator.frontier =
        machine->image->cell_count; /* reset is about to load them */
    return machine->dstack && machine->istack && machine->origins && machine->anchors &&
           machine->icache_tags && machine->dcache_tags && grow_heap(machine);
}

void storage_destroy(Machine *machine) {
    Memory memories[MEMORY_COUNT];
    machine_memories(machine, memories);
    for (size_t i = 0; i < MEMORY_COUNT; i++) {
        free(memories[i].bytes);
    }
    free(machine->far_index);
}

uint64_t storage_make_room(Machine *machine, uint64_t until) {
    if (spare_in_heap(machine) < LEAST_SPARE_CELLS) {
        /* Its translations may hold the heap's address. The next run makes another. */
        fast_engine_destroy(machine->fast);
        machine->fast = NULL;
        if (!grow_heap(machine)) {
            abort(); /* a clock cannot fail; the page says what happened, and starts afresh */
        }
    }
    uint64_t safe = machine->state.clock + spare_in_heap(machine) / CELLS_PER_CLOCK;
    return safe < until ? safe : until;
}
