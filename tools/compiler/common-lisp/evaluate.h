/* The evaluator that runs macros, on the host, while a program is compiled. It walks the same tree
 * that is compiled, so a macro may call the program's functions and the library's. Its values are
 * data as the reader gives them. Nothing that it computes is the program's own work. */
#ifndef RONDO_TOOLS_COMPILER_COMMON_LISP_EVALUATE_H
#define RONDO_TOOLS_COMPILER_COMMON_LISP_EVALUATE_H

#include "tools/compiler/common-lisp/front.h"

typedef struct Binding {
    const void *key; /* a Variable, or a local Function */
    Datum *value;
    struct Binding *outer;
    bool lasting; /* a replayed form made it */
} Binding;

typedef struct {
    GlobalVariable *global;
    Datum *value; /* from before a special binding */
} SavedValue;

/* A function as a value: a Datum of the kind DATUM_ROUTINE is the start of one of these. */
typedef struct {
    Datum datum;
    Function *function;
    Binding *bindings;
} Closure;

/* Three kinds of value are arrays of a rank that no array has: a number of values other than one,
 * which holds their list; a wrapper, which holds a vector; and a literal that is refused, which
 * holds the form that says so. A vector by itself is a box. */
enum { RANK_OF_VALUES = 0x7ffffffd, RANK_OF_WRAPPER, RANK_OF_REFUSAL };

static inline bool datum_has_rank(const Datum *datum, uint32_t rank) {
    return datum->kind == DATUM_ARRAY && datum->rank == rank;
}

Datum *datum_of_rank(Front *front, uint32_t rank, Datum *contents);

typedef struct Evaluator {
    uint64_t steps;
    size_t memory; /* in use before this top-level form */
    unsigned depth;
    size_t replaying; /* which top-level form, counting from 1; or 0 */

    /* Bindings that no closure has seen are used again. */
    Binding *spare;
    uint64_t closures;

    /* The arguments of the calls under way, and their special bindings. */
    DatumList arguments;
    LIST(SavedValue) specials;

    const Name *handlers; /* the library's variable that holds them */
    bool unguarded;       /* one of the library's guards is running */

    /* While evaluation gives NULL, it is leaving for a block or a tag, or else for a catch. With
     * neither `target` nor `tag` it has met what is refused, and carries the form that says so. */
    const Target *target;
    Datum *tag;
    Datum *carried;
} Evaluator;

/* Forgets whatever an error cut short. */
void evaluator_reset(Front *front);

/* How far the evaluator had come, for going back there after a failure. */
typedef struct {
    MacroSite running;
    size_t replaying, arguments, specials;
    unsigned depth;
    bool unguarded;
} EvaluatorMark;

EvaluatorMark evaluator_mark(const Front *front);
void evaluator_unwind(Front *front, EvaluatorMark mark);

/* The expansion of a macro call. */
Datum *evaluate_macro(Front *front, Function *macro, Datum *form);

/* A form to use in place of a call; NULL if the rewriter gives nil, or the call does not fit it. */
Datum *evaluate_rewriter(Front *front, Function *rewriter, Datum *form);

/* The first value of a form that has no free variables. */
Datum *evaluate_constant(Front *front, const Node *node);

/* These give NULL when they are left by an exit. */
Datum *evaluate_funcall(Front *front, const Datum *function, Datum *const *arguments, size_t count);
Datum *evaluate_primitive(Front *front, const Primitive *primitive, Datum *const *arguments,
                          size_t count);
Datum *evaluate_arithmetic(Front *front, const Primitive *primitive, const Datum *left,
                           const Datum *right);

/* evaluate_ratio.c: for operands that are exact, and either a ratio or about to make one. */
Datum *evaluate_ratios(Front *front, const Primitive *primitive, const Datum *left,
                       const Datum *right);

/* A ratio, an integer or a float; an error if its terms do not fit a word. */
long double evaluate_real(Front *front, const Primitive *primitive, const Datum *number);

/* evaluate_binding.c */
Binding *binding_push(Front *front, Binding *outer, const void *key, Datum *value);
Binding *binding_find(Front *front, Binding *bindings, const void *key, const Symbol *name);
Binding *bindings_of_functions(Front *front, const FunctionList *functions, Binding *bindings);
void specials_bind(Front *front, GlobalVariable *global, Datum *value);
void specials_restore(Evaluator *evaluator, size_t down_to);
Datum *closure_new(Front *front, Function *function, Binding *bindings);

/* `closures` is the evaluator's count from before the bindings were made. */
void bindings_pop(Evaluator *evaluator, Binding *inner, const Binding *outer, uint64_t closures);

/* Reports that a macro gave `operand` to something that wants `expected`. */
_Noreturn void evaluate_wrong_type(Front *front, const char *name, const Datum *operand,
                                   const char *expected);

/* evaluate_guard.c: whether a macro's handler stands, so that errors must be signalled. */
bool evaluator_is_handling(const Front *front);

/* While one does, these run the guards that the machine would. They give false if a handler has
 * left by an exit. `trap` names the instruction that the machine would stop at. */
bool evaluate_guards(Front *front, const Node *operation, size_t base);
bool evaluate_trap_guard(Front *front, const char *trap, const Symbol *name);

/* replay.c: brings a global up to date with the top-level forms so far. */
void replay_for(Front *front, GlobalVariable *global, bool writing);

/* Whether the body of a function uses a variable or a function of front->scope. */
bool replay_is_needed_by(const Front *front, const Node *body);

/* For a function of which that is so, the closure that the top-level forms have left; or NULL. */
const Datum *replay_closure(Front *front, const Function *function);

/* These note a box that the evaluator makes, and a change to what a replayed form has made. */
Datum *replay_note_box(Front *front, Datum *box);
void replay_note_change(Front *front);

#endif
