/* The fast engine's data: translated blocks, and its registers while it runs them. */
#ifndef RONDO_SIM_FAST_BLOCKS_H
#define RONDO_SIM_FAST_BLOCKS_H

#include "sim/fast/crossing.h"
#include "sim/fast/engine.h"
#include "sim/fast/heap_state.h"
#include "sim/fast/room.h"
#include "sim/units/unit.h"

#if defined(__GNUC__)
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define HOT static inline __attribute__((always_inline))
#define FLAT __attribute__((flatten))
#else
#define FLAT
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
    JUMPS_MAX = 2,      /* clocks that a program counter may owe when a block begins */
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
                uint32_t line;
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
    Room extent; /* of the instructions that it has to catch up with: see edges.h */
} Operation;

/* One instruction of a path, as the counters see it. */
typedef struct Step {
    const struct Step *before;
    uint32_t address;
    uint32_t slots;  /* that leave the instruction stack with it */
    uint32_t clocks; /* that are fixed */
    uint16_t stall;  /* of those, for the permutation unit if it permutes, else the ALU */
    uint8_t opcode;
    uint8_t need;
    bool held; /* its test held; for a call, the ring turned */
} Step;

/* A path as it comes to an instruction, and what the instruction needs on chip. Clocks and depths
 * count from where the block began. */
typedef struct Arrival {
    const struct Arrival *before;
    Room extent;
    int32_t clock; /* of the fixed clocks */
    int32_t istack_depth;
    uint32_t room; /* the most words that may be on chip, */
    uint8_t need;  /* and the least */
    int8_t depth;
    uint8_t number; /* of arrivals before it */
    uint8_t steps;  /* and of instructions */
    uint32_t address;
    uint32_t stalls;               /* that are fixed, for a program counter to come to it */
    const struct Arrival *notable; /* the latest, itself included, that an observer is told of */
} Arrival;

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
    uint32_t lines;        /* 0 until those are known */
    uint32_t outcomes[2];  /* how often the instruction here has failed, and held, of late */
} Block;

/* The end of a path; or, for an operation, the path up to its instruction. */
struct Exit {
    uint64_t count; /* of times taken, since the counters were last brought up to date */
    int64_t cycles; /* that are fixed */
    Room moved;
    int32_t change; /* in the depth of the data stack, in bytes */
    int32_t istack_change;
    union {
        Block *target;  /* of a DO_GO */
        Exit *onward;   /* of a funcall's side exit: the exit if it can go ahead */
        uint64_t epoch; /* of a fetch: its routine is in the icache while this is the machine's */
    };
    uint8_t frame_count;
    uint8_t steps;
    uint8_t arrivals;
    uint8_t arrivals_done; /* by an earlier operation that always catches up */
    union {
        uint32_t operand;    /* of a funcall */
        uint32_t call_lines; /* of a fetch */
    };
    Block *frames[INLINE_DEPTH + 1]; /* what the path leaves pending, deepest first */

    /* Of the arrivals that are not done: */
    Room extent;
    Room issue;      /* for a fetch, the same without the routine that it brings */
    uint64_t serial; /* a name for them that is never used again, with its low 24 bits clear */
    int32_t highest_slot;
    int8_t highest_word;
    uint8_t word_reach;     /* a stack that has spilled this much cannot be filled to its bottom */
    uint8_t slot_reach;     /* UINT8_MAX if it may be */
    const Arrival *arrival; /* the last */

    Room end;         /* of the depths at which it leaves the stacks */
    const Step *last; /* NULL for an empty path */
    const Move *moves;
    uint32_t move_count;
    uint32_t fetch_stalls;
    uint32_t lines;
    uint32_t jump_stalls;
    uint32_t turns;
};

typedef struct {
    Block *block;
    Code waiting; /* these two only if `block` is the engine's `check` */
    uint32_t origin;
} Frame;

