/* What profile.c gathers and profile_output.c writes. */
#ifndef RONDO_TOOLS_MEASURE_PROFILE_DATA_H
#define RONDO_TOOLS_MEASURE_PROFILE_DATA_H

#include "asm/base/map.h"
#include "sim/observer.h"
#include "tools/inspect/place.h"
#include "tools/measure/profile.h"

typedef struct {
    SourcePlace place; /* its name, its file and its first line */
    uint32_t number;
    uint32_t active; /* its calls that are open, */
    Cost opened_at;  /* and the reading when the outermost began */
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
    Function *callee;
    uint32_t base; /* the call is over when the instruction stack is no deeper than this */
    bool inlined;
} OpenCall;

/* Pointers and a wide number, so that a key has no padding. */
typedef struct {
    const void *from;
    Function *callee;
    uintptr_t site;
} CallKey;

/* What follows from a call, at one site, at the end of one chain. */
typedef struct {
    CallKey key;
    Arc *arc;
    Chain *chain;
} Link;

enum { RECENT_LINKS = 2048 };

struct Profile {
    Observer observer; /* first, so that it leads back here */
    Machine *machine;
    Arena arena;
    const Image *image;
    bool with_stacks; /* if not, each chain is of one function */
    bool failed;

    /* By code address. */
    Function **function_at;
    uint32_t *header_of_entry; /* for a routine's first instruction, its header; else 0 */
    Cost *costs;
    Cost *ignored; /* takes the place of `costs` once the measured region is over */

    LIST(Function *) functions;
    LIST(Arc *) arcs;
    LIST(Chain *) chains;
    Map arc_index;
    Map chain_index;
    Map link_index;
    Link recent_links[RECENT_LINKS];

    const Cost *reading; /* of the machine: what the observer has seen, or `last` */
    Cost first;          /* the reading when the profile or its region began */
    Cost last;           /* and when the region ended */
    Cost total;          /* once it is finished */
    uint64_t chained;    /* the cycles of the reading that chains have been given */

    OpenCall *calls; /* from malloc, since there may be millions */
    size_t call_count;
    size_t call_capacity;
    bool held; /* the measured region is over */
};

#endif
