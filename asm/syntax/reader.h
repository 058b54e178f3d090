/* Common Lisp's reader.
 *
 *   'x  (quote x)       `x  (%quasiquote x)      ,@x and ,.x  (%unquote-splicing x)
 *   #'x (function x)    ,x  (%unquote x)
 *   #.x (%read-eval x)  #S(name ...)  (%read-structure name ...)
 *
 * In a workspace that is for Common Lisp, #*01 is a vector of bits; and syntax that the machine has
 * no data for, such as #C(1 2), is no error but (%read-refused "what it is" "why").
 *
 * There is one package, so cl:car is car. #+ and #- know :rondo, :common-lisp and :ansi-cl. One
 * thing is added, so that any string can be printed: in #"...", \x1b; is the character with that
 * code. */
#ifndef RONDO_ASM_SYNTAX_READER_H
#define RONDO_ASM_SYNTAX_READER_H

#include "asm/syntax/datum.h"

/* No datum that is read nests deeper, so a pass may recurse on cars. Lists may be of any length. */
enum { READER_DEPTH_MAX = 2000 };

/* A place in a source. It may be copied, to come back to. */
typedef struct Reader {
    Workspace *workspace;
    size_t offset;
    Position position;
    bool failed;  /* an error has been reported, and nothing more is read until reader_resume */
    bool lenient; /* a bad token is reported, and stands as nil in a datum that is `flawed` */
    bool flawed;
    bool lost;     /* the failure is more than a bad token */
    bool unclosed; /* the failure is a list that is open at the end of the source */
    unsigned depth;
    unsigned backquotes;
    size_t repeats;      /* elements that #N(...) has filled in */
    unsigned suppressed; /* inside a form that #+ or #- passes over */
    /* Set only for assembly, where brackets end a token. Reads the name after #.#' */
    Datum *(*read_routine)(struct Reader *reader);
} Reader;

Reader reader_open(Workspace *workspace, const Source *source);

/* Starts at `offset`, the beginning of line `line`: for reading one form out of a large file. */
Reader reader_open_at(Workspace *workspace, const Source *source, size_t offset, uint32_t line);

/* The next datum; NULL at the end of the source, or once `failed`. */
Datum *reader_next(Reader *reader);

/* After a failure, so that later errors are found too: goes on at the next line whose text `begins`
 * a definition. Returns false if there is none. */
bool reader_resume(Reader *reader, bool (*begins)(const char *line));

/* Adds every datum of the source to `forms`. Returns false once it has reported its errors. */
bool read_all(Workspace *workspace, const Source *source, DatumList *forms);

#endif