/* One allocation: the exits, then the operations, steps, arrivals and moves of a block. */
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
    uint64_t horizon; /* the machine's clock when they are spent */
    uint64_t reserve; /* clocks that the run has after that */
    int64_t slice;    /* clocks between reviews */
    bool out_of_time; /* the next block might run past the end of the run */

    /* In a block, these three are as they were at its start. */
    Word *top; /* just above the top word */
    int64_t istack_depth;
    Room room;          /* no more than lies between those and the edges */
    intptr_t ceiling;   /* the edge above the data stack */
    int64_t most_words; /* the depths beyond which a stack has a new peak, or is near its limit */
    int64_t most_slots;
    int64_t slot_capacity; /* on chip; with a program counter the slots cost nothing */
    int64_t mark;          /* see engine_note_mark */

    const Operation *doing; /* that is taking clocks; NULL between blocks */
    int32_t arrivals_done;  /* of the path in hand, as far as is known */
    uint32_t latency;       /* of the data cache */
    uint64_t uncounted;     /* the clocks before the counters were last zeroed */
    const Exit *last;       /* the latest exit, if the sequencer has not been told of it */
    int64_t released;       /* the budget when an anchor was last released */
    Frame *frame;           /* just above the top frame */
    uint32_t slots;         /* beneath the frames, and really in the instruction stack */

    Observer *observer;    /* that the blocks were translated for, or NULL */
    int64_t observed;      /* the budget, but for the clocks that it has yet to be given */
    uint64_t instructions; /* as it counts them, up to the block in hand */
    bool arrived;          /* it has been told of the instruction that the blocks stopped at */

    Block *blocks;       /* by address */
    Block *brief_blocks; /* after those, and likewise: short ones, for the last clocks of a run */
    Operation check_code;
    Room check_extent;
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
    uint32_t port_clocks[LINE_CODES + 1]; /* by a transaction's bytes, in fours */
    uint32_t icache_latency;
    uint32_t line_words; /* that the data stack spills at a time */
    uint32_t chunk;      /* see istack_chunk */
    bool has_pc;
    bool plain_cache;          /* the data cache has one way, and a write buffer */
    uint32_t shift;            /* words that the instruction stack moves in a clock */
    uint8_t divide_steps[128]; /* by 64 + the dividend's bits less the divisor's */
    bool copies;               /* rc=copy */
    bool eager;
    HeapState heap;
    uint64_t serial; /* of the latest exit to be made */
    KnownCrossing crossings[1 << KNOWN_CROSSING_BITS];
};

enum {
    CUT_HERE = 1,  /* no path runs through: it has had a breakpoint */
    CUT_PASSED = 2 /* some path does */
};

static inline bool block_is_brief(const FastEngine *engine, const Block *block) {
    return block >= engine->brief_blocks;
}

static inline uint32_t block_address(const FastEngine *engine, const Block *block) {
    return (uint32_t)(block -
                      (block_is_brief(engine, block) ? engine->brief_blocks : engine->blocks));
}

/* The clocks that have been charged since reset. */
HOT uint64_t engine_clock(const FastEngine *engine) {
    return engine->horizon - (uint64_t)engine->budget;
}

/* Moves clocks from the reserve to the budget, if there are as many. */
bool engine_borrow(FastEngine *engine, uint64_t clocks);

/* Whether an operation may take so many clocks more than its block has allowed for. */
HOT bool engine_affords(FastEngine *engine, uint64_t clocks) {
    uint64_t wanted = engine->dearest + clocks;
    return LIKELY(wanted <= (uint64_t)engine->budget) ||
           engine_borrow(engine, wanted - (uint64_t)engine->budget);
}

/* Makes the spills and fills of the path to `exit`, and of the instruction that it stands before.
 */
void edges_catch_up(FastEngine *engine, const Exit *exit);

HOT int32_t exit_arrivals_done(const FastEngine *engine, const Exit *exit) {
    return exit->arrivals_done > engine->arrivals_done ? exit->arrivals_done
                                                       : engine->arrivals_done;
}

/* Call before an operation takes any clock. */
HOT void engine_catch_up(FastEngine *engine, const Operation *operation) {
    engine->doing = operation;
    if (!LIKELY(room_fits(engine->room, operation->extent))) {
        edges_catch_up(engine, operation->exit);
    }
}

/* The clocks, beyond the first, that the instruction stack takes to move by so many words. */
HOT uint32_t shift_stalls(const FastEngine *engine, uint32_t words) {
    return LIKELY(words <= engine->shift) ? 0 : (words - 1) / engine->shift;
}

/* Charges an exit that has been caught up with, and returns the new top of the data stack. */
HOT Word *exit_take(FastEngine *engine, Exit *exit, Word *top) {
    if (exit->frame_count != 0) {
        Frame *frame = engine->frame;
        for (size_t i = 0; i < exit->frame_count; i++) {
            frame[i].block = exit->frames[i];
        }
        engine->frame += exit->frame_count;
    }
    exit->count++;
    engine->budget -= exit->cycles;
    engine->room += exit->moved;
    engine->istack_depth += exit->istack_change;
    engine->last = exit;
    return (Word *)(void *)((char *)top + exit->change);
}

/* Adds what the exits have counted to the machine's counters, and to the blocks' profiles. */
void profile_update_counters(FastEngine *engine);

/* Also works out the `heap` stalls, which are all the clocks that nothing else has counted. The
 * machine's clock must be up to date. */
void profile_finish_counters(FastEngine *engine);

/* Updates the counters, and then drops the blocks that have grown hot, to be translated anew. */
void profile_review(FastEngine *engine);

void profile_discard_blocks(FastEngine *engine);

/* The most clocks that an instruction which needs so many words can take to issue, and its own. */
uint64_t translate_worst_issue(const FastEngine *engine, uint32_t need);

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

/* Runs from the top frame. False if the next instruction is for the clock engine; true if the top
 * frame cannot be entered, or an anchor that is due cannot be released. */
bool run_blocks(FastEngine *engine);

/* The labels of the operations, by kind; NULL where the loop is a switch. */
const void *const *run_labels(void);

#endif
