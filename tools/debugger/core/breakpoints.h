/* Breakpoints and watchpoints. They stop motions in both directions, at the same cycles. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_BREAKPOINTS_H
#define RONDO_TOOLS_DEBUGGER_CORE_BREAKPOINTS_H

#include "tools/debugger/core/debugger.h"

typedef enum {
    BREAK_FUNCTION, /* `name`: each entry, inlined or not, and each turn of its loop */
    BREAK_LINE,     /* `file` and `number`; a line with no code stands for the next that has some */
    BREAK_ADDRESS,  /* `number` */
    BREAK_CYCLE,    /* `number` */
    BREAK_TRAP,     /* `number` is a Trap, or TRAP_NONE for any */
    WATCH_CELL,     /* `number`: its count changes, or it is freed or reused */
    WATCH_COUNTER   /* `name` is the key of a figure */
} BreakKind;

typedef struct {
    BreakKind kind;
    const char *name;
    uint32_t file; /* an index into Image.files */
    uint64_t number;
} BreakTarget;

enum { BREAKPOINT_TEXT_SIZE = 160 };

typedef struct {
    unsigned number; /* from 1; never reused */
    BreakKind kind;
    char what[BREAKPOINT_TEXT_SIZE]; /* "fact at fact.lisp:3", "cell 12" */
    uint32_t file;                   /* with `line`, where to mark it in the source */
    uint32_t line;                   /* 0 for nowhere */
    uint32_t *addresses;
    size_t address_count;
    char *condition; /* or NULL */
    uint64_t hits;
    bool enabled;

    /* The front end may change these between motions. */
    uint64_t ignore; /* hits still to be passed, in whichever direction */
    bool temporary;
} Breakpoint;

/* A Breakpoint lasts until it is deleted. Returns NULL with the reason in `why`. */
Breakpoint *breakpoint_add(Debugger *debugger, BreakTarget target, char *why, size_t why_size);
void breakpoint_delete(Debugger *debugger, Breakpoint *breakpoint);
void breakpoint_enable(Debugger *debugger, Breakpoint *breakpoint, bool enabled);

/* The first address at which such a breakpoint would stop. */
bool breakpoint_locate(Debugger *debugger, BreakTarget target, uint32_t *address, char *why,
                       size_t why_size);

/* See expression.h for the language; NULL removes the condition. A failure changes nothing. */
bool breakpoint_set_condition(Debugger *debugger, Breakpoint *breakpoint, const char *condition,
                              char *why, size_t why_size);

/* By rising number: the first after NULL, and NULL after the last. */
Breakpoint *breakpoint_after(const Debugger *debugger, const Breakpoint *breakpoint);
unsigned breakpoint_highest_number(const Debugger *debugger); /* of any that there has been */

/* NULL if there is none. */
Breakpoint *breakpoint_numbered(const Debugger *debugger, uint64_t number);
Breakpoint *breakpoint_on_line(const Debugger *debugger, uint32_t file, uint32_t line);
Breakpoint *breakpoint_on_address(const Debugger *debugger, uint32_t address);

#endif
