/* Output files that are written whole or not at all.
 *
 * A regular file is written beside its place and renamed into it, so a failure leaves what was
 * there before. "-" is standard output. A device, a FIFO, or a name for one of this process's own
 * streams (/dev/stdout) is written directly, since nothing can be taken back from it.
 *
 * A file that the command reads (asm/base/inputs.h) is refused. */
#ifndef RONDO_TOOLS_LOAD_OUTPUT_H
#define RONDO_TOOLS_LOAD_OUTPUT_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *stream; /* write here; errors are noticed by output_commit */
    const char *path;
    char *target;    /* `path` with its links followed, or NULL if it is written directly */
    char *temporary; /* where the stream goes until then */
} Output;

/* `path` outlives the output. On failure these write "rondo: " and the cause to
 * `messages`, and there is nothing left to free. */
bool output_open(Output *output, const char *path, FILE *messages);
bool output_commit(Output *output, FILE *messages);

/* Lets whoever may read the file run it, once it is committed. */
void output_make_executable(Output *output);

/* Throws away what was written. Does nothing to an output that is zeroed or already closed. */
void output_abandon(Output *output);

/* Open, write and commit. */
bool output_write(const char *path, const void *bytes, size_t size, FILE *messages);

/* The same, but `path` may be an input: for a later state of the file that was read. */
bool output_update(const char *path, const void *bytes, size_t size, FILE *messages);

/* For outputs to go in. It may be there already. */
bool output_make_folder(const char *path, FILE *messages);

/* For a file that has to be written some other way. Complains if it is an input. */
bool output_spares_inputs(const char *path, FILE *messages);

/* Whether two outputs would be one regular file, which need not exist yet. */
bool output_collides(const char *path, const char *other);

#endif
