/* The names under which a program is printed as assembly. Each reads back as the thing that it
 * stands for, however the source's names clash with each other or with the instructions. */
#ifndef RONDO_ASM_SPELLING_H
#define RONDO_ASM_SPELLING_H

#include "asm/program.h"

typedef struct {
    Program *program;
    Arena *arena;
    LIST(Routine *) routines;      /* those to print */
    LIST(const Datum *) constants; /* objects that several items push, and so need a name */
    Map spellings;                 /* by the address of a routine, global, constant or symbol */
    Map words;                     /* taken by routines and constants */
    Map globals;                   /* likewise */
    Map uninterned;                /* how many symbols have had each name */
    Map pushed;
} Spelling;

/* Chooses what to print, and names it. Reports any routine that is missing. */
void spelling_prepare(Spelling *spelling, Program *program);

/* Whether the program defines it, and not the library. */
bool global_is_printed(const Global *global);

const char *spell_routine(Spelling *spelling, Routine *routine);
const char *spell_global(Spelling *spelling, const Global *global);
const char *spell_instruction(Spelling *spelling, Instruction instruction);

/* The word that pushes it: its name if it has one, or else spell_value(). */
const char *spell_constant(Spelling *spelling, const Datum *datum);
const char *spell_value(Spelling *spelling, const Datum *datum);

#endif
