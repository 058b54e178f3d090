#include "asm/base/text.h"
#include "asm/base/why.h"
#include "tools/load/output.h"
#include "tools/snapshot/snapshot.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MESSAGE_SIZE = 512, HEAD_SIZE = 16 };

/* A stream could fail for lack of memory, and the file would then pass for source. */
bool snapshot_recognize_file(const char *path) {
    struct stat status;
    int file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY) : -1;
    char head[HEAD_SIZE];
    ssize_t size = file >= 0 ? read(file, head, sizeof head) : 0;
    if (file >= 0) {
        close(file);
    }
    return size > 0 && snapshot_recognize(head, (size_t)size);
}

Snapshot *snapshot_load(const char *path, char *why, size_t why_size) {
    char refusal[MESSAGE_SIZE];
    Buffer file = {0};
    struct stat status;
    bool fits = stat(path, &status) != 0 ||
                snapshot_fits((uint64_t)status.st_size, refusal, sizeof refusal);
    const char *cause = fits ? file_read(path, SNAPSHOT_BYTES_MAX, &file) : refusal;
    Snapshot *snapshot =
        cause ? NULL : snapshot_decode(file.bytes, file.length, refusal, sizeof refusal);
    buffer_free(&file);
    if (!snapshot) {
        because((Why){why, why_size}, "cannot resume %s: %s", path, cause ? cause : refusal);
    }
    return snapshot;
}

/* An output complains to a stream, in a line that begins with the command's name. */
static bool write_file(const char *path, const Buffer *file, Why why) {
    static const char prefix[] = "rondo: ";
    char message[MESSAGE_SIZE] = "";
    FILE *messages = fmemopen(message, sizeof message - 1, "w");
    if (!messages) {
        return because(why, "out of memory");
    }
    /* A snapshot may take the place of the one that it was resumed from. */
    bool written = (snapshot_recognize_file(path) ? output_update : output_write)(
        path, file->bytes, file->length, messages);
    fclose(messages);
    const char *cause = message + (strstr(message, prefix) == message ? strlen(prefix) : 0);
    return written || because(why, "%.*s", (int)strcspn(cause, "\n"), cause);
}

bool snapshot_save(const Snapshot *snapshot, const char *path, char *why, size_t why_size) {
    Buffer file = {0};
    bool saved = snapshot_encode(snapshot, &file, why, why_size) &&
                 write_file(path, &file, (Why){why, why_size});
    buffer_free(&file);
    return saved;
}
