/* From the tree to the flow graph. Lowering follows the order of execution, and keeps in each
 * variable the value that it has at that point. */
#ifndef RONDO_TOOLS_COMPILER_COMMON_LISP_LOWER_H
#define RONDO_TOOLS_COMPILER_COMMON_LISP_LOWER_H

#include "tools/compiler/common-lisp/flow.h"

/* A place to jump to, which takes the first `assigned` of the assigned variables along. */
typedef struct {
    Stretch *stretch;
    size_t assigned;
    size_t scopes; /* how many were open around it */
    bool placed;
    bool escaped; /* some path leaves its scope without coming here */
    bool has_loop;
    Stretch *opener;
} Label;

enum { WANT_ALL = -1, WANT_LIST = -2 };

/* Where a form's values go: to `label`; out of the procedure, if all are wanted; or else into
 * `values`, with lowering carrying straight on. */
typedef struct {
    int wanted; /* a count, WANT_ALL, or WANT_LIST for one list of them all */
    Label *label;
    size_t bindings; /* how many special bindings stand there */
    ValueList values;
} Destination;

/* A block's or a tag's. */
typedef struct Exit {
    Destination destination;
} Exit;

typedef struct {
    GlobalVariable *global;
    Value *old; /* NULL if it is on the list that a throw undoes */
} SpecialBinding;

/* What belongs to the procedure that is being lowered. */
typedef struct {
    Procedure *procedure;
    Stretch *stretch; /* NULL where no path arrives */
    bool unguarded;   /* it is one of the library's guards */
    LIST(Variable *) assigned;
    LIST(SpecialBinding) bindings;
    LIST(Label *) scopes;
} Activation;

typedef struct {
    Front *front;
    Flow *flow;
    Activation here;
    unsigned inlining; /* while not 0, steps keep the position of the call */
    bool guards;       /* the program has handlers for what the machine would trap */
    FunctionList waiting;
} Lowerer;

/* lower.c */
void lower(Lowerer *lowerer, const Node *node, Destination *destination);
Value *lower_value(Lowerer *lowerer, const Node *node);
Destination destination_here(const Lowerer *lowerer, int wanted);
void variable_begin(Lowerer *lowerer, Variable *variable, Value *value);
void bindings_undo(Lowerer *lowerer, size_t down_to);

/* lower_step.c */
Value *flow_value_new(Lowerer *lowerer, const Symbol *stem);
Value *value_of_constant(Lowerer *lowerer, Datum *datum);
ValueList values_of(Lowerer *lowerer, Value *const *values, size_t count);
Step *step_add(Lowerer *lowerer, StepKind kind, ValueList operands);
Value *step_result(Lowerer *lowerer, Step *step);
Step *step_spelt(Lowerer *lowerer, Datum *spelling, unsigned traits, ValueList operands);
Value *apply_primitive(Lowerer *lowerer, PrimitiveKind kind, ValueList operands);
#define VALUES_OF(lowerer, ...)                                                                    \
    values_of(lowerer, (Value *const[]){__VA_ARGS__},                                              \
              sizeof((Value *const[]){__VA_ARGS__}) / sizeof(Value *))

/* For hand_over(), `values` are as many as the destination wants, and that is not all. */
void hand_over(Lowerer *lowerer, Destination *destination, ValueList values);
void deliver_values(Lowerer *lowerer, Destination *destination, ValueList values);

/* The step, just added, gives `count` values: a number, VALUES_ANY or VALUES_NEVER. */
void deliver_step(Lowerer *lowerer, Destination *destination, Step *step, int count);

/* lower_control.c */
Stretch *stretch_new(Lowerer *lowerer);
void stretch_begin(Lowerer *lowerer, Stretch *stretch, Stretch *parent);
void stretch_end(Lowerer *lowerer, EndKind end, ValueList values);
void leave_scopes(Lowerer *lowerer, size_t down_to);
void label_jump(Lowerer *lowerer, Label *label, ValueList values);
void lower_if(Lowerer *lowerer, const Node *node, Destination *destination);
void lower_block(Lowerer *lowerer, const Node *node, Destination *destination);
void lower_tagbody(Lowerer *lowerer, const Node *node, Destination *destination);

/* lower_call.c */
Procedure *procedure_new(Lowerer *lowerer, const Symbol *stem, Position position, bool nested);
Activation procedure_enter(Lowerer *lowerer, Procedure *procedure);
Procedure *procedure_of(Lowerer *lowerer, Function *function);
void lower_body(Lowerer *lowerer, Function *function);
void lower_local_functions(Lowerer *lowerer, const FunctionList *functions);
void lower_call(Lowerer *lowerer, Function *function, ValueList arguments,
                Destination *destination);
Value *closure_of(Lowerer *lowerer, Function *function);
Value *lower_function_value(Lowerer *lowerer, Function *function);
Value *lower_is_defined(Lowerer *lowerer, Function *function);
ValueList call_helper(Lowerer *lowerer, const char *name, int wanted, ValueList arguments);

/* lower_guard.c: a call of a function that is a guard. */
void guard_call(Lowerer *lowerer, Function *guard, ValueList arguments);

/* From here on, calls of the guard on the value are left out. */
void guard_note_passed(Lowerer *lowerer, const Function *guard, Value *value);

/* These do nothing in a program whose handlers, if it has any, catch no trap. */
void guard_primitive(Lowerer *lowerer, const Primitive *primitive, ValueList operands);
void guard_overflow(Lowerer *lowerer, const Primitive *primitive, Value *left, Value *right);
void guard_callee(Lowerer *lowerer, Value *callee);
void guard_spread(Lowerer *lowerer, Value *list);
void guard_early_reads(Lowerer *lowerer);
void guard_global(Lowerer *lowerer, GlobalVariable *global);
void guard_trap(Lowerer *lowerer, const char *mnemonic, Value *datum);

/* lower_global.c */
Value *global_read(Lowerer *lowerer, GlobalVariable *global);
void global_write(Lowerer *lowerer, GlobalVariable *global, Value *value);
Value *global_is_bound(Lowerer *lowerer, GlobalVariable *global);
void global_bind(Lowerer *lowerer, GlobalVariable *global, Value *value);

#endif
