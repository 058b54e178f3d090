/* What a halted machine leaves to the next form: its variables, and all that their values reach.
 *
 *   objects    are copied into the next machine's heap before its first clock, with their sharing
 *   symbols    keep their numbers, since property lists and hashes depend on those
 *   routines   of function values are decoded, and linked into the next image as they are
 *
 * None of this is the program's work, and it takes no cycles. */
#ifndef RONDO_TOOLS_REPL_LEGACY_H
#define RONDO_TOOLS_REPL_LEGACY_H

#include "asm/program.h"
#include "sim/machine.h"

typedef struct {
    const char *name;
    const char *function; /* if not NULL, it holds the function of that name */
    const char *usual;    /* if not NULL, a value that it has without being given it, as printed */
    uint32_t global;      /* its number in the image */
    bool late;            /* see SequelVariable */
    bool library;
} Variable;

typedef struct {
    const Variable *variable; /* NULL for a global that only the kept routines know */
    uint32_t global;
    Word value;
    bool is_usual; /* it would have that value anyway, and is kept for the routines' sake */
} Heirloom;

/* Zeroed, it is empty. */
typedef struct {
    const Machine *machine;
    LIST(Heirloom) heirlooms;
    LIST(uint32_t) routines;    /* their headers */
    LIST(const char *) symbols; /* by number, as far as any is in use */
    LIST(uint32_t) quoted;      /* the numbers of those that are in the values */
    bool has_objects;
    uint32_t newest_table; /* its identity, or 0 */
} Legacy;

/* In the next image, global 0 is a vector of the kept routines and then the symbols. The heirlooms
 * follow it. */
enum { LEGACY_ROUTINES_GLOBAL, LEGACY_FIRST_GLOBAL };

/* ---- legacy.c: these allocate, and need a guard ---- */

/* The result points into all three arguments. */
Legacy legacy_of(Arena *arena, const Machine *machine, const Variable *variables, size_t count);

/* Whether the kept routines hold code of one of the program's functions. */
bool legacy_holds_function(const Legacy *legacy, const char *name);

/* A value as a datum, if it is small and made only of lists, strings, numbers and symbols. */
Datum *legacy_plain_value(const Legacy *legacy, Workspace *workspace, Word value);

/* Has the linker make room for the legacy. The kept routines' places in a file of the name of
 * `typed` are taken to be in that, which only grows. */
void legacy_link(const Legacy *legacy, Program *program, const Source *typed);

/* ---- moving.c ---- */

/* Gives the values to a new machine, for whose image legacy_link was called; but not those of the
 * heirlooms that are `renewed`. Returns NULL, or why it could not. */
const char *legacy_move(const Legacy *legacy, Machine *machine, const bool *renewed);

#endif
