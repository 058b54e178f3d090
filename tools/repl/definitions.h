/* All the text that has been typed or loaded, and the definitions in it that are in force. */
#ifndef RONDO_TOOLS_REPL_DEFINITIONS_H
#define RONDO_TOOLS_REPL_DEFINITIONS_H

#include "asm/syntax/datum.h"

typedef struct {
    const char *path;
    Buffer text;
    bool is_assembly; /* and so is part of every program, until its file is loaded again */
} Text;

/* Where the reader is to start, to read one top-level form. */
typedef struct {
    size_t text;
    size_t offset;
    uint32_t line;
    uint32_t column;
} Spot;

typedef LIST(Spot) Spots;

typedef enum {
    DEFINES_NOTHING,
    DEFINES_FUNCTION,
    DEFINES_MACRO,
    DEFINES_VARIABLE,
    DEFINES_OTHER, /* such as a structure: what it defines has no one name */
    DEFINES_STATE  /* it only uses variables, and so is part of their history */
} DefinitionKind;

typedef struct {
    Spot spot;
    size_t part; /* which of the forms of a top-level `progn` it is */
    DefinitionKind kind;
    const char *name; /* "" for the last two kinds */

    /* For DEFINES_OTHER, the names for which a form needs it. With none, every form does. */
    LIST(const char *) keys;
} Definition;

typedef LIST(Definition) DefinitionList;

/* Zeroed but for `automatic`, it is ready. What takes one allocates in its arena, or in a
 * workspace, and must be called under a guard of that. */
typedef struct {
    Arena arena;
    bool automatic;
    LIST(Text) texts;
    DefinitionList list;    /* oldest first; none is DEFINES_STATE */
    DefinitionList history; /* in Common Lisp all there have been, for reading_history */
} Definitions;

/* Adds an empty text, and returns its number. */
size_t definitions_add_text(Definitions *definitions, const char *path, bool is_assembly);

/* Adds a definition, and forgets any that it leaves without use. */
void definitions_add(Definitions *definitions, Definition definition);

/* Whether the text is assembly, and is the latest from its file. */
bool definitions_use_assembly(const Definitions *definitions, size_t text);

void definitions_free(Definitions *definitions);

/* The texts, as one workspace reads them. They must not grow while it does. */
typedef struct {
    const Definitions *definitions;
    Workspace *workspace;
    Source **sources;
} Reading;

Reading reading_open(const Definitions *definitions, Workspace *workspace);
const Source *reading_source(const Reading *reading, size_t text);

/* Adds the spot of each form from `from` to the end of its text. At a fault it stops, and returns
 * false once it has reported that. */
bool reading_find_forms(const Reading *reading, Spot from, Spots *spots);

/* Adds the form at `spot`, or those of its `progn`, and for each what it seems to define. */
void reading_take(const Reading *reading, Spot spot, DatumList *forms, DefinitionList *defined);

/* Makes it DEFINES_OTHER, given its form and the defining forms that this expands into. */
void reading_take_expansion(const Reading *reading, Definition *definition, const Datum *form,
                            const DatumList *definers);

/* Adds to `needed` the definitions that `forms` can come to use, oldest first. Those that `defined`
 * replace are left out. */
void reading_choose(const Reading *reading, const DatumList *forms, const DefinitionList *defined,
                    DatumList *needed);

/* Adds every form that has defined anything or used a variable, oldest first. */
void reading_history(const Reading *reading, DatumList *needed);

#endif
