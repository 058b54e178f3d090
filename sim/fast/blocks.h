/* The fast engine's data: translated blocks, and its registers while it runs them. */
#ifndef RONDO_SIM_FAST_BLOCKS_H
#define RONDO_SIM_FAST_BLOCKS_H

#include "sim/fast/engine.h"
#include "sim/fast/heap_state.h"
#include "sim/units/unit.h"

#if defined(__GNUC__)
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define HOT static inline __attribute__((always_inline))
#else
#define LIKELY(condition) (condition)
#define HOT static inline
#endif

/* An operation reads slots a, b and c, writes slots d and e, and reads all before it writes any.
 * A slot is an offset from the top of the data stack as it was when the block began. One that
 * cannot finish changes nothing and leaves by its side exit, to the clock engine. */
typedef enum {
#define OPERATION(name) DO_##name,
#include "sim/fast/operations.def"
} OperationKind;

enum {
    MOVES_MAX = 8,
    PATH_MAX_STEPS = 96,
    MODEL_REACH = 96,
    INLINE_DEPTH = 5,   /* calls that a path may have pending */
    INLINE_SLOTS = 256, /* and instruction words, when it follows another */
    HOT_RUNS = 100,
    FRAMES_MAX = 1 << 17
};

/* Of a test; VERDICT_NONE if the clock engine must make it. */
typedef enum { VERDICT_FAILS, VERDICT_HOLDS, VERDICT_NONE } Verdict;

typedef struct Exit Exit;

typedef struct {
    const void *label; /* of its code in the run loop */
    uint8_t kind;
    uint8_t mode; /* by kind: an Opcode, SPLIT_ bits or a count */
    int8_t a;
    int8_t b;
    union {
        struct {
            int8_t c;
            int8_t d;
            int8_t e;
            uint8_t step; /* its instruction's place in the path */
        };
        int32_t jump;
    };
    union {
        struct {
            union {
                Word constant;
                struct {
                    int32_t floor; /* an anchor's, from the block's data stack depth; a ring's
                                      routine */
                    int32_t mark;  /* from its instruction stack depth; a ring's base */
                };
                struct {
                    uint32_t cell; /* a global's */
                    uint32_t word; /* its place in that */
                };
            };
            Exit *exit;
        };
        struct {
            int8_t to[MOVES_MAX];
            int8_t from[MOVES_MAX];
        };
    };
} Operation;

/* One instruction of a path, as the stack units see it. */
typedef struct Step {
    const struct Step *before;
    const struct Step *call_before; /* of a direct call, the one before it */
    uint32_t address;
    uint32_t slots;  /* that leave the instruction stack with it */
    uint32_t callee; /* of a direct call */
    uint16_t stall;  /* its fixed stall: for the permutation unit if it permutes, else the ALU */
    uint8_t opcode;
    uint8_t need;
    uint8_t growth;
    int8_t change; /* in the depth of the data stack */
    bool held;     /* its test held; for a call, the ring turned */
    bool jumps;    /* over a `skip` */
} Step;

typedef struct {
    Word constant;
    int8_t to;
    int8_t from;
    bool is_constant;
} Move;

/* The block that starts at an address. All zero until it is translated. */
typedef struct {
    const Operation *code;
    uint64_t cost;       /* 1 + the most clocks that a path can take; 0 bars the way in */
    intptr_t floor;      /* the lowest top of stack at which no path underflows */
    uint64_t open_cost;  /* `cost`, but for a breakpoint */
    uint64_t runs;       /* so far, as of the last review */
    uint32_t shallowest; /* 1 + the depth at which `floor` has barred the way, or 0 */
    /* For a funcall of the routine that starts here: */
    uint64_t epoch;        /* the routine is in the icache while this is the machine's epoch */
    uint32_t fetch_stalls; /* on a hit */
    uint32_t lines;
    uint32_t outcomes[2]; /* how often the instruction here has failed, and held, of late */
} Block;

