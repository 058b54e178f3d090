/* The local variables of the function in hand, and which of them still hold a reference.
 *
 * Steps are numbered in the order in which they are written. A variable's last use on a path takes
 * over its reference; an earlier one gets `share(x)`; and an arm that has no use for it begins with
 * `drop(x)`. A `dup`, and whatever gives back an operand, only makes another name for a variable.
 */
#ifndef RONDO_TOOLS_COMPILER_C_FRAME_H
#define RONDO_TOOLS_COMPILER_C_FRAME_H

#include "tools/compiler/c/translator.h"

typedef enum {
    LOCAL_WORD,    /* it holds a reference */
    LOCAL_PLAIN,   /* it is known to be no pointer */
    LOCAL_TRUTH,   /* it is a bool */
    LOCAL_CONSTANT /* an expression for a constant object */
} LocalKind;

typedef struct {
    LocalKind kind;
    const char *text;
    LIST(uint32_t) uses;
    uint32_t pending; /* its uses by the step in hand that have yet to be written */
} Local;

typedef LIST(Local *) Locals;

/* The numbers of a choice's steps, in the arm that is written first and in the other. */
typedef struct {
    uint32_t second;
    uint32_t end;
} Span;

typedef struct {
    Translator *translator;
    Arena *arena;
    const Procedure *procedure;
    Map locals; /* from a Value */
    Map names;
    Locals held;      /* those of LOCAL_WORD on this path, among them some that are dead */
    LIST(Span) spans; /* of every choice */
    size_t next_span;
    LIST(Span) passed; /* of the choices whose first arms are in hand */
    uint32_t position;
    unsigned depth;
} Frame;

/* Finds every use in the procedure's body. */
void frame_open(Frame *frame, const Procedure *procedure);

/* The arm that is written first: the smaller, so that the nesting stays shallow. */
static inline size_t first_arm(const Step *choice) {
    return choice->arms[1].size < choice->arms[0].size;
}

Local *frame_local(Frame *frame, const Value *value);
bool frame_is_live(const Frame *frame, const Local *local);

/* Adds a line of code. */
void frame_line(Frame *frame, const char *format, ...) PRINTF_LIKE(2, 3);

/* Gives a value its variable, and returns the name. */
const char *frame_name(Frame *frame, const Value *value, LocalKind kind);

/* Drops a variable that holds a reference, if it has no further use. */
void frame_retire(Frame *frame, Local *local);

/* Declares a value's variable with that first value, or drops that if nothing uses it. */
void frame_define(Frame *frame, const Value *value, LocalKind kind, const char *expression);

/* As a Word that is only looked at. */
const char *frame_borrow(Frame *frame, const Local *local);

/* Call this for each operand of a step; then frame_keeps() tells, of one after another, whether the
 * variable outlives that use. */
void frame_expect(Local *local);
bool frame_keeps(const Frame *frame, Local *local);

/* As a Word whose reference is taken over. */
const char *frame_take(Frame *frame, Local *local);

/* All of that, for a list of values. */
const char **frame_take_all(Frame *frame, Values values);

/* "a, b, c" */
const char *comma_list(Arena *arena, const char *const *texts, size_t count);

/* body.c: writes the steps of the procedure, whose parameters have their names. */
void write_body(Frame *frame, const Body *body);

#endif
