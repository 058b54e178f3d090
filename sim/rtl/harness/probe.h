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
    uint64_t value = 0;
    memcpy(&value, probe->signals[signal].bytes, probe->signals[signal].size);
    return value;
}

/* Call after each clock, once the board has seen it. */
void probe_clock(Probe *probe, const Board *board, uint64_t status);

#endif
