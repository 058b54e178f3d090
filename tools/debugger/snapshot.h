/* Snapshot files: a run, stopped at any cycle, with all that is needed to go on with it. */
#ifndef RONDO_TOOLS_DEBUGGER_SNAPSHOT_H
#define RONDO_TOOLS_DEBUGGER_SNAPSHOT_H

#include "asm/buffer.h"
#include "tools/debugger/debugger.h"

enum { SNAPSHOT_FORMAT_VERSION = 1 };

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
    bool input_ended; /* no more is to be read after that */
    bool line_open;   /* the last byte printed was not a newline */
} Snapshot;

/* Whether a file's contents begin as a snapshot's do. */
bool snapshot_recognize(const void *bytes, size_t size);

/* The same of a path. Only a regular file can be looked into and then read again. */
bool snapshot_recognize_file(const char *path);

/* Returns NULL, with the reason in `why`, for anything but a whole and sound snapshot. */
Snapshot *snapshot_decode(const void *bytes, size_t size, char *why, size_t why_size);
void snapshot_free(Snapshot *snapshot);

/* Adds the file to `out`, or says in `why` what went wrong. The machine is running and at a
 * boundary; `image` is not used, since the machine has its own. */
bool snapshot_encode(const Snapshot *snapshot, Buffer *out, char *why, size_t why_size);

/* The same two, with a file, which is written whole or not at all. */
Snapshot *snapshot_load(const char *path, char *why, size_t why_size);
bool snapshot_save(const Snapshot *snapshot, const char *path, char *why, size_t why_size);

/* Whether the machine must tick again to come to the saved cycle. */
bool snapshot_is_ahead(const Snapshot *snapshot);

/* A debugger at the saved cycle. It takes the snapshot, even if it fails; the image is
 * debugger_machine(debugger)->image. */
Debugger *debugger_resume(Snapshot *snapshot, char *why, size_t why_size);

/* Saves the present cycle, whole or not at all. Any motion under way is given up. */
bool debugger_save(Debugger *debugger, const char *path, char *why, size_t why_size);

/* For a run that is driven from outside, with `console` behind the recorded one, and may be saved
 * when it stops. The machine is then run forward only, and keeps no timeline. Call
 * debugger_keep_up now and then, and debugger_take_back before anything else. */
Machine *debugger_lend(Debugger *debugger, Devices console);
void debugger_keep_up(Debugger *debugger);
void debugger_take_back(Debugger *debugger);

#endif
