/* --define NAME=VALUE: another value for a constant of the program, as though its source said so.
 */
#ifndef RONDO_TOOLS_LOAD_DEFINITIONS_H
#define RONDO_TOOLS_LOAD_DEFINITIONS_H

#include "asm/syntax/datum.h"

/* Puts the Lisp form VALUE in each top-level defconstant, defparameter or defvar of NAME among
 * `forms`. Returns false once it has reported an error, as it does if there is none. */
bool definition_apply(Workspace *workspace, const char *definition, const DatumList *forms);

#endif
