/* Every register of the machine, unit by unit. There are no pointers here, so a copy of this and
 * of the memories (see `machine_memories`) is the whole machine, even in mid-instruction.
 * Each unit's header explains its registers. */
#ifndef RONDO_SIM_STATE_H
#define RONDO_SIM_STATE_H

#include "isa/cell.h"
#include "isa/traps.h"
#include "sim/counters.h"

typedef enum { MACHINE_RUNNING, MACHINE_HALTED, MACHINE_TRAPPED } MachineStatus;

typedef enum {
    PHASE_BOUNDARY, /* between instructions: the only phase in which engines change over */
    PHASE_UNANCHOR, /* an anchor's scope has ended */
    PHASE_ISSUE,    /* bringing the instruction and its operands on chip */
    PHASE_EXECUTE,
    PHASE_SETTLE, /* paying the increments and decrements that the instruction owes */
    PHASE_FETCH,  /* shifting a routine in, or turning the ring */
    PHASE_SHIFT,  /* before that, shifting out more than one clock can */
    PHASE_ASSIST, /* before settling, reading the address of the routine that takes over */
    PHASE_RESET   /* before the call of `main` */
} Phase;

/* Whether the instruction that the sequencer works on is still whole on the instruction stack. */
static inline bool phase_has_instruction(uint32_t phase) {
    return phase == PHASE_ISSUE || phase == PHASE_EXECUTE || phase == PHASE_SETTLE ||
           phase == PHASE_ASSIST;
}

typedef struct {
    uint64_t operand;
    uint32_t opcode;
    uint32_t origin;    /* of the instruction in hand or, at a boundary, the one before */
    uint32_t phase;     /* a Phase */
    uint32_t step;      /* how far the instruction's own state machine has come */
    uint32_t index;     /* its loop counter */
    uint32_t distance;  /* slots to shift out after the instruction: an arm that is not taken */
    uint32_t callee;    /* the routine to shift in afterwards, or 0 */
    uint32_t waiting;   /* the instruction word to leave behind it, or 0 */
    uint32_t arguments; /* of the latest funcall */
    uint32_t stall;     /* what the latest clock was charged to: a Stall */
} Sequencer;

typedef struct {
    uint32_t depth;
    uint32_t spilled; /* the words below this index are in memory, the rest on chip */
} DataStack;

typedef struct {
    uint32_t depth;
    uint32_t spilled;
    uint32_t ring_routine; /* the routine that still lies whole above `ring_base`, or 0 */
    uint32_t ring_base;
    uint32_t fetch_next; /* the next code word to shift in, */
    uint32_t fetch_end;  /* the one after the last, */
    uint32_t fetch_line; /* and 1 + the line in the line buffer, or 0 */
    uint32_t turning;    /* words that the ring has yet to turn */
} InstructionStack;

/* Only with control=pc. */
typedef struct {
    uint32_t returns; /* return addresses pending */
    uint32_t spilled;
    uint32_t line;  /* 1 + the line in the line buffer, or 0 */
    uint32_t jumps; /* clocks owed for a return or a jump */
} ProgramCounter;

typedef struct {
    uint64_t sources;  /* what is left of a general permutation */
    uint32_t reach;    /* words not yet in place; 0 when idle */
    uint32_t middle;   /* for a roll, the index where the words that are to sink begin, */
    uint32_t next;     /* and of the one that sinks next */
    uint32_t lines[2]; /* 1 + the off-chip line, or word, held in each of two buffers, or 0 */
    uint32_t written;  /* 1 while the buffers' words wait to be written back */
} PermutationUnit;

enum { ALU_LATCHES = 16 };

typedef struct {
    Word latches[ALU_LATCHES]; /* the operands, then the results, of a parallel instruction */
    uint32_t latched;
    uint32_t elapsed; /* clocks that a slow operation has run */
    uint32_t outcome; /* of a parallel instruction: a Trap, or ALU_ASSIST */
    uint32_t unused;
} Alu;

typedef struct {
    Word escrow;
    uint32_t mark;     /* the scope ends when the instruction stack is no deeper than this */
    uint32_t floor;    /* the scope's results are the data stack's words from this index up */
    uint32_t siblings; /* anchors with this same mark, this one included */
    uint32_t unused;
} Anchor;

