/* What all passes of the front end share: the meaning of each global name, and errors. */
#ifndef RONDO_TOOLS_COMPILER_COMMON_LISP_FRONT_H
#define RONDO_TOOLS_COMPILER_COMMON_LISP_FRONT_H

#include "asm/syntax/report.h"
#include "tools/compiler/common-lisp/tree.h"

enum {
    FORM_DEPTH_MAX = 2500,       /* forms inside forms; each clause of a cond is one deeper */
    FORM_COUNT_MAX = 4000000,    /* nodes of the tree, and cells of its constants */
    MACRO_DEPTH_MAX = 6000,      /* calls inside calls while a macro runs */
    MACRO_STEPS_MAX = 100000000, /* forms evaluated for all of a program's macros */
    MACRO_MEMORY_MAX = 512 << 20 /* bytes that the macros of one top-level form take */
};

/* Where the library defines something. */
typedef struct {
    const Source *source;
    size_t offset;
    uint32_t line;
} LibraryPlace;

/* Standard names, separated by spaces, that are not supported for one reason. */
typedef struct {
    const char *operators;
    const char *variables;
    const char *reason;
    const char *help;
} Refusal;

/* All that a symbol means at the top level. The program and the library each have their own
 * functions, and a symbol looks first on the side where it was written. */
typedef struct {
    const Symbol *symbol;
    uint32_t number;
    Function *own;
    Function *library;
    Function *rewriter; /* the library's compiler macro */
    GlobalVariable *variable;
    GlobalVariable *holder; /* of the symbol itself, if it is uninterned and used as a constant */
    Datum *symbol_macro;
    const struct SpecialForm *special_form;
    const struct Scope *innermost[2]; /* its bindings in Front.indexed: as a variable, a function */
    const Primitive *primitive;
    const Refusal *refused_operator, *refused_variable;
    LibraryPlace function_place, rewriter_place, variable_place;
    const char *function_package, *variable_package; /* where the program defined each */
    Position quoted_at;
    bool standard;      /* it is among the standard_words, or is refused */
    bool refused_macro; /* it is refused, and in the standard it is a macro */
    bool claimed;       /* the program defines the function, if only further on */
    bool quoted;        /* the program has it as data */
    bool taken;         /* the output has a function of this name */
    unsigned suffixes, family, family_suffixes;
} Name;

/* A form that the program runs, as a function of no arguments. */
typedef struct {
    Function *function;
    bool replayed;
    struct Failure *failure; /* that cut its replay short */
} TopForm;

/* The innermost of the program's macros that is running. All NULL if there is none. */
typedef struct {
    const Function *macro;
    const Node *node;     /* the innermost form of the program's that it is evaluating, */
    const Node *own_node; /* and the innermost outside the functions that it has called */
    unsigned calls;       /* under way, its own included */
} MacroSite;

/* Why a form cannot be compiled. */
typedef struct Failure {
    Position position;
    const char *message;
    const char *help; /* or NULL */
    MacroSite site;
    Datum *refusal; /* if a macro needed what is refused, the form that says so */
    bool certain;   /* every run would reach the form */
} Failure;

typedef struct Front {
    Workspace *workspace;
    Arena *arena;
    Map names;
    LIST(Name *) all_names; /* in the order of their numbers */
    Primitive primitives[PRIMITIVE_OTHER];
    Datum *nil, *t, *missing;
    Position library_position; /* of the symbols that the front end itself writes into forms */

    jmp_buf *escape;
    unsigned tries;           /* the calls of front_try() that are under way */
    Failure *failure;         /* what `escape` is taken for; NULL for an error already reported */
    LIST(Failure *) deferred; /* those that have become traps */
    bool exhausted;           /* a limit on the whole program has been passed */
    bool warned_of_doubles;
    size_t form_count;
    unsigned depth;
    Position where; /* the innermost form that a person wrote */

    const char *package; /* of the latest `in-package`, or NULL */
    const struct Scope *scope;
    bool top_level; /* whether the form in hand is a top-level form, as the standard means it */
    const struct Scope *indexed; /* the scope of the latest search */
    struct Evaluator *evaluator;
    MacroSite running;
    GlobalVariable enclosed;     /* stands for all the variables of a `let` around any `defun` */
    Map literal_arrays;          /* to what macros see of each */
    Map lasting_boxes;           /* the boxes that replayed forms have made */
    Position changed_by_macro;   /* where a macro first changed one, or such a variable */
    const Node *replacing_macro; /* the latest `defmacro` of a name that had a meaning */
    struct Reach *reach;
    struct Sequel *sequel; /* NULL for a whole program */
    unsigned visits;

    LIST(TopForm) forms;
    FunctionList functions; /* the program's own, defined or not */
    LIST(GlobalVariable *) globals;
    LIST(GlobalVariable *) preset; /* those given their values before the first form runs */
    LIST(Name *) quoted;
} Front;