/* The end of a path. Depths count from where the block began; the data stack's are in bytes. */
struct Exit {
    uint64_t count; /* of times taken, since the counters were last brought up to date */
    int64_t cycles; /* that are fixed, if every call hits the icache */
    uint64_t epoch; /* they all do until the machine's epoch passes this */
    int32_t change;
    int32_t low;
    int32_t high;
    int32_t istack_change;
    int32_t istack_low; /* the lowest slot that must be on chip */
    int32_t istack_high;
    uint32_t ring_routine; /* the last that the path fetches, or 0 */
    int32_t ring_base;
    Block *target;
    uint32_t frame_count;
    uint32_t operand;                /* of a funcall */
    Block *frames[INLINE_DEPTH + 1]; /* what the path leaves pending, deepest first */
    Exit *side;                      /* for a funcall that cannot go ahead */
    const Step *last;                /* NULL for an empty path */
    const Step *last_call;           /* that is direct */
    const Move *moves;
    uint64_t replays; /* of `count`: the real units have counted their fetches */
    uint32_t fetch_stalls;
    uint32_t lines;
    uint32_t turns;
    uint32_t move_count;
    uint32_t next_address; /* of a side exit: the instruction that it stands before, */
    uint8_t next_need;     /* and that one's demand */
    uint8_t next_growth;
    uint8_t steps;
    uint8_t kind; /* the OperationKind that takes it */
};

typedef struct {
    Block *block;
    Code waiting; /* these two only if `block` is the engine's `check` */
    uint32_t origin;
} Frame;

/* One allocation: the exits, then the operations, steps and moves of a block. */
typedef struct Translated {
    struct Translated *next;
    Block *block;
    uint64_t runs; /* of the block, before this translation */
    size_t exit_count;
    Exit exits[];
} Translated;

typedef struct Translator Translator;

struct FastEngine {
    Machine *machine;
    int64_t budget;   /* clocks until the next review; never negative */
    uint64_t reserve; /* clocks after that */
    uint64_t until;   /* the machine's clock when both are spent */
    int64_t slice;    /* clocks between reviews */

    /* An exit that stays within these has no spill, fill, new peak or anchor to think of. */
    intptr_t floor;
    intptr_t ceiling;
    int64_t istack_floor;
    int64_t istack_ceiling;
    int64_t mark;

    uint32_t latency;   /* of the data cache */
    uint64_t uncounted; /* the clocks before the counters were last zeroed */
    const Exit *last;   /* the latest exit, if the sequencer has not been told of it */
    int64_t released;   /* the budget when an anchor was last released */
    Word *top;          /* just above the top word */
    int64_t istack_depth;
    Frame *frame;   /* just above the top frame */
    uint32_t slots; /* beneath the frames, and really in the instruction stack */

    /* See replay.h. In a block, `top` and `istack_depth` are those at its start. */
    int64_t entered;        /* the budget then */
    const Operation *doing; /* that is taking clocks; NULL between blocks */
    /* By step: the budget when it began to, unless that is above `entered`. */
    int64_t stamps[PATH_MAX_STEPS + 1];
    uint32_t replayed; /* steps, if `replaying` */
    bool replaying;

    Block *blocks; /* by address */
    Operation check_code;
    Block check;  /* stands for a waiting check */
    Block bottom; /* stands for the slots beneath the frames */
    Frame *frames;
    Translated *translated;
    uint64_t exit_count; /* of them all, when the counters were last brought up to date */
    Translator *translator;
    uint32_t *scope_ends; /* for each address, where the innermost scope around it ends, or 0 */
    uint8_t *cuts;        /* CUT_ bits for each address */
    uint32_t longest_routine;
    uint64_t dearest; /* the highest cost of any block */
    uint32_t line_clocks;
    uint32_t shift;            /* words that the instruction stack moves in a clock */
    uint8_t divide_steps[128]; /* by 64 + the dividend's bits less the divisor's */
    bool copies;               /* rc=copy */
    bool eager;
    HeapState heap;
};

enum {
    CUT_HERE = 1,  /* no path runs through: it has had a breakpoint */
    CUT_PASSED = 2 /* some path does */
};

static inline uint32_t block_address(const FastEngine *engine, const Block *block) {
    return (uint32_t)(block - engine->blocks);
}

/* The clocks that have been charged since reset. */
HOT uint64_t engine_clock(const FastEngine *engine) {
    return engine->until - engine->reserve - (uint64_t)engine->budget;
}

/* Whether an operation may take so many clocks more than its block has allowed for. */
HOT bool engine_affords(FastEngine *engine, uint64_t clocks) {
    return engine->dearest + clocks <= (uint64_t)engine->budget;
}

