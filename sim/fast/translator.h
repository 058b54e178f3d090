/* What the parts of the translator share: translate.c follows the paths, the select
 * files choose the operations for one instruction, and emit.c makes exits and blocks. */
#ifndef RONDO_SIM_FAST_TRANSLATOR_H
#define RONDO_SIM_FAST_TRANSLATOR_H

#include "sim/fast/stack_model.h"
#include "sim/units/data_stack.h"

enum {
    BLOCK_MAX_STEPS = 640,
    /* When a block is full, each path still open takes one more step and ends. A step may end a
     * scope for each pending call. */
    STEPS_ROOM = BLOCK_MAX_STEPS + 2 * PATH_MAX_STEPS,
    ARRIVALS_ROOM = 4 * STEPS_ROOM,
    EXITS_ROOM = STEPS_ROOM * (2 * INLINE_DEPTH + 12),
    OPERATIONS_ROOM = STEPS_ROOM * (13 * INLINE_DEPTH + 48),
    MOVES_ROOM = 1 << 16,
    NAMES_ROOM = 8 * STEPS_ROOM,
    ROOMY_CAPACITY = 64, /* see worst_dstack_clocks */
    SMALL_NEED = 16,
    NO_HINT = INT8_MAX
};

/* A call that a path has followed. */
typedef struct {
    uint32_t resume;
    bool ends_scope; /* an anchor may be due when it returns */
} Pending;

/* What an instruction leaves for a program counter to do: see fetch_transfer. */
typedef struct {
    int8_t returns;
    bool jumps;
} Owed;

/* A path from the start of the block to the instruction at `address`. */
typedef struct {
    StackModel stack;
    Exit sums; /* its exit, as far as it has come */
    Pending pending[INLINE_DEPTH + 1];
    uint32_t pending_count;
    uint32_t address;
    uint32_t steps;
    Extent extent;         /* of the arrivals that no operation is sure to have caught up with */
    uint32_t ring_routine; /* of the latest call, or 0 if the path has made none */
    int32_t ring_base;
    uint32_t line; /* 1 + the line that a program counter holds, or 0 if that is not known */
    Owed owed;
    float likelihood;
    uint64_t worst; /* the most clocks that it can take */
} Path;

/* An instruction on its way to becoming operations. */
typedef struct {
    Instruction instruction;
    uint32_t stall;    /* that is fixed */
    uint32_t accesses; /* the most cells that its operations reach */
    Exit *side;        /* where they go if they cannot finish; made when first wanted */
    Operation *branch; /* for a test, the operation that jumps if it holds */
    bool negated;      /* the instruction's truth is the opposite */
} Selection;

struct Translator {
    FastEngine *engine;
    Operation operations[OPERATIONS_ROOM];
    Step steps[STEPS_ROOM];
    Arrival arrivals[ARRIVALS_ROOM];
    Exit exits[EXITS_ROOM];
    int8_t hints[NAMES_ROOM]; /* for each result, the slot where an exit will want it */
    float hint_weights[NAMES_ROOM];
    uint32_t operation_count;
    uint32_t step_count;
    uint32_t arrival_count;
    uint32_t exit_count;
    uint32_t move_count;
    uint32_t name_count;
    bool hot; /* the block has run often, so likely paths are followed through their calls */
    int32_t floor;
    int32_t highest_floor; /* that the block may have */
    uint64_t worst;
    uint64_t worst_wanted; /* a path ends once it may take this long */
    bool full;             /* there was no room for an exit's moves */
    Move moves[MOVES_ROOM];
};

Operation *translator_emit(Translator *translator, OperationKind kind);

/* The path comes to the instruction at its address, which makes this demand of the data stack. */
void translator_arrive(Translator *translator, Path *path, Demand demand);

/* An operation that always catches up has been emitted. */
void translator_caught_up(Path *path);

/* Emits such an operation, which never leaves by a side exit. */
Operation *translator_checkpoint(Translator *translator, Path *path, OperationKind kind);

/* What the next operation to catch up will test. */
Room translator_extent(const Path *path);

/* The path must also have room for the instruction stack to reach these two depths. */
void translator_reach(Path *path, int32_t lowest, int32_t highest);

/* For a program counter: the instruction just passed leaves this to be done. */
void translator_owe(Translator *translator, Path *path, Owed owed);

/* Emits what is owed, since the path ends. */
void translator_pay(Translator *translator, Path *path);

/* An exit that has only the path's sums. */
Exit *translator_mark_path(Translator *translator, const Path *path);

/* The side exit before the instruction in hand. Ask before the stack model changes. */
Exit *translator_side(Translator *translator, const Path *path, Selection *selection);

/* Emits the moves that put every word in its own slot. */
void translator_settle(Translator *translator, Path *path);

/* Ends the path with an exit of that kind. */
Exit *translator_exit(Translator *translator, Path *path, OperationKind kind);

/* Makes a branch jump to the next operation to be emitted. */
void translator_land(Translator *translator, Operation *branch);

/* Copies the block out of the translator. Leaves it without code if the host is out of memory. */
void translator_keep(const Translator *from, Block *block);

/* Emits an instruction that is no call, choice or test. False if it has no operations. */
bool select_operations(Translator *translator, Path *path, Selection *selection);

typedef enum { TEST_NONE, TEST_BRANCHES, TEST_FAILS, TEST_HOLDS } TestKind;

/* Emits the branch of a test or a choice, unless its outcome is known already. */
TestKind select_test(Translator *translator, Path *path, Selection *selection);

/* Finishes it, on the side of the branch where it has held or failed. Returns the instruction's
 * truth; for a choice, whether the condition was nil. */
bool select_outcome(Translator *translator, Path *path, Selection *selection, bool held);

/* The slot of the word at `place`; a constant is first stored in one. */
int8_t select_slot(Translator *translator, Path *path, uint32_t place);

/* Emits an operation with its side exit, and the top `count` words, deepest first, as a, b, c. */
Operation *select_operation(Translator *translator, Path *path, Selection *selection,
                            OperationKind kind, uint32_t count);

/* The same, for an operation that replaces its operands by one result, in d. */
Operation *select_replace(Translator *translator, Path *path, Selection *selection,
                          OperationKind kind, uint32_t count, bool uncounted);

/* Pushes a new value and gives its slot: where an exit will want it, else the one `vacated`. */
int8_t select_result(Translator *translator, Path *path, int vacated, bool uncounted);

void select_arithmetic(Translator *translator, Path *path, Selection *selection);

/* Emits the release of a value that may be a normal pointer. */
void select_kill(Translator *translator, Path *path, Selection *selection, uint32_t place);

#endif
