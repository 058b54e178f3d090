/* One stage of a session: the program that is made of some new forms, and its run. */
#ifndef RONDO_TOOLS_REPL_STAGE_H
#define RONDO_TOOLS_REPL_STAGE_H

#include "tools/repl/definitions.h"
#include "tools/repl/legacy.h"

typedef struct Stage Stage;

/* What earlier programs reached of the Common Lisp library, by name: see Sequel.assumed. */
typedef struct {
    Map of_definitions; /* for every program */
    Map of_all;         /* for one that meets the variables' values */
} Assumptions;

typedef struct {
    const Definitions *definitions;
    const Stage *past; /* whose legacy it is given, or NULL */
    const Assumptions *assumed;
    bool open_ended; /* see Sequel */
    bool unoptimized;
    Spots forms;
    const char *last_form; /* if not NULL, text to follow them */
    bool lists;            /* the program is to be printed, and not run */
} StageRequest;

struct Stage {
    unsigned users;
    Workspace workspace; /* has the messages, and holds all that the lists below do */
    Program *program;
    Image image;

    DefinitionList defined;       /* by the new forms */
    LIST(const Datum *) missing;  /* calls, in those, of functions that are not yet defined */
    LIST(const Symbol *) reached; /* see Sequel */
    LIST(Variable) variables;     /* none, unless the run will leave a legacy */
    bool uses_variables;          /* beyond those of the library that have usual values */
    bool *renewed;                /* see legacy_move; NULL if the program is given no legacy */

    Machine *machine;
    Legacy legacy; /* once stage_bequeath has been called */
};

/* Compiles and links. NULL only if the host is out of memory; otherwise it has one user, and has
 * failed if its workspace has errors. */
Stage *stage_create(const StageRequest *request);

/* A machine at cycle 0, with the values that `past` left. NULL, with the reason in `why`. */
Machine *stage_make_machine(const Stage *stage, const Stage *past, const Config *config, char *why,
                            size_t why_size);

/* Finds the legacy of its machine, which has halted. False if the host is out of memory. */
bool stage_bequeath(Stage *stage);

/* Whether that legacy has a function value or a table that was made in this stage. */
bool stage_leaves_new_code(const Stage *stage, const Stage *past);

/* Each takes NULL too. The last user frees it. */
Stage *stage_hold(Stage *stage);
void stage_release(Stage *stage);

#endif
