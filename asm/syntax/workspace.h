/* What every stage of one translation shares: its memory, its symbols and its messages. */
#ifndef RONDO_ASM_SYNTAX_WORKSPACE_H
#define RONDO_ASM_SYNTAX_WORKSPACE_H

#include "asm/base/buffer.h"
#include "asm/base/map.h"

typedef struct {
    const char *path; /* as typed, for messages */
    const char *name; /* what an image records: without its folders, unless it is the library's */
    const char *text; /* see text.h */
    size_t length;
    bool library;
} Source;

/* Lines and columns count from 1, columns in characters. A zeroed Position is nowhere. */
typedef struct {
    const Source *source;
    uint32_t line;
    uint32_t column;
} Position;

typedef struct {
    Buffer text; /* all of them, ready for standard error */
    unsigned errors;
    unsigned warnings;
    Position first_position; /* of the first error... */
    char first_message[256]; /* ...and its message alone */
    bool muted;              /* the latest was one too many, and its notes go with it */
} Messages;

/* A zeroed Workspace is ready. It must not be moved once it is in use. */
typedef struct {
    Arena arena;
    Messages messages;
    Map lisp_names[2]; /* the ordinary symbols and the keywords */
    Map uninterned;    /* those that assembly has mentioned */
    Map symbols;       /* what symbol_intern() has been asked for */
    Buffer scratch;    /* the reader's latest token */
    unsigned gensyms;
    bool common_lisp; /* the sources are for --auto: see reader.h */
} Workspace;

/* Runs job(context) under arena_guard(), and reports a lack of memory as an error. Returns whether
 * the workspace is still free of errors. Whatever takes a Workspace allocates, and must be called
 * under such a guard unless it says that it guards itself. */
bool workspace_guard(Workspace *workspace, void (*job)(void *context), void *context);

void workspace_free(Workspace *workspace);

#endif
