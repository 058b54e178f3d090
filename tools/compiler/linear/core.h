/* The core language, which every pass reads and writes.
 *
 * A function's body is a list of steps. A step takes values and makes values, and each value is
 * made once, so data flow is explicit and nothing is said about the stack until the last passes:
 *
 *   (defun abs (x) (if-minusp x (- x) x))       abs x
 *                                                 x v1 = minusp2 x
 *                                                 if v1
 *                                                   v2 = neg x
 *                                                   give v2
 *                                                 else
 *                                                   give x
 *
 * A step that only looks at a value has it among its outputs as well as its inputs. A value may be
 * used any number of times: the scheduler adds whatever `dup` or `drop` that takes. */
#ifndef RONDO_TOOLS_COMPILER_LINEAR_CORE_H
#define RONDO_TOOLS_COMPILER_LINEAR_CORE_H

#include "asm/program.h"

typedef struct Step Step;
typedef struct Body Body;
typedef struct Function Function;

typedef struct Value {
    const Symbol *name;    /* for the debugger: see value_add_names(); or NULL */
    Step *maker;           /* NULL for a parameter */
    uint32_t level;        /* how many functions enclose it in the source */
    int8_t truth;          /* simplify: 1 where it is known not to be nil, -1 where it is nil */
    struct Value *forward; /* simplify: what stands for it in the arm being built */
    uint32_t number;       /* its rank, for whoever needs one */

    /* Each pass's notes. */
    struct Value *image; /* what stands for it in the code being built */
    uint64_t mark;       /* a stamp: see core_stamp() */
    union {
        struct {
            int32_t mentions; /* simplify: how many steps use it */
            Step *selector;   /* simplify: a `car` or `cdr` of it */
        };
        uint32_t element; /* closures: 1 + its index in the environment that `image` is, or 0 */
        struct {
            uint32_t depth;  /* liveness: how many arms enclose its last use */
            uint32_t choice; /* liveness: the latest choice to have listed it */
            bool passed;     /* liveness: it is an argument of a call */
        };
        struct {
            uint32_t copies; /* schedule: on the stack now, */
            uint32_t uses;   /* steps still to consume it, */
            uint32_t looks;  /* and steps still to look at it */
        };
    };
} Value;

typedef struct {
    Value **items;
    uint32_t count;
} Values;

/* What the context of a form does with its values. */
typedef enum {
    WANT_EXACTLY, /* any other count is an error */
    WANT_KEPT,    /* kills the extra ones, and makes up for the missing with nil */
    WANT_LISTED,  /* gathers them into one list */
    WANT_ALL      /* they are the function's own: a call here is a tail call */
} WantKind;

typedef struct {
    WantKind kind;
    uint32_t count; /* of the values that result; 0 for WANT_ALL */
} Want;

/* The most arguments, or values, of a call whose counts are checked as it runs. */
enum { FUNCALL_COUNT_MAX = ARGUMENTS_ANY - 1 };

/* On a stack of more words than this, the last passes stop looking for the best permutations. */
enum { WORDS_FOLLOWED_MAX = 200 };

#define WANT_ONE ((Want){WANT_EXACTLY, 1})
#define WANT_NOTHING ((Want){WANT_KEPT, 0})
#define WANT_TAIL ((Want){WANT_ALL, 0})

/* The way out of an error in the number of values. */
#define COUNT_HELP                                                                                 \
    "bind every value by name, as in (let* ((a b form)) ...), and kill those not needed"

typedef enum {
    STEP_INSTRUCTION, /* `instruction`, which has a fixed effect; it may name `global` */
    STEP_CONSTANT,    /* pushes `datum` */
    STEP_CALL,        /* calls `function` */
    STEP_FUNCALL,     /* calls its last input */
    STEP_CLOSURE,     /* `function` as a value, holding the inputs */
    STEP_LABELS,      /* defines `family`; the closures pass removes it */
    STEP_CHOICE,      /* runs arms[0] unless its input is nil, else arms[1] */
    STEP_OPEN,        /* `instruction`, which opens an anchoring scope */
    STEP_CLOSE,       /* ends the scope of `opener` */
    STEP_FETCH,       /* -O0: brings a variable to the top, under a new identity */
    STEP_ARRANGE      /* schedule: brings the inputs to the top, the first topmost */
} StepKind;

