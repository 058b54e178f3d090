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
} Binding;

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

    /* The arguments of the calls under way. */
    DatumList arguments;

    /* While evaluation gives NULL, it is leaving for a block or a tag, or else for a catch. With
     * neither `target` nor `tag` it has met what is refused, and carries the form that says so. */
    const Target *target;
    Datum *tag;
    Datum *carried;
} Evaluator;

/* Forgets whatever an error cut short. */
void evaluator_reset(Front *front);

/* The expansion of a macro call. If the macro needs what is refused, that is a form that traps. */
Datum *evaluate_macro(Front *front, Function *macro, Datum *form);

/* A form to use in place of a call; NULL if the rewriter gives nil, or the call does not fit it. */
Datum *evaluate_rewriter(Front *front, Function *rewriter, Datum *form);

/* The first value of a form that has no free variables. */
Datum *evaluate_constant(Front *front, const Node *node);

/* The same; but a form that needs what is refused gives a literal that is refused. */
Datum *evaluate_literal(Front *front, const Node *node);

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
void bindings_restore_specials(const Node *sequence, size_t done, const Binding *bindings);
Datum *closure_new(Front *front, Function *function, Binding *bindings);

/* `closures` is the evaluator's count from before the bindings were made. */
void bindings_pop(Evaluator *evaluator, Binding *inner, const Binding *outer, uint64_t closures);

/* Reports that a macro gave `operand` to something that wants `expected`. */
_Noreturn void evaluate_wrong_type(Front *front, const char *name, const Datum *operand,
                                   const char *expected);

/* replay.c: brings a global up to date with the top-level forms so far. */
void replay_for(Front *front, GlobalVariable *global, bool writing);

#endif
