/* The scheduler's model of the stack, shared by its files.
 *
 * Any permutation costs one clock, so the one thing to save is their number. The scheduler
 * therefore leaves each permutation open: it places one, and decides only later, as steps ask for
 * their operands, what that permutation must have brought to the top.
 *
 *   the pool: any order will do | bound, not yet drawn | fixed: made since the permutation | top
 *
 * A step takes its operands from `fixed` while there are any, and then draws from what lies below.
 * A draw past all that is bound may take any value, and binds it. When no move fits, a new
 * permutation is placed, and the whole stack is a pool again. */
#ifndef RONDO_TOOLS_COMPILER_LINEAR_SCHEDULE_H
#define RONDO_TOOLS_COMPILER_LINEAR_SCHEDULE_H

#include "tools/compiler/linear/operations.h"

/* A step that has yet to be placed. */
typedef struct {
    Step *step;      /* NULL for the end of a body, which takes the results */
    Values inputs;   /* in the order in which it needs them on the stack */
    uint32_t pushes; /* constants after those, which it pushes itself: they never need moving */
    Effect effect;
    bool done;
} Task;

typedef struct {
    Step *arrange;   /* the permutation; NULL where it is the order of the arguments */
    ValueList bound; /* from the top down */
} Opening;

typedef struct {
    ValueList fixed;
    Opening *opening; /* NULL if there is nothing below `fixed` */
    size_t drawn;     /* of its bound values */
} Stack;

/* One body being scheduled. */
typedef struct {
    Core *core;
    Stack *stack;
    uint64_t stamp; /* of the values that it may copy */
    Task *tasks;
    size_t task_count;
    size_t first;     /* the first task not done */
    ValueList dead;   /* values that nothing will use; one with no copies has been dropped */
    size_t undropped; /* how many have not */
    uint32_t whim;    /* see Body */
    bool traps;       /* it never returns, so need not drop what it can leave */
} Region;

typedef enum { MOVE_DROP, MOVE_DUP, MOVE_TASK, MOVE_COMMUTED_TASK } MoveKind;

typedef struct {
    MoveKind kind;
    Value *value;
    Task *task;
} Move;

enum { RUN_MAX = 40 };

/* Moves that need no permutation between them. */
typedef struct {
    Move moves[RUN_MAX];
    unsigned count;
} Run;

static inline bool value_is_dead(const Value *value) {
    return value->uses == 0 && value->looks == 0;
}

/* Such a task is left out of the search, where each look at it would cost as much as it is wide. */
static inline bool task_is_wide(const Task *task) {
    return task->inputs.count > WORDS_FOLLOWED_MAX;
}

/* The longest run that can be found from here by trying at most `budget` of them. It ends at a
 * choice. */
void find_run(Region *region, unsigned budget, Run *run);

/* Makes a move of such a run. */
void make_move(Region *region, Move move);

/* The part of that which concerns the counts of copies and uses, and not the stack. */
void count_move(Region *region, Move move);

/* An input that needs another copy before the task can run, or NULL. */
Value *task_lacks(const Task *task);

/* All of them, each as often as it must be copied. */
Values task_lacks_all(Core *core, const Task *task);

typedef struct {
    Body body;
    double cost; /* permutations for each entry, as far as one can guess */
    uint32_t *order;
} Plan;

/* Schedules the function for the order of arguments that it has or, given an empty `entry`, for
 * whichever suits it, which is then bound there. */
Plan make_plan(Core *core, const Function *function, Opening *entry);

#endif
