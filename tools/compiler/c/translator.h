/* What the parts of the C back end share. */
#ifndef RONDO_TOOLS_COMPILER_C_TRANSLATOR_H
#define RONDO_TOOLS_COMPILER_C_TRANSLATOR_H

#include "tools/compiler/linear/compiler.h"
#include "tools/compiler/linear/core.h"

typedef struct Procedure Procedure;
typedef LIST(Procedure *) Procedures;

/* A function that the program reaches. */
struct Procedure {
    const Function *function;
    const char *name;
    const char *entry; /* the name of its Entry, if it is used as a value */
    Position blame;    /* the place in the program's own source that first led here */
    Procedures tail_callees;

    /* Those that lie on a cycle of tail calls with it, itself among them. They make one C function,
     * in which such a call is a `goto`. NULL if it lies on none. */
    Procedures *loop;
    uint32_t order; /* loops.c: when it was first visited, from 1 */
    uint32_t lowest;
    size_t next_callee;
    bool placed;
};

typedef struct {
    Compiler *compiler;
    Workspace *workspace;
    Arena *arena;
    Procedures procedures;
    Map procedure_of; /* from a Function */
    Map texts;        /* from a Symbol, a Global or a Datum */
    Map taken;        /* names, each with the number of its uses */
    Map refused;
    Procedure *assists[OPCODE_COUNT];
    bool updates; /* something may be changed in place */
    bool floats;  /* the program's own source has a float, or makes one */

    LIST(const Symbol *) symbols;
    LIST(const Global *) globals;
    Buffer cells; /* the initialisers of the constant conses, */
    size_t cell_count;
    Buffer objects; /* and of the other constants */
    size_t object_words;
    Buffer code;
} Translator;

/* names.c */

/* An identifier that recalls `stem`, and is like no other in `taken`. */
const char *c_name(Arena *arena, Map *taken, const char *prefix, const char *stem);

/* Adds a string literal. */
void c_string(Buffer *out, const char *text);

/* "TYPE_FLOAT" for the prefix "TYPE_" and the name "float". */
const char *c_constant_name(Arena *arena, const char *prefix, const char *name);

/* reach.c */

/* The procedure of a function, which is queued if it is new. */
Procedure *reach_procedure(Translator *translator, const Function *function, Position blame);

/* Finds all that the queued procedures reach, and reports what cannot be translated. */
void reach_procedures(Translator *translator);

/* Notes that it is used as a value, and gives the name of its Entry. */
const char *procedure_entry(Translator *translator, Procedure *procedure);

/* loops.c */
void find_loops(Translator *translator);

/* constants.c. Each of the three gives a C expression. */
const char *constant_text(Translator *translator, const Datum *datum);
const char *symbol_text(Translator *translator, const Symbol *symbol);
const char *global_text(Translator *translator, const Global *global);

/* Adds the symbols, the globals and the constants. */
void write_data(Translator *translator, Buffer *out);

/* functions.c. Each adds C to `out`, or to the translator's code. */
void write_prototypes(Translator *translator, Buffer *out);
void write_functions(Translator *translator);

/* A call of the function with those arguments, as an expression whose type is Result. */
const char *call_as_result(Arena *arena, const Procedure *callee, const char *arguments);

#endif
