/* The addresses at which the engines are asked to pause. A pause is only a chance to look: whether
 * the debugger stops there is decided from the machine's state. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_MARKS_H
#define RONDO_TOOLS_DEBUGGER_CORE_MARKS_H

#include "sim/machine.h"

enum {
    MARK_INPUT = 1,
    MARK_BREAKPOINT = 2,
    MARK_GOAL = 4,
    MARK_UNWIND = 8,
    MARK_RETURN = 16 /* no address, but a depth of the instruction stack: Goal.above */
};

typedef struct {
    uint8_t *kinds;      /* for each code word */
    uint32_t *addresses; /* those that have a mark other than MARK_BREAKPOINT */
    size_t count;
    uint32_t *breakpoints; /* for each code word, how many stand there */
    size_t breakpoint_count;
    unsigned armed; /* the kinds that the machine pauses for */
    bool stale;
} Marks;

/* Marks every read of a device and every `unwind`. The caller owes marks_free even on failure. */
bool marks_create(Marks *marks, const Image *image);
void marks_free(Marks *marks);

/* For any kind but MARK_BREAKPOINT. Address 0 is ignored. */
void marks_add(Marks *marks, unsigned kind, uint32_t address);
void marks_clear(Marks *marks, unsigned kind);

/* One breakpoint more or less. They are counted apart, so that a motion need not go through them.
 */
void marks_count_breakpoint(Marks *marks, Machine *machine, uint32_t address, bool more);

/* Sets the machine's breakpoints to the marks of these kinds. */
void marks_arm(Marks *marks, Machine *machine, unsigned kinds);

#endif
