/* The translated program's RONDO_SYSTEM on the simulated RISC-V board. map.h has its memory. */
#include "map.h"

#define RONDO_MEMORY_BYTES ((size_t)BOARD_HEAP_BYTES)

/* As in a good Lisp, the allocator's pointer has a register of its own. */
register Word *next_cons __asm__("s11");

static void *system_reserve(size_t size) {
    (void)size;
    return (void *)BOARD_HEAP;
}

static void system_run(void (*job)(void)) {
    job();
}
