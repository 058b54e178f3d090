/* The upper half of the generator, made to give the compiler and the machine trouble: many live
 * values, copies and kills in odd places, scopes inside scopes, loops and recursion. */
#ifndef RONDO_TESTS_DIFFERENTIAL_GRAMMAR_H
#define RONDO_TESTS_DIFFERENTIAL_GRAMMAR_H

#include "tests/differential/expressions.h"

enum {
    SHARED_FUNCTIONS = 3,
    SORTS_MAX = 24,
    NAME_SIZE = 16,
    CROWDED = LIVE_MAX / 2 /* with this many variables, a body makes no more */
};

/* The kinds of part, besides the sorts of expressions. */
enum { PART_BODY = '(', PART_BINDING = '=', PART_SORT = ':', PART_ROUNDS = '#', PART_CALL = '*' };

typedef struct {
    char name[NAME_SIZE];
    char takes[SORTS_MAX + 1];
    char gives[SORTS_MAX + 1];
    unsigned rounds; /* if not 0, it first takes a `count`, this at first, on which it recurs */
} Function;

struct Generator {
    Buffer definitions;
    unsigned topics;
    Function shared[SHARED_FUNCTIONS]; /* each is written when it is first called */
};

/* What a body must do, and what it may. */
typedef struct {
    const char *gives;
    const Function *next; /* if not NULL, it ends by calling this with `count` less one */
    unsigned callable;    /* shared functions */
    unsigned size;        /* its statements may nest this deep */
} Goal;

typedef enum {
    BIND_COPIES,
    BIND_VALUES,
    BIND_CALL,
    BIND_BODY,
    BIND_RECURSION,
    BIND_LOOP,
    BIND_STATEMENT
} Binding;

/* functions.c */

void random_sorts(Writer *parent, char *sorts, unsigned most);

/* Many end in a list, which a body fills with what would otherwise die unseen. */
void random_results(Writer *writer, char *sorts);

Function random_function(Writer *writer, char letter, unsigned rounds);
const Function *shared_function(const Writer *caller, unsigned number);
void write_defun(Writer writer, const Function *function, Goal goal);

/* Writes one local function, or two that call each other, and a call that may follow their escape.
 */
void write_labels(Writer *writer, Live *live, const Function *first, Goal goal);

/* `count` names the variable on which the caller recurs, or is NULL to begin a recursion. */
void write_call(Writer *writer, Live *live, const Function *callee, const char *count);

/* bindings.c: these write (name... form), for a `let*`. */

void write_binding(Writer *parent, Live *live, Goal goal, Binding binding);
void write_random_bindings(Writer *writer, Live *live, Goal goal, unsigned count);

/* bodies.c */

/* Writes a form that uses up all the variables. */
void write_body(Writer *parent, Live live, Goal goal);

/* Writes, after a space, an expression that uses the variable and gives a datum. */
void write_observation(Writer *writer, Variable variable);

#endif
