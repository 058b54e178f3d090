/* From data to the tree: macros, special forms and lexical scope. */
#ifndef RONDO_TOOLS_COMPILER_COMMON_LISP_EXPAND_H
#define RONDO_TOOLS_COMPILER_COMMON_LISP_EXPAND_H

#include "tools/compiler/common-lisp/front.h"

typedef enum {
    SCOPE_VARIABLE,
    SCOPE_SPECIAL,
    SCOPE_SYMBOL_MACRO,
    SCOPE_FUNCTION, /* or macro */
    SCOPE_BLOCK,
    SCOPE_TAG,
    SCOPE_BOUNDARY
} ScopeKind;

/* One lexical binding, and through `outer` all that surround it. */
typedef struct Scope {
    ScopeKind kind;
    const Datum *name;
    const struct Scope *outer;
    const struct Scope *hidden; /* the next binding out of the same variable or function */
    size_t depth;
    union {
        Variable *variable;
        Datum *expansion;
        Function *function;
        struct Door *door;
        bool closed; /* a boundary: what is inside it is a function of its own */
    };
} Scope;

typedef struct SpecialForm {
    const char *name;
    Node *(*expand)(Front *front, Datum *form);
    int least, most; /* operands; `most` is -1 for any number */
} SpecialForm;

/* Each ends with a row of NULLs. */
extern const SpecialForm basic_forms[], binding_forms[], control_forms[], defining_forms[];

/* scope.c */
Scope *scope_push(Front *front, ScopeKind kind, const Datum *name);

/* The innermost binding of the symbol, or NULL. */
const Scope *scope_find_variable(Front *front, const Datum *symbol);
const Scope *scope_find_function(Front *front, const Datum *symbol);

/* expand.c */
void expand_open(Front *front);
Node *expand(Front *front, Datum *form);
Node *expand_forms(Front *front, Datum *forms);

/* A node of that kind whose parts are the forms. */
Node *expand_parts(Front *front, NodeKind kind, Datum *forms);

/* What a macro call or symbol macro stands for; NULL for any other form. */
Datum *expand_macro_once(Front *front, Datum *form);

/* For stepping out to the top level, and back. */
typedef struct {
    const Scope *scope;
    Position where;
} Context;
Context context_leave(Front *front, Position position);
void context_return(Front *front, Context context);

/* Each gives its operand back, or fails. */
Datum *require_list(Front *front, Datum *datum, const char *what);
Datum *require_symbol(Front *front, Datum *datum, const char *what);

/* expand_call.c */
Function *function_new(Front *front, const Symbol *name);

/* `name` is a symbol, or (setf symbol); the result is a symbol. */
Datum *function_name(Front *front, Datum *name);
Function *function_of_program(Front *front, Name *name);

/* The function or macro that a symbol names here; NULL for a special form. */
Function *function_find(Front *front, const Datum *symbol);
Node *expand_function(Front *front, Datum *form);
Node *expand_call(Front *front, Datum *form);

/* For car, cadr, third and the like, the letters between c and r; else NULL. */
const char *accessor_path(const Symbol *symbol);

/* expand_lambda.c */
typedef struct {
    DatumList specials;
    Datum *forms;
} Body;

Body body_parse(Front *front, Datum *forms);

/* Expands the forms at the end of `sequence`, and gives that. */
Node *body_expand(Front *front, const Body *body, Node *sequence);

Variable *variable_new(Front *front, Datum *symbol);

/* Brings a variable that has its value into scope, or adds a special binding to `sequence`. */
void variable_declare(Front *front, const Body *body, Node *sequence, Datum *symbol,
                      Variable *variable);
void sequence_bind(Front *front, Node *sequence, Variable *variable, Node *value);

/* `definition` is (name lambda-list . body). */
void expand_definition(Front *front, Function *function, Datum *definition);

/* `definition` is (lambda-list . body); gives a closure. */
Node *expand_lambda(Front *front, Datum *definition);
Node *node_closure(Front *front, Function *function);

/* expand_control.c: `forms` are the body. */
Node *expand_block(Front *front, Datum *name, Datum *forms);

/* expand_define.c */
GlobalVariable *global_new(Front *front, const Symbol *name);
GlobalVariable *global_find(Front *front, const Datum *symbol);

/* Why a variable that would steer the system, such as *readtable*, cannot be bound; or NULL. */
const Refusal *refusal_to_set(Front *front, const Datum *symbol);

/* Gives a cell to each function of a top-level form whose definition may not be run, lets such a
 * variable be unbound, and warns of such a macro. */
void definitions_find_conditional(Front *front, const Node *form);

/* backquote.c: a form that builds the template. */
Datum *backquote_expand(Front *front, Datum *template);

#endif
