/* Images as ELF64 files, in memory. docs/images.md describes the format. */
#ifndef RONDO_ISA_ELF_IMAGE_H
#define RONDO_ISA_ELF_IMAGE_H

#include "isa/image.h"

enum { IMAGE_FILE_BYTES_MAX = 1 << 30 };

/* Whether the bytes begin as any ELF file does. */
bool image_is_elf(const void *bytes, size_t size);

/* Gives the file's bytes, from malloc, or says in `why` what went wrong. */
bool image_to_elf(const Image *image, void **bytes, size_t *size, char *why, size_t why_size);

/* Takes any bytes at all. On success the image has passed image_verify(), and the caller owes
 * image_free(); on failure `why` gives the cause, and the image is zeroed. */
bool image_from_elf(const void *bytes, size_t size, Image *image, char *why, size_t why_size);

#endif
