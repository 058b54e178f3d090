/* What profile.c gathers and profile_output.c writes. */
#ifndef RONDO_TOOLS_MEASURE_PROFILE_DATA_H
#define RONDO_TOOLS_MEASURE_PROFILE_DATA_H

#include "asm/base/map.h"
#include "tools/inspect/place.h"
#include "tools/measure/profile.h"

/* X(identifier, name, meaning) */
#define EVENTS(X)                                                                                  \
    X(CYCLES, "Cycles", "clocks")                                                                  \
    X(INSTRUCTIONS, "Instructions", "clocks that completed an instruction")                        \
    X(STALLS, "Stalls", "clocks that did not")                                                     \
    X(COUNT_UPDATES, "CountUpdates", "increments and decrements that left an object alive")        \
    X(ALLOCATIONS, "Allocations", "objects made")                                                  \
    X(DCACHE_MISSES, "DcacheMisses", "lines of cells read from memory")

typedef enum {
#define X(identifier, name, meaning) EVENT_##identifier,
    EVENTS(X)
#undef X
        EVENT_COUNT
} Event;

typedef struct {
    uint64_t of[EVENT_COUNT];
} Cost;

typedef struct {
    SourcePlace place; /* its name, its file and its first line */
    uint32_t number;
    uint32_t active; /* its calls that are open, */
    Cost opened_at;  /* and the total when the outermost began */
} Function;

/* All the calls of one function from one address. A call made while the callee is already open
 * adds to `count` alone, so that no clock is in a function's inclusive cost twice. */
typedef struct {
    const Function *caller; /* NULL for the start of the run */
    Function *callee;
    uint32_t site;
    uint64_t count;
    Cost cost;
} Arc;

/* A chain of calls in which no function comes twice. */
typedef struct Chain {
    struct Chain *parent;
    const Function *function;
    uint64_t cycles;
} Chain;

typedef struct {
    Arc *arc;
    Chain *chain;
    uint32_t base; /* the call is over when the instruction stack is no deeper than this */
    bool inlined;
} OpenCall;

struct Profile {
    Arena arena;
    const Image *image;
    bool with_stacks; /* if not, each chain is of one function */
    bool failed;

    /* By code address. */
    Function **function_at;
    uint32_t *header_of_entry; /* for a routine's first instruction, its header; else 0 */
    Cost *costs;

    LIST(Function *) functions;
    LIST(Arc *) arcs;
    LIST(Chain *) chains;
    Map arc_index;
    Map chain_index;
    Map step_index;
    Cost total;
    Cost seen; /* the machine's own figures, after the latest clock */

    OpenCall *calls; /* from malloc, since there may be millions */
    size_t call_count;
    size_t call_capacity;
    uint32_t address; /* of the instruction that the clocks are charged to */
    bool held;        /* the measured region is over */
};

#endif
