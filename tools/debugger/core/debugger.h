/* The debugger's core: a machine that can be moved to any cycle, either way. It has no user
 * interface. Nothing here changes what the program does or how many cycles it takes.
 *
 * A cycle is a value of the machine's clock: at cycle N, N clocks have been run.
 *
 *   debugger_start(debugger, MOTION_NEXT, FORWARD, 1);
 *   while (!debugger_advance(debugger, DEBUGGER_SLICE)) { draw, or poll for Ctrl-C }
 *   look at debugger_event(debugger) and debugger_machine(debugger)
 *
 * See also breakpoints.h, explain.h, library.h, replay.h, resume.h and tools/inspect/frames.h. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_DEBUGGER_H
#define RONDO_TOOLS_DEBUGGER_CORE_DEBUGGER_H

#include "sim/machine.h"

typedef struct Debugger Debugger;

/* A debugger at cycle 0. `image` has passed image_verify and outlives it. Returns NULL, with the
 * reason in `why`, if the host has no memory for it. */
Debugger *debugger_create(const Image *image, const Config *config, char *why, size_t why_size);
void debugger_destroy(Debugger *debugger);

/* The same machine for the debugger's whole life. */
const Machine *debugger_machine(const Debugger *debugger);

uint64_t debugger_cycle(const Debugger *debugger);
uint64_t debugger_first_cycle(const Debugger *debugger);    /* 0, unless a snapshot was resumed */
uint64_t debugger_furthest_cycle(const Debugger *debugger); /* the latest that has been reached */
bool debugger_end_is_known(const Debugger *debugger);       /* the run halts or traps there */

/* ENGINE_FAST unless this is called. */
void debugger_set_engine(Debugger *debugger, Engine engine);

/* ---- Moving ---- */

typedef enum { FORWARD, BACKWARD } Direction;

typedef enum {
    MOTION_CLOCK,
    MOTION_INSTRUCTION,
    MOTION_OVER,     /* an instruction, with all that it calls */
    MOTION_LINE,     /* to the start of a line of the program's own source, entering calls */
    MOTION_NEXT,     /* the same, but over calls */
    MOTION_FINISH,   /* out of the routine: to the instruction after its call or, backward, the call
                      */
    MOTION_CONTINUE, /* to a breakpoint, or an end of the run */
    MOTION_PROGRAM   /* to an instruction that is not the library's */
} Motion;

typedef enum {
    EVENT_ARRIVED,
    EVENT_BREAKPOINT, /* or a watchpoint */
    EVENT_HALTED,
    EVENT_TRAPPED,
    EVENT_BEGINNING,  /* going backward, it came to the first cycle */
    EVENT_INPUT,      /* the program wants console input: give some, or end it, and advance again */
    EVENT_INTERRUPTED /* by debugger_interrupt */
} EventKind;

enum { EVENT_TEXT_SIZE = 200 };

typedef struct {
    EventKind kind;
    unsigned breakpoint;        /* its number, or 0; a breakpoint on traps sets it too */
    bool temporary;             /* that breakpoint has now been deleted */
    char text[EVENT_TEXT_SIZE]; /* what a watchpoint saw, or why a condition failed; may be empty */
} Event;

/* These begin a motion, in place of any that is under way, and do none of its work. Breakpoints
 * stop every motion but a goto. */
void debugger_start(Debugger *debugger, Motion motion, Direction direction, uint64_t count);
void debugger_start_goto(Debugger *debugger, uint64_t cycle);

/* Effort is counted in cycles of the fast engine; slower work is charged more. A slice is a few
 * milliseconds. */
enum { DEBUGGER_SLICE = 1 << 21 };

/* Works on the motion for about `effort`, and returns true once it has stopped. Between calls the
 * machine is in a true state of the run, and may be drawn. */
bool debugger_advance(Debugger *debugger, uint64_t effort);

/* Gives up the motion, and stays where it has come to. */
void debugger_interrupt(Debugger *debugger);

/* Why the latest motion stopped. */
const Event *debugger_event(const Debugger *debugger);

/* A whole motion in one call. */
EventKind debugger_move(Debugger *debugger, Motion motion, Direction direction, uint64_t count);
EventKind debugger_goto(Debugger *debugger, uint64_t cycle);

/* ---- The console ---- */

/* What the program has printed by the present cycle. Going back shortens it. Only the latest
 * megabytes of a long output are kept. */
typedef struct {
    const char *bytes; /* until the next motion; not terminated */
    size_t size;
    uint64_t dropped; /* bytes printed before these */
    bool line_open;   /* the last byte printed, if need be before a snapshot, was not a newline */
    uint64_t read;    /* bytes of input that have been read */
} Transcript;

Transcript debugger_transcript(const Debugger *debugger);

/* Whether the next clock reads input that has not been given. */
bool debugger_awaits_input(const Debugger *debugger);

/* Adds to the input, which is recorded so that a replay reads the same. Returns false if the input
 * has been ended or the host is out of memory. */
bool debugger_give_input(Debugger *debugger, const void *bytes, size_t size);
void debugger_end_input(Debugger *debugger);

/* Whether some input could not be recorded, for lack of memory. No more is taken after that. */
bool debugger_lost_input(const Debugger *debugger);

/* ---- The timeline ---- */

/* How the clocks between two cycles, up to the furthest, were spent; totals[STALL_NONE] completed
 * instructions. Takes no replay. Exact when both are multiples of the resolution (which is 1 for a
 * run of up to 4096 cycles) and the program has not zeroed the counters; otherwise in proportion.
 */
void debugger_stalls(const Debugger *debugger, uint64_t from, uint64_t to,
                     uint64_t totals[STALL_COUNT + 1]);
uint64_t debugger_stall_resolution(const Debugger *debugger);

/* Makes the whole run one stretch, which saves the engines some thousands of pauses. */
void debugger_forgo_timeline(Debugger *debugger);

/* ---- The cost of going back ---- */

typedef struct {
    size_t checkpoints;
    size_t bytes;
    size_t limit; /* on the bytes beyond one copy of the machine's memories */
} HistoryUse;

HistoryUse debugger_history(const Debugger *debugger);
void debugger_limit_history(Debugger *debugger, size_t bytes);

#endif
