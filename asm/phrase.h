/* Assembly that has been read, but whose words have not been looked up: what a word means depends
 * on routines that may be defined later.
 *
 *   phrase := word | word: | 'datum | number | string | character | :keyword
 *           | #'word | #'[ phrase... ] | [ phrase... ]
 *   word   := name | op:name | library:name */
#ifndef RONDO_ASM_PHRASE_H
#define RONDO_ASM_PHRASE_H

#include "asm/program.h"
#include "asm/syntax/reader.h"

typedef enum {
    PHRASE_WORD,
    PHRASE_LABEL,
    PHRASE_DATUM,
    PHRASE_FUNCTION,
    PHRASE_ANONYMOUS,
    PHRASE_BRACKETS
} PhraseKind;

typedef enum { QUALIFIER_NONE, QUALIFIER_INSTRUCTION, QUALIFIER_LIBRARY } Qualifier;

typedef struct Phrase {
    PhraseKind kind;
    Qualifier qualifier;
    Position position;
    const Symbol *name;
    Datum *datum;
    LIST(struct Phrase) inner;
    uint32_t arguments; /* of a routine's brackets: what `.arguments` gave */
} Phrase;

typedef struct {
    Reader reader; /* first, so that its callback can find the rest */
    Program *program;
    Space space;
    unsigned depth;
    LIST(Phrase) open; /* the contents, so far, of the brackets that are open */
} PhraseReader;

PhraseReader phrase_reader_open(Program *program, const Source *source);

/* Returns false at the end of the source, or once the reader has failed. */
bool phrase_read(PhraseReader *input, Phrase *phrase);

/* The routine that a word names, as a constant. */
Datum *phrase_routine(PhraseReader *input, const Phrase *word);

/* N, if the phrase is the word `prefix`N; else -1. */
int phrase_numbered(const Phrase *phrase, const char *prefix);

/* Turns `routine->unparsed` into its body, reporting what is wrong with it. */
void parse_routine(Program *program, Routine *routine);

/* Returns false. */
bool report_defined_twice(Workspace *workspace, const Symbol *name, Position second,
                          Position first);

#endif
