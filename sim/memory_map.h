/* Where everything lies in the memory beyond the port. Addresses count bytes, and words are
 * little-endian. A loader puts the code, the boot block and the image's cells there before reset.
 *
 *   0000 0000   code, 4 bytes a word
 *   0400 0000   the boot block: see BOOT_ENTRY and the rest, 4 bytes each
 *   0400 0400   the assists: for each opcode, the address of its routine or 0
 *   0800 0000   the data stack's spilled words, from its bottom
 *   4000 0000   the instruction stack's, likewise
 *   8000 0000   cells, 32 bytes each
 *
 * An address with bit 63 set is a device's: the other bits are the operand of `port@` or `port!`.
 */
#ifndef RONDO_SIM_MEMORY_MAP_H
#define RONDO_SIM_MEMORY_MAP_H

#include "sim/machine.h"

#define MAP_CODE UINT64_C(0)
#define MAP_BOOT UINT64_C(0x04000000)
#define MAP_ASSISTS UINT64_C(0x04000400)
#define MAP_DSTACK UINT64_C(0x08000000)
#define MAP_ISTACK UINT64_C(0x40000000)
#define MAP_CELLS UINT64_C(0x80000000)
#define MAP_DEVICE (UINT64_C(1) << 63U)

/* The sizes of the memories are the board's affair, so the chip reads them here too. */
enum {
    BOOT_ENTRY, /* the address of `main` */
    BOOT_IMAGE_CELLS,
    BOOT_HEAP_CELLS,
    BOOT_DSTACK_LIMIT,
    BOOT_ISTACK_LIMIT,
    BOOT_WORDS,
    BOOT_BYTES = BOOT_WORDS * sizeof(uint32_t)
};

static inline uint64_t map_code_line(uint32_t line) {
    return MAP_CODE + (uint64_t)line * LINE_BYTES;
}

static inline uint64_t map_dstack(uint32_t index) {
    return MAP_DSTACK + (uint64_t)index * sizeof(Word);
}

static inline uint64_t map_istack(uint32_t index) {
    return MAP_ISTACK + (uint64_t)index * sizeof(Code);
}

/* The line that holds a cell. */
static inline uint64_t map_cell_line(uint32_t cell) {
    return MAP_CELLS + (uint64_t)(cell / 2) * LINE_BYTES;
}

static inline uint64_t map_device(int64_t address) {
    return MAP_DEVICE | (uint64_t)address;
}

/* What the loader has put at an address below MAP_DSTACK. */
uint32_t memory_map_loaded(const Image *image, const Config *config, uint64_t address);

/* The bytes of a transaction that has just been announced to `watch_port`, as the machine has
 * them. Returns false for a read of a device, whose value is not known yet. */
bool memory_map_data(const Machine *machine, const Transaction *transaction,
                     uint8_t data[LINE_BYTES]);

#endif
