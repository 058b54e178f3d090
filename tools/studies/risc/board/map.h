/* The memory of the simulated RISC-V board. The program lies at BOARD_PROGRAM, as link.ld has it,
 * and the stack grows down from BOARD_HEAP. */
#ifndef RONDO_TOOLS_STUDIES_RISC_BOARD_MAP_H
#define RONDO_TOOLS_STUDIES_RISC_BOARD_MAP_H

enum {
    BOARD_CONSOLE = 0x1000, /* write a byte */
    BOARD_EXIT = 0x1008,    /* write the exit status */
    BOARD_PROGRAM = 0x10000,
    BOARD_HEAP = 0x40000000,
    BOARD_HEAP_BYTES = 0x20000000,
    BOARD_END = BOARD_HEAP + BOARD_HEAP_BYTES
};

#endif
