/* The global names of functions and constants, in the program and in the runtime library. */
#ifndef RONDO_TOOLS_COMPILER_LINEAR_NAMES_H
#define RONDO_TOOLS_COMPILER_LINEAR_NAMES_H

#include "asm/syntax/report.h"
#include "tools/compiler/linear/core.h"

typedef struct {
    const Symbol *name;
    Position position;
    const Datum *literal; /* its value, if the source spells that out; else it is in `global` */
    Global *global;
} Constant;

/* A definition in the library that has not been read yet. */
typedef struct {
    const char *name;
    size_t length;
    const Source *source;
    size_t offset;
    uint32_t line;
} Entry;

typedef struct {
    Core *core;
    Map functions[SPACE_COUNT]; /* by symbol, as are the constants */
    Map constants[SPACE_COUNT];
    Map library_functions; /* entries by name, as are the constants */
    Map library_constants;
    LIST(Entry *) entries;
} Names;

/* Reads the library's assembly, and notes where each of its Lisp definitions begins. */
void names_open_library(Names *names);

/* Each takes a whole definition, and returns NULL once it has reported an error. */
Function *names_define_function(Names *names, Space space, const Datum *form);
Constant *names_define_constant(Names *names, Space space, const Datum *form);

/* The function of that name in that very space, be it Lisp or assembly, or NULL. */
Function *names_function(Names *names, Space space, const Symbol *name);

/* The constant that code of that space means by the name, or NULL. */
const Constant *names_constant(Names *names, Space space, const Symbol *name);

void names_offer_library(const Names *names, Suggestion *suggestion);

/* A function still to be converted, from (lambda-list form...). Returns NULL once it has reported
 * an error. */
Function *function_declare(Core *core, Space space, const Datum *name, const Datum *definition);

/* What the debugger shows for a name: `x` for `x%2`. */
const Symbol *symbol_shown(Core *core, const Symbol *name);

/* The value of a form that is a quotation or evaluates to itself, or NULL. */
const Datum *form_literal(const Datum *form);

/* A function with a rest list has two routines. This ends the name of the one that is given the
 * list ready made. */
#define REST_SUFFIX "&rest"

#endif
