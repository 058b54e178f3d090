/* A backtrace, and names for the data stack's words, on a machine that has no frames. A frame here
 * is the rest of one routine, waiting in the instruction stack; a tail call leaves none. */
#ifndef RONDO_TOOLS_INSPECT_FRAMES_H
#define RONDO_TOOLS_INSPECT_FRAMES_H

#include "sim/machine.h"

typedef struct {
    uint32_t number;             /* 0 is the innermost */
    uint32_t address;            /* the instruction in hand or next; further out, the call */
    const ImageRoutine *routine; /* that holds it */
    const ImagePlace *place;     /* its line, and its function, which may have been inlined */
    uint32_t istack_base;        /* its words in the instruction stack: from this index */
    uint32_t istack_top;         /* to just below this one */
    uint32_t dstack_base;        /* likewise its part of the data stack, */
    uint32_t dstack_top;         /* which is empty where the image does not describe it */
    uint32_t slots;              /* the ImageSlot of the word below dstack_top, or 0 */
    uint32_t placing;            /* private to frames.c */
} Frame;

/* for (bool more = frame_innermost(machine, &frame); more; more = frame_outer(machine, &frame))
 * A halted machine has no frames. A failure leaves `frame` alone. */
bool frame_innermost(const Machine *machine, Frame *frame);
bool frame_outer(const Machine *machine, Frame *frame);

/* The innermost frame's place and its words in the instruction stack alone, which is quicker. While
 * a routine is being shifted in, it is that routine, at its first instruction. */
bool frame_locate(const Machine *machine, Frame *frame);

/* Whether a slot of the instruction stack holds the check that a `funcall` left waiting. */
static inline bool code_is_waiting(Code code) {
    return code_opcode(code) >= OP_CHECK && code_opcode(code) <= OP_COUNT;
}

/* Whether the top slot does. */
bool frame_is_checking(const Machine *machine);

typedef struct {
    const char *name;
    Word value;
} FrameVariable;

/* Stores up to `most` of the frame's named words, the top one first, and returns how many. */
size_t frame_variables(const Machine *machine, const Frame *frame, FrameVariable *variables,
                       size_t most);

/* In optimised code one word may stand for several variables, whose names are parted by spaces.
 * Whether one of them, ignoring case, is the `length` bytes at `name`. */
bool slot_is_named(const char *names, const char *name, size_t length);

/* The word that holds a variable of the frame, ignoring case; false if there is none just now. */
bool frame_variable(const Machine *machine, const Frame *frame, const char *name, Word *value);

typedef struct {
    Word value;
    const char *name;     /* the variable, or "" */
    const char *function; /* whose word it is, or "" if that is not known */
    uint32_t frame;       /* the number of that function's frame */
} StackSlot;

/* Describes up to `count` words of the data stack, the top one first, and returns how many. */
size_t stack_slots(const Machine *machine, StackSlot *slots, size_t count);

#endif
