/* Numbers as they are typed to the debugger. One that cannot be held is refused, never altered. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_NUMERAL_H
#define RONDO_TOOLS_DEBUGGER_CORE_NUMERAL_H

#include "isa/word.h"

/* Digits, which may be grouped by _ or in threes by commas. They are hexadecimal after 0x or #x,
 * octal after 0o or #o, and binary after 0b or #b. */
bool numeral_whole(const char *text, uint64_t *number);

/* The same with a sign, or a decimal number as Lisp writes one. Returns NULL, or what is wrong. */
const char *numeral_word(const char *text, Word *value);

/* Whether it begins as a number does. */
bool numeral_is_meant(const char *text);

#endif
