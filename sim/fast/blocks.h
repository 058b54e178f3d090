/* The fast engine's data: translated blocks, and its registers while it runs them. */
#ifndef RONDO_SIM_FAST_BLOCKS_H
#define RONDO_SIM_FAST_BLOCKS_H

#include "sim/fast/engine.h"
#include "sim/unit.h"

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
#define OPERATIONS(X)                                                                              \
    /* Exits. */                                                                                   \
    X(SIDE)                                                                                        \
    X(JUMP)                                                                                        \
    X(RETURN)                                                                                      \
    X(CALL)                                                                                        \
    X(TAIL_CALL)                                                                                   \
    X(LOOP)                                                                                        \
    X(FUNCALL)                                                                                     \
    X(CHECK)                                                                                       \
    X(EMPTY)                                                                                       \
    /* Putting the stack in order before an exit. */                                               \
    X(SET)                                                                                         \
    X(MOVE_1)                                                                                      \
    X(MOVE_2)                                                                                      \
    X(MOVE_3)                                                                                      \
    X(MOVE_4)                                                                                      \
    X(MOVE_5)                                                                                      \
    X(MOVE_6)                                                                                      \
    X(MOVE_8)                                                                                      \
    X(MOVE_ALL)                                                                                    \
    /* Every test is a branch: it goes `jump` operations on if it holds. */                        \
    X(IS)                                                                                          \
    X(HAS_TAG)                                                                                     \
    X(HAS_TYPES)                                                                                   \
    X(SAME)                                                                                        \
    X(LESS)                                                                                        \
    X(EQUAL)                                                                                       \
    X(LESS_THAN)                                                                                   \
    X(GREATER_THAN)                                                                                \
    X(EQUAL_TO)                                                                                    \
    X(EVEN)                                                                                        \
    X(HEADER_TEST)                                                                                 \
    /* Numbers. */                                                                                 \
    X(ADD)                                                                                         \
    X(ADD_CONSTANT)                                                                                \
    X(SUBTRACT)                                                                                    \
    X(MULTIPLY)                                                                                    \
    X(DIVIDE)                                                                                      \
    X(SHIFT_RIGHT)                                                                                 \
    X(COMPUTE)                                                                                     \
    X(RETAG)                                                                                       \
    X(TYPE)                                                                                        \
    X(HASH)                                                                                        \
    /* The heap. */                                                                                \
    X(SHARE)                                                                                       \
    X(KILL)                                                                                        \
    X(NORMALIZE)                                                                                   \
    X(ANCHOR)                                                                                      \
    X(CONS)                                                                                        \
    X(SPLIT)                                                                                       \
    X(HALF)                                                                                        \
    X(READ_GLOBAL)                                                                                 \
    X(WRITE_GLOBAL)                                                                                \
    X(GATHER)                                                                                      \
    X(LENGTH)                                                                                      \
    X(READ_ELEMENT)                                                                                \
    X(WRITE_ELEMENT)

typedef enum {
#define X(name) DO_##name,
    OPERATIONS(X)
#undef X
} OperationKind;

enum { MOVES_MAX = 8, PATH_MAX_STEPS = 48, MODEL_REACH = 96, FRAMES_MAX = 1 << 17 };

typedef struct Exit Exit;

