/* The file, pipe or terminal that a program reads, and what a snapshot can take of it. */
#ifndef RONDO_TOOLS_SNAPSHOT_INPUT_H
#define RONDO_TOOLS_SNAPSHOT_INPUT_H

#include "asm/base/buffer.h"

/* A pipe may never end, so reading ahead stops at so many bytes, after a silence so long, or when
 * it has gone on so long. */
enum { INPUT_AHEAD_BYTES_MAX = 64 << 20, INPUT_SILENCE_SECONDS = 1, INPUT_AHEAD_SECONDS = 5 };

/* Start from {.descriptor = ...}, and free `bytes`. */
typedef struct {
    int descriptor;
    Buffer bytes; /* those from `next` on have been read, but not given to the program */
    size_t next;
    bool begun; /* it has yielded a byte */
    bool ended;
} InputStream;

/* Reads once, and may wait. Returns false if a signal broke off the wait. */
bool input_stream_read(InputStream *stream);

/* What follows the input that a program has been given. Zeroed, it says nothing of that: a resumed
 * run then reads on from its own console. */
typedef struct {
    const char *bytes;
    size_t size;
    bool ended;      /* nothing follows these */
    const char *gap; /* or why what follows them could not be had */
} InputRest;

/* Reads ahead within the bounds above, and never from a terminal. The bytes stay in the stream. */
InputRest input_stream_rest(InputStream *stream);

typedef struct {
    char text[96];
} InputLack;

/* "the snapshot lacks the program's input after byte 12" */
InputLack input_lack(uint64_t known_bytes);

#endif
