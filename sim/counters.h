/* Everything that the machine counts. Both engines keep every counter, and keep it the same. */
#ifndef RONDO_SIM_COUNTERS_H
#define RONDO_SIM_COUNTERS_H

#include "isa/instruction.h"

#include <stddef.h>

/* Goes up whenever any image's cycle count on any machine changes. */
enum { TIMING_MODEL_VERSION = 2 };

/* X(identifier, name, what the clock is spent on) */
#define STALLS(X)                                                                                  \
    X(FETCH, "fetch",                                                                              \
      "looking a routine up in the icache, or shifting the instruction stack further")             \
    X(ICACHE, "icache", "waiting for a line of code, or the boot block, from memory")              \
    X(ISTACK, "istack", "spilling the instruction stack to memory, or filling it")                 \
    X(JUMP, "jump", "returning, or jumping over an arm, with a program counter")                   \
    X(DSTACK, "dstack", "spilling the data stack to memory, or filling it")                        \
    X(PERMUTE, "permute", "moving words that lie beyond the permutation unit")                     \
    X(ALU, "alu", "waiting for the multiplier, the divider or the float unit")                     \
    X(HEAP, "heap", "reaching a cell, or its count, in the data cache")                            \
    X(DCACHE, "dcache", "waiting for a line of cells from memory")                                 \
    X(ANCHOR, "anchor", "releasing an anchor and making its scope's results normal")               \
    X(DEVICE, "device", "waiting for a memory-mapped device")                                      \
    X(TRAP, "trap", "stopping at a trap")

typedef enum {
#define X(identifier, name, meaning) STALL_##identifier,
    STALLS(X)
#undef X
        STALL_COUNT,
    STALL_NONE = STALL_COUNT /* the clock completed an instruction */
} Stall;

/* X(field, key, meaning) */
#define COUNTERS(X)                                                                                \
    X(dstack_peak_depth, "dstack.peak_depth", "most words on the data stack, on chip and off")     \
    X(dstack_spills, "dstack.spills", "words written to memory")                                   \
    X(dstack_fills, "dstack.fills", "words read back")                                             \
    X(istack_peak_depth, "istack.peak_depth", "most instruction words pending, on chip and off")   \
    X(istack_spills, "istack.spills", "instruction words written to memory")                       \
    X(istack_fills, "istack.fills", "instruction words read back")                                 \
    X(istack_lines_fetched, "istack.lines_fetched", "code lines shifted in")                       \
    X(istack_ring_turns, "istack.ring_turns", "turns of a loop that fetched nothing")              \
    X(icache_misses, "icache.misses", "code lines read from memory")                               \
    X(anchor_made, "anchor.made", "anchors set")                                                   \
    X(anchor_refused, "anchor.refused", "anchors wanted when none was left")                       \
    X(anchor_peak_depth, "anchor.peak_depth", "most anchors standing")                             \
    X(heap_allocations, "heap.allocations", "objects made")                                        \
    X(heap_new_cells, "heap.new_cells", "cells used for the first time: the heap's peak")          \
    X(heap_count_updates, "heap.count_updates",                                                    \
      "increments and decrements that leave an object alive")                                      \
    X(heap_copies_on_write, "heap.copies_on_write",                                                \
      "vectors and tables copied because they were shared")                                        \
    X(allocator_worst_cycles, "allocator.worst_cycles", "the longest allocation or release")       \
    X(allocator_locators_passed, "allocator.locators_passed",                                      \
      "cells stepped over because a locator had taken them")                                       \
    X(table_accesses, "table.accesses", "searches for a key")                                      \
    X(table_probes, "table.probes", "cells looked at by those searches")                           \
    X(dcache_misses, "dcache.misses", "lines read from memory")                                    \
    X(dcache_fresh_lines, "dcache.fresh_lines", "lines cleared on chip instead of read")           \
    X(dcache_writebacks, "dcache.writebacks", "dirty lines written back")                          \
    X(coherence_invalidations, "coherence.invalidations",                                          \
      "lines that a core's write took from another's cache")                                       \
    X(memory_transactions, "memory.transactions", "uses of the memory port")                       \
    X(memory_bytes, "memory.bytes", "bytes through the memory port")

enum {
    ROLL_DEPTH_BUCKETS = 33,    /* by reach, from 1; the last holds every deeper one too */
    ALLOCATOR_TIME_BUCKETS = 12 /* bucket B holds times up to 2^B; the last, every longer one */
};

typedef struct {
    uint64_t stalls[STALL_COUNT];
#define X(field, key, meaning) uint64_t field;
    COUNTERS(X)
#undef X
    uint64_t allocator_times[ALLOCATOR_TIME_BUCKETS];
    uint64_t roll_depths[ROLL_DEPTH_BUCKETS];
    uint64_t executed[OPCODE_COUNT];
} Counters;

const char *stall_name(Stall stall);
const char *stall_meaning(Stall stall);

uint64_t counters_instructions(const Counters *counters);
uint64_t counters_cycles(const Counters *counters);

/* Adds what another core has counted, but for its clocks and instructions. A peak is the higher. */
void counters_add_events(Counters *total, const Counters *other);

/* Every figure by its dotted key, in a fixed order: cycles, instructions, stalls.*, the COUNTERS,
 * mix.GROUP, allocator.times.up_to_N and perm.depths.N. For JSON, CSV and watchpoints. */
enum { FIGURE_KEY_SIZE = 40 };

typedef struct {
    char key[FIGURE_KEY_SIZE];
    const char *meaning;
} Figure;

size_t figure_count(void);
Figure figure_describe(size_t index);
uint64_t figure_value(const Counters *counters, size_t index);

/* Returns figure_count() if no figure has that key. */
size_t figure_find(const char *key);

#endif
