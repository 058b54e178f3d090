/* The breakpoints and watchpoints of a debugger, kept so that one is found by its number, its
 * address or its cycle without a look at the others. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_TRIGGERS_H
#define RONDO_TOOLS_DEBUGGER_CORE_TRIGGERS_H

#include "tools/debugger/core/breakpoints.h"
#include "tools/debugger/core/expression.h"

typedef struct Trigger Trigger;

/* A trigger's place in a ring. A ring is known by its oldest link, or is NULL. */
typedef struct Link {
    struct Link *next;
    struct Link *previous;
    Trigger *trigger;
} Link;

/* NULL after the newest. */
static inline const Link *ring_next(const Link *ring, const Link *link) {
    return link->next == ring ? NULL : link->next;
}

struct Trigger {
    Breakpoint shown; /* first, so that a Breakpoint is its Trigger */
    Expression *condition;
    char *name;       /* of a function or a counter, as it was given */
    uint64_t subject; /* a cycle, a Trap, a cell or a figure */
    uint64_t seen;    /* by a watchpoint, when it last looked */
    Link among_all;
    Link among_polled;
    Link *at_addresses;  /* one for each of shown.addresses */
    Trigger *next_spent; /* among the temporary ones that a stop has used up */
};

/* Zeroed, it is empty. */
typedef struct {
    Link *all;
    Link *polled;       /* watchpoints, and breakpoints on traps */
    Link **at_address;  /* a ring for each code word; NULL until one is needed */
    Trigger **at_cycle; /* by rising cycle */
    size_t cycle_count;
    size_t cycle_capacity;
    Trigger **by_number; /* NULL where there is none */
    size_t number_capacity;
    unsigned numbered; /* the highest number so far */
    size_t enabled_count;
    bool watches_cell;
    bool watches_counter;
    uint64_t leap; /* the cycles of the latest, or 0: see leaps.h */
} Triggers;

/* Takes a trigger whose number is above all the others'. Returns false, and leaves it the caller's,
 * if the host is out of memory. */
bool triggers_add(Triggers *triggers, Trigger *trigger, const Image *image);

/* Gives it back to the caller. */
void triggers_remove(Triggers *triggers, Trigger *trigger);

void trigger_free(Trigger *trigger);
void triggers_free(Triggers *triggers);

/* How many of `at_cycle` are at or before that cycle. */
size_t triggers_through_cycle(const Triggers *triggers, uint64_t cycle);

static inline const Link *triggers_at(const Triggers *triggers, uint32_t address) {
    return triggers->at_address ? triggers->at_address[address] : NULL;
}

#endif
