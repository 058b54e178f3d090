/* What the two halves of the translator share: translate.c follows the paths and makes their
 * exits; select.c chooses the operations for one instruction. */
#ifndef RONDO_SIM_FAST_TRANSLATOR_H
#define RONDO_SIM_FAST_TRANSLATOR_H

#include "sim/fast/stack_model.h"

enum {
    BLOCK_MAX_STEPS = 128,
    /* Every path may run one step past the limit, and a step makes at most one more path. */
    STEPS_ROOM = 2 * BLOCK_MAX_STEPS + 2,
    EXITS_ROOM = 3 * STEPS_ROOM,
    OPERATIONS_ROOM = 16 * STEPS_ROOM,
    NAMES_ROOM = 8 * STEPS_ROOM,
    NO_HINT = INT16_MAX
};

/* A path from the start of the block to the instruction at `address`. */
typedef struct {
    StackModel stack;
    const Step *last;
    uint32_t address;
    uint32_t steps;
    int32_t consumed;
    int32_t window;
    int32_t low;
    int32_t high;
    int64_t cycles;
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
    Exit exits[EXITS_ROOM];
    int16_t hints[NAMES_ROOM]; /* for each result, the slot where an exit will want it */
    uint32_t operation_count;
    uint32_t step_count;
    uint32_t exit_count;
    uint32_t move_count;
    uint32_t name_count;
    int32_t floor;
    uint64_t worst;
    Move moves[EXITS_ROOM * 2 * MODEL_REACH];
};

Operation *translator_emit(Translator *translator, OperationKind kind);

/* The side exit before the instruction in hand. Ask before the stack model changes. */
Exit *translator_side(Translator *translator, const Path *path, Selection *selection);

/* Emits an instruction that is no call, choice or test. False if it has no operations. */
bool select_operations(Translator *translator, Path *path, Selection *selection);

typedef enum { TEST_NONE, TEST_BRANCHES, TEST_FAILS, TEST_HOLDS } TestKind;

/* Emits the branch of a test or a choice, unless its outcome is known already. */
TestKind select_test(Translator *translator, Path *path, Selection *selection);

/* Finishes it, on the side of the branch where it has held or failed. Returns the instruction's
 * truth; for a choice, whether the condition was nil. */
bool select_outcome(Translator *translator, Path *path, Selection *selection, bool held);

/* The slot of the word at `place`; a constant is first stored in one. */
int16_t select_slot(Translator *translator, Path *path, uint32_t place);

/* Emits an operation with its side exit, and the top `count` words, deepest first, as a, b, c. */
Operation *select_operation(Translator *translator, Path *path, Selection *selection,
                            OperationKind kind, uint32_t count);

/* Emits the release of a value that may be a normal pointer. */
void select_kill(Translator *translator, Path *path, Selection *selection, uint32_t place);

#endif
