/* The firmware's source files, which the build puts into the binary. */
#ifndef RONDO_FIRMWARE_EMBEDDED_H
#define RONDO_FIRMWARE_EMBEDDED_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef struct {
    const char *path; /* under firmware/, as in "runtime/lists.lisp" */
    const char *text; /* UTF-8, with a 0 after it */
    size_t size;
} EmbeddedFile;

/* Every .lisp and .s file, in the order of their paths. Ends with a NULL path. */
extern const EmbeddedFile embedded_files[];

static inline bool embedded_is_in(const EmbeddedFile *file, const char *folder) {
    size_t length = strlen(folder);
    return strncmp(file->path, folder, length) == 0 && file->path[length] == '/';
}

static inline bool embedded_is_library(const EmbeddedFile *file) {
    return embedded_is_in(file, "runtime") || embedded_is_in(file, "common-lisp");
}

#endif
