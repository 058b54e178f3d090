/* One build of the Verilog, as C sees it: its pins, and a view of its registers. */
#ifndef RONDO_SIM_RTL_HARNESS_MODEL_H
#define RONDO_SIM_RTL_HARNESS_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* The keys that are parameters of the Verilog, in the order of socket.sv's `sizes_o`. X(field) */
/* clang-format off */
#define CHIP_SIZES(X) \
    X(perm_width) X(dstack_capacity) X(istack_capacity) X(istack_shift) \
    X(anchor_levels) X(anchor_per_scope) X(icache_size) X(dcache_size) X(alu_lanes)
/* clang-format on */

/* X(identifier, unit, signal) */
#define CHIP_SIGNALS(X)                                                                            \
    X(PHASE, sequencer, phase_q)                                                                   \
    X(WANTED, sequencer, wanted_q)                                                                 \
    X(FOUND, sequencer, found_q)                                                                   \
    X(ARGUMENTS, control_unit, arguments_q)                                                        \
    X(WORDS, data_stack, words_q)                                                                  \
    X(DEPTH, data_stack, depth_q)                                                                  \
    X(WORDS_ON_CHIP, data_stack, on_chip_q)                                                        \
    X(CODES, instruction_stack, codes_q)                                                           \
    X(PENDING, instruction_stack, depth_q)                                                         \
    X(CODES_ON_CHIP, instruction_stack, on_chip_q)                                                 \
    X(LEAVING, instruction_stack, step_q)                                                          \
    X(CALLEE, instruction_stack, callee_q)                                                         \
    X(CALLS, instruction_stack, calls_q)                                                           \
    X(NEXT_CODE, instruction_stack, next_q)                                                        \
    X(RING_ROUTINE, instruction_stack, ring_routine_q)                                             \
    X(RING_BASE, instruction_stack, ring_base_q)                                                   \
    X(ANCHORS, tag_unit, anchors_q)                                                                \
    X(LEVEL, tag_unit, level_q)                                                                    \
    X(OWED, tag_unit, owed_q)                                                                      \
    X(FREE_LIST, allocator, free_list_q)                                                           \
    X(GARBAGE_STACK, allocator, garbage_stack_q)                                                   \
    X(FRONTIER, allocator, frontier_q)                                                             \
    X(FAR_LOWEST, allocator, far_lowest_q)                                                         \
    X(TABLES, locator_unit, tables_q)                                                              \
    X(MIXING, mixer, busy_q)                                                                       \
    X(GRANTED, data_cache, granted_q)                                                              \
    X(NUMBER, data_cache, number_q)                                                                \
    X(TAG, data_cache, tag)                                                                        \
    X(DIRTY, data_cache, dirty)                                                                    \
    X(WAITS, memory_port, waits_o)

enum {
#define X(identifier, unit, signal) SIGNAL_##identifier,
    CHIP_SIGNALS(X)
#undef X
        SIGNAL_CONTENTS,
    SIGNAL_SIZES,
    SIGNAL_COUNT
};

/* Where a signal's bits are, the lowest first. */
struct ChipSignal {
    const void *bytes;
    size_t size;
};

struct ChipPins {
    uint64_t address; /* the outputs, as the latest clock has left them */
    uint64_t written;
    uint64_t status;
    uint32_t bytes;
    bool valid;
    bool writes;
    bool beat; /* the inputs, for the clock after the next */
    bool error;
    uint64_t read;
};

struct ChipModel {
    /* Resets a chip whose registers and arrays power up as `seed` decides. Returns NULL if the host
     * is out of memory. */
    void *(*create)(uint32_t seed, struct ChipSignal signals[SIGNAL_COUNT]);
    void (*clock)(void *chip, struct ChipPins *pins);

    /* Records the waveforms of the clocks from `clock` on; with NULL, stops. */
    void (*record)(void *chip, FILE *out, uint64_t clock);
    void (*destroy)(void *chip);
};

/* Those in this build, and then NULL. */
extern const struct ChipModel *const chip_models[];

#endif
