/* Reads the chip as a logic analyser would, and keeps a Machine that shows what it has read: so the
 * usual printers, reports and statistics serve for the Verilog too. Nothing goes back to the chip.
 *
 * The counters come from the status pins and the transactions; the stacks, the anchors and the
 * lists from the registers; and the heap from each cell as it leaves the data cache. The chip does
 * not know where an instruction came from, so the probe remembers that. */
#ifndef RONDO_SIM_RTL_HARNESS_PROBE_H
#define RONDO_SIM_RTL_HARNESS_PROBE_H

#include "sim/rtl/harness/board.h"

typedef struct {
    struct ChipSignal signals[SIGNAL_COUNT];
    Machine *view;
    uint32_t reached; /* the cell that the latest clock had, or 0 */
    uint32_t asked;   /* the one that the cache is working on, or 0 */
    uint32_t reach;   /* of the permutation in hand */
    bool booted;
    bool entered; /* the routine in hand has begun to come in */
} Probe;

/* A signal of up to 64 bits. */
static inline uint64_t probe_signal(const Probe *probe, unsigned signal) {
    const void *bytes = probe->signals[signal].bytes;
    switch (probe->signals[signal].size) {
    case sizeof(uint8_t):
        return *(const uint8_t *)bytes;
    case sizeof(uint16_t):
        return *(const uint16_t *)bytes;
    case sizeof(uint32_t):
        return *(const uint32_t *)bytes;
    default:
        return *(const uint64_t *)bytes;
    }
}

/* Call after each clock, once the board has seen it. */
void probe_clock(Probe *probe, const Board *board, uint64_t status);

#endif
