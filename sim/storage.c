#include "sim/storage.h"

#include "sim/far_cells.h"

#include <sys/mman.h>
#include <unistd.h>

/* Zeroed memory that the host supplies a page at a time, as it is touched. Past its first part a
 * large memory asks for huge pages, which spare a long run most of its faults and TLB misses. */
static void *reserve(size_t size) {
    const size_t huge = (size_t)2 << 20U;
    const size_t first_part = (size_t)256 << 10U;
    size_t spare = size > huge ? huge : 0;
    char *bytes = mmap(NULL, size + spare, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (bytes == MAP_FAILED) {
        return NULL;
    }
    if (spare != 0) {
        size_t page = (size_t)sysconf(_SC_PAGESIZE);
        size_t before = huge - ((uintptr_t)bytes + first_part) % huge;
        munmap(bytes, before);
        bytes += before;
        munmap(bytes + (size + page - 1) / page * page, spare - before);
#ifdef MADV_HUGEPAGE
        madvise(bytes + first_part, size - first_part, MADV_HUGEPAGE);
#endif
    }
    return bytes;
}

static size_t far_index_bytes(const Machine *machine) {
    return far_cells_index_size(machine->config.heap_cells) * sizeof(FarEntry);
}

bool storage_create(Machine *machine) {
    Memory memories[MEMORY_COUNT];
    machine_memories(machine, memories);
    machine->dstack = reserve(memories[MEMORY_DSTACK].size);
    machine->istack = reserve(memories[MEMORY_ISTACK].size);
    machine->origins = reserve(memories[MEMORY_ORIGINS].size);
    machine->anchors = reserve(memories[MEMORY_ANCHORS].size);
    machine->icache_tags = reserve(memories[MEMORY_ICACHE].size);
    machine->dcache_tags = reserve(memories[MEMORY_DCACHE].size);
    machine->far_cells = reserve(memories[MEMORY_FAR_CELLS].size);
    machine->far_index = reserve(far_index_bytes(machine));
    machine->cells = reserve(memories[MEMORY_CELLS].size);
    machine_memories(machine, memories);
    bool complete = machine->far_index != NULL;
    for (size_t i = 0; i < MEMORY_COUNT; i++) {
        complete = complete && memories[i].bytes != NULL;
    }
    return complete;
}

void storage_destroy(Machine *machine) {
    Memory memories[MEMORY_COUNT];
    machine_memories(machine, memories);
    for (size_t i = 0; i < MEMORY_COUNT; i++) {
        if (memories[i].bytes != NULL) {
            munmap(memories[i].bytes, memories[i].size);
        }
    }
    if (machine->far_index != NULL) {
        munmap(machine->far_index, far_index_bytes(machine));
    }
}

uint64_t storage_make_room(Machine *machine, uint64_t until) {
    (void)machine;
    return until;
}