typedef struct {
    uint8_t kind;
    uint8_t mode; /* by kind: an Opcode, SPLIT_ bits or a count */
    int16_t a;
    int16_t b;
    int16_t c;
    int16_t d;
    int16_t e;
    int32_t jump;
    union {
        struct {
            union {
                Word constant;
                struct {
                    int32_t floor; /* an anchor's, from the block's data stack depth */
                    int32_t mark;  /* and from its instruction stack depth */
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
    uint32_t address;
    uint32_t slots; /* that leave the instruction stack with it */
    uint16_t stall; /* its fixed stall: for the permutation unit if it permutes, else the ALU */
    uint8_t opcode;
    uint8_t need;
    uint8_t growth;
    int8_t change; /* in the depth of the data stack */
    bool jumps;    /* over a `skip` */
} Step;

typedef struct {
    Word constant;
    int16_t to;
    int16_t from;
    bool is_constant;
} Move;

/* The block that starts at an address. All zero until it is translated. */
typedef struct {
    const Operation *code;
    uint64_t cost;      /* 1 + the most clocks that a path can take; 0 bars the way in */
    intptr_t floor;     /* the lowest top of stack at which no path underflows */
    uint64_t open_cost; /* `cost`, but for a breakpoint */
    /* For the first block of a routine: */
    uint64_t epoch;        /* the routine is in the icache while this is the machine's epoch */
    uint32_t fetch_stalls; /* on a hit */
    uint32_t lines;
} Block;

struct Exit {
    uint64_t count; /* of times taken, since the counters were last brought up to date */
    int64_t cycles; /* that are fixed */
    int32_t change; /* these three are in bytes of data stack, from where the block began */
    int32_t low;
    int32_t high;
    int32_t consumed; /* slots shifted out */
    int32_t window;   /* slots that must be on chip */
    uint32_t routine; /* that is called, */
    uint32_t length;  /* its length, */
    uint32_t operand; /* or the funcall's operand */
    Block *target;
    Block *resume;    /* the rest of this routine, or NULL */
    uint64_t fetches; /* calls that hit the icache */
    uint64_t turns;   /* of the ring */
    Exit *side;       /* for a funcall that cannot go ahead */
    const Step *last; /* NULL for an empty path */
    const Move *moves;
    uint32_t move_count;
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
    size_t exit_count;
    Exit exits[];
} Translated;

typedef struct Translator Translator;

struct FastEngine {
    Machine *machine;
    int64_t budget; /* clocks left; never negative */

    /* An exit that stays within these has no spill, fill, new peak or anchor to think of. */
    intptr_t floor;
    intptr_t ceiling;
    int64_t istack_floor;
    int64_t istack_ceiling;
    int64_t mark;

    const Exit *last; /* the latest exit, if the sequencer has not been told of it */
    Word *top;        /* just above the top word */
    int64_t istack_depth;
    Frame *frame;   /* just above the top frame */
    uint32_t slots; /* beneath the frames, and really in the instruction stack */

    Block *blocks; /* by address */
    Block check;   /* stands for a waiting check */
    Block bottom;  /* stands for the slots beneath the frames */
    Frame *frames;
    Translated *translated;
    Translator *translator;
    uint32_t *scope_ends; /* for each address, where the innermost scope around it ends, or 0 */
    uint8_t *cuts;        /* CUT_ bits for each address */
    uint32_t longest_routine;
    uint32_t line_clocks;
    bool copies; /* rc=copy */
    bool eager;
};

enum {
    CUT_HERE = 1,  /* no path runs through: it has had a breakpoint */
    CUT_PASSED = 2 /* some path does */
};

static inline uint32_t block_address(const FastEngine *engine, const Block *block) {
    return (uint32_t)(block - engine->blocks);
}

/* Whether an exit's path, begun at these depths, has kept clear of the edges of both stacks. */
HOT bool exit_is_clear(const FastEngine *engine, const Exit *exit, const Word *top,
                       int64_t istack_depth) {
    return LIKELY((intptr_t)top + exit->low >= engine->floor &&
                  (intptr_t)top + exit->high <= engine->ceiling &&
                  istack_depth - exit->window >= engine->istack_floor);
}

/* Pushes what a call leaves pending, and returns the new top. */
HOT Frame *push_frames(FastEngine *engine, Frame *frame, const Exit *exit, Code waiting) {
    if (exit->resume != NULL) {
        (frame++)->block = exit->resume;
    }
    if (waiting != 0) {
        *frame++ = (Frame){&engine->check, waiting, exit->last->address};
    }
    return frame;
}

/* Leaves `block->code` NULL if the host is out of memory. */
void translate_block(FastEngine *engine, Block *block);

/* Fills in `scope_ends` and `longest_routine`. */
bool translate_survey(FastEngine *engine);

/* Runs from the top frame. Gives an exit that needs care, with nothing of it yet charged; or NULL
 * if it cannot enter the top frame, or cannot release an anchor that is due. */
Exit *run_blocks(FastEngine *engine);

/* Does an exit's moves, all at once. */
void run_moves(const Exit *exit, Word *top);

/* Charges and takes an exit, through the real stack units. */
void careful_exit(FastEngine *engine, Exit *exit);

/* Sets the floors and ceilings from the machine. False if a stack is too near its limit. */
bool careful_limits(FastEngine *engine);

/* Tells the sequencer what the latest instruction was. */
void careful_note_last(FastEngine *engine);

#endif
