/* A function as a graph in which nothing is assigned. A value is made once. Where paths meet, the
 * values that differ between them are the parameters of the stretch of code that follows. */
#ifndef RONDO_TOOLS_COMPILER_COMMON_LISP_FLOW_H
#define RONDO_TOOLS_COMPILER_COMMON_LISP_FLOW_H

#include "tools/compiler/common-lisp/front.h"

typedef struct Value Value;
typedef struct Step Step;
typedef struct Stretch Stretch;
typedef struct Procedure Procedure;
typedef LIST(Value *) ValueList;
typedef LIST(Stretch *) StretchList;

struct Value {
    uint32_t number;
    const Symbol *stem;   /* the variable that holds it, if one does */
    Datum *constant;      /* a constant of one word is written out wherever it is used */
    Datum *tested;        /* while an arm is lowered, what the choice has shown it to be */
    struct Check *checks; /* the guards that it has passed: see lower_guard.c */
    Value *same;          /* it has turned out to be that one */
    Step *maker;
    Stretch *receiver; /* if it is a parameter, whose */
    size_t place;      /* and which */

    bool useful;
    unsigned mark;
    Step *split; /* the latest step to take it apart */

    bool walked; /* something follows its cars or cdrs */
    bool kept;   /* something stores it */

    const Symbol *name; /* in the output */
    size_t uses;        /* left in the stretch that is being emitted */
};

typedef enum {
    STEP_PRIMITIVE,
    STEP_CALL,     /* of `callee`, which also takes what it captures */
    STEP_CLOSURE,  /* of `callee` */
    STEP_CONSTANT, /* `datum`, which has cells */
    STEP_SPLIT     /* gives the car and the cdr */
} StepKind;

/* What makes results of an operation whose count of values is not known. */
typedef enum { ADAPT_NONE, ADAPT_COUNT, ADAPT_LIST } Adapter;

struct Step {
    StepKind kind;
    Adapter adapter;
    Position position;
    union {
        const Primitive *primitive;
        Procedure *callee;
        Datum *datum;
    };
    ValueList operands;
    ValueList results;
    Stretch *stretch;
    bool gives_back;     /* a call that returns its first operand, and has no other result */
    bool last_whole_use; /* only car and cdr are applied to its operand from here on */
};

typedef enum {
    END_RETURN, /* of `values` */
    END_TAIL,   /* the last step gives the procedure's values, or never returns */
    END_IF,     /* on values[0]: `first` or `second` */
    END_JUMP,   /* to `first`, with `values` */
    END_SCOPE   /* `first` runs, and its paths meet at `second`, if any of them gets there */
} EndKind;

/* Straight code. */
struct Stretch {
    ValueList parameters;
    LIST(Step *) steps;
    EndKind end;
    Position position; /* of its end */
    ValueList values;
    Stretch *first, *second;
    StretchList jumps; /* those that jump here */

    /* Every path of its scope ends here, so the scope is an expression whose values these
     * parameters take. Values numbered below `outside` were made before that scope. */
    bool gathers;
    uint32_t outside;
    bool loops; /* a later stretch jumps back here */

    /* `parent` always runs before it. Its descendants are those of the same procedure that are
     * numbered `number` to `last`. */
    const Procedure *procedure;
    Stretch *parent;
    size_t number, last;

    ValueList live; /* what it needs besides its parameters, oldest first */
    size_t size;
    const Symbol *function; /* the function of the output that it has become, if it has */
};

struct Procedure {
    const Symbol *stem;
    Position position;
    Stretch *entry;
    bool spread;   /* its one parameter is the list of all its arguments */
    bool own_name; /* it is the program's function of that name */
    struct Family *family;
};

/* A function, or a top-level form, with all the functions inside it. */
typedef struct Family {
    Procedure *root;
    StretchList stretches; /* each after its parent */
    unsigned number;
    bool iterates;
} Family;

typedef struct {
    LIST(Family *) families;
    LIST(Procedure *) definitions; /* the program's own functions */
    LIST(Procedure *) forms;       /* what runs, in order */
    uint32_t values;
    unsigned marks;
} Flow;

/* lower.c */
void flow_build(Front *front, Flow *flow);

/* simplify.c: removes needless parameters and steps, makes one step of the car and the cdr of a
 * cell, and leaves `live` set. */
void flow_simplify(Front *front, Flow *flow, Family *family);

/* liveness.c. With `whole`, taking a value's car or cdr is no use of it. */
void flow_find_live(Front *front, Flow *flow, Family *family, bool whole);

/* Each adds to `uses` what must be at hand, once for every time that it is consumed. */
void step_uses(Front *front, const Step *step, ValueList *uses);
void end_uses(Front *front, Flow *flow, const Stretch *stretch, ValueList *uses);

static inline bool step_is(const Step *step, PrimitiveKind kind) {
    return step->kind == STEP_PRIMITIVE && step->primitive->kind == kind;
}

static inline bool step_is_accessor(const Step *step) {
    return step_is(step, PRIMITIVE_CAR) || step_is(step, PRIMITIVE_CDR);
}

/* lost.c: for a family that has been simplified. */
void flow_warn_of_lost_changes(Front *front, const Family *family);

/* borrow.c: sets `walked` and `kept`. */
void flow_find_borrowed(Flow *flow);

/* Whether a parameter is only read, so that a caller who keeps the argument should lend it. */
static inline bool value_is_borrowed(const Value *value) {
    return value->walked && !value->kept;
}

/* emit.c */
void flow_emit(Front *front, Flow *flow, DatumList *linear);

/* emit_assists.c: if the program can make a ratio, adds the assists that know them. */
void flow_emit_assists(Front *front, const Flow *flow, DatumList *linear);

#endif
