/* What the timing needs to know of an RV64GC instruction. */
#ifndef RONDO_TOOLS_STUDIES_RISC_DECODE_H
#define RONDO_TOOLS_STUDIES_RISC_DECODE_H

#include <stdint.h>

typedef enum {
    UNIT_ALU, /* one clock: also stores, branches, and moves and comparisons of floats */
    UNIT_LOAD,
    UNIT_MULTIPLY,
    UNIT_DIVIDE,
    UNIT_FLOAT,
    UNIT_FLOAT_DIVIDE
} RiscUnit;

/* The float registers follow the integer ones. Register 0 stands for none. */
enum { RISC_FLOATS = 32, RISC_REGISTERS = 64 };

typedef struct {
    RiscUnit unit;
    uint32_t bytes;
    uint32_t writes;
    uint32_t reads[3];
} RiscInstruction;

/* A compressed instruction is the low half of `bits`. */
RiscInstruction risc_decode(uint32_t bits);

#endif
