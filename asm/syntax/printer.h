/* Prints data so that the reader gives them back. What is nested deeper, or is longer, than the
 * reader would take is cut short with "...". */
#ifndef RONDO_ASM_SYNTAX_PRINTER_H
#define RONDO_ASM_SYNTAX_PRINTER_H

#include "asm/syntax/datum.h"

/* On one line. (quote x) is 'x, and likewise #' and backquote. */
void datum_print(Buffer *out, const Datum *datum);

/* The same, but `spell` prints each routine and each symbol. Returns false if the datum
 * was cut short. */
typedef void (*DatumSpeller)(void *context, Buffer *out, const Datum *datum);
bool datum_print_with(Buffer *out, const Datum *datum, DatumSpeller spell, void *context);

/* The prefix that abbreviates the form, such as "'" for (quote x), or NULL. *backquotes, the number
 * that are open, becomes the number that are open after the prefix. */
const char *datum_abbreviation(const Datum *datum, unsigned *backquotes);

/* Whether a list's cdr prints as more elements. An unquoted one follows a dot: `(a . ,b). */
bool datum_continues_list(const Datum *rest, unsigned backquotes);

/* Gives up soon after `limit` bytes, and returns whether the whole took no more. */
bool datum_print_within(Buffer *out, const Datum *datum, size_t limit, unsigned backquotes);

/* As code, indented to fit 100 columns where it can. Starts at column 0; adds no final newline. */
void datum_print_pretty(Buffer *out, const Datum *datum);

/* For a message: on one line, and cut short after some 60 characters. */
const char *datum_brief(Workspace *workspace, const Datum *datum);

/* As Common Lisp prints them: the fewest digits that read back (1.5, 1.0e10); #\a, #\Space. */
void print_float(Buffer *out, float value);
void print_character(Buffer *out, uint32_t code_point);

#endif