/* The functions of one `labels`. */
typedef struct {
    LIST(Function *) members;
    Values captured; /* closures: the outer values that the members use, */
    Values carried;  /* and what each takes after its arguments: those, or their environment */
} Family;

struct Step {
    StepKind kind;
    bool likelier; /* schedule: the arm of a choice that decides how the stack lies after it */
    bool flipped;  /* schedule: try it first with its operands exchanged */
    bool settled;  /* simplify: a division that is the slow way round a faster one */
    Want want;     /* of a call or a choice */
    Instruction instruction;
    union {
        const Datum *datum;
        Function *function;
        Global *global;
        Family *family;
        Step *opener;
        Body *arms; /* two */
    };
    Values inputs;
    Values outputs;
    Values taken;  /* liveness: the values whose last use is in a choice's arms, */
    Values shared; /* and those that its arms use and leave */
    Position position;
    const Symbol *owner; /* the source function that it came from */
    Step *image;         /* the step that stands for it in the code being built */
    const Body *home;    /* simplify: the body that holds it; NULL once a constant has a user */
};

typedef enum {
    ENDS_WITH_RESULTS,
    ENDS_IN_TAIL, /* its last step, but for closes, wants all values */
    ENDS_NEVER    /* its last step traps, or calls what does */
} Ending;

typedef LIST(Step *) Steps;

struct Body {
    Steps steps;
    Values results;
    Ending ending;
    uint32_t whim; /* schedule: if not 0, seeds the choice among runs of about the same length */
    uint32_t size; /* liveness: its steps, those of arms included */
    uint32_t self_calls; /* liveness: likewise, the calls of its own function */
};

/* A function's number of values, where it has none. */
enum { COUNT_VARIES = RESULTS_UNKNOWN, COUNT_NEVER_RETURNS = -2 };

typedef enum {
    STAGE_DECLARED,
    STAGE_REQUIRED, /* it is waiting to be converted */
    STAGE_CONVERTED,
    STAGE_PREPARED, /* its body is final, and may be inlined */
    STAGE_EMITTED
} Stage;

typedef LIST(Function *) Functions;

struct Function {
    const Symbol *name;
    const Symbol *shown; /* what the debugger calls it */
    Space space;
    Position position;
    Stage stage;
    bool assembly;  /* it has a routine, and no body */
    bool anonymous; /* no name leads to it */
    bool asked_for; /* its routine is needed now */
    bool runs_once; /* the top-level forms */

    const Datum *lambda_list;
    const Datum *forms;
    uint32_t required; /* ARGUMENTS_ANY for assembly that does not say */
    bool has_rest;
    Opcode shortcut; /* with a rest list: what to do instead for two arguments, or OP_ILLEGAL */
    int results;

    Function *parent; /* the function whose source holds it */
    Family *family;
    uint32_t level;

    Values parameters; /* the required ones, the rest list, and what it captures */
    Values captured;   /* closures: the outer values that a lambda uses */
    Body body;
    Functions references; /* what its steps call or push, perhaps more than once */
    Functions dependents; /* counts: those whose tail calls lead here */
    uint32_t call_sites;
    bool escapes;      /* it is used as a value */
    bool loops;        /* it lies on a cycle of calls */
    Function *general; /* simplify: the function of which this is a copy for one closure, or NULL */
    bool expanding;    /* simplify: it is being inlined */
    uint32_t *order;   /* if not NULL, the parameter that lies at each place, deepest first */
    bool order_fixed;
    size_t growth; /* simplify: the steps that it has gained by inlining and copying loops */
    uint64_t mark;

    Routine *routine;
    Routine *entry;     /* what `#'` gives: `routine`, unless there is a rest list to gather */
    Routine *unchecked; /* if need be, a way to `routine` that takes any count of arguments */
};

