/* The first pass: from Lisp data to the core language, checking linearity on the way.
 *
 * Each form is converted for a Want, which says what its context does with its values, and gives
 * those values. After an error conversion goes on in silence, with made-up values, to the end of
 * the top-level form. This header is shared by the files of the pass. */
#ifndef RONDO_TOOLS_COMPILER_LINEAR_CONVERT_H
#define RONDO_TOOLS_COMPILER_LINEAR_CONVERT_H

#include "tools/compiler/linear/names.h"

enum {
    FORM_DEPTH_MAX = 2500,   /* of forms, where each clause of a `cond` lies in the one before */
    FUNCTION_DEPTH_MAX = 200 /* of functions within functions */
};

typedef struct Variable {
    const Datum *name;
    Value *value;
    struct Variable *hidden; /* the outer variable of the same name */
    size_t index;            /* among those in scope */
    uint32_t level;          /* of the function that binds it */
    const Datum *use;        /* on the path so far, or NULL */
    const Family *captor;    /* the open `labels` whose environment holds it, or NULL */
    const Datum *look;       /* for messages: a test of it, */
    const Datum *hider;      /* a later variable of its name, */
    const Datum *comparison; /* and its binding, if it is an operand that `l<` or its like kept */
    bool is_parameter;
    uint64_t mark;
} Variable;

typedef LIST(Variable *) Variables;

typedef struct {
    Variable *variable;
    const Datum *place;
} Use;

typedef LIST(Use) Uses;

typedef struct Converter Converter;
typedef struct Primitive Primitive;

/* One arm of a choice, as the source has it. */
typedef struct {
    Values (*convert)(Converter *converter, const Datum *source, Want want);
    const Datum *source;
    const Datum *place; /* for messages */
    bool written;       /* false if the form leaves it out */
    Value *value;       /* what it gives, if there is nothing to convert */
    const Datum *test;  /* for messages: what the choice tests, */
    int side;           /* and 0 if this arm is taken when that is true */
} Arm;

typedef struct {
    const char *name;
    Values (*convert)(Converter *converter, const Datum *form, Want want);
    int fewest; /* operands */
    int most;   /* or -1 */
    const char *shape;
    bool reserved; /* a program may not define a function of this name */
} Form;

struct Converter {
    Core *core;
    Names *names;
    Map forms; /* by symbol, as are the next three */
    Map primitives;
    Map variables;
    Map local_functions;

    Functions found;      /* every function that has been met, to be converted in turn */
    const Datum *missing; /* the name of the first function that was not found */

    const Datum *root; /* for messages: a list of all the forms in hand */
    Function *function;
    Body *body;
    Variables scope;
    Uses uses;     /* the uses on the path so far */
    Uses looks;    /* the tests, in a lambda, of variables from outside it */
    Uses captures; /* by the `labels` forms that are still open */
    unsigned depth;
    bool unchecked; /* under (declare (%free)) */
    bool failed;
};

/* convert.c */

void converter_open(Converter *converter);

/* Converts the parameters and forms of a declared function. */
void convert_function(Converter *converter, Function *function);

/* Makes the body of `function` from the top-level forms that are not `defun`s. If `last` is not
 * NULL, that function is called after them. */
void convert_top_level(Converter *converter, Function *function, const DatumList *forms,
                       Function *last);

Values convert(Converter *converter, const Datum *form, Want want);
Value *convert_one(Converter *converter, const Datum *form);
Values convert_each(Converter *converter, const Datum *forms);

/* A body: `forms` is a proper list, whose last form gives the values. */
Values convert_sequence(Converter *converter, const Datum *forms, Want want);

/* Hands a form's values to its context. */
Values deliver(Converter *converter, const Datum *form, Values values, Want want);
Values deliver_one(Converter *converter, const Datum *form, Value *value, Want want);

/* Made-up values, for a form that is wrong or never returns. */
Values placeholders(Converter *converter, Want want);

