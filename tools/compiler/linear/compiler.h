/* The Linear Lisp compiler: from top-level forms to the assembler's Program.
 *
 *   Compiler *compiler = compiler_new(program_new(workspace), options);
 *   compiler_add_source(compiler, source, false); as often as there are sources
 *   compiler_finish(compiler);                    then program_print() or program_link()
 *
 * The compiler lives in the workspace, and stays behind as the program's Library: it compiles each
 * function of the runtime library when the linker first asks for it. docs/compiler.md describes
 * the passes. Call all of this under workspace_guard(). */
#ifndef RONDO_TOOLS_COMPILER_LINEAR_COMPILER_H
#define RONDO_TOOLS_COMPILER_LINEAR_COMPILER_H

#include "asm/program.h"

typedef struct Compiler Compiler;
struct Function;

/* X(identifier, name): the passes whose output can be printed, in the order in which they run. */
#define PASSES(X)                                                                                  \
    X(CONVERT, "convert")                                                                          \
    X(CLOSURES, "closures")                                                                        \
    X(COUNTS, "counts")                                                                            \
    X(SIMPLIFY, "simplify")                                                                        \
    X(LIVENESS, "liveness")                                                                        \
    X(SCHEDULE, "schedule")

typedef enum {
    PASS_NONE,
#define X(identifier, name) PASS_##identifier,
    PASSES(X)
#undef X
} Pass;

/* PASS_NONE for a name that is no pass's. */
Pass pass_named(const char *name);

typedef struct {
    bool plain; /* -O0 */

    /* The program will be linked, not printed, so a function that nothing reaches needs no code. */
    bool only_reached;

    /* After this pass, each of the program's own functions is printed to `listing`. */
    Pass shown;
    Buffer *listing;
} CompilerOptions;

Compiler *compiler_new(Program *program, CompilerOptions options);

/* Each of these returns false once it has reported an error. */

/* Reads a source: as assembly if `assembly`, else as Linear Lisp. Lisp and assembly may call each
 * other, and may come in any order. */
bool compiler_add_source(Compiler *compiler, const Source *source, bool assembly);

/* Adds one top-level form, after those so far. */
void compiler_add_form(Compiler *compiler, Datum *form);

/* Adds a `defconstant` whose value is in its global before the run, and so is not computed. */
bool compiler_add_given_constant(Compiler *compiler, const Datum *form);

/* Compiles the forms, and gives the program its entry. If there is no form but definitions, and
 * the assembly has a `main`, the run goes on to that. */
bool compiler_finish(Compiler *compiler);

/* After a failure: the name in the first call of a function that is not defined, or NULL. */
const Datum *compiler_missing_function(const Compiler *compiler);

/* For another back end, after that. The function that runs the top-level forms, or NULL if assembly
 * is all there is; and the program's or else the library's function of a name, or NULL. Those, and
 * all that they refer to, have been through the liveness pass. */
const struct Function *compiler_entry(const Compiler *compiler);
const struct Function *compiler_function(Compiler *compiler, const Symbol *name);

#endif
