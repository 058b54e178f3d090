/* From the flow graph to Linear Lisp. Within a stretch the uses of each value are counted down:
 * every use but the last takes a copy, and a value with no use left is killed where it is made, or
 * where the stretch begins. */
#ifndef RONDO_TOOLS_COMPILER_COMMON_LISP_EMIT_H
#define RONDO_TOOLS_COMPILER_COMMON_LISP_EMIT_H

#include "tools/compiler/common-lisp/flow.h"

/* A stretch that has been given a name, and whose defun has yet to be written. */
typedef struct {
    Stretch *stretch;
    Procedure *procedure;
} Definition;

typedef struct {
    Front *front;
    Flow *flow;
    Procedure *procedure;
    Position position;
    unsigned depth; /* of the form that is being written */
    LIST(Definition) definitions;
} Emitter;

/* A form that gives one value with no name, used once: it may yet be put in place of that use. */
typedef struct {
    Value *value;
    Datum *form;
    unsigned depth;
} Pending;

typedef struct {
    Datum *binding;
    bool takes_apart; /* it is for %dlet*, not let* */
} Entry;

/* The bindings that come before a body. */
typedef struct {
    LIST(Entry) entries;
    LIST(Pending) pending;
    unsigned nested; /* the depth of the deepest form in the latest operands */
} Prefix;

/* emit_name.c */
void names_reserve(Emitter *emitter);
const Symbol *name_function(Emitter *emitter, const Symbol *stem, bool plain);
const Symbol *name_variable(Emitter *emitter, const Symbol *stem);
Datum *emit_word(Emitter *emitter, const char *name);
Datum *emit_symbol(Emitter *emitter, const Symbol *symbol);
Datum *emit_list(Emitter *emitter, const DatumList *elements);
Datum *emit_constant(Emitter *emitter, Datum *datum);

/* Its name, or itself if it is a constant. */
Datum *emit_value(Emitter *emitter, Value *value);
#define EMIT_FORM(emitter, head, ...)                                                              \
    DATUM_LIST((emitter)->front->workspace, (emitter)->position, emit_word(emitter, head),         \
               __VA_ARGS__)

/* emit_step.c */
void prefix_flush(Emitter *emitter, Prefix *prefix);
void prefix_bind(Emitter *emitter, Prefix *prefix, const ValueList *values, Datum *form);
void prefix_kill(Emitter *emitter, Prefix *prefix, Datum *form);

/* Binds a copy of the value, and gives the copy's name. */
const Symbol *prefix_copy(Emitter *emitter, Prefix *prefix, Value *value);

/* Adds a form for each value to `forms`, counting its use. */
void prefix_consume(Emitter *emitter, Prefix *prefix, const ValueList *values, DatumList *forms);
Datum *prefix_close(Emitter *emitter, Prefix *prefix, Datum *body);

/* `form`, with the variable `name` anchored while it runs. */
Datum *emit_lent(Emitter *emitter, const Symbol *name, Datum *form);
bool worth_lending(const Value *value);

Datum *emit_tail_step(Emitter *emitter, Prefix *prefix, const Step *step);
void emit_step(Emitter *emitter, Prefix *prefix, const Step *step);

/* emit.c: the name of the function that the stretch becomes. */
Datum *emit_function_name(Emitter *emitter, Stretch *stretch, Procedure *procedure);

#endif
