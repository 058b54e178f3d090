/* A Common Lisp program once its macros are gone and its names are resolved. */
#ifndef RONDO_TOOLS_COMPILER_COMMON_LISP_TREE_H
#define RONDO_TOOLS_COMPILER_COMMON_LISP_TREE_H

#include "asm/syntax/datum.h"

typedef struct Node Node;
typedef struct Function Function;
typedef LIST(Node *) NodeList;
typedef LIST(Function *) FunctionList;

/* How many values a form gives: a number, or one of these. */
enum { VALUES_NEVER = -2, VALUES_ANY = -1 };

typedef enum {
#define PRIMITIVE(identifier, ...) PRIMITIVE_##identifier,
#include "tools/compiler/common-lisp/primitives.def"
#undef PRIMITIVE
    PRIMITIVE_OTHER /* spelt out where it is used, by (%linear ...) */
} PrimitiveKind;

typedef enum {
    PURE = 1,           /* it may be left out if its value is not used */
    TRUTH = 2,          /* it gives t or nil */
    STORES = 4,         /* its operands end up in an object or a global */
    FOLDS = 8,          /* further arguments are taken from the left */
    VARIADIC = 16,      /* it takes further arguments as they are */
    OPERAND_FIRST = 32, /* the Linear Lisp form gives its first operand back, before its values, */
    OPERAND_LAST = 64,  /* or after them */
    NO_VALUE = 128
} PrimitiveTrait;

typedef struct {
    PrimitiveKind kind;
    const char *name;
    size_t arguments;
    int results;
    unsigned traits;
    const Datum *spelling; /* the form, up to its arguments */
} Primitive;

typedef struct {
    const Symbol *name; /* NULL if no person wrote it */
    bool assigned;
    bool captured;
    bool began_as_vector;
    const Function *owner;
    struct Value *value; /* while it is lowered */
} Variable;

/* A special variable, a constant, or the place of a function that is redefined. */
typedef struct {
    const Symbol *name;
    bool library;
    bool special; /* every binding of the name binds this */
    bool constant;
    bool declared;
    bool changes;         /* it is assigned or bound, other than by its one definition */
    bool mentioned_early; /* by a form before that definition */
    bool reached;
    bool read;
    bool began_as_vector;
    bool holds_closure;  /* it is the cell of a function that `encloses` */
    Node *initial;       /* the value of its first definition */
    Function *restorer;  /* stores its argument here, for a throw that undoes a binding */
    Datum *value;        /* as macros see it */
    size_t replayed;     /* how many top-level forms `value` takes account of */
    size_t last_written; /* and the latest of them to assign it, counting from 1 */
    unsigned bound_by_macros;
    Position changed_by_macro;
    Position first_use;
} GlobalVariable;

/* A block, or a tag. */
typedef struct {
    NodeList exits;
    struct Exit *lowered;
} Target;

typedef struct {
    Variable *variable;
    const Symbol *keyword;
    Datum *fallback; /* what a caller passes for an argument that is left out */
} Parameter;

/* What a caller loses by dropping the value of a function that changes a list in other Lisps. */
typedef struct {
    const Symbol *permitted; /* the name of one, such as `sort`, that the standard lets change it */
    bool required;           /* the standard makes it change the list */
} Change;

struct Function {
    const Symbol *name;
    Position position; /* of its definition or, until then, of its first use */
    bool library;
    bool local;
    bool macro;
    bool inlined;
    bool guard;    /* it gives back its first argument, once that has passed its check */
    bool encloses; /* a definition of it uses the variables of a form around its `defun` */
    bool busy;     /* it is being expanded, or inlined */

    /* Those required, those optional, the rest list if it has one, then the keys. */
    LIST(Parameter) parameters;
    size_t required;
    size_t optional;
    bool has_rest;
    bool has_keys;
    bool other_keys;

    Node *body;           /* NULL while it is undefined */
    Datum *source;        /* a definition from the library that has yet to be expanded */
    GlobalVariable *cell; /* if it is redefined as the program runs, where calls find it */
    Function *latest;     /* and then, the definition that macros call */
    GlobalVariable *mark; /* if it has no cell and `fboundp` asks: bound once its defun has run */

    bool reached;
    int results;
    Change change;
    FunctionList tail_callers;
    unsigned visit;
    struct Procedure *procedure;
    struct Procedure *entry; /* takes the arguments as one list */
};

typedef enum {
    NODE_CONSTANT,     /* datum */
    NODE_VARIABLE,     /* variable */
    NODE_SET,          /* variable: value */
    NODE_GLOBAL,       /* global */
    NODE_SET_GLOBAL,   /* global: value */
    NODE_BOUNDP,       /* global */
    NODE_IF,           /* test, then, else */
    NODE_SEQUENCE,     /* forms; the next three stand only here, and last to its end */
    NODE_BIND,         /* variables: the form whose values they take */
    NODE_BIND_SPECIAL, /* global: value */
    NODE_LOCAL,        /* functions */
    NODE_BLOCK,        /* target: body */
    NODE_RETURN,       /* target: value */
    NODE_TAGBODY,      /* statements and tags */
    NODE_TAG,          /* target */
    NODE_GO,           /* target */
    NODE_CALL,         /* function: arguments */
    NODE_PRIMITIVE,    /* primitive: arguments */
    NODE_FUNCTION,     /* function */
    NODE_DEFUN,        /* function: its first definition takes effect */
    NODE_FBOUNDP,      /* function */
    NODE_FUNCALL,      /* the function, then arguments */
    NODE_APPLY,        /* the same, ending in a list */
    NODE_VALUES,       /* forms */
    NODE_VALUE_LIST,   /* a form whose values become a list */
    NODE_VALUES_LIST,  /* a list that becomes values */
    NODE_PROG1,        /* the form whose values it gives, and one to run after it */
    NODE_IF_REACHED    /* function: the form for a program that uses it, and the form for others.
                          With no function: the form for macros, and the form for the machine */
} NodeKind;

struct Node {
    NodeKind kind;
    Position position;
    NodeList parts;
    const Symbol *destroyer; /* it stands for a call of this, such as `sort` */
    bool destroys_variable;  /* and the list is the value of a variable */
    bool vouched;            /* it calls a guard, with a value that is known to pass */
    union {
        Datum *datum;
        Variable *variable;
        GlobalVariable *global;
        Target *target;
        Function *function;
        const Primitive *primitive;
        LIST(Variable *) variables;
        FunctionList functions;
    };
};

static inline Node *node_part(const Node *node, size_t index) {
    return node->parts.items[index];
}

static inline Node *node_last(const Node *node) {
    return node->parts.items[node->parts.count - 1];
}

static inline bool function_is_simple(const Function *function) {
    return function->parameters.count == function->required && !function->has_keys;
}

/* Whether the datum is a word with no cell behind it, so that it may be repeated freely. */
static inline bool datum_is_immediate(const Datum *datum) {
    return datum->kind == DATUM_SYMBOL || datum->kind == DATUM_INTEGER ||
           datum->kind == DATUM_FLOAT || datum->kind == DATUM_CHARACTER;
}

typedef enum { MATCH_FOUND, MATCH_UNKNOWN, MATCH_BAD_COUNT, MATCH_BAD_KEYWORD } Match;

/* Pairs `count` arguments with parameters. `known` holds each argument that is a constant, else
 * NULL. sources[p] becomes the argument for parameter p, or `count` if it has none; for the rest
 * list, the first of its arguments. */
Match function_match(const Function *function, Datum *const *known, size_t count, size_t *sources);

#endif