void front_open(Front *front, Workspace *workspace);

Name *front_name(Front *front, const Symbol *symbol);
Name *front_named(Front *front, const char *name);

/* The words of a text, as a list of symbols that front_word() makes. */
Datum *front_words(Front *front, const char *text);

/* The name under which the function (setf symbol) is kept. */
const Symbol *front_setf_symbol(Front *front, const Symbol *symbol);

/* The name of a function as a program writes it: for one of those, "(setf symbol)". */
const char *front_function_text(Front *front, const Symbol *symbol);

/* The symbol as the library would write it: it means the library's function, whatever the program
 * defines. */
Datum *front_word(Front *front, const char *name);

static inline bool datum_from_library(const Datum *datum) {
    return datum->position.source && datum->position.source->library;
}

/* Whether it is a definition of the library's that is being expanded. */
static inline bool front_in_library(const Front *front) {
    return front->where.source && front->where.source->library;
}

/* Where to say that a form is: at front->where if a macro of the library wrote it. */
Position front_position(const Front *front, const Datum *form);

/* failure.c: runs job(front, context), and returns false if it ended in an error, now reported. */
bool front_attempt(Front *front, void (*job)(Front *, void *), void *context);

/* Runs the job, and gives NULL. If it fails, gives the failure unreported, with the scope and the
 * evaluator as they were. An error that is reported, or that exhausts the program, passes by. */
Failure *front_try(Front *front, void (*job)(Front *, void *), void *context);

/* Leaves for the innermost front_attempt(), once an error has been reported. */
_Noreturn void front_abandon(Front *front);

/* A failure at `form`, or at front->where if that is NULL. */
Failure *failure_new(Front *front, const Datum *form, const char *message);

/* Leaves for the innermost front_try() or front_attempt(). */
_Noreturn void failure_raise(Front *front, Failure *failure);

#define FRONT_FAIL(front, form, ...)                                                               \
    failure_raise(front, failure_new(front, form, arena_format((front)->arena, __VA_ARGS__)))

/* A form that traps, to stand for the one that failed. */
Datum *failure_defer(Front *front, Failure *failure);

/* Reports the deferred failures: as errors if every run would reach them, else as warnings. */
void failures_report(Front *front);

/* Every recursion on a program's forms stands between these. */
void front_descend(Front *front);
static inline void front_ascend(Front *front) {
    front->depth--;
}

/* Refuses a form whose `count` clauses or operands, each inside the last, would lie too deep. */
void front_check_chain(Front *front, const Datum *form, size_t count, const char *parts);

/* Counts one more piece of the program against FORM_COUNT_MAX. */
void front_count(Front *front);

Node *node_new(Front *front, NodeKind kind);
Node *node_constant(Front *front, Datum *datum);
Node *node_variable(Front *front, Variable *variable);
void node_add(Front *front, Node *node, Node *part);

/* NODE_OF(front, NODE_IF, test, then, otherwise) */
#define NODE_OF(front, kind, ...) node_of(front, kind, (Node *const[]){__VA_ARGS__, NULL})
Node *node_of(Front *front, NodeKind kind, Node *const *parts);

/* Each gives `node`, now naming its subject. */
Node *node_calling(Node *node, Function *function);
Node *node_on_global(Node *node, GlobalVariable *global);
Node *node_applying(Front *front, Node *node, PrimitiveKind kind);

/* library.c: firmware/common-lisp is indexed by name, and read a definition at a time. */
void library_index(Front *front);
Function *library_function(Front *front, Name *name); /* or NULL; so too the next two */
Function *library_rewriter(Front *front, Name *name);
GlobalVariable *library_variable(Front *front, Name *name);
Function *library_require(Front *front, const char *name);

/* Gives a function of the library its parameters and body, if it has none yet. */
void library_expand(Front *front, Function *function);

/* packages.c: notes a top-level form if it is an `in-package`. */
void package_follow(Front *front, const Datum *form);

/* Makes the current package the `home` of a definition; an error if it has another. */
void package_define(Front *front, const Datum *symbol, const char **home);

/* standard.c: the standard's names that the library does not define. */
extern const Refusal refusals[]; /* ends with a row of NULLs */
extern const char standard_types[];
extern const char standard_words[];
void standard_open(Front *front);

/* Whether it is one of the standard's 978 names. */
bool standard_has(const Name *name);

/* A list of strings. Element N is the standard's names of N characters, one after another, that are
 * of the kind: :variables, :operators or :all. */
Datum *standard_names_by_length(Front *front, const Datum *kind);

/* A form that traps in the place of `symbol`: (%refuse what reason help). */
Datum *refusal_form(Front *front, const Datum *symbol, const Refusal *refusal);

/* warnings.c: for a program whose reach is known. */
void warn_of_program(Front *front);
void warn_of_doubles(Front *front, Position position);

#endif
