#include "tools/studies/risc/decode.h"

enum { LINK = 1, STACK = 2, F = RISC_FLOATS };

static RiscInstruction decode_float(uint32_t bits, uint32_t rd, uint32_t rs1, uint32_t rs2) {
    switch (bits >> 27U) {
    case 0x03: /* fdiv */
        return (RiscInstruction){UNIT_FLOAT_DIVIDE, 4, F + rd, {F + rs1, F + rs2}};
    case 0x0b: /* fsqrt */
        return (RiscInstruction){UNIT_FLOAT_DIVIDE, 4, F + rd, {F + rs1}};
    case 0x04: /* signs */
    case 0x05: /* fmin, fmax */
        return (RiscInstruction){UNIT_ALU, 4, F + rd, {F + rs1, F + rs2}};
    case 0x08: /* between single and double */
        return (RiscInstruction){UNIT_FLOAT, 4, F + rd, {F + rs1}};
    case 0x14: /* comparisons */
        return (RiscInstruction){UNIT_ALU, 4, rd, {F + rs1, F + rs2}};
    case 0x18: /* to an integer */
        return (RiscInstruction){UNIT_FLOAT, 4, rd, {F + rs1}};
    case 0x1a: /* from an integer */
        return (RiscInstruction){UNIT_FLOAT, 4, F + rd, {rs1}};
    case 0x1c: /* moves of bits */
        return (RiscInstruction){UNIT_ALU, 4, rd, {F + rs1}};
    case 0x1e:
        return (RiscInstruction){UNIT_ALU, 4, F + rd, {rs1}};
    default:
        return (RiscInstruction){UNIT_FLOAT, 4, F + rd, {F + rs1, F + rs2}};
    }
}

static RiscInstruction decode_full(uint32_t bits) {
    uint32_t rd = bits >> 7U & 31U;
    uint32_t rs1 = bits >> 15U & 31U;
    uint32_t rs2 = bits >> 20U & 31U;
    switch (bits & 0x7fU) {
    case 0x03:
        return (RiscInstruction){UNIT_LOAD, 4, rd, {rs1}};
    case 0x07:
        return (RiscInstruction){UNIT_LOAD, 4, F + rd, {rs1}};
    case 0x23: /* stores */
    case 0x63: /* branches */
        return (RiscInstruction){UNIT_ALU, 4, 0, {rs1, rs2}};
    case 0x27:
        return (RiscInstruction){UNIT_ALU, 4, 0, {rs1, F + rs2}};
    case 0x17: /* auipc */
    case 0x37: /* lui */
    case 0x6f: /* jal */
        return (RiscInstruction){UNIT_ALU, 4, rd, {0}};
    case 0x33:
    case 0x3b: {
        RiscUnit slow = bits >> 14U & 1U ? UNIT_DIVIDE : UNIT_MULTIPLY;
        return (RiscInstruction){bits >> 25U == 1 ? slow : UNIT_ALU, 4, rd, {rs1, rs2}};
    }
    case 0x43: /* the four that multiply and add */
    case 0x47:
    case 0x4b:
    case 0x4f:
        return (RiscInstruction){UNIT_FLOAT, 4, F + rd, {F + rs1, F + rs2, F + (bits >> 27U)}};
    case 0x53:
        return decode_float(bits, rd, rs1, rs2);
    default: /* with an immediate operand */
        return (RiscInstruction){UNIT_ALU, 4, rd, {rs1}};
    }
}

/* c.jr, c.mv, c.jalr and c.add */
static RiscInstruction decode_pair(uint32_t bits, uint32_t rd, uint32_t rs2) {
    uint32_t links = bits >> 12U & 1U;
    return rs2 == 0 ? (RiscInstruction){UNIT_ALU, 2, links ? LINK : 0, {rd}}
                    : (RiscInstruction){UNIT_ALU, 2, rd, {rs2, links ? rd : 0}};
}

/* The cases are in octal: the quadrant, and then the function. */
static RiscInstruction decode_compressed(uint32_t bits) {
    uint32_t rd = bits >> 7U & 31U;
    uint32_t rs2 = bits >> 2U & 31U;
    uint32_t high = 8 + (rd & 7U); /* the two registers of three bits */
    uint32_t low = 8 + (rs2 & 7U);
    uint32_t floats = (bits >> 13U & 3U) == 1 ? F : 0; /* for a load or store */
    switch ((bits & 3U) << 3U | (bits >> 13U & 7U)) {
    case 000:
        return (RiscInstruction){UNIT_ALU, 2, low, {STACK}};
    case 001:
    case 002:
    case 003:
        return (RiscInstruction){UNIT_LOAD, 2, floats + low, {high}};
    case 005:
    case 006:
    case 007:
        return (RiscInstruction){UNIT_ALU, 2, 0, {high, floats + low}};
    case 012: /* c.li */
    case 013: /* c.lui, or with the stack pointer an addition */
        return (RiscInstruction){UNIT_ALU, 2, rd, {rd == STACK ? STACK : 0}};
    case 014:
        return (RiscInstruction){UNIT_ALU, 2, high, {high, (bits >> 10U & 3U) == 3 ? low : 0}};
    case 015: /* c.j */
        return (RiscInstruction){UNIT_ALU, 2, 0, {0}};
    case 016:
    case 017:
        return (RiscInstruction){UNIT_ALU, 2, 0, {high}};
    case 021:
    case 022:
    case 023:
        return (RiscInstruction){UNIT_LOAD, 2, floats + rd, {STACK}};
    case 024:
        return decode_pair(bits, rd, rs2);
    case 025:
    case 026:
    case 027:
        return (RiscInstruction){UNIT_ALU, 2, 0, {STACK, floats + rs2}};
    default:
        return (RiscInstruction){UNIT_ALU, 2, rd, {rd}};
    }
}

RiscInstruction risc_decode(uint32_t bits) {
    return (bits & 3U) == 3 ? decode_full(bits) : decode_compressed(bits);
}
