/* Digests, which tell data that has been damaged or mixed up. They are no guard against forgery. */
#ifndef RONDO_TOOLS_MEASURE_SWEEP_DIGEST_H
#define RONDO_TOOLS_MEASURE_SWEEP_DIGEST_H

#include "asm/base/buffer.h"

#include <inttypes.h>

#define DIGEST_FORMAT "%016" PRIx64

/* Each goes on from the digest so far, which is DIGEST_START at first. `text` may be NULL. */
enum { DIGEST_START = 1 };
uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t size);
uint64_t digest_text(uint64_t digest, const char *text);

/* A row as it is kept on disk: a line with a key that says whose it is, a checksum, and the row. */
void digest_seal_row(Buffer *out, uint64_t key, const char *row);

/* Finds the key and the row in such a line, given without its end. NULL if it is damaged. */
const char *digest_open_row(const char *line, uint64_t *key);

#endif
