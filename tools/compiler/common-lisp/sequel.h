/* A sequel is a program that goes on where earlier ones stopped, as each form of `rondo repl` does.
 * It is compiled with their definitions, and finds their variables' values in its globals. */
#ifndef RONDO_TOOLS_COMPILER_COMMON_LISP_SEQUEL_H
#define RONDO_TOOLS_COMPILER_COMMON_LISP_SEQUEL_H

#include "asm/syntax/datum.h"

typedef struct {
    const Symbol *name;     /* of the machine's global */
    const Symbol *function; /* if not NULL, the global holds the function of this name */
    Datum *value;           /* may be NULL; see `given` and `lasting` */
    bool late;              /* it holds the function only for earlier programs' code */
    bool library;
} SequelVariable;

typedef struct Sequel {
    /* So many of the first forms have run already. Only what they define counts. */
    size_t settled;

    /* The globals that have values at the start. A `value` is what macros see. */
    LIST(SequelVariable) given;

    /* The symbols in those values, which the program may therefore call. */
    LIST(const Symbol *) quoted;

    /* The library leaves out the cases that a program cannot meet (%if-reached). It keeps those
     * that depend on a function named in `assumed`. */
    const Map *assumed;

    /* The program's function values are to be called by later programs. So the library keeps all
     * its cases, and those values find the functions that they call in `late` globals, which a
     * program that defines anything brings up to date. */
    bool open_ended;

    /* The translation fills in the rest. First the globals that a further sequel must be given; one
     * with a `value` need not be if it still has that. */
    LIST(SequelVariable) lasting;
    LIST(const Symbol *) reached; /* the library's functions, for a further sequel to assume */
    DatumList
        *definers; /* for each form, the special forms in its expansion that define anything */

    /* Private. */
    Map defined_anew; /* the functions that forms after the settled ones define */
    Map late_globals; /* by function */
    Map late_callers;
    bool expanded;
    Map usual_forms;                        /* the special forms that are watched */
    unsigned choices;                       /* around the form in hand */
    LIST(const size_t *) unknown_to_macros; /* how far each given without a value was replayed */
} Sequel;

/* As common_lisp_translate. */
bool common_lisp_translate_sequel(Workspace *workspace, const DatumList *forms, Sequel *sequel,
                                  DatumList *linear);

/* After a translation, even one that failed: whether a macro read a variable that was given without
 * its value. It then saw only what the settled forms make of that variable. */
bool sequel_lacks_history(const Sequel *sequel);

/* For the passes, in the order of their calls. Each does nothing if the program is no sequel. */
struct Front;
struct Function;
void sequel_open(struct Front *front, size_t form_count);
void sequel_settle(struct Front *front); /* once all forms are expanded */
void sequel_reach(struct Front *front);
bool sequel_assumes(const struct Front *front, const struct Function *function);
void sequel_note_reached(struct Front *front, const struct Function *function);
void sequel_close(struct Front *front);

#endif