/* What every pass needs. */
typedef struct {
    Workspace *workspace;
    Arena *arena; /* the workspace's; but from scheduling to layout, one that is freed afterwards */
    Program *program;
    bool plain;
    uint64_t stamps;
    LIST(const Slot *) nameless; /* a chain of each length, of words with no names */
    size_t program_size;         /* in steps: the larger it is, the less is spent on each search */
    size_t deep_work;            /* words of deep stacks that the emitter has gone over */
    bool reorders;               /* nothing but compiled code calls the program's functions */
} Core;

/* A number that no `mark` holds yet: for making a set of values or functions at no cost. */
static inline uint64_t core_stamp(Core *core) {
    return ++core->stamps;
}

/* `suffix` is in upper case, as `symbol-name` would give it. */
const Symbol *symbol_with_suffix(Core *core, const Symbol *name, const char *suffix);

Value *value_new(Core *core, const Symbol *name, uint32_t level);

/* A value keeps the first few names that it is given, joined by spaces, as in a Slot. */
void value_add_names(Core *core, Value *value, const Symbol *names);

/* Room for `count` values, all NULL. */
Values values_new(Core *core, size_t count);
Values values_copy(Core *core, Value *const *items, size_t count);
Values values_join(Core *core, Values first, Values second);
bool values_contain(Values values, const Value *value);
bool values_equal(Values left, Values right);

#define VALUES(core, ...)                                                                          \
    values_copy(core, (Value *const[]){__VA_ARGS__},                                               \
                sizeof((Value *const[]){__VA_ARGS__}) / sizeof(Value *))

typedef LIST(Value *) ValueList;

/* A step at the same place in the source as `like`, with nothing else filled in. */
Step *step_beside(Core *core, const Step *like, StepKind kind);

/* Likewise, an instruction with no operand, and with new values as its outputs. */
Step *step_instruction(Core *core, const Step *like, Opcode opcode, Values inputs);

/* Likewise, a constant. */
Step *step_constant(Core *core, const Step *like, const Datum *datum);

Step *step_copy(Core *core, const Step *step);

/* Gives a step `count` new values as its outputs. */
void step_give(Core *core, Step *step, uint32_t count, uint32_t level);

static inline bool step_is(const Step *step, Opcode opcode) {
    return step != NULL && step->kind == STEP_INSTRUCTION && step->instruction.opcode == opcode;
}

/* Whether the step pushes a word that is known before the run. */
static inline bool step_is_constant(const Step *step) {
    return step != NULL &&
           (step->kind == STEP_CONSTANT || (step->kind == STEP_CLOSURE && step->inputs.count == 0));
}

/* Whether the step has a `function`. */
static inline bool step_refers(const Step *step) {
    return step->kind == STEP_CALL || step->kind == STEP_CLOSURE;
}

/* Whether the step gives back that input. */
bool step_looks_at(const Step *step, const Value *input);

/* Whether that output is an input given back. */
bool step_looks_at_output(const Step *step, uint32_t output);

/* The last step that is not a close, or NULL. */
Step *body_last(const Body *body);

/* The constant that a value is, or NULL. */
const Datum *value_constant(const Value *value);

/* Whether a call goes through `funcall`, for want of a known routine or count of values. */
static inline bool step_is_checked(const Step *call) {
    return call->kind == STEP_FUNCALL ||
           (call->function->results == COUNT_VARIES && call->want.kind != WANT_ALL);
}

/* The parameters that its callers give, as against those that it captures. */
static inline uint32_t function_arity(const Function *function) {
    return function->required + function->has_rest;
}

/* Adds `root` to `order`, after all that it refers to (cycles apart), taking only functions that
 * `wanted` accepts and that do not bear `stamp` yet. */
void functions_in_postorder(Core *core, Function *root, uint64_t stamp,
                            bool (*wanted)(const Function *), Functions *order);

void function_print(Core *core, const Function *function, const Body *body, Buffer *out);

#endif
