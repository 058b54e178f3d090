/* What an image's debug information says about a code address. Any address may be asked about. */
#ifndef RONDO_TOOLS_INSPECT_PLACE_H
#define RONDO_TOOLS_INSPECT_PLACE_H

#include "isa/image.h"

typedef struct {
    const char *function; /* as the source names it, else the routine, else "?" */
    const char *file;     /* "" if unknown */
    uint32_t line;        /* 0 if unknown */
    uint32_t column;
    bool library;
} SourcePlace;

SourcePlace place_of(const Image *image, uint32_t address);

/* The source of one of the image's files, the library's too; "" if there is none. */
const char *place_file_text(const Image *image, uint32_t file);

/* The line that `address` came from, without its end, and its length; NULL if there is none. */
const char *place_line_text(const Image *image, uint32_t address, size_t *length);

/* Whether `tail` is all of `path`, or all that follows one of its slashes. */
bool path_ends_in(const char *path, const char *tail);

#endif