/* Reports an error and returns true, unless this top-level form has had one already. */
bool refuse_form(Converter *converter, const Datum *place, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Counts one more level of nesting, or refuses the form and returns false. */
bool descend(Converter *converter, const Datum *form);

/* These add a step to the body in hand. */
Step *add_step(Converter *converter, const Datum *place, StepKind kind, Values inputs,
               uint32_t outputs);
Step *add_instruction(Converter *converter, const Datum *place, Instruction instruction,
                      Values inputs);
Value *add_unary(Converter *converter, const Datum *place, Opcode opcode, Value *operand);
Value *add_binary(Converter *converter, const Datum *place, Opcode opcode, Value *left,
                  Value *right);
Value *add_constant(Converter *converter, const Datum *place, const Datum *datum);
Value *add_nil(Converter *converter, const Datum *place);

/* The items consed onto `tail`, or onto nil if that is NULL. */
Value *add_list(Converter *converter, const Datum *place, Values items, Value *tail);

/* The truth of a test such as `null2`, which leaves `value` as it is. */
Value *add_test(Converter *converter, const Datum *place, Opcode test, Value *value);

/* calls.c */

/* The function, not a primitive, that a name means here, or NULL. */
Function *find_function(Converter *converter, const Symbol *name);

/* The library's function of that name, made on the spot for a primitive; or NULL. */
Function *find_library_function(Converter *converter, const Symbol *name);

/* Notes that a function is needed. */
void require_function(Converter *converter, Function *function);

Values convert_call(Converter *converter, const Datum *form, Want want);
Values add_call(Converter *converter, const Datum *form, Function *callee, Values arguments,
                Want want);
Values add_library_call(Converter *converter, const Datum *form, const char *name, Values arguments,
                        Want want);
Values add_funcall(Converter *converter, const Datum *form, Value *callee, Values arguments,
                   Want want);
bool check_argument_count(Converter *converter, const Datum *form, size_t given, size_t fewest,
                          size_t most);

/* Reports a function's name that belongs to a special form, and returns false. */
bool check_not_reserved(Converter *converter, const Datum *name);

Values convert_function_form(Converter *converter, const Datum *form, Want want);
Values convert_lambda(Converter *converter, const Datum *form, Want want);
Values convert_labels(Converter *converter, const Datum *form, Want want);

/* variables.c */

/* `since` is the size that the scope had before the form that binds it. NULL after an error. */
Variable *variable_bind(Converter *converter, const Datum *name, Value *value, size_t since);

/* Ends the scope of all but the first `count` variables, each of which must have been used. */
void variables_end(Converter *converter, size_t count);

/* The value of a variable, which this uses up, or of a constant. */
Value *variable_use(Converter *converter, const Datum *name);

/* The same, leaving it unused. */
Value *variable_look(Converter *converter, const Datum *name);

/* Warns of a test that was most likely meant for the truth of a comparison, and has an operand. */
void variable_check_test(Converter *converter, const Datum *test);

/* Takes back, and returns, the uses after the first `count` of variables still in scope. */
Uses uses_rewind(Converter *converter, size_t count);
void uses_replay(Converter *converter, Uses uses);

/* Checks that two arms have used the same variables. */
void uses_compare(Converter *converter, const Uses uses[2], const Arm arms[2]);

/* At the end of a lambda, checks that it has used what it tested after the first `count` looks. */
void looks_end(Converter *converter, size_t count);

/* At the end of a `labels`, counts its captures, which follow the first `count`, as used. */
void captures_end(Converter *converter, size_t count, const Family *family);

/* choices.c */

Values convert_if(Converter *converter, const Datum *form, Want want);
Values convert_if_test(Converter *converter, const Datum *form, Want want);
Values convert_cond(Converter *converter, const Datum *form, Want want);
Values convert_when(Converter *converter, const Datum *form, Want want);
Values convert_and(Converter *converter, const Datum *form, Want want);
Values convert_or(Converter *converter, const Datum *form, Want want);

/* bindings.c */

Values convert_let(Converter *converter, const Datum *form, Want want);
Values convert_dlet(Converter *converter, const Datum *form, Want want);
Values convert_with_anchored_pointer(Converter *converter, const Datum *form, Want want);

/* backquote.c */

Values convert_backquote(Converter *converter, const Datum *form, Want want);

/* forms.c and primitives.c: the two tables. Each ends with a NULL name. */

enum { ANY_NUMBER = -1 };

struct Primitive {
    const char *name;
    Values (*convert)(Converter *converter, const Primitive *primitive, const Datum *form,
                      Values arguments, Want want);
    int fewest; /* arguments */
    int most;
    Opcode opcode;
    int identity; /* what a fold of no arguments gives */
};

extern const Form form_table[];
extern const Primitive primitive_table[];

/* Whether the form calls `l<` or its like, which give a truth and then both operands. */
bool primitive_keeps_operands(Converter *converter, const Datum *form);

/* The instruction that a primitive of any number of arguments is for two, or OP_ILLEGAL. */
Opcode primitive_binary_opcode(const Primitive *primitive);

#endif