/* Call before an operation takes any clock. */
HOT void engine_stamp(FastEngine *engine, const Operation *operation, unsigned step) {
    engine->doing = operation;
    engine->stamps[step] = engine->budget;
}

/* The clocks, beyond the first, that the instruction stack takes to move by so many words. */
HOT uint32_t shift_stalls(const FastEngine *engine, uint32_t words) {
    return LIKELY(words <= engine->shift) ? 0 : (words - 1) / engine->shift;
}

HOT bool exit_is_within_dstack(const FastEngine *engine, const Exit *exit, const Word *top) {
    return LIKELY((intptr_t)top + exit->low >= engine->floor) &&
           LIKELY((intptr_t)top + exit->high <= engine->ceiling);
}

/* Whether an exit's path has kept clear of the edges of both stacks, and hit the icache. */
HOT bool exit_is_clear(const FastEngine *engine, const Exit *exit, const Word *top) {
    return exit_is_within_dstack(engine, exit, top) &&
           LIKELY(engine->istack_depth + exit->istack_low >= engine->istack_floor) &&
           LIKELY(engine->istack_depth + exit->istack_high <= engine->istack_ceiling) &&
           LIKELY(exit->epoch >= engine->machine->icache_epoch);
}

HOT void exit_push_frames(FastEngine *engine, const Exit *exit) {
    Frame *frame = engine->frame;
    frame[0].block = exit->frames[0];
    for (uint32_t i = 1; i < exit->frame_count; i++) {
        frame[i].block = exit->frames[i];
    }
    engine->frame += exit->frame_count;
}

HOT void exit_push_check(FastEngine *engine, const Exit *exit, Code waiting) {
    if (waiting != 0) {
        *engine->frame++ = (Frame){&engine->check, waiting, exit->last->address};
    }
}

/* Charges an exit that is clear, and returns the new top of the data stack. */
HOT Word *exit_take(FastEngine *engine, Exit *exit, Word *top) {
    if (exit->ring_routine != 0) {
        InstructionStack *stack = &engine->machine->state.istack;
        stack->ring_routine = exit->ring_routine;
        stack->ring_base = (uint32_t)(engine->istack_depth + exit->ring_base);
    }
    exit->count++;
    engine->budget -= exit->cycles;
    engine->istack_depth += exit->istack_change;
    exit_push_frames(engine, exit);
    return (Word *)(void *)((char *)top + exit->change);
}

/* What a call costs when its routine is in the icache. */
typedef struct {
    uint32_t lines;
    uint32_t stalls;
} FetchCost;

FetchCost fetch_cost(const Machine *machine, uint32_t routine);

/* Adds what the exits have counted to the machine's counters, and to the blocks' profiles. */
void profile_update_counters(FastEngine *engine);

/* Also works out the `heap` stalls, which are all the clocks that nothing else has counted. The
 * machine's clock must be up to date. */
void profile_finish_counters(FastEngine *engine);

/* Updates the counters, and then drops the blocks that have grown hot, to be translated anew. */
void profile_review(FastEngine *engine);

void profile_discard_blocks(FastEngine *engine);

/* Leaves `block->code` NULL if the host is out of memory. */
void translate_block(FastEngine *engine, Block *block);

/* A return to this depth is looked into: the top anchor is due, or the host wants to stop. */
static inline void engine_note_mark(FastEngine *engine) {
    const Machine *machine = engine->machine;
    uint32_t level = machine->state.tags.level;
    int64_t mark = level == 0 ? -1 : (int64_t)machine->anchors[level - 1].mark;
    engine->mark = mark < machine->stop_below ? (int64_t)machine->stop_below - 1 : mark;
}

/* Fills in `scope_ends` and `longest_routine`. */
bool translate_survey(FastEngine *engine);

/* Runs from the top frame. Gives an exit that needs care, with nothing of it yet charged; or NULL
 * if it cannot enter the top frame, or cannot release an anchor that is due. */
Exit *run_blocks(FastEngine *engine);

/* The labels of the operations, by kind; NULL where the loop is a switch. */
const void *const *run_labels(void);

/* Does an exit's moves, all at once. */
void run_moves(const Exit *exit, Word *top);

/* Charges and takes an exit that the run loop could not. */
void careful_exit(FastEngine *engine, Exit *exit);

#endif
