#include "tools/snapshot/input.h"

#include "tools/load/signals.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { CHUNK_BYTES = 1 << 16, MILLISECONDS = 1000 };

bool input_stream_read(InputStream *stream) {
    char chunk[CHUNK_BYTES];
    ssize_t count = read(stream->descriptor, chunk, sizeof chunk);
    if (count < 0 && errno == EINTR) {
        return false;
    }
    if (stream->next == stream->bytes.length) {
        buffer_truncate(&stream->bytes, 0);
        stream->next = 0;
    }
    if (count > 0) {
        buffer_add(&stream->bytes, chunk, (size_t)count);
    }
    stream->begun |= count > 0;
    stream->ended = count <= 0;
    return true;
}

static time_t seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec;
}

/* Ctrl-C also kills whatever writes to a pipe, so the end that follows it is not the true one. */
static const char *read_ahead(InputStream *stream) {
    struct stat status;
    struct pollfd wanted = {.fd = stream->descriptor, .events = POLLIN};
    bool flows = fstat(stream->descriptor, &status) == 0 &&
                 (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
    if (isatty(stream->descriptor)) {
        return "it comes from a terminal";
    }
    for (time_t start = seconds_now(); !stream->bytes.failed;) {
        if (flows && interrupt_requested()) {
            return "the pipe was interrupted";
        }
        if (stream->ended) {
            return NULL;
        }
        if (stream->bytes.length - stream->next > INPUT_AHEAD_BYTES_MAX) {
            return "at most 64 MB are read ahead";
        }
        int ready = poll(&wanted, 1, INPUT_SILENCE_SECONDS * MILLISECONDS);
        if (flows && (ready == 0 || seconds_now() - start > INPUT_AHEAD_SECONDS)) {
            return "the pipe is still open";
        }
        if (ready > 0) {
            input_stream_read(stream);
        } else if (ready == 0 || errno != EINTR) {
            return "standard input is still open";
        }
    }
    return "the host has no memory for it";
}

/* A stream that never held anything is no input at all, and the resumed run may be given some. */
InputRest input_stream_rest(InputStream *stream) {
    const char *gap = read_ahead(stream);
    return (InputRest){buffer_text(&stream->bytes) + stream->next,
                       stream->bytes.length - stream->next, !gap && stream->begun, gap};
}

InputLack input_lack(uint64_t known_bytes) {
    InputLack lack = {"the snapshot lacks all of the program's input"};
    if (known_bytes > 0) {
        snprintf(lack.text, sizeof lack.text,
                 "the snapshot lacks the program's input after byte %" PRIu64, known_bytes);
    }
    return lack;
}
