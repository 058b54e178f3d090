#include "tools/measure/vcd.h"

#include <inttypes.h>
#include <stdlib.h>

enum { CODE_BASE = 26 };

typedef enum {
    READ_REGISTER, /* at `offset` in MachineState */
    READ_BUS,      /* the word `offset` places below the top of the data stack */
    READ_PENDING,  /* likewise in the instruction stack */
    READ_ESCROW,   /* of the innermost anchor */
    READ_COMPLETES,
    READ_MNEMONIC, /* these two are text */
    READ_STALL
} Reading;

typedef struct {
    const char *unit;
    const char *name;
    size_t offset;
    size_t bits;
    Reading reading;
} Signal;

#define FIELD(unit, name, field)                                                                   \
    {                                                                                              \
        unit, name, offsetof(MachineState, field), sizeof((MachineState){0}.field) * 8,            \
            READ_REGISTER                                                                          \
    }
/* NOLINTNEXTLINE(bugprone-macro-parentheses): a member's name takes none */
#define REGISTER(unit, name) FIELD(#unit, #name, unit.name)
#define BUS(place)                                                                                 \
    { "dstack", "bus" #place, place, 64, READ_BUS }
#define PENDING(place)                                                                             \
    { "istack", "slot" #place, place, 32, READ_PENDING }

/* A unit's signals stand together. */
static const Signal signals[] = {
    FIELD("sequencer", "cycle", clock),
    FIELD("sequencer", "status", status),
    FIELD("sequencer", "trap", trap.cause),
    {"sequencer", "completes", 0, 1, READ_COMPLETES},
    {"sequencer", "mnemonic", 0, 128, READ_MNEMONIC},
    {"sequencer", "stall", 0, 64, READ_STALL},
    REGISTER(sequencer, opcode),
    REGISTER(sequencer, operand),
    REGISTER(sequencer, origin),
    REGISTER(sequencer, phase),
    REGISTER(sequencer, step),
    REGISTER(sequencer, index),
    REGISTER(sequencer, distance),
    REGISTER(sequencer, callee),
    REGISTER(sequencer, waiting),
    REGISTER(sequencer, arguments),
    REGISTER(dstack, depth),
    REGISTER(dstack, spilled),
    BUS(0),
    BUS(1),
    BUS(2),
    BUS(3),
    BUS(4),
    BUS(5),
    BUS(6),
    BUS(7),
    BUS(8),
    BUS(9),
    BUS(10),
    BUS(11),
    BUS(12),
    BUS(13),
    BUS(14),
    BUS(15),
    REGISTER(permutation, sources),
    REGISTER(permutation, reach),
    REGISTER(permutation, middle),
    REGISTER(permutation, next),
    REGISTER(alu, latched),
    REGISTER(alu, elapsed),
    REGISTER(istack, depth),
    REGISTER(istack, spilled),
    REGISTER(istack, ring_routine),
    REGISTER(istack, ring_base),
    REGISTER(istack, fetch_next),
    REGISTER(istack, fetch_end),
    REGISTER(istack, fetch_line),
    REGISTER(istack, turning),
    REGISTER(icache, waited),
    REGISTER(mixer, remaining),
    PENDING(0),
    PENDING(1),
    PENDING(2),
    PENDING(3),
    REGISTER(pc, returns),
    REGISTER(pc, spilled),
    REGISTER(pc, line),
    REGISTER(pc, jumps),
    REGISTER(tags, level),
    REGISTER(tags, scan),
    REGISTER(tags, owed),
    {"tags", "escrow", 0, 64, READ_ESCROW},
    REGISTER(allocator, free_list),
    REGISTER(allocator, garbage_stack),
    REGISTER(allocator, frontier),
    REGISTER(allocator, owed_count),
    REGISTER(allocator, queue_count),
    REGISTER(allocator, draining),
    REGISTER(allocator, elapsed),
    FIELD("allocator", "count_updates", counters.heap_count_updates),
    REGISTER(copier, step),
    REGISTER(copier, current),
    REGISTER(copier, child),
    REGISTER(copier, pending),
    REGISTER(copier, result),
    REGISTER(vectors, vector),
    REGISTER(vectors, length),
    REGISTER(vectors, node),
    REGISTER(vectors, first),
    REGISTER(vectors, level),
    REGISTER(locators, owner),
    REGISTER(locators, hash),
    REGISTER(locators, locator),
    REGISTER(locators, entry),
    REGISTER(locators, chain),
    REGISTER(locators, home),
    REGISTER(unlinker, locator),
    REGISTER(unlinker, at),
    REGISTER(dcache, used),
    REGISTER(dcache, waited),
    FIELD("dcache", "misses", counters.dcache_misses),
    FIELD("dcache", "writebacks", counters.dcache_writebacks),
    REGISTER(port, remaining),
    REGISTER(port, free_at),
    FIELD("port", "bytes", counters.memory_bytes),
};

enum { SIGNAL_COUNT = sizeof signals / sizeof *signals };

typedef struct {
    uint64_t bits;
    bool driven; /* a bus above the bottom of its stack floats */
} Level;

struct Vcd {
    FILE *out;
    bool started;
    Level levels[SIGNAL_COUNT];
};

/* Two letters, so that no reader takes a code for a keyword, a time or a value. */
static void put_code(FILE *out, size_t signal) {
    putc_unlocked('A' + (int)(signal / CODE_BASE), out);
    putc_unlocked('a' + (int)(signal % CODE_BASE), out);
}

Vcd *vcd_create(FILE *out) {
    Vcd *vcd = calloc(1, sizeof *vcd);
    if (!vcd) {
        return NULL;
    }
    vcd->out = out;
    fputs("$version rondo " RONDO_VERSION " $end\n$timescale 1 ns $end\n$scope module rondo $end\n",
          out);
    for (size_t i = 0; i < SIGNAL_COUNT; i++) {
        if (i == 0 || strcmp(signals[i].unit, signals[i - 1].unit) != 0) {
            fprintf(out, "%s$scope module %s $end\n", i ? "$upscope $end\n" : "", signals[i].unit);
        }
        fprintf(out, "$var wire %zu ", signals[i].bits);
        put_code(out, i);
        fprintf(out, " %s $end\n", signals[i].name);
    }
    fputs("$upscope $end\n$upscope $end\n$enddefinitions $end\n", out);
    return vcd;
}

static Level read_register(const MachineState *state, const Signal *signal) {
    uint32_t narrow = 0;
    uint64_t wide = 0;
    memcpy(signal->bits == 32 ? (void *)&narrow : (void *)&wide,
           (const char *)state + signal->offset, signal->bits / 8);
    return (Level){wide | narrow, true};
}

static Level read_signal(const Machine *machine, const Signal *signal) {
    const MachineState *state = &machine->state;
    size_t place = signal->offset;
    switch (signal->reading) {
    case READ_REGISTER:
        return read_register(state, signal);
    case READ_BUS:
        return place < state->dstack.depth - state->dstack.spilled
                   ? (Level){machine->dstack[state->dstack.depth - 1 - place], true}
                   : (Level){0};
    case READ_PENDING:
        return place < state->istack.depth - state->istack.spilled
                   ? (Level){machine->istack[state->istack.depth - 1 - place], true}
                   : (Level){0};
    case READ_ESCROW:
        return state->tags.level ? (Level){machine->anchors[state->tags.level - 1].escrow, true}
                                 : (Level){0};
    case READ_COMPLETES:
        return (Level){state->clock > 0 && state->sequencer.stall == STALL_NONE, true};
    case READ_MNEMONIC:
        return (Level){state->sequencer.opcode, state->clock > 0};
    case READ_STALL:
        return (Level){state->sequencer.stall, state->clock > 0};
    }
    return (Level){0};
}

static void put_bits(FILE *out, uint64_t bits, int count) {
    while (count-- > 0) {
        putc_unlocked(bits >> count & 1U ? '1' : '0', out);
    }
}

/* Text goes on a wire as ASCII, as it does in Verilog. */
static void put_text(FILE *out, const char *text, size_t bits) {
    putc_unlocked('0', out);
    for (size_t i = 0; text[i] && i < bits / 8; i++) {
        put_bits(out, (unsigned char)text[i], i == 0 ? 7 : 8);
    }
}

static void put_level(FILE *out, size_t index, Level level) {
    const Signal *signal = &signals[index];
    if (signal->bits > 1) {
        putc_unlocked('b', out);
    }
    if (!level.driven) {
        putc_unlocked('z', out);
    } else if (signal->reading == READ_MNEMONIC) {
        const char *mnemonic = instruction_table[level.bits].mnemonic;
        put_text(out, mnemonic ? mnemonic : "illegal", signal->bits);
    } else if (signal->reading == READ_STALL) {
        put_text(out, level.bits == STALL_NONE ? "" : stall_name((Stall)level.bits), signal->bits);
    } else {
        int count = 1;
        while (count < 64 && level.bits >> count != 0) {
            count++;
        }
        put_bits(out, level.bits, count);
    }
    if (signal->bits > 1) {
        putc_unlocked(' ', out);
    }
    put_code(out, index);
    putc_unlocked('\n', out);
}

void vcd_clock(Vcd *vcd, const Machine *machine) {
    fprintf(vcd->out, "#%" PRIu64 "\n%s", machine->state.clock, vcd->started ? "" : "$dumpvars\n");
    for (size_t i = 0; i < SIGNAL_COUNT; i++) {
        Level level = read_signal(machine, &signals[i]);
        Level *last = &vcd->levels[i];
        if (!vcd->started || level.bits != last->bits || level.driven != last->driven) {
            put_level(vcd->out, i, level);
            *last = level;
        }
    }
    if (!vcd->started) {
        fputs("$end\n", vcd->out);
    }
    vcd->started = true;
}

void vcd_destroy(Vcd *vcd) {
    free(vcd);
}
