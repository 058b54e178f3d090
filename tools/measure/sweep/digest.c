#include "tools/measure/sweep/digest.h"

#include <stdlib.h>
#include <string.h>

enum { DIGEST_DIGITS = 16, ROW_OFFSET = 2 * (DIGEST_DIGITS + 1) };

/* FNV-1a. */
uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t size) {
    for (const unsigned char *byte = bytes; size > 0; size--) {
        digest = (digest ^ *byte++) * 0x100000001b3U;
    }
    return digest;
}

uint64_t digest_text(uint64_t digest, const char *text) {
    return text ? digest_bytes(digest, text, strlen(text) + 1) : digest;
}

void digest_seal_row(Buffer *out, uint64_t key, const char *row) {
    buffer_format(out, DIGEST_FORMAT " " DIGEST_FORMAT " %s\n", key, digest_text(key, row), row);
}

const char *digest_open_row(const char *line, uint64_t *key) {
    if (strlen(line) <= ROW_OFFSET) {
        return NULL;
    }
    *key = strtoull(line, NULL, 16);
    const char *row = line + ROW_OFFSET;
    return strtoull(line + DIGEST_DIGITS, NULL, 16) == digest_text(*key, row) ? row : NULL;
}
