/* Snapshot files: a run, stopped at any cycle, with all that is needed to go on with it. */
#ifndef RONDO_TOOLS_SNAPSHOT_SNAPSHOT_H
#define RONDO_TOOLS_SNAPSHOT_SNAPSHOT_H

#include "asm/base/buffer.h"
#include "sim/machine.h"

enum { SNAPSHOT_FORMAT_VERSION = 2 };

#define SNAPSHOT_BYTES_MAX ((size_t)UINT32_MAX)

/* A file holds the machine as it was between two instructions, where its state can be checked in
 * full, and the cycle to run on to from there. */
typedef struct {
    Image image;
    Machine *machine;  /* at that boundary, with no devices */
    uint64_t boundary; /* its clock when it was decoded */
    uint64_t cycle;
    uint8_t *input; /* console input that has been given but not yet read */
    size_t input_size;
    uint64_t input_before; /* how many bytes were read before that */
    bool input_ended;      /* no more is to be read after it */
    bool input_lacking;    /* more may have been on its way, and must be given to the resumed run */
    bool line_open;        /* the last byte printed was not a newline */
} Snapshot;

/* Whether a file's contents begin as a snapshot's do. */
bool snapshot_recognize(const void *bytes, size_t size);

/* The same of a path. Only a regular file can be looked into and then read again. */
bool snapshot_recognize_file(const char *path);

/* Returns NULL, with the reason in `why`, for anything but a whole and sound snapshot. */
Snapshot *snapshot_decode(const void *bytes, size_t size, char *why, size_t why_size);
void snapshot_free(Snapshot *snapshot);

/* Whether a file of so many bytes is within SNAPSHOT_BYTES_MAX. */
bool snapshot_fits(uint64_t size, char *why, size_t why_size);

/* Adds the file to `out`, or says in `why` what went wrong. The machine is running and at a
 * boundary; `image` is not used, since the machine has its own. */
bool snapshot_encode(const Snapshot *snapshot, Buffer *out, char *why, size_t why_size);

/* The same two, with a file, which is written whole or not at all. */
Snapshot *snapshot_load(const char *path, char *why, size_t why_size);
bool snapshot_save(const Snapshot *snapshot, const char *path, char *why, size_t why_size);

/* Whether the machine must tick again to come to the saved cycle. */
bool snapshot_is_ahead(const Snapshot *snapshot);

#endif
