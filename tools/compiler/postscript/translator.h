/* What the parts of the PostScript back end share. */
#ifndef RONDO_TOOLS_COMPILER_POSTSCRIPT_TRANSLATOR_H
#define RONDO_TOOLS_COMPILER_POSTSCRIPT_TRANSLATOR_H

#include "asm/program.h"

/* A routine that the program reaches. */
typedef struct {
    const Routine *routine;
    const char *name;
    const char *value; /* the name of its dictionary, once it has been used as a value */
    const Item *blame; /* in the library: the program's own item that first led here */
} Procedure;

typedef struct {
    Program *program;
    Arena *arena;
    LIST(Procedure *) procedures;
    Map procedure_of; /* from a Routine */
    Map names;        /* from a Global or a Datum */
    Map refused;      /* the names that have been reported */
    unsigned serial;

    Buffer functions; /* the three sections of the output, each of which uses those before it */
    Buffer constants;
    Buffer code;

    const Procedure *procedure; /* in hand, */
    const Item *item;           /* its item, */
    const Item *previous;       /* and the item translated before that */
} Translator;

/* A PostScript name that recalls `stem`, and is like no other. */
const char *translator_name(Translator *translator, const char *stem);

/* Adds a token, after a blank or on a new line. */
void translator_add(Buffer *out, const char *format, ...) PRINTF_LIKE(2, 3);

/* The first word, in lower case, of the Lisp form that an item came from; "" if there is none. */
const char *translator_operator(Translator *translator, const Item *item);

/* Reports that the item in hand needs `what`. In the library, it blames the program's call. */
void translator_refuse(Translator *translator, const char *what);

/* The name of the dictionary that stands for the routine as a value. */
const char *translator_function(Translator *translator, Routine *routine);

/* Each adds the code of the item in hand. */
void translate_constant(Translator *translator, const Datum *datum);
void translate_instruction(Translator *translator, Instruction instruction);

/* As a PostScript string, whatever its bytes. */
void translate_text(Buffer *out, const char *text);

#endif
