/* Text as people save it. Whatever reads a text file, be it a program, a config or a script, reads
 * it here, and gets valid UTF-8 whose lines end in '\n', with no byte-order mark and no NUL. */
#ifndef RONDO_ASM_BASE_TEXT_H
#define RONDO_ASM_BASE_TEXT_H

#include "asm/base/buffer.h"

enum { TEXT_BYTES_MAX = 64 << 20, CHARACTER_INVALID = 0x110000 };

/* Each of these adds to `out`, and returns NULL or else the cause of its failure. */

/* A file's bytes as they are, up to `limit` of them. The path "-" is standard input. The file
 * is noted as one that the command must not write over (inputs.h). */
const char *file_read(const char *path, size_t limit, Buffer *out);

/* The cause for a file of more than `limit` bytes. It lasts until the next call. */
const char *text_too_large(size_t limit);

/* Takes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and LF, CRLF or CR. A byte that
 * is not UTF-8 is taken for Windows-1252, which includes Latin-1. */
const char *text_decode(const void *bytes, size_t length, Buffer *out);

/* Both of the above. */
const char *text_read(const char *path, Buffer *out);

/* The character at text[*offset], which is below `length`, or CHARACTER_INVALID for a stray byte.
 * Moves *offset past it. */
uint32_t text_next(const char *text, size_t length, size_t *offset);

/* The ASCII character that a typeset one stands for (a curly quote, a minus sign, a non-breaking
 * space), or else `character` itself. */
uint32_t character_plain(uint32_t character);

/* Whether it is a control character, or one that takes no room or reorders the text around it. */
bool character_is_invisible(uint32_t character);

/* The Unicode name of a character that is known to creep into pasted text, or NULL. */
const char *character_stray_name(uint32_t character);

/* For the Latin, Greek and Cyrillic letters that come in pairs. */
uint32_t character_upper(uint32_t character);
uint32_t character_lower(uint32_t character);

/* Applies character_plain() throughout, in place: for formats with no strings to preserve. */
void text_make_plain(Buffer *text);

#endif
