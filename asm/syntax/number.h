/* The syntax of numbers, for the reader and for whatever must know what would read as one. */
#ifndef RONDO_ASM_SYNTAX_NUMBER_H
#define RONDO_ASM_SYNTAX_NUMBER_H

#include "asm/syntax/datum.h"

enum { NUMBER_RADIX_MAX = 36, NUMBER_RADIX_DIGITS_MAX = 20000 };

typedef enum { NUMBER_NONE, NUMBER_INTEGER, NUMBER_RATIO, NUMBER_FLOAT } NumberSyntax;

/* `token` is in upper case. Floats, and integers that end in a point, exist in radix 10 only. */
NumberSyntax number_syntax(const char *token, unsigned radix);

/* The token must be a number. Returns NULL once it has reported an error. */
Datum *number_read(Workspace *workspace, Position position, const char *token, unsigned radix);

/* Whether the token is a double float, such as 1D100, beyond the range of a single one. */
bool number_needs_double(Workspace *workspace, const char *token);

/* The ratio in its lowest terms, or an integer. Both fit a word, and `denominator` is not 0. */
Datum *number_ratio(Workspace *workspace, Position position, int64_t numerator,
                    int64_t denominator);

/* These two are in their lowest terms unless one of them is a big integer. */
Datum *ratio_numerator(Workspace *workspace, const Datum *ratio);
Datum *ratio_denominator(Workspace *workspace, const Datum *ratio);

/* NUMBER_RADIX_MAX for what is no digit. */
unsigned digit_value(uint32_t character);

#endif
