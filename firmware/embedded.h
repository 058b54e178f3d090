/* The firmware's source files, which the build puts into the binary. */
#ifndef RONDO_FIRMWARE_EMBEDDED_H
#define RONDO_FIRMWARE_EMBEDDED_H

#include <stddef.h>

typedef struct {
    const char *path; /* under firmware/, as in "runtime/lists.lisp" */
    const char *text; /* UTF-8, with a 0 after it */
    size_t size;
} EmbeddedFile;

/* Every .lisp and .s file, in the order of their paths. Ends with a NULL path. */
extern const EmbeddedFile embedded_files[];

#endif