typedef struct {
    uint32_t level; /* anchors standing; the one at level L is anchors[L - 1] */
    uint32_t scan;  /* the next result to look at while one is released */
    uint32_t owed; /* bit P: the word at place P is to be made normal before the next instruction */
    uint32_t unused;
} TagUnit;

enum { RELEASE_QUEUE_SIZE = 8 };

typedef struct {
    Word owed[2];                   /* pointers that the instruction has killed */
    Word queue[RELEASE_QUEUE_SIZE]; /* pointers being released: a reused cell's children */
    uint64_t identities;            /* conses made under rc=copy */
    uint64_t elapsed;               /* clocks of the operation in hand */
    uint32_t owed_count;
    uint32_t queue_count;
    uint32_t draining; /* 1 until the operation in hand has released all that it must */
    uint32_t free_list;
    uint32_t garbage_stack;
    uint32_t frontier;  /* cells from here up are unused, but for those that locators have taken: */
    uint32_t far_count; /* this many, */
    uint32_t far_peak;  /* and at most this many so far */
    uint32_t far_lowest; /* the lowest that there has ever been, or 0 */
    uint32_t unused;
} Allocator;

/* A locator on its way out of the chain of its home cell. */
typedef struct {
    uint32_t locator; /* 0 when idle */
    uint32_t successor;
    uint32_t at;      /* the cell to look at next */
    uint32_t at_home; /* 1 while that is the home cell, whose link is in its header */
} Unlinker;

typedef struct {
    Cell latch;  /* the new cell whose children are being copied or counted */
    Cell source; /* the cell being copied */
    Word wanted; /* the pointer to it */
    Word result;
    uint32_t step;    /* 0 when idle */
    uint32_t current; /* where `latch` belongs */
    uint32_t child;
    uint32_t pending; /* new cells not yet visited, linked through their counts */
} Copier;

typedef struct {
    Word vector;           /* the vector in hand */
    Word leaf[CELL_WORDS]; /* elements on their way to the stack, or one on its way to a leaf */
    uint32_t length;
    uint32_t owned; /* 1 if it is being taken apart and was unshared */
    uint32_t node;  /* the cell that the walk has come to, */
    uint32_t first; /* the first element under it, */
    uint32_t level; /* and its height in the tree: 0 at a leaf */
    uint32_t grown; /* a new cell not yet linked into `node`, or 0 */
} VectorUnit;

typedef struct {
    uint32_t owner; /* the identity of the table in hand */
    uint32_t hash;
    uint32_t locator;
    uint32_t entry;
    uint32_t older;
    uint32_t newer;
    uint32_t chain;
    uint32_t home;
} LocatorUnit;

typedef struct {
    uint64_t free_at;   /* the first clock after the write buffer's latest transaction */
    uint32_t remaining; /* clocks left of the wait in hand; they go to `sequencer.stall` */
    uint32_t unused;
} MemoryPort;

typedef struct {
    uint32_t used;   /* the cell that this clock's one access has reached, or 0 */
    uint32_t waited; /* clocks that the access in hand has spent on its answer and on a miss */
} DataCache;

typedef struct {
    uint32_t waited; /* clocks since the address of the line that is sought */
} InstructionCache;

typedef struct {
    uint32_t remaining; /* clocks until its result; the machine waits */
} Mixer;

typedef struct {
    uint32_t cause;  /* a Trap */
    uint32_t origin; /* the address of the instruction */
    int64_t wanted;  /* for a count or an index: what was needed, or the length */
    int64_t found;
} TrapRecord;

typedef struct {
    uint64_t clock;  /* since reset; unlike the counters, a measured region never changes it */
    uint32_t status; /* a MachineStatus */
    uint32_t held;   /* 1 once a measured region has ended: `region` is then the run's figures */
    Sequencer sequencer;
    DataStack dstack;
    InstructionStack istack;
    ProgramCounter pc;
    MemoryPort port;
    DataCache dcache;
    InstructionCache icache;
    Mixer mixer;
    TagUnit tags;
    Allocator allocator;
    PermutationUnit permutation;
    Alu alu;
    Copier copier;
    VectorUnit vectors;
    LocatorUnit locators;
    Unlinker unlinker;
    uint64_t tables; /* made so far; the latest one's identity */
    TrapRecord trap;
    Counters counters;
    Counters region;
} MachineState;

#endif
