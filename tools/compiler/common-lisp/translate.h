/* The --auto front end: from ordinary Common Lisp to Linear Lisp, both as data.
 *
 *   expand     macros and special forms become a tree            tree.h, expand.h
 *   evaluate   runs macros, on that same tree                    evaluate.h
 *   reach      what is used, captured, and how many values       reach.h
 *   lower      assignments and exits become values and jumps;    flow.h, lower.h
 *              guards go before what may trap
 *   simplify   dead code goes; car and cdr meet; liveness        flow.h
 *   emit       every dup, kill and anchor is placed              emit.h */
#ifndef RONDO_TOOLS_COMPILER_COMMON_LISP_TRANSLATE_H
#define RONDO_TOOLS_COMPILER_COMMON_LISP_TRANSLATE_H

#include "asm/syntax/datum.h"

/* Adds to `linear` the translation of a whole program, with the functions of firmware/common-lisp
 * that it reaches. Returns false once it has reported an error. Call it under a guard. */
bool common_lisp_translate(Workspace *workspace, const DatumList *forms, DatumList *linear);

/* Prints a translation as a source file. */
void common_lisp_print(const DatumList *linear, Buffer *out);

#endif
